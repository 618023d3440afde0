//! Draws that lean to one side, and the weight that makes up for it. Each is an exponential tilt that moves
//! the draw's mean by `lean` standard deviations, as far as `MOST_TILT` allows.

use crate::column::{Column, fill, update};
use crate::math::{exp, log, staged};
use crate::program::Distribution;
use crate::simd::{Backend, Vector};

/// In the logarithm of a mean or of odds.
const MOST_TILT: f64 = 2.0;

/// Of its mean, the least spread of a draw that leans. The weight of one with less would be lost in rounding.
const LEAST_SPREAD: f64 = 1e-6;

/// One draw of a tile.
#[derive(Clone, Copy)]
pub struct Draw<'a> {
    pub distribution: Distribution,
    pub args: [&'a Column; 3],
    pub guard: Option<&'a Column>,
}

impl Distribution {
    pub(crate) fn can_lean(self) -> bool {
        use Distribution::*;
        matches!(self, Normal | Lognormal | Gamma | GammaNoise | Poisson | Binomial)
    }
}

/// A draw's mean and variance; those of its logarithm, for a lognormal.
#[inline(always)]
fn spread<S: Backend>(distribution: Distribution, a: Vector<S>, b: Vector<S>) -> [Vector<S>; 2] {
    match distribution {
        Distribution::Gamma => [a * b, a * b * b],
        Distribution::GammaNoise => [Vector::splat(1.0), a * a / b],
        Distribution::Poisson => [a, a],
        Distribution::Binomial => [a * b, a * b * (1.0 - b)],
        _ => [a, b * b],
    }
}

/// Adds a term for the particles that drew. One whose draw was certain or infinite gets none.
#[inline(always)]
fn add<S: Backend>(sum: Vector<S>, term: Vector<S>, draw: Draw, at: usize) -> Vector<S> {
    let counts = match draw.guard {
        Some(guard) => term.is_finite() & !guard.read(at).eq(0.0),
        None => term.is_finite(),
    };
    counts.select(sum + term, sum)
}

/// Adds how many standard deviations each value lies above its mean.
pub fn add_deviations<S: Backend>(draw: Draw, values: &Column, sums: &mut Column, len: usize) {
    let Draw { distribution, args: [a, b, _], .. } = draw;
    update!(S, sums, len, |at, sum| {
        let [mean, variance] = spread::<S>(distribution, a.read(at), b.read(at));
        let value = values.read(at);
        let value = if distribution == Distribution::Lognormal { log(value) } else { value };
        add(sum, (value - mean) / variance.sqrt(), draw, at)
    });
}

/// What `tilt` leaves for the sampler and for `make_up`.
#[derive(Default)]
pub struct Tilt {
    exponent: Column,
    factor: Column,
    parameter: Column,
    room: Column,
}

impl Tilt {
    /// The parameters to draw with.
    pub fn tilt<'a, S: Backend>(
        &'a mut self,
        Draw { distribution, args: [a, b, c], .. }: Draw<'a>,
        lean: &Column,
        len: usize,
    ) -> [&'a Column; 3] {
        let Self { exponent, factor, parameter, room } = self;
        if matches!(distribution, Distribution::Normal | Distribution::Lognormal) {
            fill!(S, exponent, len, |at| b
                .read::<S>(at)
                .gt(LEAST_SPREAD * a.read::<S>(at).abs())
                .select(lean.read(at), 0.0));
            fill!(S, parameter, len, |at| exponent.read::<S>(at).mul_add(b.read(at), a.read(at)));
            return [parameter, b, c];
        }
        let is_count = matches!(distribution, Distribution::Poisson | Distribution::Binomial);
        fill!(S, exponent, len, |at| {
            let [mean, variance] = spread::<S>(distribution, a.read(at), b.read(at));
            let sd = variance.sqrt();
            let tilt = if is_count { lean.read(at) / sd } else { lean.read(at) * sd / mean };
            let is_uncertain = tilt.is_finite() & sd.gt(LEAST_SPREAD * mean);
            is_uncertain.select(tilt.clamp(-MOST_TILT, MOST_TILT), 0.0)
        });
        fill!(S, factor, len, |at| exp(exponent.read::<S>(at)));
        match distribution {
            Distribution::Poisson => {
                fill!(S, parameter, len, |at| a.read::<S>(at) * factor.read(at));
                [parameter, b, c]
            }
            Distribution::Binomial => {
                fill!(S, room, len, |at| b.read::<S>(at) * (factor.read(at) - 1.0));
                fill!(S, parameter, len, |at| {
                    let taken = b.read::<S>(at) * factor.read(at);
                    taken / (taken + (1.0 - b.read(at)))
                });
                [a, parameter, c]
            }
            // A gamma draw is stretched afterwards.
            _ => [a, b, c],
        }
    }

    /// Finishes the `values`, and adds the logarithm of their own density over that which they were drawn from.
    pub fn make_up<S: Backend>(
        &mut self,
        draw: Draw,
        values: &mut Column,
        log_ratios: &mut Column,
        len: usize,
    ) {
        let Draw { distribution, args: [a, b, _], .. } = draw;
        let Self { exponent, factor, parameter, room } = self;
        if distribution == Distribution::Binomial {
            staged::log1p::<S>(room, parameter, len);
        }
        update!(S, log_ratios, len, |at, sum| {
            let (a, b, value) = (a.read::<S>(at), b.read::<S>(at), values.read::<S>(at));
            let (tilt, stretch) = (exponent.read::<S>(at), factor.read::<S>(at));
            let term = match distribution {
                Distribution::Normal => tilt * (0.5 * tilt - (value - a) / b),
                Distribution::Lognormal => tilt * (0.5 * tilt - (log(value) - a) / b),
                Distribution::Poisson => a * (stretch - 1.0) - tilt * value,
                Distribution::Binomial => a * parameter.read(at) - tilt * value,
                Distribution::Gamma => a * tilt - value / b * (stretch - 1.0),
                _ => b / (a * a) * (tilt - value * (stretch - 1.0)),
            };
            add(sum, term, draw, at)
        });
        if matches!(distribution, Distribution::Gamma | Distribution::GammaNoise) {
            update!(S, values, len, |at, value| value * factor.read(at));
        }
    }
}
