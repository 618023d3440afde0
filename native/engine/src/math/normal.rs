use super::{HALF_LOG_TAU, exp, log};
use crate::simd::{Backend, Vector};

/// (x + 5) exp(x^2 / 2) P(Z > x), in t = (x - 5) / (x + 5), for x >= 0
const SCALED_TAIL: [f64; 24] = [
    0.769193049750063,
    -0.6653825028900568,
    0.49530561596998063,
    -0.31353315667128584,
    0.16502036617018967,
    -0.06911863870695671,
    0.02079506680331947,
    -0.002993376760347635,
    -0.0007978694284287862,
    0.0005448989774454366,
    -5.9375585163440916e-05,
    -4.976236467507681e-05,
    1.6680843519640492e-05,
    3.979457180792049e-06,
    -2.768861633372941e-06,
    -3.337060350835977e-07,
    4.334561019475754e-07,
    3.87533092243584e-08,
    -6.740161179772032e-08,
    -7.068045653980906e-09,
    9.268659037027118e-09,
    1.322102962781694e-09,
    -7.842796363635921e-10,
    -1.4191921893580604e-10,
];

/// exp(x^2 / 2) P(Z > x), for x >= 0
#[inline(always)]
fn scaled_tail<S: Backend>(x: Vector<S>) -> Vector<S> {
    let reciprocal = 1.0 / (x + 5.0);
    reciprocal.mul_add(-10.0, 1.0).polynomial(&SCALED_TAIL) * reciprocal
}

/// P(Z < x) for a standard normal Z
#[inline(always)]
pub fn normal_cdf<S: Backend>(x: Vector<S>) -> Vector<S> {
    let tail = scaled_tail(x.abs()) * exp(-0.5 * x * x);
    x.gt(0.0).select(1.0 - tail, tail)
}

/// log P(low < Z < high) for a standard normal Z, however far out. `width` is `high - low`, which the
/// caller knows more precisely than a subtraction would give it.
#[inline(always)]
pub fn log_normal_mass<S: Backend>(low: Vector<S>, high: Vector<S>, width: Vector<S>) -> Vector<S> {
    // Mirrored so that `far` is positive and the further from 0.
    let (near, far) = (low.max(-high), high.max(-low));
    let is_one_sided = near.ge(0.0);
    let near_exponent = -0.5 * near * near;
    let far_exponent = -0.5 * is_one_sided.select(width * (far + near), far * far);
    let near_tail = scaled_tail(near.abs());
    let far_tail = if far.eq(f64::INFINITY).all() {
        Vector::splat(0.0)
    } else {
        scaled_tail(far) * exp(far_exponent)
    };
    let near_tail = if is_one_sided.all() {
        near_tail
    } else {
        is_one_sided.select(near_tail, 1.0 - near_tail * exp(near_exponent))
    };
    let offset = is_one_sided.select(near_exponent, 0.0);

    // Over a narrow interval the two tails cancel, so expand the density about its middle instead.
    let middle = 0.5 * (near + far);
    let is_narrow = (width * middle.max(1.0)).lt(0.02);
    let (mut mass, mut shift) = (near_tail - far_tail, offset);
    if is_narrow.any() {
        let (w, z) = (width * width, middle * middle);
        let (wz, ww) = (w * z, w * w);
        let series =
            1.0 + (wz - w) * (1.0 / 24.0) + (wz * (wz - 6.0 * w) + 3.0 * ww) * (1.0 / 1920.0);
        mass = is_narrow.select(width * series, mass);
        shift = is_narrow.select(-0.5 * z - HALF_LOG_TAU, shift);
    }
    let log_mass = log(mass) + shift;
    offset.eq(f64::NEG_INFINITY).select(offset, log_mass)
}
