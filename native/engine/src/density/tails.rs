//! Both tails of the continuous distributions, as logarithms. The smaller keeps its digits however far out it is.

use super::IMPOSSIBLE;
use crate::math::HALF_LOG_TAU;
use crate::program::Distribution;
use libm::{erfc, exp, expm1, lgamma, log, log1p};
use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

const MOST_TERMS: u32 = 1_000_000;

/// With more degrees of freedom, Student's t is the normal to the digits that `lgamma` leaves.
const NORMAL_DF: f64 = 1e8;

#[derive(Clone, Copy)]
pub struct Tails {
    pub below: f64,
    pub above: f64,
}

impl Tails {
    fn from_below(below: f64) -> Self {
        Self { below, above: log_complement(below) }
    }

    fn from_above(above: f64) -> Self {
        Self::from_below(above).mirrored()
    }

    /// Of a distribution that lies wholly on one side.
    fn all(is_below: bool) -> Self {
        Self::from_below(if is_below { 0.0 } else { IMPOSSIBLE })
    }

    fn mirrored(self) -> Self {
        Self { below: self.above, above: self.below }
    }

    /// The mass from here up to another place, by the tails that do not cancel.
    pub fn up_to(self, high: Self) -> f64 {
        let (whole, part) = if high.below < self.above {
            (high.below, self.below)
        } else {
            (self.above, high.above)
        };
        if whole == IMPOSSIBLE { whole } else { whole + log_complement(part - whole) }
    }
}

/// log(1 − p), from log p.
pub fn log_complement(log_p: f64) -> f64 {
    if log_p < -LN_2 { log1p(-exp(log_p)) } else { log(-expm1(log_p.min(0.0))) }
}

/// `x` may be infinite. Of the discrete distributions, only the rounded normal has them.
pub fn tails(distribution: Distribution, x: f64, [a, b, c]: [f64; 3]) -> Tails {
    if x.is_infinite() {
        return Tails::all(x > 0.0);
    }
    match distribution {
        Distribution::Lognormal => normal(log(x.max(0.0)), a, b),
        Distribution::Gamma => gamma(x, a, b),
        Distribution::GammaNoise if a == 0.0 => Tails::all(x >= 1.0),
        Distribution::GammaNoise => gamma(x, b / (a * a), a * a / b),
        Distribution::Exponential => Tails::from_above(-a * x.max(0.0)),
        Distribution::Uniform if a == b => Tails::all(x >= a),
        Distribution::Uniform => Tails::from_below(log(((x - a) / (b - a)).clamp(0.0, 1.0))),
        Distribution::Beta => beta(x, 1.0 - x, a, b),
        Distribution::StudentT if a < NORMAL_DF && c > 0.0 => student_t((x - b) / c, a),
        Distribution::StudentT => normal(x, b, c),
        _ => normal(x, a, b),
    }
}

/// 1 / (b₀ + a₁ / (b₁ + a₂ / (b₂ + …))), by Lentz's method.
fn continued_fraction(first: f64, term: impl Fn(f64) -> (f64, f64)) -> f64 {
    let off_zero = |x: f64| if x.abs() < 1e-300 { 1e-300 } else { x };
    let (mut value, mut c, mut d) = (off_zero(first), off_zero(first), 0.0);
    for n in 1..MOST_TERMS {
        let (a, b) = term(f64::from(n));
        (c, d) = (off_zero(b + a / c), 1.0 / off_zero(b + a * d));
        value *= c * d;
        if (c * d - 1.0).abs() <= 2.0 * f64::EPSILON || value.is_nan() {
            break;
        }
    }
    1.0 / value
}

fn normal(x: f64, mean: f64, sd: f64) -> Tails {
    let z = (x - mean) / sd;
    if !z.is_finite() {
        return Tails::all(x >= mean && x > f64::NEG_INFINITY);
    }
    let far = z.abs();
    let tail = if far < 30.0 {
        log(0.5 * erfc(far * FRAC_1_SQRT_2))
    } else {
        log(continued_fraction(far, |n| (n, far))) - 0.5 * far * far - HALF_LOG_TAU
    };
    if z > 0.0 { Tails::from_above(tail) } else { Tails::from_below(tail) }
}

fn gamma(x: f64, shape: f64, scale: f64) -> Tails {
    let y = x / scale;
    if x <= 0.0 || shape == 0.0 || !y.is_finite() {
        return Tails::all(x > 0.0);
    }
    let front = shape * log(y) - y - lgamma(shape);
    if y > shape + 1.0 {
        let rest = |n: f64| (-n * (n - shape), y + 2.0 * n + 1.0 - shape);
        return Tails::from_above(front + log(continued_fraction(y + 1.0 - shape, rest)));
    }
    let terms = (1..MOST_TERMS).scan(1.0, |term, n| {
        *term *= y / (shape + f64::from(n));
        (*term > 1e-17).then_some(*term)
    });
    Tails::from_below(front + log1p(terms.sum()) - log(shape))
}

/// `rest` is 1 − x, which the caller may know more precisely.
fn beta(x: f64, rest: f64, a: f64, b: f64) -> Tails {
    if x <= 0.0 || rest <= 0.0 {
        return Tails::all(rest <= 0.0);
    }
    if a == 0.0 || b == 0.0 {
        return Tails::from_below(log(if a == b { 0.5 } else { b / (a + b) }));
    }
    let below = |x: f64, rest: f64, a: f64, b: f64| {
        let front = a * log(x) + b * log(rest) + lgamma(a + b) - lgamma(a + 1.0) - lgamma(b);
        let term = |n: f64| {
            let m = (n / 2.0).floor();
            let top = if n == 2.0 * m { m * (b - m) } else { -(a + m) * (a + b + m) };
            (top * x / ((a + n - 1.0) * (a + n)), 1.0)
        };
        Tails::from_below(front + log(continued_fraction(1.0, term)))
    };
    if x < (a + 1.0) / (a + b + 2.0) {
        below(x, rest, a, b)
    } else {
        below(rest, x, b, a).mirrored()
    }
}

fn student_t(t: f64, df: f64) -> Tails {
    let total = df + t * t;
    let rest = if total.is_finite() { t * t / total } else { 1.0 };
    let tail = beta(df / total, rest, 0.5 * df, 0.5).below - LN_2;
    if t > 0.0 { Tails::from_above(tail) } else { Tails::from_below(tail) }
}
