use super::IMPOSSIBLE;
use super::saddle_point::{deviance, log_poisson_term};
use crate::math::{HALF_LOG_TAU, log, log1p, stirling_error};
use crate::simd::{Backend, Vector};

/// Sizes and degrees of freedom beyond these are at their limits to every digit.
pub const SMALLEST_SIZE: f64 = 1e-200;
pub const LARGEST_SIZE: f64 = 1e200;

/// Rules out any `y` that is not a whole number from 0 to `most`.
#[inline(always)]
pub(super) fn on_counts<S: Backend>(
    y: Vector<S>,
    most: Vector<S>,
    log_mass: Vector<S>,
) -> Vector<S> {
    (y.ge(0.0) & y.le(most) & y.is_whole()).select(log_mass, IMPOSSIBLE)
}

#[inline(always)]
pub fn bernoulli<S: Backend>(y: Vector<S>, p: Vector<S>) -> Vector<S> {
    on_counts(y, Vector::splat(1.0), y.eq(1.0).select(log(p), log1p(-p)))
}

#[inline(always)]
pub fn poisson<S: Backend>(y: Vector<S>, mean: Vector<S>) -> Vector<S> {
    on_counts(y, y, log_poisson_term(y, mean))
}

/// A binomial is one of two Poisson counts, given their total.
#[inline(always)]
pub fn binomial<S: Backend>(y: Vector<S>, n: Vector<S>, p: Vector<S>) -> Vector<S> {
    let parts = log_poisson_term(y, n * p) + log_poisson_term(n - y, n * (1.0 - p));
    on_counts(y, n, parts - log_poisson_term(n, n))
}

#[inline(always)]
pub fn negative_binomial<S: Backend>(y: Vector<S>, mean: Vector<S>, size: Vector<S>) -> Vector<S> {
    S::enter(
        #[inline(always)]
        move || {
            let is_always_zero = size.eq(0.0) | mean.eq(0.0);
            let size = size.min(LARGEST_SIZE);
            let (trials, spread) = (size + y, size + mean);
            let (success, failure) = (size / spread, mean / spread);
            let gap = (y - mean) * success;
            let general = stirling_error(trials)
                - stirling_error(size)
                - stirling_error(y)
                - deviance(size, trials * success, gap)
                - deviance(y, trials * failure, -gap)
                - 0.5 * (log(y * trials) - log(size))
                - HALF_LOG_TAU;
            let at_zero = -size * log1p((mean / size).min(f64::MAX));
            let is_zero = y.eq(0.0);
            let degenerate = is_zero.select(0.0, IMPOSSIBLE);
            on_counts(y, y, is_always_zero.select(degenerate, is_zero.select(at_zero, general)))
        },
    )
}

/// A beta-binomial is one of two negative binomial counts, given their total.
#[inline(always)]
pub fn beta_binomial<S: Backend>(
    y: Vector<S>,
    n: Vector<S>,
    p: Vector<S>,
    size: Vector<S>,
) -> Vector<S> {
    let is_ruled_out = size.eq(0.0) & y.gt(0.0) & y.lt(n);
    let (size, q) = (size.clamp(SMALLEST_SIZE, LARGEST_SIZE), 1.0 - p);
    let parts = negative_binomial(y, n * p, size * p) + negative_binomial(n - y, n * q, size * q);
    on_counts(y, n, is_ruled_out.select(IMPOSSIBLE, parts - negative_binomial(n, n, size)))
}
