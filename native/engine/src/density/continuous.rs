use super::IMPOSSIBLE;
use super::discrete::LARGEST_SIZE;
use super::saddle_point::log_poisson_term;
use crate::math::{HALF_LOG_TAU, log, log1p, stirling_error};
use crate::simd::{Backend, Mask, Vector};

/// The limit of a density that has collapsed onto a point.
#[inline(always)]
fn point_mass<S: Backend>(is_at_point: Mask<S>) -> Vector<S> {
    is_at_point.select(f64::INFINITY, IMPOSSIBLE)
}

/// A density that goes as `y^(shape - 1)`, at y = 0.
#[inline(always)]
fn at_origin<S: Backend>(shape: Vector<S>, when_flat: Vector<S>) -> Vector<S> {
    shape.eq(1.0).select(when_flat, point_mass(shape.lt(1.0)))
}

#[inline(always)]
pub fn normal<S: Backend>(
    y: Vector<S>,
    mean: Vector<S>,
    sd: Vector<S>,
    log_sd: Vector<S>,
) -> Vector<S> {
    let z = (y - mean) / sd;
    sd.eq(0.0).select(point_mass(y.eq(mean)), -0.5 * z * z - log_sd - HALF_LOG_TAU)
}

#[inline(always)]
pub fn lognormal<S: Backend>(
    log_y: Vector<S>,
    meanlog: Vector<S>,
    sdlog: Vector<S>,
    log_sd: Vector<S>,
) -> Vector<S> {
    log_y
        .gt(f64::NEG_INFINITY)
        .select(normal(log_y, meanlog, sdlog, log_sd) - log_y, point_mass(log_y.eq(meanlog)))
}

#[inline(always)]
pub fn gamma<S: Backend>(y: Vector<S>, shape: Vector<S>, scale: Vector<S>) -> Vector<S> {
    let inside = log_poisson_term(shape, y / scale) + log(shape) - log(y);
    let general = y.eq(0.0).select(at_origin(shape, -log(scale)), inside);
    let is_always_zero = shape.eq(0.0) | scale.eq(0.0);
    is_always_zero.select(point_mass(y.eq(0.0)), y.lt(0.0).select(IMPOSSIBLE, general))
}

#[inline(always)]
pub fn gamma_noise<S: Backend>(y: Vector<S>, sigma: Vector<S>, dt: Vector<S>) -> Vector<S> {
    let variance = sigma * sigma / dt;
    let is_silent = variance.lt(1.0 / LARGEST_SIZE);
    is_silent.select(point_mass(y.eq(1.0)), gamma(y, 1.0 / variance, variance))
}

#[inline(always)]
pub fn exponential<S: Backend>(y: Vector<S>, rate: Vector<S>) -> Vector<S> {
    y.lt(0.0).select(IMPOSSIBLE, log(rate) - rate * y)
}

#[inline(always)]
pub fn uniform<S: Backend>(y: Vector<S>, low: Vector<S>, high: Vector<S>) -> Vector<S> {
    (y.ge(low) & y.le(high)).select(-log(high - low), IMPOSSIBLE)
}

#[inline(always)]
pub fn beta<S: Backend>(y: Vector<S>, a: Vector<S>, b: Vector<S>) -> Vector<S> {
    let (total, rest) = (a + b, 1.0 - y);
    let (log_a, log_b) = (log(a), log(b));
    let inside = log_poisson_term(a, total * y) + log_poisson_term(b, total * rest)
        - log_poisson_term(total, total)
        + (log_a + log_b - log(total) - log(y * rest));
    let (is_zero, is_one) = (y.eq(0.0), y.eq(1.0));
    let general = is_zero.select(at_origin(a, log_b), is_one.select(at_origin(b, log_a), inside));
    let degenerate = point_mass(a.eq(0.0) & is_zero | b.eq(0.0) & is_one);
    let is_outside = y.lt(0.0) | y.gt(1.0);
    (a.eq(0.0) | b.eq(0.0)).select(degenerate, is_outside.select(IMPOSSIBLE, general))
}

#[inline(always)]
pub fn student_t<S: Backend>(
    y: Vector<S>,
    df: Vector<S>,
    mean: Vector<S>,
    scale: Vector<S>,
) -> Vector<S> {
    let df = df.min(LARGEST_SIZE);
    let (half, z) = (0.5 * df, (y - mean) / scale);
    let constant = half * log1p(1.0 / df) - 0.5 + stirling_error(half + 0.5) - stirling_error(half);
    let general = constant - (half + 0.5) * log1p(z * z / df) - log(scale) - HALF_LOG_TAU;
    scale.eq(0.0).select(point_mass(y.eq(mean)), general)
}
