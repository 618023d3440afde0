use crate::support::*;
use panelfit_engine::{Column, Draw, Kernels, Key, TILE};

const TILES: usize = 2000;

/// A distribution, its parameters, and its mean and variance.
const CASES: [(&str, [f64; 2], f64, f64); 9] = [
    ("normal", [3.0, 2.0], 3.0, 4.0),
    ("lognormal", [0.0, 0.1], 1.005_012_520_859_401, 0.010_151_172_942_587_7),
    ("gamma", [4.0, 0.5], 2.0, 1.0),
    ("gamma_noise", [0.1, 0.025], 1.0, 0.4),
    ("poisson", [0.3, 0.0], 0.3, 0.3),
    ("poisson", [400.0, 0.0], 400.0, 400.0),
    ("binomial", [3.0, 0.9], 2.7, 0.27),
    ("binomial", [1e6, 1e-4], 100.0, 99.99),
    ("binomial", [5000.0, 0.4], 2000.0, 1200.0),
];

/// Each particle's draw, its log weight and its deviation. Every other one is outside the guard.
fn leaned(kernels: &mut dyn Kernels, name: &str, args: &[f64], lean: f64) -> Vec<[f64; 3]> {
    let args: [Column; 3] = interleaved(&[args, &[-1.0, f64::NAN]]);
    let ([guard], [lean]) = (interleaved(&[&[1.0], &[0.0]]), shared(&[lean]));
    let draw = Draw { distribution: named(name), args: args.each_ref(), guard: Some(&guard) };
    let tile = |tile| {
        let [mut values, mut weights, mut deviations] = <[Column; 3]>::default();
        kernels.reseed(Key::new(1).named(name).with(tile));
        kernels.draw_leaning(draw, &lean, &mut values, &mut weights, TILE);
        kernels.add_deviations(draw, &values, &mut deviations, TILE);
        let of = |j| [values.get(j), weights.get(j), deviations.get(j)];
        assert!((1..TILE).step_by(2).all(|j| of(j) == [0.0; 3]), "{name} outside its guard");
        (0..TILE).step_by(2).map(of).collect::<Vec<_>>()
    };
    (0..TILES).flat_map(tile).collect()
}

fn assert_mean(what: &str, values: impl Iterator<Item = f64> + Clone, truth: f64) {
    let count = values.clone().count() as f64;
    let mean = values.clone().sum::<f64>() / count;
    let error = values.map(|value| (value - mean).powi(2)).sum::<f64>().sqrt() / count;
    assert!((mean - truth).abs() < 4.5 * error, "{what}: {mean} ± {error}, not {truth}");
}

#[test]
fn the_weights_of_leaning_draws_give_back_the_model_s_distribution() {
    on_every_instruction_set(|set, kernels| {
        for ((name, args, mean, variance), lean) in
            CASES.into_iter().flat_map(|case| [(case, 0.7), (case, -0.4)])
        {
            let (draws, what) =
                (leaned(kernels, name, &args, lean), format!("{set}: {name}{args:?} {lean}"));
            let weighted = |of: fn(f64, f64) -> f64| {
                draws.iter().map(move |&[x, log, z]| log.exp() * of(x - mean, z))
            };
            assert_mean(&what, weighted(|_, _| 1.0), 1.0);
            assert_mean(&what, weighted(|x, _| x), 0.0);
            assert_mean(&what, weighted(|x, _| x * x), variance);
            assert_mean(&what, weighted(|_, z| z), 0.0);
            assert_mean(&what, weighted(|_, z| z * z), 1.0);
        }
    });
}

#[test]
fn a_slight_lean_moves_the_mean_by_so_many_standard_deviations() {
    on_every_instruction_set(|set, kernels| {
        for (name, args, ..) in CASES {
            let draws = leaned(kernels, name, &args, 0.05);
            assert_mean(&format!("{set}: {name}{args:?}"), draws.iter().map(|draw| draw[2]), 0.05);
        }
    });
}

#[test]
fn a_certain_draw_stays_certain_and_has_no_weight_to_make_up() {
    let cases = [
        ("normal", [3.0, 0.0], 3.0),
        ("gamma_noise", [0.0, 0.1], 1.0),
        ("poisson", [0.0, 0.0], 0.0),
        ("binomial", [0.0, 0.5], 0.0),
        ("binomial", [7.0, 0.0], 0.0),
        ("binomial", [7.0, 1.0], 7.0),
    ];
    on_every_instruction_set(|set, kernels| {
        for ((name, args, value), lean) in
            cases.into_iter().flat_map(|case| [(case, 2.0), (case, -2.0)])
        {
            for [x, log, _] in leaned(kernels, name, &args, lean).into_iter().take(TILE) {
                assert!(
                    (x - value).abs() < 1e-9 && log.abs() < 1e-9,
                    "{set}: {name}{args:?}: {x}, {log}"
                );
            }
        }
    });
}

#[test]
fn a_favoured_particle_s_weight_is_whole_though_too_small_for_a_double() {
    on_every_instruction_set(|set, kernels| {
        let [outlooks] = interleaved(&[&[-1e9], &[-5000.0], &[0.0]]);
        let [mut logs, mut shares] = <[Column; 2]>::default();
        kernels.unmix(&outlooks, -5000.0, 0.1, &mut logs, &mut shares, TILE);
        let truths = [(10f64.ln(), 0.0), (0.0, 0.9), (-5000.0 - 0.9f64.ln(), 1.0)];
        for (j, (log, share)) in truths.into_iter().enumerate() {
            assert!(
                (logs.get(j) - log).abs() < 1e-9 && (shares.get(j) - share).abs() < 1e-9,
                "{set}: {j}"
            );
        }
    });
}
