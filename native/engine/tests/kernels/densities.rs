use crate::support::*;
use panelfit_engine::{Column, Kernels, TILE};

fn log_density(
    kernels: &mut dyn Kernels,
    name: &str,
    args: [&Column; 4],
    out: &mut Column,
    len: usize,
) {
    let ([y, a, b, c], mut log_sd) = (args, Column::default());
    kernels.apply(named("log"), [b; 3], &mut log_sd, len);
    let last = if ["normal", "lognormal"].contains(&name) { &log_sd } else { c };
    kernels.log_density(named(name), [y, a, b, last], out, len);
}

/// At a count of 1e9, one rounding of a parameter moves the log density by 1e-11.
fn tolerance((_, args, expected): &Row) -> f64 {
    let is_huge = args.iter().any(|arg| arg.abs() >= 1e6);
    expected.abs().max(1.0) * if is_huge { 1e-10 } else { 1e-12 }
}

#[test]
fn densities_match_high_precision_values() {
    check_rows(&parse_rows(include_str!("reference/densities.txt")), log_density, tolerance);
}

#[test]
fn edge_values_behave_as_their_limits() {
    let table = "
        normal 1 1 0 inf; normal 1 2 0 -inf; normal 1 -inf 1 -inf
        lognormal 0 0 1 -inf; lognormal -1 0 1 -inf; lognormal 1 -inf 1 -inf; lognormal 1 0 0 inf
        gamma 0 0.5 1 inf; gamma 0 1 1 0; gamma 0 2 1 -inf; gamma -1 2 1 -inf; gamma 1 0 1 -inf
        gamma 1 2 0 -inf; gamma 0 0 1 inf; gamma_noise 1 0 1 inf; gamma_noise 2 0 1 -inf
        exponential -1 1 -inf; exponential 1 0 -inf; uniform 3 0 1 -inf; uniform 1 1 1 inf
        beta 0 1 1 0; beta 1 1 1 0; beta 0 2 1 -inf; beta 1 1 0.5 inf; beta 2 1 1 -inf; beta 0.5 0 1 -inf
        student_t 0 inf 0 1 -0.9189385332046728; student_t 1 3 0 0 -inf; student_t 1 3 inf 1 -inf
        bernoulli 0 0 0; bernoulli 1 0 -inf; bernoulli 1 1 0; bernoulli 0 1 -inf; bernoulli 2 0.5 -inf
        poisson 0 0 0; poisson 1 0 -inf; poisson -1 1 -inf; poisson 1.5 1 -inf
        binomial 0 0 0.3 0; binomial 0 7 0 0; binomial 1 7 0 -inf; binomial 7 7 1 0; binomial 6 7 1 -inf
        binomial 8 7 0.5 -inf; binomial 80 79 0.5 -inf; binomial 80 0 0.5 -inf; binomial 80 90 0 -inf
        binomial 80 80 1 0; binomial 80 81 1 -inf; binomial 0 7 1 -inf; binomial 0 0 1 0
        negative_binomial 0 0 2 0; negative_binomial 1 0 2 -inf; negative_binomial 0 3 0 0
        negative_binomial 1 3 0 -inf; negative_binomial 1 1 inf -1; negative_binomial 0 2 inf -2
        beta_binomial 0 0 0.3 2 0; beta_binomial 0 7 0 2 0; beta_binomial 7 7 1 2 0
        beta_binomial 3 7 1 2 -inf; beta_binomial 8 7 0.5 2 -inf; beta_binomial 3 7 0.5 0 -inf
        beta_binomial 7 7 0.5 0 -0.6931471805599453; beta_binomial 1 2 0.5 inf -0.6931471805599453
        rounded_normal 0 0 0 0; rounded_normal 1 0 0 -inf; rounded_normal 3 3.2 0 0
        rounded_normal 0 -4 0 0; rounded_normal -1 0 1 -inf; rounded_normal 0.5 0 1 -inf";
    check_rows(&parse_rows(table), log_density, tolerance);
}

/// The quick forms for a shared count meet ordinary, impossible and extreme particles in one vector.
#[test]
fn a_shared_count_has_the_mass_that_each_particles_own_would() {
    const SIZES: [f64; 9] = [0.0, 1.0, 7.0, 8.0, 64.0, 65.0, 66.0, 300.0, 5000.0];
    const CHANCES: [f64; 7] = [0.0, 1e-200, 1e-9, 0.02, 0.5, 0.93, 1.0];
    on_every_instruction_set(|set, kernels| {
        for (name, y) in SIZES.iter().flat_map(|&y| [("binomial", y), ("poisson", y)]) {
            let arguments = |j: usize| match (SIZES[j % SIZES.len()], CHANCES[j % CHANCES.len()]) {
                (n, p) if name == "binomial" => [y, n, p],
                (n, p) => [y, n * p, 0.0],
            };
            let cases: Vec<_> = (0..TILE).map(arguments).collect();
            let [own, a, b, c] =
                interleaved(&cases.iter().map(|case| &case[..]).collect::<Vec<_>>());
            let ([count], [mut quick, mut general]) = (shared(&[y]), <[Column; 2]>::default());
            log_density(kernels, name, [&count, &a, &b, &c], &mut quick, TILE);
            log_density(kernels, name, [&own, &a, &b, &c], &mut general, TILE);
            for (j, case) in cases.iter().enumerate() {
                let (found, expected) = (quick.get(j), general.get(j));
                let error = (found - expected).abs() / expected.abs().max(1.0);
                assert!(found == expected || error < 2e-12, "{set}: {name}{case:?} is {found}");
            }
        }
    });
}

#[test]
fn no_valid_parameters_give_nan() {
    const POSITIVE: &[f64] = &[0.0, 1e-300, 1e-130, 1e-6, 1.0, 30.0, 1e9, 1e130];
    const SIZE: &[f64] = &[0.0, 1e-300, 1e-6, 1.0, 1e9, 1e300, INF];
    const REAL: &[f64] = &[-1e130, -1.0, 0.0, 0.5, 1e9, 1e130];
    const SHARE: &[f64] = &[0.0, 1e-300, 0.3, 1.0 - 1e-16, 1.0];
    const COUNT: &[f64] = &[0.0, 1.0, 12.0, 1e9];
    let families: [(&str, &[&[f64]]); 14] = [
        ("normal", &[REAL, POSITIVE]),
        ("lognormal", &[REAL, POSITIVE]),
        ("gamma", &[POSITIVE, POSITIVE]),
        ("gamma_noise", &[POSITIVE, &[1e-3, 1.0]]),
        ("exponential", &[POSITIVE]),
        ("uniform", &[&[-1.0, 0.0], POSITIVE]),
        ("beta", &[POSITIVE, POSITIVE]),
        ("student_t", &[&SIZE[1..], REAL, POSITIVE]),
        ("bernoulli", &[SHARE]),
        ("binomial", &[COUNT, SHARE]),
        ("poisson", &[POSITIVE]),
        ("negative_binomial", &[POSITIVE, SIZE]),
        ("beta_binomial", &[COUNT, SHARE, SIZE]),
        ("rounded_normal", &[REAL, POSITIVE]),
    ];
    let mut wrong = Vec::new();
    on_every_instruction_set(|set, kernels| {
        for (name, parameters) in families {
            let observations = [-1.0, 0.0, 1e-300, 0.5, 1.0, 12.0, 1e9].map(|y| vec![y]).to_vec();
            let grid = parameters.iter().fold(observations, |grid, values| {
                let extend =
                    |args: Vec<f64>| values.iter().map(move |&x| [&args[..], &[x]].concat());
                grid.into_iter().flat_map(extend).collect()
            });
            let mut out = Column::default();
            for args in grid {
                log_density(kernels, name, shared(&args).each_ref(), &mut out, 1);
                let (density, takes_counts) = (out.get(0), named_for_counts(name));
                if density.is_nan() || takes_counts && density > 1e-10 {
                    wrong.push(format!("{set}: {name}{args:?} is {density}"));
                }
            }
        }
    });
    assert!(
        wrong.is_empty(),
        "{} wrong, among them\n{}",
        wrong.len(),
        wrong[..wrong.len().min(40)].join("\n")
    );
}

fn named_for_counts(name: &str) -> bool {
    name.ends_with("binomial") || ["bernoulli", "poisson", "rounded_normal"].contains(&name)
}
