use super::LN_2;
use crate::simd::{Backend, INTEGER_SHIFT, Vector};
use std::f64::consts::{LOG2_E, SQRT_2};

/// (exp(r) - 1 - r) / r^2 for |r| <= log(2) / 2
const REMAINDER: [f64; 10] = [
    0.5000000000000001,
    0.16666666666666669,
    0.04166666666662413,
    0.008333333333330062,
    0.0013888888917213717,
    0.00019841269863053618,
    2.4801521295954376e-05,
    2.7557268459997064e-06,
    2.7620088445409746e-07,
    2.510038549551032e-08,
];

/// The same for |r| <= log(2) / 32
const SHORT_REMAINDER: [f64; 5] =
    [0.5, 0.16666666665301144, 0.041666666664959766, 0.008333449724528355, 0.0013889034377693012];

/// 2^(j / 16), with its bits lessened by those of 1 + j / 16, which `by_table` adds back.
const SIXTEENTHS: [f64; 16] = {
    let mut table: [f64; 16] = [
        1.0,
        1.0442737824274138,
        1.0905077326652577,
        1.1387886347566916,
        1.189207115002721,
        1.241857812073484,
        1.2968395546510096,
        1.3542555469368927,
        SQRT_2,
        1.4768261459394993,
        1.5422108254079407,
        1.6104903319492543,
        1.681792830507429,
        1.7562521603732995,
        1.8340080864093424,
        1.9152065613971474,
    ];
    let mut j = 0;
    while j < table.len() {
        let line = 1.0 + j as f64 / 16.0;
        table[j] = f64::from_bits(table[j].to_bits().wrapping_sub(line.to_bits()));
        j += 1;
    }
    table
};

/// `(k, f)` such that exp(x) = 2^k (1 + f).
#[inline(always)]
fn reduce<S: Backend>(x: Vector<S>) -> (Vector<S>, Vector<S>) {
    let k = (x * LOG2_E).round();
    (k, excess(x, k))
}

#[inline(always)]
fn excess<S: Backend>(x: Vector<S>, k: Vector<S>) -> Vector<S> {
    let r = k.mul_add(-LN_2[1], k.mul_add(-LN_2[0], x));
    (r * r).mul_add(r.polynomial(&REMAINDER), r)
}

/// For whole k from -1022 to 1023.
#[inline(always)]
fn power_of_two<S: Backend>(k: Vector<S>) -> Vector<S> {
    ((k + (INTEGER_SHIFT + 1023.0)).to_bits() << 52).to_vector()
}

/// For |x| < 700. The table saves five terms of the polynomial (Tang 1989).
#[inline(always)]
fn by_table<S: Backend>(x: Vector<S>) -> Vector<S> {
    const BIAS: f64 = INTEGER_SHIFT + 16.0 * 1023.0;
    let biased = x.mul_add(16.0 * LOG2_E, BIAS);
    let (sixteenths, bits) = (biased - BIAS, biased.to_bits());
    let r = sixteenths.mul_add(-LN_2[1] / 16.0, sixteenths.mul_add(-LN_2[0] / 16.0, x));
    let scale = (bits.look_up(&SIXTEENTHS).to_bits() + (bits << 48)).to_vector();
    (r * r).mul_add(r.polynomial(&SHORT_REMAINDER), r).mul_add(scale, scale)
}

#[inline(always)]
pub fn exp<S: Backend>(x: Vector<S>) -> Vector<S> {
    if x.abs().lt(700.0).all() {
        if S::HAS_TABLES {
            return by_table(x);
        }
        let biased = x.mul_add(LOG2_E, INTEGER_SHIFT + 1023.0);
        let scale = (biased.to_bits() << 52).to_vector();
        return excess(x, biased - (INTEGER_SHIFT + 1023.0)).mul_add(scale, scale);
    }
    // Scaling in two halves lets the result overflow or underflow as it should. Lanes that are sure
    // to be 0 skip the scaling, since underflow is slow on some processors.
    let vanishes = x.lt(-746.0);
    let (k, f) = reduce(vanishes.select(0.0, x).clamp(-746.0, 710.0));
    let half = (k * 0.5).floor();
    vanishes.select(0.0, (f + 1.0) * power_of_two(half) * power_of_two(k - half))
}

#[inline(always)]
pub fn expm1<S: Backend>(x: Vector<S>) -> Vector<S> {
    if x.abs().lt(0.34).all() {
        return (x * x).mul_add(x.polynomial(&REMAINDER), x);
    }
    let (k, f) = reduce(x.clamp(-40.0, 710.0));
    // Half the scale keeps 2^k finite just below the point of overflow.
    let half_scale = power_of_two(k - 1.0);
    k.eq(0.0).select(f, f.mul_add(half_scale, half_scale - 0.5) * 2.0)
}

#[inline(always)]
pub fn inv_logit<S: Backend>(x: Vector<S>) -> Vector<S> {
    let odds = exp(-x.abs());
    x.lt(0.0).select(odds, 1.0) / (1.0 + odds)
}

#[inline(always)]
pub fn tanh<S: Backend>(x: Vector<S>) -> Vector<S> {
    let decay = expm1(-2.0 * x.abs());
    x.lt(0.0).select(decay, 0.0 - decay) / (2.0 + decay)
}
