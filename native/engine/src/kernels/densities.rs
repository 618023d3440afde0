use crate::column::{Column, fill};
use crate::density::{continuous, discrete, negative_binomial, rounded_normal};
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
        Distribution::Normal => {
            let [log_sd, ..] = scratch;
            staged::log_or_share::<S>(b, log_sd, len);
            map!(continuous::normal: a, b, log_sd);
        }
        Distribution::Lognormal => {
            let [log_y, log_sd, ..] = scratch;
            staged::log_or_share::<S>(y, log_y, len);
            staged::log_or_share::<S>(b, log_sd, len);
            fill!(S, out, len, |at| {
                continuous::lognormal(log_y.read(at), a.read(at), b.read(at), log_sd.read(at))
            });
        }
        Distribution::Gamma => map!(continuous::gamma: a, b),
        Distribution::GammaNoise => map!(continuous::gamma_noise: a, b),
        Distribution::Exponential => map!(continuous::exponential: a),
        Distribution::Uniform => map!(continuous::uniform: a, b),
        Distribution::Beta => map!(continuous::beta: a, b),
        Distribution::StudentT => map!(continuous::student_t: a, b, c),
        Distribution::Bernoulli => map!(discrete::bernoulli: a),
        Distribution::Binomial => map!(discrete::binomial: a, b),
        Distribution::Poisson => map!(discrete::poisson: a),
        Distribution::NegativeBinomial => negative_binomial::<S>([y, a, b], scratch, out, len),
        Distribution::BetaBinomial => map!(discrete::beta_binomial: a, b, c),
        Distribution::RoundedNormal => rounded_normal::<S>([y, a, b], scratch, out, len),
    }
}
