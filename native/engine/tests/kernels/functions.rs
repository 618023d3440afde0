use crate::support::*;
use panelfit_engine::program::Requirement;
use panelfit_engine::{Column, Kernels, Key, TILE};

fn apply(
    kernels: &mut dyn Kernels,
    name: &str,
    [a, b, c, _]: [&Column; 4],
    out: &mut Column,
    len: usize,
) {
    kernels.apply(named(name), [a, b, c], out, len);
}

fn tolerance((name, args, expected): &Row) -> f64 {
    let four_ulps = (4.0 * f64::EPSILON * expected.abs()).max(f64::from_bits(1));
    match *name {
        // The error of log x is magnified by y.
        "pow" => four_ulps * (1.0 + (args[1] * args[0].abs().ln()).abs()),
        // Near its zeros at 1 and 2, it is the difference of two numbers near 15.
        "lgamma" => four_ulps.max(1e-14),
        // The rounding of x^2 is magnified in both, as is that of x / sqrt(2) in the reference.
        "normal_cdf" => four_ulps * (2.0 + args[0] * args[0]),
        _ => four_ulps,
    }
}

#[test]
fn functions_match_high_precision_values() {
    check_rows(&parse_rows(include_str!("reference/functions.txt")), apply, tolerance);
}

#[test]
fn functions_match_the_standard_library_on_a_dense_sweep() {
    type Sweep = (&'static str, fn(f64) -> f64, f64, f64);
    let sweeps: [Sweep; 9] = [
        ("exp", f64::exp, -700.0, 700.0),
        ("expm1", f64::exp_m1, -2.0, 2.0),
        ("log", f64::ln, 0.0, 4.0),
        ("log1p", f64::ln_1p, -1.0, 1.0),
        ("sin", f64::sin, -2e4, 2e4),
        ("cos", f64::cos, -7.0, 7.0),
        ("tanh", f64::tanh, -3.0, 3.0),
        ("normal_cdf", |x| libm::erfc(-x / 2f64.sqrt()) / 2.0, -30.0, 8.0),
        ("round", f64::round_ties_even, -1e3, 1e3),
    ];
    for (name, reference, low, high) in sweeps {
        for batch in 0..100 {
            let xs = (0..TILE).map(|j| low + (high - low) * Key::new(batch).with(j).uniform());
            check_rows(
                &xs.map(|x| (name, vec![x], reference(x))).collect::<Vec<_>>(),
                apply,
                tolerance,
            );
        }
    }
}

#[test]
fn edge_values_and_whole_numbers_are_exact() {
    let table = "
        exp 0 1; exp -inf 0; exp inf inf; exp 710 inf; exp -800 0
        expm1 0 0; expm1 -inf -1; expm1 inf inf
        chance 0 1 0; chance 1e300 1e300 1; chance 1e-200 0.5 5e-201; chance 50 1 1
        log 1 0; log 0 -inf; log -0 -inf; log inf inf; log -1 NaN; log -inf NaN
        log1p 0 0; log1p -1 -inf; log1p inf inf; log1p -2 NaN
        pow 10 9 1e9; pow 2 52 4503599627370496; pow 7 1 7; pow 0 0 1; pow 0 0.976 0; pow 0 -1 inf
        pow -2 3 -8; pow -2 0.5 NaN; pow inf 0 1; pow inf 0.5 inf; pow 1 inf 1; pow 0.5 inf 0; pow 1 0.3 1
        pow 25 0.5 5; pow 64 0.5 8; pow 100 1.5 1000; pow 4 -0.5 0.5; pow 0 -0.5 inf; pow -4 1.5 NaN
        mod 1e18 7 1; mod 3 0.2 0.19999999999999984; mod -3 0.2 1.6653345369377348e-16; mod 5 inf 5
        logit 0 -inf; logit 1 inf; logit 0.5 0; logit 2 NaN
        inv_logit -inf 0; inv_logit inf 1; inv_logit 0 0.5
        tanh 0 0; tanh inf 1; tanh -inf -1; sin 0 0; sin inf NaN; cos 0 1
        normal_cdf -inf 0; normal_cdf inf 1; normal_cdf -40 0; normal_cdf 9 1
        lgamma 1 0; lgamma 2 0; lgamma 0 inf; lgamma inf inf; lgamma -3 inf
        round 0.5 0; round 1.5 2; round 2.5 2; round -1.6 -2; round 4503599627370497 4503599627370497
        floor -0.5 -1; floor 2.9 2; floor 1e300 1e300; ceil 2.1 3; ceil -2.9 -2; ceil 4 4
        abs -3 3; neg 3 -3; sqrt -1 NaN; min 1 2 1; min 2 -inf -inf; max 1 2 2; max 3 2 3; mod 1 0 NaN
        add 1 2 3; sub 1 2 -1; mul 2 3 6; div 1 4 0.25; copy 5 5
        lt 1 2 1; lt 2 2 0; le 2 2 1; le 3 2 0; eq 2 2 1; eq 1 2 0; ne 1 2 1; ne 2 2 0
        select 1 5 NaN 5; select 0 NaN 6 6; select -2 5 6 5; select NaN 5 6 NaN
        share 0 0 0; share 1 4 0.25; log_add -inf -3 -3; log_add -inf -inf -inf; log_add inf 0 inf";
    check_rows(&parse_rows(table), apply, |_| 0.0);
}

#[test]
fn no_function_swallows_a_nan() {
    let unary = "neg exp log log1p expm1 sqrt abs floor ceil round sin cos tanh logit inv_logit lgamma normal_cdf";
    let binary = "add sub mul div pow lt le eq ne min max mod log_add chance";
    let mut rows: Vec<Row> =
        unary.split(' ').map(|name| (name, vec![f64::NAN], f64::NAN)).collect();
    for name in binary.split(' ') {
        for other in [0.0, 1.0, -2.0, INF] {
            rows.push((name, vec![f64::NAN, other], f64::NAN));
            rows.push((name, vec![other, f64::NAN], f64::NAN));
        }
    }
    check_rows(&rows, apply, |_| 0.0);
}

#[test]
fn checks_find_the_first_offender_within_the_guard() {
    let cases: [(Requirement, f64, &[f64]); 8] = [
        (Requirement::Number, -INF, &[]),
        (Requirement::Finite, -1e308, &[INF, -INF]),
        (Requirement::NonNegative, 0.0, &[-1e-300, INF]),
        (Requirement::Size, INF, &[-1e-300]),
        (Requirement::Positive, INF, &[0.0]),
        (Requirement::Probability, 1.0, &[-1e-300, 1.0 + f64::EPSILON]),
        (Requirement::Count, 2f64.powi(53), &[-1.0, 1e9 + 0.5, 1e16]),
        (Requirement::LogDensity, -INF, &[INF]),
    ];
    on_every_instruction_set(|_, kernels| {
        for (requirement, good, bad) in cases {
            let first_violation = |values: &Column, guard: Option<&Column>| {
                kernels.find_violations(requirement, values, guard, TILE)?.first()
            };
            let [mut values, mut guard] = interleaved(&[&[good, 1.0]]);
            assert_eq!(first_violation(&values, None), None);
            guard.lanes_mut()[77] = 0.0;
            for &bad in bad.iter().chain(&[f64::NAN]) {
                (values.lanes_mut()[77], values.lanes_mut()[255]) = (bad, bad);
                assert_eq!(first_violation(&values, None), Some(77));
                assert_eq!(first_violation(&values, Some(&guard)), Some(255));
            }
        }
    });
}
