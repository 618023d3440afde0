//! Quantiles in single precision. Each method gives the count that every uniform number in a cell has,
//! or `IN_DOUBT`. `tests.rs` holds the error bounds against exact thresholds.
//!
//! A method comes in stages, which `batch.rs` runs as separate loops. The compiler vectorises those, as
//! long as they have no branches and it unrolls the terms.

use super::single::{LOG2_FAILURE, exp2, mul_add, polynomial, round};
use crate::simd::Backend;

/// From this mean up, doubts cost more than drawing by rejection does.
pub const INVERSION_LIMIT: f32 = 8192.0;

/// The expansion serves from this mean up, and adding terms up to the next. They overlap, so that most
/// tiles need only one.
pub const EXPANSION_FROM: f32 = 4.0;
pub const TERMS_LIMIT: f32 = 14.0;

/// The uniform numbers fall into cells, of which this many random bits name one.
pub const CELL_BITS: u32 = 23;

pub const IN_DOUBT: f32 = -1.0;

/// More than the error of a sum of terms, with a cell's width.
const SUM_ERROR: f32 = 2e-5;

/// The low bits of a float that are given over to a count of terms. One instruction replaces 16.
const LABEL: u32 = 0xffff;

/// Uniform numbers this near to 0 or 1 are beyond the expansion.
pub const TAIL: f32 = 3.2e-5;

/// The cell that the top bits of a random word name.
#[inline(always)]
pub fn middle_of(word: u32) -> f32 {
    f32::from_bits(word >> (32 - CELL_BITS) | 1f32.to_bits()) - (1.0 - f32::EPSILON / 2.0)
}

/// P(0) is at least 1 - mean, so one comparison settles most rare events.
#[inline(always)]
pub fn by_rarity(u: f32, mean: f32) -> f32 {
    if u + mean < 1.0 - SUM_ERROR { 0.0 } else { IN_DOUBT }
}

/// P(0), and the two numbers that give each later probability from the one before. From `TERMS_LIMIT`
/// up they are such as to leave the count in doubt.
#[inline(always)]
pub fn first_term<S: Backend>(mean: f32, p: f32) -> [f32; 3] {
    let per_failure = 1.0 / (1.0 - p);
    let (is_small, decay) = (mean < TERMS_LIMIT, p * per_failure);
    let mean = if is_small { mean } else { 0.0 };
    let term = exp2::<S>(mean * polynomial::<S, _>(p, &LOG2_FAILURE));
    [if is_small { term } else { 0.0 }, mul_add::<S>(mean, per_failure, decay), decay]
}

/// Adds up the first few probabilities.
#[inline(always)]
pub fn by_terms<S: Backend, const TERMS: usize>(
    u: f32,
    [mut term, growth, decay]: [f32; 3],
) -> f32 {
    let mut left = u + SUM_ERROR - term;
    // As whole numbers, negative floats are the largest, so `nearest` is the last `left` that is not
    // negative. Its low bits say how many terms that took. The bits that remain tell it from the one
    // before, since no term is as much as 30 times the last.
    let labelled = |left: f32, terms: usize| left.to_bits() & !LABEL | terms as u32;
    let mut nearest = labelled(left, 1).min(labelled(f32::MAX, 0));
    for k in 1..TERMS {
        // The tiny addend keeps the terms from becoming subnormal, which is slow on some processors.
        term = mul_add::<S>(term, mul_add::<S>(growth, 1.0 / k as f32, -decay), 1e-20);
        left -= term;
        nearest = nearest.min(labelled(left, k + 1));
    }
    let is_clear = (left < 0.0) & (nearest > (2.0 * SUM_ERROR).to_bits() | LABEL);
    if is_clear { (nearest & LABEL) as i32 as f32 } else { IN_DOUBT }
}

/// The standard deviation, and its reciprocal.
#[inline(always)]
pub fn spread(mean: f32, p: f32) -> [f32; 2] {
    let sd = (if mean < EXPANSION_FROM { EXPANSION_FROM } else { mean } * (1.0 - p)).sqrt();
    [sd, 1.0 / sd]
}

/// The asymptotic expansion of the inverse incomplete beta function (Giles and Beentjes 2024), whose
/// whole part is the count. This is it at a normal quantile, less the whole number nearest the mean.
#[inline(always)]
pub fn expand<S: Backend>(z: f32, mean: f32, p: f32, [sd, per_sd]: [f32; 2]) -> f32 {
    let fma = mul_add::<S>;
    let (square, q) = (z * z, 1.0 - p);
    let (skew, pq) = (q - p, p * q);
    let first = fma(skew * (1.0 / 6.0), square, fma(p, 1.0 / 3.0, 1.0 / 3.0));
    let second =
        z * fma(fma(pq, -1.0 / 36.0, -1.0 / 72.0), square, fma(pq, 7.0 / 36.0, -1.0 / 36.0));
    let third =
        skew * (2.0 + pq) * fma(fma(square, 3.0 / 1620.0, 7.0 / 1620.0), square, -16.0 / 1620.0);
    fma(sd, z, fma(fma(third, per_sd, second), per_sd, first + (mean - round(mean))))
}

/// The first omitted term, then the rounding of z with the cell's width, then that of the mean.
#[inline(always)]
pub fn error_bound<S: Backend>(z: f32, mean: f32, [sd, per_sd]: [f32; 2]) -> f32 {
    let (fma, square) = (mul_add::<S>, z * z);
    let scale = fma(0.004 * per_sd, per_sd * per_sd, 3e-7 * sd);
    fma(fma(square * square, square, 12.0), scale, 9e-8 * mean)
}

#[inline(always)]
pub fn by_expansion(u: f32, mean: f32, value: f32, error: f32) -> f32 {
    let count = round(value - 0.5);
    let is_served =
        (EXPANSION_FROM..INVERSION_LIMIT).contains(&mean) & ((u - 0.5).abs() < 0.5 - TAIL);
    let is_clear = is_served & ((value - 0.5 - count).abs() < 0.5 - error);
    if is_clear { round(mean) + count } else { IN_DOUBT }
}
