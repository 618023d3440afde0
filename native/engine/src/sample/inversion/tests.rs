//! Sampling could never show an error of 1e-7 in a probability, so these go to the thresholds themselves.

use super::exact::quantile;
use super::quick::{
    self, CELL_BITS, IN_DOUBT, TAIL, error_bound, expand, first_term, middle_of, spread,
};
use super::single::{depth, normal_quantile};
use super::{EXPANSION_FROM, INVERSION_LIMIT};
use crate::simd::{Backend, portable::Portable};

const CELLS: f64 = (1u32 << CELL_BITS) as f64;

struct Case {
    mean: f64,
    p: f64,
    trials: Option<f64>,
    /// P(X <= k), from k = 0.
    thresholds: Vec<f64>,
}

/// From the ratios of neighbouring probabilities, outward from the mean, scaled to add up to 1.
fn case(mean: f64, p: f64, trials: Option<f64>) -> Case {
    let ratio = |k: usize| match trials {
        Some(n) => (n - k as f64) / (k as f64 + 1.0) * p / (1.0 - p),
        None => mean / (k as f64 + 1.0),
    };
    let last = (mean + 12.0 * mean.sqrt() + 30.0).min(trials.unwrap_or(f64::MAX)) as usize;
    let mut masses = vec![1.0; last + 1];
    (0..mean as usize).rev().for_each(|k| masses[k] = masses[k + 1] / ratio(k));
    (mean as usize..last).for_each(|k| masses[k + 1] = masses[k] * ratio(k));
    let (total, mut sum) = (masses.iter().sum::<f64>(), 0.0);
    masses.iter_mut().for_each(|mass| {
        sum += *mass / total;
        *mass = sum;
    });
    Case { mean, p, trials, thresholds: masses }
}

/// Means at even steps of their logarithm, each as a Poisson and as binomials down to the fewest trials.
fn cases(from: f64, to: f64, steps: u32) -> impl Iterator<Item = Case> {
    (0..=steps).flat_map(move |step| {
        let mean = from * (to / from).powf(f64::from(step) / f64::from(steps));
        let binomials = [1e-9, 0.003, 0.05, 0.12, 0.2, 0.28, 0.35, 0.41, 0.46, 0.5].map(|p| {
            let n = (mean / p).ceil();
            case(mean, mean / n, Some(n))
        });
        binomials.into_iter().chain([case(mean, 0.0, None)])
    })
}

fn middle(cell: f64) -> f32 {
    middle_of((cell as u32) << (32 - CELL_BITS))
}

/// Tries the cells at and around every threshold, and at both ends. Returns the share of an even
/// spread of cells that was left in doubt.
fn check(cases: impl Iterator<Item = Case>, method: fn(f32, f32, f32) -> f32) -> f64 {
    let (mut doubts, mut spread) = (0.0, 0.0);
    for Case { mean, p, thresholds, .. } in cases {
        let is_in_doubt = |cell: f64| {
            let cell = cell.floor().clamp(0.0, CELLS - 1.0);
            let count = method(middle(cell), mean as f32, p as f32);
            for u in [(cell + 1e-6) / CELLS, (cell + 1.0 - 1e-6) / CELLS] {
                let exact = thresholds.partition_point(|&threshold| threshold < u) as f32;
                assert!(count == IN_DOUBT || count == exact, "{count} at {u}, mean {mean}, p {p}");
            }
            count == IN_DOUBT
        };
        for threshold in thresholds.iter().filter(|&&at| (1e-9..1.0 - 1e-9).contains(&at)) {
            for distance in [0.0, 1.0, 4.0, 16.0, 64.0, 256.0, 1024.0, 4096.0, 16384.0] {
                is_in_doubt(threshold * CELLS - distance);
                is_in_doubt(threshold * CELLS + distance);
            }
        }
        for step in 0..=200 {
            let is_doubtful = is_in_doubt(f64::from(step) / 200.0 * CELLS);
            doubts += f64::from(is_doubtful && step % 200 != 0);
            spread += 1.0;
        }
    }
    doubts / spread
}

fn by_rarity(u: f32, mean: f32, _p: f32) -> f32 {
    quick::by_rarity(u, mean)
}

fn by_terms<S: Backend, const TERMS: usize>(u: f32, mean: f32, p: f32) -> f32 {
    quick::by_terms::<S, TERMS>(u, first_term::<S>(mean, p))
}

/// With its bound.
fn expansion<S: Backend>(u: f32, mean: f32, p: f32) -> (f32, f32) {
    let (z, spread) = (normal_quantile::<S>(u, depth::<S>(u)), spread(mean, p));
    (expand::<S>(z, mean, p, spread), error_bound::<S>(z, mean, spread))
}

fn by_expansion<S: Backend>(u: f32, mean: f32, p: f32) -> f32 {
    let (value, bound) = expansion::<S>(u, mean, p);
    quick::by_expansion(u, mean, value, bound)
}

fn check_methods<S: Backend>() {
    assert!(check(cases(1e-8, 0.01, 50), by_rarity) < 0.01);
    check(cases(0.01, EXPANSION_FROM, 50), by_rarity);
    assert!(check(cases(1e-8, 0.3, 200), by_terms::<S, 4>) < 0.001);
    assert!(check(cases(1e-3, 2.0, 400), by_terms::<S, 8>) < 0.001);
    assert!(check(cases(0.1, 6.0, 500), by_terms::<S, 14>) < 0.001);
    assert!(
        check(cases(0.1, 0.9999 * f64::from(quick::TERMS_LIMIT), 1000), by_terms::<S, 23>) < 0.001
    );
    assert!(check(cases(EXPANSION_FROM, 6.0, 500), by_expansion::<S>) < 0.04);
    assert!(check(cases(6.0, 30.0, 1000), by_expansion::<S>) < 0.01);
    assert!(check(cases(30.0, 0.9999 * INVERSION_LIMIT, 200), by_expansion::<S>) < 0.003);
    // A tile's method is chosen by a sample, so each meets means that it was not made for.
    check(cases(1e-3, 2.0 * INVERSION_LIMIT, 60), by_expansion::<S>);
    for method in [
        by_terms::<S, 4>,
        by_terms::<S, 6>,
        by_terms::<S, 8>,
        by_terms::<S, 11>,
        by_terms::<S, 14>,
        by_terms::<S, 23>,
    ] {
        check(cases(0.1, 200.0, 100), method);
    }
}

/// No sampled mean is the worst one, so the bound must have room to spare at all that are sampled.
fn check_room<S: Backend>() {
    for Case { mean, p, thresholds, .. } in cases(EXPANSION_FROM, INVERSION_LIMIT, 600) {
        for (k, threshold) in thresholds.iter().enumerate() {
            if (TAIL..1.0 - TAIL).contains(&(*threshold as f32)) {
                let u = middle((threshold * CELLS).floor());
                let (value, bound) = expansion::<S>(u, mean as f32, p as f32);
                let error = (value - ((k + 1) as f32 - (mean as f32).round_ties_even())).abs();
                assert!(error < 0.7 * bound, "{error} of {bound} at {k}, mean {mean}, p {p}");
            }
        }
    }
}

#[test]
fn quick_counts_are_exact_or_in_doubt() {
    check_methods::<Portable>();
    check_room::<Portable>();
}

#[test]
fn they_are_so_with_fused_products_too() {
    // Only the backend's constant is used, so the processor need not have it.
    #[cfg(target_arch = "x86_64")]
    type Fused = crate::simd::avx2::Avx2;
    #[cfg(target_arch = "aarch64")]
    type Fused = crate::simd::neon::Neon;
    check_methods::<Fused>();
    check_room::<Fused>();
}

#[test]
fn the_exact_quantile_changes_within_1e_12_of_each_threshold() {
    for Case { mean, p, trials, thresholds } in cases(1e-3, INVERSION_LIMIT, 60) {
        for u in thresholds.iter().filter(|&&at| (1e-9..1.0 - 1e-9).contains(&at)) {
            for u in [u - 1e-12, u + 1e-12] {
                let exact = thresholds.partition_point(|&threshold| threshold < u) as f64;
                assert_eq!(quantile(u, mean, p, trials), exact, "at {u}, mean {mean}, p {p}");
            }
        }
        assert!(quantile(1.0, mean, p, trials) < thresholds.len() as f64);
    }
}
