use super::exp;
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
pub fn scaled_tail<S: Backend>(x: Vector<S>) -> Vector<S> {
    let reciprocal = 1.0 / (x + 5.0);
    reciprocal.mul_add(-10.0, 1.0).polynomial(&SCALED_TAIL) * reciprocal
}

/// P(Z < x) for a standard normal Z
#[inline(always)]
pub fn normal_cdf<S: Backend>(x: Vector<S>) -> Vector<S> {
    let tail = scaled_tail(x.abs()) * exp(-0.5 * x * x);
    x.gt(0.0).select(1.0 - tail, tail)
}
