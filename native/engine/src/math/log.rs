use super::{LN_2, exp};
use crate::simd::{Backend, Bits, INTEGER_SHIFT, Mask, Vector};
use std::f64::consts::FRAC_1_SQRT_2;

/// (2 atanh(s) / s - 2) / z, with z = s^2, for |s| <= 3 - 2 sqrt(2)
const REMAINDER: [f64; 7] = [
    0.666666666666667,
    0.3999999999989889,
    0.28571428626253836,
    0.22222211089379496,
    0.1818289243253687,
    0.15331611722055008,
    0.14617807153417325,
];

/// `(k, f)` such that x = 2^k (1 + f), with 1 + f between sqrt(1/2) and sqrt(2).
#[inline(always)]
pub fn split<S: Backend>(x: Vector<S>) -> (Vector<S>, Vector<S>) {
    const LOW: u64 = FRAC_1_SQRT_2.to_bits();
    let moved = x.to_bits() + Bits::splat(1f64.to_bits() - LOW);
    let biased = (moved >> 52 | Bits::splat(INTEGER_SHIFT.to_bits())).to_vector();
    let mantissa = (moved & Bits::splat((1 << 52) - 1)) + Bits::splat(LOW);
    (biased - (INTEGER_SHIFT + 1023.0), mantissa.to_vector() - 1.0)
}

/// The s for which 1 + f = (1 + s) / (1 - s).
#[inline(always)]
pub fn quotient<S: Backend>(f: Vector<S>) -> Vector<S> {
    f / (2.0 + f)
}

/// log(2^k (1 + f)), given the `quotient` of f.
#[inline(always)]
fn combine<S: Backend>(k: Vector<S>, f: Vector<S>, s: Vector<S>) -> Vector<S> {
    let z = s * s;
    let correction = s.mul_add(z.mul_add(z.polynomial(&REMAINDER), -f), k * LN_2[1]);
    k.mul_add(LN_2[0], f + correction)
}

/// The same from the quotient alone, at the cost of one more unit in the last place.
#[inline(always)]
pub fn combine_roughly<S: Backend>(k: Vector<S>, s: Vector<S>) -> Vector<S> {
    let z = s * s;
    (s * z).mul_add(z.polynomial(&REMAINDER), k.mul_add(std::f64::consts::LN_2, s + s))
}

/// Positive, finite and not subnormal.
#[inline(always)]
pub fn is_ordinary<S: Backend>(x: Vector<S>) -> Mask<S> {
    x.ge(f64::MIN_POSITIVE) & x.lt(f64::INFINITY)
}

/// The logarithm of a number known to be ordinary.
#[inline(always)]
pub fn log_positive<S: Backend>(x: Vector<S>) -> Vector<S> {
    let (k, f) = split(x);
    combine(k, f, quotient(f))
}

#[inline(always)]
pub fn log<S: Backend>(x: Vector<S>) -> Vector<S> {
    log_near(x, x - 1.0)
}

/// log(x), given also x - 1 to full precision, which is used where x is near 1.
#[inline(always)]
pub fn log_near<S: Backend>(x: Vector<S>, excess: Vector<S>) -> Vector<S> {
    let is_ordinary = is_ordinary(x).all();
    let (mut k, mut f) = split(x);
    if !is_ordinary {
        let is_subnormal = x.lt(f64::MIN_POSITIVE);
        (k, f) = split(is_subnormal.select(x * INTEGER_SHIFT, x));
        k = is_subnormal.select(k - 52.0, k);
    }
    let f = k.eq(0.0).select(excess, f);
    let result = combine(k, f, quotient(f));
    if is_ordinary {
        return result;
    }
    let edge = x.eq(0.0).select(f64::NEG_INFINITY, x.lt(0.0).select(f64::NAN, x));
    (x.gt(0.0) & x.lt(f64::INFINITY)).select(result, edge)
}

#[inline(always)]
pub fn log1p<S: Backend>(x: Vector<S>) -> Vector<S> {
    log_near(1.0 + x, x)
}

#[inline(always)]
pub fn logit<S: Backend>(p: Vector<S>) -> Vector<S> {
    let q = 1.0 - p;
    log_near(p / q, (2.0 * p - 1.0) / q)
}

/// log(exp(a) + exp(b))
#[inline(always)]
pub fn log_add<S: Backend>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    let gap = a.eq(b).select(0.0, (a - b).abs());
    // A likelihood and its tolerance are nearly always so far apart that one of these short cuts serves.
    if (gap.gt(38.0) & a.max(b).abs().gt(0.25)).all() {
        return a.max(b);
    }
    let excess = exp(-gap);
    a.max(b) + if gap.gt(19.0).all() { excess.mul_add(-0.5, 1.0) * excess } else { log1p(excess) }
}
