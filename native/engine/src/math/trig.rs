use crate::simd::{Backend, Bits, ROUNDER, Vector};
use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

/// (sin(r) / r - 1) / z, with z = r^2, for |r| <= pi / 4
const SINE: [f64; 6] = [
    -0.16666666666666666,
    0.008333333333330936,
    -0.00019841269836740532,
    2.7557316093198404e-06,
    -2.5051129896450185e-08,
    1.5917988979397435e-10,
];

/// (cos(r) - 1) / z, likewise
const COSINE: [f64; 7] = [
    -0.5,
    0.04166666666666664,
    -0.0013888888888880734,
    2.480158729366189e-05,
    -2.7557315555381283e-07,
    2.0875885001628906e-09,
    -1.136789634714201e-11,
];

/// pi / 2 in three parts. The first two have 33 bits, so their products with a quadrant are exact up
/// to `LARGEST_REDUCED`.
const QUARTER_TURN: [f64; 3] = [1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21];
const LARGEST_REDUCED: f64 = 1e6;

/// For |r| <= pi / 4.
#[inline(always)]
fn sin_cos_small<S: Backend>(r: Vector<S>) -> (Vector<S>, Vector<S>) {
    let z = r * r;
    ((r * z).mul_add(z.polynomial(&SINE), r), z.mul_add(z.polynomial(&COSINE), 1.0))
}

/// Of an angle in quarter turns, from -1/2 to 1/2. The two polynomials fill each other's waits, so each is
/// one chain.
#[inline(always)]
pub fn sin_cos_of_quarters<S: Backend>(quarters: Vector<S>) -> (Vector<S>, Vector<S>) {
    let z = quarters * quarters;
    let sine = z.horner(&const { in_quarters(SINE, FRAC_PI_2) }).mul_add(z, FRAC_PI_2);
    (quarters * sine, z.horner(&const { in_quarters(COSINE, 1.0) }).mul_add(z, 1.0))
}

const fn in_quarters<const N: usize>(mut coefficients: [f64; N], mut scale: f64) -> [f64; N] {
    let mut power = 0;
    while power < N {
        scale *= FRAC_PI_2 * FRAC_PI_2;
        coefficients[power] *= scale;
        power += 1;
    }
    coefficients
}

/// The sine and cosine of `quadrant * pi / 2 + r`.
#[inline(always)]
fn in_quadrant<S: Backend>(quadrant: Vector<S>, r: Vector<S>) -> (Vector<S>, Vector<S>) {
    let (sine, cosine) = sin_cos_small(r);
    let is_even = (quadrant * 0.5).is_whole();
    let index = (quadrant + ROUNDER).to_bits();
    let sine_sign = index >> 1 << 63;
    let cosine_sign = (index + Bits::splat(1)) >> 1 << 63;
    (
        (is_even.select(sine, cosine).to_bits() ^ sine_sign).to_vector(),
        (is_even.select(cosine, sine).to_bits() ^ cosine_sign).to_vector(),
    )
}

#[inline(always)]
fn sin_cos<S: Backend>(x: Vector<S>) -> (Vector<S>, Vector<S>) {
    let quadrant = (x * FRAC_2_PI).round();
    let mut r = x;
    for part in QUARTER_TURN {
        r = quadrant.mul_add(-part, r);
    }
    let (sine, cosine) = in_quadrant(quadrant, r);
    let is_huge = x.abs().gt(LARGEST_REDUCED);
    if !is_huge.any() {
        return (sine, cosine);
    }
    (is_huge.select(x.map_lanes(libm::sin), sine), is_huge.select(x.map_lanes(libm::cos), cosine))
}

#[inline(always)]
pub fn sin<S: Backend>(x: Vector<S>) -> Vector<S> {
    sin_cos(x).0
}

#[inline(always)]
pub fn cos<S: Backend>(x: Vector<S>) -> Vector<S> {
    sin_cos(x).1
}
