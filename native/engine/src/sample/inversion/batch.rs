//! The quick methods over many particles. Each stage is a loop of its own, since a processor overlaps
//! the rounds of a short loop far better than those of a long one.

use super::quick::*;
use super::single::{depth, normal_quantile};
use crate::column::TILE;
use crate::simd::Backend;

/// From this mean up, the expansion is the cheaper method.
pub const SWITCH: f32 = 6.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Rarity,
    /// With enough terms for nearly all counts at this mean.
    Terms(f32),
    Expansion,
}

#[repr(C, align(64))]
pub struct Batch {
    pub means: [f32; TILE],
    pub chances: [f32; TILE],
    /// Random bits: each half of a word serves one particle.
    pub words: [f64; TILE / 2],
    pub counts: [f32; TILE],
    stages: [[f32; TILE]; 3],
}

impl Batch {
    pub fn new() -> Self {
        let zeros = [0.0; TILE];
        Self {
            means: zeros,
            chances: zeros,
            words: [0.0; TILE / 2],
            counts: zeros,
            stages: [zeros; 3],
        }
    }

    /// The cheapest method that leaves few of the counts in doubt, to judge by the means from `first` on.
    #[inline(always)]
    pub fn choose(&self, first: usize, count: usize) -> Method {
        // As whole numbers, which can be added in any order.
        let (mut most, mut events, mut large) = (0, 0, 0);
        for &mean in &self.means[first..][..count] {
            let capped = (mean.to_bits() as i32).min(1f32.to_bits() as i32);
            events += (f32::from_bits(capped as u32) * 1024.0 + 8_388_608.0).to_bits() & 0xffff;
            large += u32::from(mean >= SWITCH);
            most = most.max(mean.to_bits() as i32);
        }
        if events < 1024 * count as u32 / 20 {
            Method::Rarity
        } else if 2 * large > count as u32 {
            Method::Expansion
        } else {
            Method::Terms(f32::from_bits(most as u32).min(SWITCH))
        }
    }

    /// `common` is the chance that all share, if there is one.
    pub fn settle<S: Backend>(&mut self, method: Method, common: Option<f32>, len: usize) {
        S::enter(
            #[inline(always)]
            || {
                let Self { means, chances, words, counts, stages: [a, b, c] } = self;
                let cells = &bytemuck::cast_slice::<f64, u32>(words)[..TILE];
                let len = len.next_multiple_of(S::LANES).min(TILE);
                macro_rules! each {
                    (|$j:ident, $p:ident| $stage:expr) => {
                        match common {
                            Some($p) => each!(|$j| $stage),
                            None => each!(|$j| {
                                let $p = chances[$j];
                                $stage
                            }),
                        }
                    };
                    (|$j:ident| $stage:expr) => {
                        for $j in 0..len {
                            $stage;
                        }
                    };
                }
                macro_rules! terms {
                    ($terms:literal) => {
                        each!(|j| counts[j] =
                            by_terms::<S, $terms>(middle_of(cells[j]), [a[j], b[j], c[j]]))
                    };
                }
                match method {
                    Method::Rarity => {
                        each!(|j| counts[j] = by_rarity(middle_of(cells[j]), means[j]))
                    }
                    Method::Terms(mean) => {
                        each!(|j, p| [a[j], b[j], c[j]] = first_term::<S>(means[j], p));
                        match mean {
                            ..0.5 => terms!(4),
                            ..1.5 => terms!(6),
                            ..2.5 => terms!(8),
                            ..4.0 => terms!(11),
                            ..6.5 => terms!(14),
                            _ => terms!(23),
                        }
                    }
                    Method::Expansion => {
                        each!(|j| a[j] = depth::<S>(middle_of(cells[j])));
                        each!(|j, p| {
                            a[j] = normal_quantile::<S>(middle_of(cells[j]), a[j]);
                            [b[j], c[j]] = spread(means[j], p)
                        });
                        each!(|j, p| counts[j] = expand::<S>(a[j], means[j], p, [b[j], c[j]]));
                        each!(|j| {
                            let error = error_bound::<S>(a[j], means[j], [b[j], c[j]]);
                            counts[j] =
                                by_expansion(middle_of(cells[j]), means[j], counts[j], error)
                        });
                    }
                }
            },
        );
    }
}
