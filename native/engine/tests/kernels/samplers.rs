use crate::exact::quantiles;
use crate::goodness_of_fit::Histogram;
use crate::support::*;
use panelfit_engine::{Column, EXPANSION_FROM, INVERSION_LIMIT, Kernels, Key, TILE};

const DRAWS: usize = 2_000_000;

/// Calls `take` with each tile of draws. Every tile has a stream of its own, as in a filter.
fn draw_tiles(
    kernels: &mut dyn Kernels,
    name: &str,
    args: &[Column; 3],
    guard: Option<&Column>,
    tiles: usize,
    mut take: impl FnMut(&Column),
) {
    let key = args
        .iter()
        .fold(Key::new(1).named(name), |key, arg| key.with(arg.get(0).to_bits() as usize));
    let (distribution, mut out) = (named(name), Column::default());
    for tile in 0..tiles {
        kernels.reseed(key.with(tile).with(usize::from(args[0].is_shared())));
        kernels.draw(distribution, args.each_ref(), guard, &mut out, TILE);
        take(&out);
    }
}

fn histogram_of(
    kernels: &mut dyn Kernels,
    name: &str,
    args: &[Column; 3],
    empty: &Histogram,
    draws: usize,
) -> Histogram {
    let mut histogram = empty.clone();
    draw_tiles(kernels, name, args, None, draws / TILE, |tile| {
        (0..TILE).for_each(|j| histogram.add(tile.get(j)));
    });
    histogram
}

/// With the parameters shared, and again with a copy for each particle.
fn check_alone(name: &str, args: &[f64], draws: usize) {
    let empty = Histogram::new(&quantiles(name, args), draws);
    on_every_instruction_set(|set, kernels| {
        for columns in [shared(args), interleaved(&[args])] {
            let histogram = histogram_of(kernels, name, &columns, &empty, draws);
            assert!(histogram.fits(), "{set}: {name}{args:?} has p = {:e}", histogram.p_value());
        }
    });
}

/// With all the cases side by side in one tile, and some particles outside a guard with parameters
/// that are not valid. Packing and unpacking must keep every draw with its own particle.
fn check_mixed(name: &str, cases: &[&[f64]]) {
    let tiles = DRAWS / TILE * 2;
    let lanes = [cases, &[&[-1.0, f64::NAN, -1.0]]].concat();
    let mut guard = Column::default();
    for (j, flag) in guard.lanes_mut().iter_mut().enumerate() {
        *flag = f64::from(j % lanes.len() < cases.len());
    }
    let draws = tiles * (TILE / lanes.len());
    let empty: Vec<_> =
        cases.iter().map(|args| Histogram::new(&quantiles(name, args), draws)).collect();
    on_every_instruction_set(|set, kernels| {
        let mut histograms = empty.clone();
        draw_tiles(kernels, name, &interleaved(&lanes), Some(&guard), tiles, |tile| {
            for j in 0..TILE {
                match histograms.get_mut(j % lanes.len()) {
                    Some(histogram) => histogram.add(tile.get(j)),
                    None => assert_eq!(tile.get(j), 0.0),
                }
            }
        });
        for (histogram, args) in histograms.iter().zip(cases) {
            assert!(
                histogram.fits(),
                "{set}: mixed {name}{args:?} has p = {:e}",
                histogram.p_value()
            );
        }
    });
}

fn check(name: &str, cases: &[&[f64]]) {
    cases.iter().for_each(|args| check_alone(name, args, DRAWS));
    check_mixed(name, cases);
}

fn just_below(limit: f64) -> f64 {
    limit * (1.0 - 1e-9)
}

#[test]
fn poisson() {
    let [inversion, expansion] = [INVERSION_LIMIT, EXPANSION_FROM];
    let switches = [0.25, 1.0, just_below(inversion), inversion, just_below(expansion), expansion];
    let means =
        [1e-3, 0.05, 4.2, 70.0, 1e3, 1e6, 1e9].into_iter().chain(switches).map(|mean| [mean]);
    let means: Vec<_> = means.collect();
    check("poisson", &means.iter().map(|mean| &mean[..]).collect::<Vec<_>>());
}

#[test]
fn binomial() {
    let (limit, large) = (EXPANSION_FROM, INVERSION_LIMIT);
    check(
        "binomial",
        &[
            &[1.0, 0.3],
            &[2.0, 0.5],
            &[5.0, 0.9],
            &[40.0, 0.13],
            &[2.0 * limit - 1.0, 0.5],
            &[2.0 * limit, 0.5],
            &[100.0, 0.5 + 1e-9],
            &[1000.0, just_below(limit / 1000.0)],
            &[1000.0, limit / 1000.0 + 1e-12],
            &[1000.0, 1.0 - just_below(limit / 1000.0)],
            &[1000.0, 1.0 - limit / 1000.0 - 1e-12],
            &[1e5, 5.5e-5],
            &[1e5, 1.5e-3],
            &[1e9, 1e-12],
            &[1e9, just_below(limit / 1e9)],
            &[1e9, limit / 0.999e9],
            &[1e9, just_below(large / 1e9)],
            &[1e9, large / 0.999e9],
            &[2.0 * large - 1.0, 0.5],
            &[2.0 * large, 0.5],
            &[1e9, 0.3],
            &[1e9, 1.0 - 3e-9],
            &[2e9, 0.5],
        ],
    );
}

#[test]
fn tiles_in_which_events_are_rare() {
    check_alone("poisson", &[0.014], 20_000_000);
    check_alone("binomial", &[3.0, 0.004], 20_000_000);
    check_alone("binomial", &[3.0, 0.996], 20_000_000);
    check_mixed("poisson", &[&[0.001], &[0.029], &[1e-4]]);
    check_mixed("binomial", &[&[1.0, 0.999], &[200.0, 0.9999], &[2.0, 0.99]]);
    // The first and last particles are no guide to these.
    check_mixed("binomial", &[&[1.0, 0.999], &[20.0, 1e-4], &[40.0, 0.3], &[2.0, 0.999]]);
}

#[test]
fn tiles_whose_first_method_suits_only_most_particles() {
    let [few, some, many]: [&[f64]; 3] = [&[10.0, 0.002], &[30.0, 0.1], &[900.0, 0.7]];
    check_mixed("binomial", &[&[few; 40][..], &[many]].concat());
    check_mixed("binomial", &[some, some, some, many, &[90.0, 0.1]]);
    check_mixed("binomial", &[many, many, many, many, some, few]);
}

#[test]
fn a_draw_takes_the_same_random_numbers_whatever_came_before_it() {
    let earlier: [(&str, [&[f64]; 2]); 3] = [
        ("binomial", [&[0.0, 0.5], &[50.0, 0.1]]),
        ("poisson", [&[4.5], &[1e6]]),
        ("gamma", [&[1.0, 1.0], &[300.0, 1.0]]),
    ];
    on_every_instruction_set(|set, kernels| {
        for (name, cases) in earlier {
            let [first, second] = cases.map(|args| {
                let mut out = Column::default();
                kernels.reseed(Key::new(7));
                kernels.draw(named(name), shared(args).each_ref(), None, &mut out, TILE);
                kernels.draw(
                    named("uniform"),
                    shared(&[0.0, 1.0]).each_ref(),
                    None,
                    &mut out,
                    TILE,
                );
                out.get(TILE - 1)
            });
            assert_eq!(first, second, "{set}: {name}");
        }
    });
}

#[test]
fn events_of_one_in_a_million_come_at_their_rate() {
    check_alone("poisson", &[1e-6], 100_000_000);
    check_alone("binomial", &[1e9, 1e-15], 100_000_000);
}

#[test]
fn far_tails_are_right() {
    check_alone("normal", &[0.0, 1.0], 20_000_000);
    for mean in [EXPANSION_FROM, INVERSION_LIMIT] {
        check_alone("poisson", &[mean], 20_000_000);
        check_alone("binomial", &[2.0 * mean, 0.5], 20_000_000);
    }
}

#[test]
fn gamma() {
    let below_one = just_below(1.0);
    check(
        "gamma",
        &[
            &[0.01, 1.0],
            &[0.43, 4.0],
            &[below_one, 1.0],
            &[1.0, 1.0],
            &[2.5, 1e-6],
            &[300.0, 2.0],
            &[1e9, 1.0],
        ],
    );
    check_alone("gamma", &[1e-6, 1.0], DRAWS);
    check("gamma_noise", &[&[0.06, 1.0 / 365.25], &[0.1, 1.0], &[1e-5, 1.0]]);
}

#[test]
fn normal_and_its_relatives() {
    check("normal", &[&[0.0, 1.0], &[1e9, 3.0], &[-2.0, 1e-6]]);
    check("lognormal", &[&[0.0, 0.1], &[-14.0, 3.0]]);
    check("rounded_normal", &[&[0.3, 0.6], &[-1.0, 1.0], &[40.0, 25.0], &[1e9, 1e3]]);
    check(
        "student_t",
        &[
            &[0.3, 0.0, 1.0],
            &[1.99, 1.0, 2.0],
            &[2.0, 1.0, 2.0],
            &[30.0, 0.0, 1.0],
            &[INF, 0.0, 1.0],
        ],
    );
}

#[test]
fn uniform_and_its_relatives() {
    check("uniform", &[&[0.0, 1.0], &[-3.0, 1e9]]);
    check("exponential", &[&[0.04], &[1e6], &[1e-9]]);
    check("bernoulli", &[&[1e-3], &[0.5], &[0.999]]);
}

#[test]
fn mixtures() {
    check(
        "beta",
        &[&[0.01, 0.02], &[0.5, 0.5], &[1.0, 1.0], &[2.0, 5.0], &[0.3, 40.0], &[900.0, 300.0]],
    );
    check(
        "negative_binomial",
        &[&[1e-3, 1.0], &[10.0, 0.05], &[10.0, 3.8], &[30.0, 1e3], &[2e3, 2.0], &[1e9, 1e9]],
    );
    check(
        "beta_binomial",
        &[&[1.0, 0.3, 2.0], &[10.0, 0.2, 0.01], &[100.0, 0.7, 5.0], &[1e9, 0.3, 1e9]],
    );
}

#[test]
fn limits_that_are_still_random_match_the_distributions_they_become() {
    let cases: [(&str, &[f64], &str, &[f64]); 4] = [
        ("negative_binomial", &[7.0, INF], "poisson", &[7.0]),
        ("beta_binomial", &[20.0, 0.3, INF], "binomial", &[20.0, 0.3]),
        ("beta_binomial", &[20.0, 0.3, 0.0], "bernoulli", &[0.3]),
        ("beta", &[0.0, 0.0], "bernoulli", &[0.5]),
    ];
    for (name, args, limit, limit_args) in cases {
        let empty = Histogram::new(&quantiles(limit, limit_args), DRAWS);
        on_every_instruction_set(|set, kernels| {
            assert!(
                histogram_of(kernels, name, &shared(args), &empty, DRAWS).fits(),
                "{set}: {name}{args:?}"
            );
        });
    }
}

#[test]
fn edge_values_draw_their_limits() {
    let table = "
        normal 3 0 3; lognormal 0 0 1; lognormal -inf 1 0; rounded_normal 2.4 0 2; rounded_normal -9 0 0
        gamma 0 1 0; gamma -0 1 0; gamma 2 0 0; gamma_noise 0 0.1 1; exponential 0 inf; uniform 2 2 2
        beta 0 1 0; beta 1 0 1; student_t 1e-9 4 0 4; bernoulli 0 0; bernoulli 1 1; poisson 0 0
        binomial 0 0.5 0; binomial 1e9 0 0; binomial 1e9 1 1e9; binomial 0 1 0
        negative_binomial 0 2 0; negative_binomial 5 0 0
        beta_binomial 0 0.5 2 0; beta_binomial 9 0 2 0; beta_binomial 9 1 2 9; beta_binomial 9 1 0 9";
    on_every_instruction_set(|set, kernels| {
        for (name, args, expected) in parse_rows(table) {
            for columns in [shared(&args), interleaved(&[&args])] {
                draw_tiles(kernels, name, &columns, None, 40, |tile| {
                    (0..TILE)
                        .for_each(|j| assert_eq!(tile.get(j), expected, "{set}: {name}{args:?}"));
                });
            }
        }
    });
}

#[test]
fn counts_near_a_billion_keep_their_last_digit() {
    let digits: Vec<_> =
        (0..10).map(|digit| (f64::from(digit), f64::from(digit + 1) / 10.0)).collect();
    on_every_instruction_set(|set, kernels| {
        for (name, args) in [("poisson", &[1e9][..]), ("binomial", &[4e9, 0.3])] {
            let mut histogram = Histogram::new(&digits, DRAWS);
            draw_tiles(kernels, name, &shared(args), None, DRAWS / TILE, |tile| {
                assert!((0..TILE).all(|j| tile.get(j).fract() == 0.0));
                (0..TILE).for_each(|j| histogram.add(tile.get(j) % 10.0));
            });
            assert!(histogram.fits(), "{set}: {name}");
        }
    });
}

#[test]
fn particles_draw_independently_of_their_neighbours() {
    // A tile's normals add up to a normal of variance TILE only if they are uncorrelated.
    let tiles = 50_000;
    // So do their squares to a chi-square, which the two of one Box-Muller pair must not spoil.
    let squares = Histogram::new(&quantiles("gamma", &[TILE as f64 / 2.0, 2.0]), tiles);
    let empty = Histogram::new(&quantiles("normal", &[0.0, (TILE as f64).sqrt()]), tiles);
    on_every_instruction_set(|set, kernels| {
        let (mut histogram, mut squares) = (empty.clone(), squares.clone());
        draw_tiles(kernels, "normal", &shared(&[0.0, 1.0]), None, tiles, |tile| {
            squares.add((0..TILE).map(|j| tile.get(j).powi(2)).sum());
            histogram.add((0..TILE).map(|j| tile.get(j)).sum());
        });
        assert!(histogram.fits() && squares.fits(), "{set}");
    });
}

#[test]
fn the_test_rejects_a_normal_approximation_and_a_slightly_wrong_mean() {
    let empty = Histogram::new(&quantiles("poisson", &[1000.0]), DRAWS);
    on_every_instruction_set(|_, kernels| {
        for (name, args) in
            [("rounded_normal", &[1000.0, 1000f64.sqrt()][..]), ("poisson", &[1000.4])]
        {
            assert!(!histogram_of(kernels, name, &shared(args), &empty, DRAWS).fits(), "{name}");
        }
    });
}
