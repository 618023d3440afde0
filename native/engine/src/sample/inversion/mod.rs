//! Binomial and Poisson counts by inversion: a count is the quantile of its distribution at a uniform
//! number. Single precision and 23 random bits settle nearly every one, since the count is a whole
//! number and the error has a bound. The few that lie within that bound of a threshold are refined to
//! double precision, and get the exact sum.
//!
//! A distribution is given by its mean and its p, which is at most 1/2, and 0 for a Poisson.

mod batch;
mod counts;
mod exact;
mod quick;
mod single;
#[cfg(test)]
mod tests;

use crate::column::{Column, Flags, TILE};
use crate::random::{Spare, Stream};
use crate::simd::{Backend, Vector};
use batch::{Batch, Method, SWITCH};
use bytemuck::{cast_slice, cast_slice_mut};
use counts::{Chances, RARE};
pub use counts::{Counts, lesser};
use exact::quantile;
use quick::{CELL_BITS, TERMS_LIMIT};

pub const EXPANSION_FROM: f64 = quick::EXPANSION_FROM as f64;
pub const INVERSION_LIMIT: f64 = quick::INVERSION_LIMIT as f64;

/// The means that a tile's method is chosen by.
const SAMPLE: usize = 64;

/// Working space for a tile.
#[repr(C, align(64))]
pub struct Inversion {
    all: Batch,
    /// Those that the first method left in doubt, and their places in the tile.
    rest: Batch,
    places: [u8; TILE],
}

impl Inversion {
    pub fn new() -> Self {
        Self { all: Batch::new(), rest: Batch::new(), places: [0; TILE] }
    }

    /// Returns whether any mean reached `INVERSION_LIMIT`; those particles are left for the caller to draw.
    #[inline(always)]
    pub fn draw<S: Backend>(
        &mut self,
        (stream, spare): (&mut Stream<S>, &mut Spare<S>),
        counts: Counts,
        out: &mut Column,
        len: usize,
    ) -> bool {
        let (all, len) = (&mut self.all, len.next_multiple_of(S::LANES).min(TILE));
        stream.fill(&mut all.words[..(len / 2).next_multiple_of(S::LANES)]);
        let seems_rare = counts.of(0).0 + counts.of(len - 1).0 < RARE;
        if seems_rare && let Some(most) = counts.without_events::<S>(out, len) {
            if most > 0.0 {
                self.add_rare_events::<S>(counts, most, spare, out, len);
            }
            return false;
        }
        let Chances { common, has_mirrored } = counts.describe::<S>(all, len);
        let method = all.choose(len.saturating_sub(SAMPLE) / 2, len.min(SAMPLE));
        all.settle::<S>(method, common, len);
        let mut doubts = Flags::of_signs::<S>(&all.counts, len);
        if doubts.count() > 1 {
            doubts = self.try_again::<S>(doubts, method, common);
        }

        let drawn = |at: usize| &self.all.counts[at & (TILE - S::LANES)..];
        match counts {
            Counts::Binomial { n, p } if has_mirrored => {
                let (n, p) = (n.view(), p.view());
                out.fill::<S>(
                    len,
                    #[inline(always)]
                    |at| {
                        let count = Vector::<S>::load_singles(drawn(at));
                        p.read::<S>(at).gt(0.5).select(n.read::<S>(at) - count, count)
                    },
                );
            }
            _ => out.fill::<S>(
                len,
                #[inline(always)]
                |at| Vector::load_singles(drawn(at)),
            ),
        }
        let mut has_large = false;
        doubts.for_each(
            #[inline(always)]
            |particle| {
                let (mean, p, trials) = counts.of(particle);
                if mean < INVERSION_LIMIT {
                    let count = quantile(self.uniform(particle, spare), mean, p, trials);
                    out.lanes_mut()[particle] = counts.mirror(particle, count);
                } else {
                    has_large = true;
                }
            },
        );
        has_large
    }

    /// A particle's uniform number, refined to double precision.
    #[inline(always)]
    fn uniform<S: Backend>(&self, particle: usize, spare: &mut Spare<S>) -> f64 {
        let cell = cast_slice::<f64, u32>(&self.all.words)[particle] >> (32 - CELL_BITS);
        (f64::from(cell) + spare.uniform()) / f64::from(1u32 << CELL_BITS)
    }

    /// P(0) is at least 1 - mean, so only the highest uniform numbers can give an event.
    #[inline(always)]
    fn add_rare_events<S: Backend>(
        &mut self,
        counts: Counts,
        most: f64,
        spare: &mut Spare<S>,
        out: &mut Column,
        len: usize,
    ) {
        let last_safe = (((1.0 - most) * f64::from(1u32 << CELL_BITS)) as u32).wrapping_sub(2);
        let Batch { words, counts: gaps, .. } = &mut self.all;
        for (gap, cell) in gaps[..len].iter_mut().zip(cast_slice::<f64, u32>(words)) {
            *gap = f32::from_bits(last_safe.wrapping_sub(cell >> (32 - CELL_BITS)));
        }
        Flags::of_signs::<S>(gaps, len).for_each(
            #[inline(always)]
            |particle| {
                let ((mean, p, trials), u) = (counts.of(particle), self.uniform(particle, spare));
                // By Bonferroni's inequalities, P(1 or more) >= mean - pairs and P(2 or more) <= pairs.
                let (above, pairs) = (1.0 - u, 0.5 * mean * mean);
                if above < mean {
                    let is_one = pairs < above && above < mean - pairs;
                    let count = if is_one { 1.0 } else { quantile(u, mean, p, trials) };
                    out.lanes_mut()[particle] = counts.mirror(particle, count);
                }
            },
        );
    }

    /// Packs the doubts, and gives them the methods that suit them. Returns those that remain.
    #[inline(always)]
    fn try_again<S: Backend>(
        &mut self,
        doubts: Flags,
        tried: Method,
        common: Option<f32>,
    ) -> Flags {
        let Self { all, rest, places, .. } = self;
        let (mut len, mut least, mut most) = (0, f32::MAX, 0f32);
        doubts.for_each(
            #[inline(always)]
            |particle| {
                let (at, j) = (len % TILE, particle % TILE);
                let mean = all.means[j];
                (places[at], rest.means[at]) = (j as u8, mean);
                rest.chances[at] = all.chances[j];
                cast_slice_mut::<f64, u32>(&mut rest.words)[at] = cast_slice(&all.words)[j];
                (least, most) = (
                    if mean < least { mean } else { least },
                    if mean > most { mean } else { most },
                );
                len += 1;
            },
        );
        let terms_to = match tried {
            Method::Rarity => Some(most.min(SWITCH)),
            Method::Terms(_) => (least < SWITCH).then_some(TERMS_LIMIT),
            Method::Expansion => (least < TERMS_LIMIT).then_some(most),
        };
        let expansion = (tried != Method::Expansion && most >= SWITCH).then_some(Method::Expansion);
        for method in terms_to.map(Method::Terms).into_iter().chain(expansion) {
            rest.settle::<S>(method, common, len);
            for (&place, &count) in places[..len].iter().zip(&rest.counts) {
                let best = &mut all.counts[usize::from(place)];
                *best = if count > *best { count } else { *best };
            }
        }
        let mut left = Flags::of_signs::<S>(&all.counts, TILE);
        left.keep_only(doubts);
        left
    }
}
