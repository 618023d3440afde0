use super::{exp, log};
use crate::simd::{Backend, Vector};

/// Past this, repeated squaring loses more digits than the logarithm does.
pub(super) const LARGEST_SQUARED_EXPONENT: f64 = 64.0;

/// x^y. Unlike C's `pow`, it gives NaN for NaN^0 and 1^NaN.
#[inline(always)]
pub fn pow<S: Backend>(x: Vector<S>, y: Vector<S>) -> Vector<S> {
    let is_half_step = (y + y).is_whole();
    let magnitude = exp(y * log(x.abs()));
    let signed = (y * 0.5).is_whole().select(magnitude, -magnitude);
    let general = x.lt(0.0).select(y.is_whole().select(signed, f64::NAN), magnitude);
    let general = (x.eq(1.0) & is_half_step).select(1.0, general);
    // Squares and roots are exact wherever the result is a count, as 10^3 and 25^0.5 must be.
    let is_small = is_half_step & y.abs().le(LARGEST_SQUARED_EXPONENT) & !x.is_nan();
    is_small.select(by_squaring(x, is_small.select(y, 0.0)), general)
}

/// For an exponent that is a multiple of a half.
#[inline(always)]
fn by_squaring<S: Backend>(x: Vector<S>, exponent: Vector<S>) -> Vector<S> {
    let (mut square, mut left) = (x, exponent.abs().floor());
    let mut product = exponent.is_whole().select(1.0, x.sqrt());
    while left.gt(0.0).any() {
        let half = left * 0.5;
        product = half.is_whole().select(product, product * square);
        (square, left) = (square * square, half.floor());
    }
    exponent.lt(0.0).select(1.0 / product, product)
}
