use super::inversion::Counts;
use super::rejection::{Hat, Method, Proposal};
use super::{INVERSION_LIMIT, Sampler};
use crate::column::{Column, vectors};
use crate::density::discrete;
use crate::math::log_positive;
use crate::random::Stream;
use crate::simd::{Backend, Mask, Vector};

impl<S: Backend> Sampler<S> {
    pub fn poisson(&mut self, mean: &Column, out: &mut Column, len: usize) {
        if self.invert(Counts::Poisson { mean }, out, len) {
            self.reject_poissons(mean, out, len);
        }
    }

    fn reject_poissons(&mut self, mean: &Column, out: &mut Column, len: usize) {
        S::enter(
            #[inline(always)]
            || {
                for at in vectors::<S>(len) {
                    let mean = mean.read::<S>(at);
                    // An infinite mean, which a gamma mixture can give, is left as the count.
                    let is_large = mean.ge(INVERSION_LIMIT);
                    self.pending.push(is_large & mean.is_finite(), at, [mean, mean]);
                    out.write(at, is_large.select(mean, out.read(at)));
                }
                self.reject::<Ptrs>(out);
            },
        );
    }
}

/// Transformed rejection with a squeeze (Hörmann 1993, PTRS), for a mean of 10 or more.
struct Ptrs;

#[inline(always)]
fn hat<S: Backend>(mean: Vector<S>) -> Hat<S> {
    let b = mean.sqrt().mul_add(2.53, 0.931);
    Hat { a: b.mul_add(0.02483, -0.059), b }
}

impl<S: Backend> Method<S> for Ptrs {
    #[inline(always)]
    fn propose([mean, _]: [Vector<S>; 2], stream: &mut Stream<S>) -> Proposal<S> {
        let hat = hat(mean);
        hat.propose(
            mean + 0.43,
            stream,
            #[inline(always)]
            |height| ((0.9277 - height) * (hat.b - 2.0)).ge(3.6224),
        )
    }

    #[inline(always)]
    fn accepts([mean, _]: [Vector<S>; 2], k: Vector<S>, evidence: [Vector<S>; 2]) -> Mask<S> {
        let hat = hat(mean);
        let (height, slope) = hat.relative_height(evidence);
        let scale = 1.1239 + 1.1328 / (hat.b - 3.4);
        // Negative proposals would only send the density down its slow path.
        let is_possible = k.ge(0.0);
        let log_mass = discrete::poisson(is_possible.select(k, mean), mean);
        is_possible & log_positive(height * scale / slope).le(log_mass)
    }
}
