//! Every distribution of the model language, built on the normal, gamma, Poisson and binomial.

use super::Sampler;
use crate::column::{Column, derive, fill, update};
use crate::density::discrete::{LARGEST_SIZE, SMALLEST_SIZE};
use crate::math::{exp, inv_logit, log};
use crate::program::Distribution;
use crate::simd::Backend;

impl<S: Backend> Sampler<S> {
    /// `a`, `b` and `c` are the distribution's parameters, in the order of the model language.
    pub fn draw(
        &mut self,
        distribution: Distribution,
        [a, b, c]: [&Column; 3],
        scratch: &mut [Column; 5],
        out: &mut Column,
        len: usize,
    ) {
        let [first, second, third, ..] = scratch;
        match distribution {
            Distribution::Normal => {
                self.normals(out, len);
                update!(S, out, len, |at, z| z.mul_add(b.read(at), a.read(at)));
            }
            Distribution::Lognormal => {
                self.normals(out, len);
                update!(S, out, len, |at, z| exp(z.mul_add(b.read(at), a.read(at))));
            }
            Distribution::RoundedNormal => {
                self.normals(out, len);
                update!(S, out, len, |at, z| z.mul_add(b.read(at), a.read(at)).round().max(0.0));
            }
            Distribution::Exponential => {
                self.log_uniforms(out, len);
                update!(S, out, len, |at, log| -log / a.read(at).abs());
            }
            Distribution::Uniform => fill!(S, out, len, |at| {
                let (low, high) = (a.read(at), b.read(at));
                self.stream.uniform().mul_add(high - low, low)
            }),
            Distribution::Bernoulli => {
                fill!(S, out, len, |at| self.stream.uniform().lt(a.read(at)).select(1.0, 0.0));
            }
            Distribution::Poisson => self.poisson(a, out, len),
            Distribution::Binomial => self.binomial(a, b, out, len),
            Distribution::Gamma => self.gamma(a, b, out, len),
            Distribution::GammaNoise => {
                derive!(S, third, len, |b| 1.0 / b);
                derive!(S, first, len, |a, third| (a * a * third)
                    .clamp(SMALLEST_SIZE, LARGEST_SIZE));
                derive!(S, second, len, |first| 1.0 / first);
                self.gamma(second, first, out, len);
            }
            Distribution::NegativeBinomial => {
                derive!(S, first, len, |b| b.clamp(SMALLEST_SIZE, LARGEST_SIZE));
                derive!(S, third, len, |first| 1.0 / first);
                self.gamma(first, third, second, len);
                update!(S, second, len, |at, factor| factor * a.read(at));
                self.poisson(second, out, len);
            }
            Distribution::Beta => {
                fill!(S, first, len, |at| a.read::<S>(at).max(f64::MIN_POSITIVE * 1e3));
                fill!(S, second, len, |at| b.read::<S>(at).max(f64::MIN_POSITIVE * 1e3));
                self.beta([first, second], third, out, len);
            }
            Distribution::BetaBinomial => {
                fill!(S, out, len, |at| c.read::<S>(at).clamp(SMALLEST_SIZE, LARGEST_SIZE));
                fill!(S, first, len, |at| out.read::<S>(at) * b.read(at));
                fill!(S, second, len, |at| out.read::<S>(at) * (1.0 - b.read(at)));
                self.beta([first, second], out, third, len);
                self.binomial(a, third, out, len);
            }
            Distribution::StudentT => {
                fill!(S, first, len, |at| 0.5 * a.read::<S>(at).min(LARGEST_SIZE));
                self.log_gamma(first, out, len);
                update!(S, out, len, |at, log_gamma| {
                    let stretch = exp(0.5 * (log(first.read(at)) - log_gamma)).min(f64::MAX);
                    (self.stream.normal() * c.read(at)).mul_add(stretch, b.read(at))
                });
            }
        }
    }

    pub fn normals(&mut self, out: &mut Column, len: usize) {
        S::enter(
            #[inline(always)]
            || self.stream.normals(out, &mut self.packed, len),
        );
    }

    pub(super) fn log_uniforms(&mut self, out: &mut Column, len: usize) {
        let out = &mut out.lanes_mut()[..len.next_multiple_of(S::LANES)];
        S::enter(
            #[inline(always)]
            || self.stream.log_uniforms(out, &mut self.packed),
        );
    }

    fn beta(&mut self, [a, b]: [&Column; 2], scratch: &mut Column, out: &mut Column, len: usize) {
        self.log_gamma(a, out, len);
        self.log_gamma(b, scratch, len);
        update!(S, out, len, |at, log_gamma| inv_logit(log_gamma - scratch.read(at)));
    }
}
