//! The distributions of a tile's particles, as the methods of inversion need them.

use super::batch::Batch;
use crate::column::{Column, TILE, vectors};
use crate::simd::{Backend, Vector};

/// Below this mean, so few particles of a tile have an event that they are best taken one by one.
pub const RARE: f64 = 0.03;

#[derive(Clone, Copy)]
pub enum Counts<'a> {
    Poisson {
        mean: &'a Column,
    },
    /// Where p is over a half, it is the failures that are drawn.
    Binomial {
        n: &'a Column,
        p: &'a Column,
    },
}

#[inline(always)]
pub fn lesser<S: Backend>(p: Vector<S>) -> Vector<S> {
    p.min(1.0 - p)
}

pub struct Chances {
    pub common: Option<f32>,
    pub has_mirrored: bool,
}

impl Counts<'_> {
    /// Gives the batch its means, and its chances unless all share one.
    #[inline(always)]
    pub(super) fn describe<S: Backend>(self, batch: &mut Batch, len: usize) -> Chances {
        let place = |at: usize| at & (TILE - S::LANES);
        let (sizes, factor, chance) = match self {
            Self::Poisson { mean } => (mean.view(), 1.0, 0.0),
            Self::Binomial { n, p } if p.is_shared() => {
                (n.view(), p.get(0).min(1.0 - p.get(0)), p.get(0))
            }
            Self::Binomial { n, p } => {
                let (n, p, mut largest) = (n.view(), p.view(), Vector::<S>::splat(0.0));
                for at in vectors::<S>(len) {
                    largest = largest.max(p.read(at));
                    let p = lesser::<S>(p.read(at));
                    (p * n.read(at)).store_singles(&mut batch.means[place(at)..]);
                    p.store_singles(&mut batch.chances[place(at)..]);
                }
                return Chances { common: None, has_mirrored: largest.gt(0.5).any() };
            }
        };
        for at in vectors::<S>(len) {
            (sizes.read::<S>(at) * factor).store_singles(&mut batch.means[place(at)..]);
        }
        Chances { common: Some(chance.min(1.0 - chance) as f32), has_mirrored: chance > 0.5 }
    }

    /// If every mean is below `RARE`, gives each particle its count with no event, and returns the largest.
    #[inline(always)]
    pub(super) fn without_events<S: Backend>(self, out: &mut Column, len: usize) -> Option<f64> {
        let mut most = Vector::<S>::splat(0.0);
        match self {
            Self::Poisson { mean } => {
                let mean = mean.view();
                out.fill::<S>(
                    len,
                    #[inline(always)]
                    |at| {
                        most = most.max(mean.read(at));
                        Vector::splat(0.0)
                    },
                );
            }
            Self::Binomial { n, p } => {
                // A chance that is rare on the other side shows as a large mean.
                let is_mirrored = p.get(0) > 0.5;
                let (kept, sign) = if is_mirrored { (1.0, -1.0) } else { (0.0, 1.0) };
                let (n, p) = (n.view(), p.view());
                out.fill::<S>(
                    len,
                    #[inline(always)]
                    |at| {
                        most = most.max(p.read::<S>(at).mul_add(sign, kept) * n.read(at));
                        n.read::<S>(at) * kept
                    },
                );
            }
        }
        Some(most.reduce(f64::max)).filter(|&most| most < RARE)
    }

    #[inline(always)]
    pub(super) fn mirror(self, particle: usize, count: f64) -> f64 {
        match self {
            Self::Binomial { n, p } if p.get(particle) > 0.5 => n.get(particle) - count,
            _ => count,
        }
    }

    /// One particle's mean, chance and trials.
    #[inline(always)]
    pub(super) fn of(self, particle: usize) -> (f64, f64, Option<f64>) {
        match self {
            Self::Poisson { mean } => (mean.get(particle), 0.0, None),
            Self::Binomial { n, p } => {
                let (n, p) = (n.get(particle), p.get(particle).min(1.0 - p.get(particle)));
                (n * p, p, Some(n))
            }
        }
    }
}
