//! Functions in single precision, free of branches so that the compiler vectorises loops over them.
//! Each polynomial is a minimax fit of the function that its comment names.

use crate::simd::Backend;
use std::f32::consts::FRAC_1_SQRT_2;

/// 1.5 × 2^23. Added to a number, it rounds it and leaves it in the low bits.
const ROUNDER: f32 = 12_582_912.0;

/// log2(1 + f) / f, for 1 + f from sqrt(1/2) to sqrt(2)
const LOG2: [f32; 8] = [
    1.4426948,
    -0.72135603,
    0.4809373,
    -0.36012387,
    0.28675115,
    -0.24974506,
    0.23657362,
    -0.14630516,
];

/// 2^f, for |f| <= 1/2
const EXP2: [f32; 6] = [1.0000001, 0.69314724, 0.24022107, 0.055502973, 0.009676036, 0.0013410005];

/// log2(1 - p) / p, for p up to 1/2
pub const LOG2_FAILURE: [f32; 8] = [
    -1.4426948,
    -0.7214083,
    -0.47851825,
    -0.3958733,
    -0.037144866,
    -1.185058,
    1.6358405,
    -1.7526357,
];

/// The normal quantile at u over 2u - 1, in -log2(4u(1 - u)), out to a quantile of 4
const NORMAL: [f32; 8] = [
    1.2533171,
    0.2274156,
    0.007872302,
    -0.0011060477,
    -4.960973e-5,
    1.6156077e-5,
    -1.0937154e-6,
    2.544593e-8,
];

#[inline(always)]
pub fn mul_add<S: Backend>(a: f32, b: f32, c: f32) -> f32 {
    if S::IS_FUSED { a.mul_add(b, c) } else { a * b + c }
}

/// The coefficients run from the constant term up. Even and odd terms form separate chains.
#[inline(always)]
pub fn polynomial<S: Backend, const N: usize>(x: f32, coefficients: &[f32; N]) -> f32 {
    let square = x * x;
    let (mut even, mut odd) = (coefficients[N - 2], coefficients[N - 1]);
    for pair in (0..N / 2 - 1).rev() {
        even = mul_add::<S>(even, square, coefficients[2 * pair]);
        odd = mul_add::<S>(odd, square, coefficients[2 * pair + 1]);
    }
    mul_add::<S>(odd, x, even)
}

/// To the nearest whole number, for |x| < 2^22.
#[inline(always)]
pub fn round(x: f32) -> f32 {
    x + ROUNDER - ROUNDER
}

/// For |x| < 126.
#[inline(always)]
pub fn exp2<S: Backend>(x: f32) -> f32 {
    let power = polynomial::<S, _>(x - round(x), &EXP2);
    f32::from_bits(power.to_bits().wrapping_add((x + ROUNDER).to_bits() << 23))
}

#[inline(always)]
fn log2<S: Backend>(x: f32) -> f32 {
    let exponent = x.to_bits().wrapping_sub(FRAC_1_SQRT_2.to_bits()) as i32 >> 23;
    let f = f32::from_bits(x.to_bits().wrapping_sub((exponent as u32) << 23)) - 1.0;
    mul_add::<S>(f, polynomial::<S, _>(f, &LOG2), exponent as f32)
}

/// How far into either tail a uniform number lies.
#[inline(always)]
pub fn depth<S: Backend>(u: f32) -> f32 {
    -log2::<S>(4.0 * u * (1.0 - u))
}

/// Past 4 it is rough, but stays past 4.
#[inline(always)]
pub fn normal_quantile<S: Backend>(u: f32, depth: f32) -> f32 {
    mul_add::<S>(u, 2.0, -1.0) * polynomial::<S, _>(depth, &NORMAL)
}
