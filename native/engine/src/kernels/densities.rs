use crate::column::{Column, fill};
use crate::density::{binomial, continuous, discrete, negative_binomial, poisson, rounded_normal};
use crate::math::staged;
use crate::program::Distribution;
use crate::simd::Backend;

pub fn log_density<S: Backend>(
    distribution: Distribution,
    [y, a, b, c]: [&Column; 4],
    scratch: &mut [Column; 5],
    out: &mut Column,
    len: usize,
) {
    macro_rules! map {
        ($density:path: $($parameter:ident),+) => {
            fill!(S, out, len, |at| $density(y.read(at), $($parameter.read(at)),+))
        };
    }
    match distribution {
        Distribution::Normal => map!(continuous::normal: a, b, c),
        Distribution::Lognormal => {
            let [log_y, ..] = scratch;
            staged::log_or_share::<S>(y, log_y, len);
            fill!(S, out, len, |at| {
                continuous::lognormal(log_y.read(at), a.read(at), b.read(at), c.read(at))
            });
        }
        Distribution::Gamma => map!(continuous::gamma: a, b),
        Distribution::GammaNoise => map!(continuous::gamma_noise: a, b),
        Distribution::Exponential => map!(continuous::exponential: a),
        Distribution::Uniform => map!(continuous::uniform: a, b),
        Distribution::Beta => map!(continuous::beta: a, b),
        Distribution::StudentT => map!(continuous::student_t: a, b, c),
        Distribution::Bernoulli => map!(discrete::bernoulli: a),
        Distribution::Binomial => binomial::<S>([y, a, b], scratch, out, len),
        Distribution::Poisson => poisson::<S>([y, a], scratch, out, len),
        Distribution::NegativeBinomial => negative_binomial::<S>([y, a, b], scratch, out, len),
        Distribution::BetaBinomial => map!(discrete::beta_binomial: a, b, c),
        Distribution::RoundedNormal => rounded_normal::<S>([y, a, b], scratch, out, len),
    }
}
