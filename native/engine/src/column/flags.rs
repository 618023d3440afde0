use super::{TILE, vectors};
use crate::simd::{Backend, Mask};

/// A tile's particles, a bit to each.
#[derive(Clone, Copy, Default)]
pub struct Flags([u64; TILE / 64]);

impl Flags {
    pub(crate) fn has(&self, particle: usize) -> bool {
        self.0[particle / 64] >> (particle % 64) & 1 == 1
    }

    pub(crate) fn add(&mut self, particle: usize) {
        self.0[particle / 64] |= 1 << (particle % 64);
    }

    #[inline(always)]
    pub fn first(&self) -> Option<usize> {
        let group = self.0.iter().position(|&bits| bits != 0)?;
        Some(64 * group + self.0[group].trailing_zeros() as usize)
    }

    /// Asks of each vector among `len` particles in turn.
    #[inline(always)]
    pub(crate) fn collect<S: Backend>(len: usize, mut at: impl FnMut(usize) -> Mask<S>) -> Self {
        let mut flags = Self::default();
        for (first, group) in (0..len).step_by(64).zip(&mut flags.0) {
            let mut bits = 0;
            for within in vectors::<S>((len - first).min(64)) {
                bits |= u64::from(at(first + within).bits()) << within;
            }
            *group = bits;
        }
        flags
    }

    /// The particles whose sign bits are set.
    #[inline(always)]
    pub(crate) fn of_signs<S: Backend>(values: &[f32; TILE], len: usize) -> Self {
        let mut flags = Self::default();
        for ((first, group), values) in
            (0..len).step_by(64).zip(&mut flags.0).zip(values.as_chunks::<64>().0)
        {
            for within in vectors::<S>(64) {
                *group |= u64::from(S::signs_of_singles(&values[within..])) << within;
            }
            *group &= u64::MAX >> (64 - (len - first).min(64));
        }
        flags
    }

    #[inline(always)]
    pub(crate) fn keep_only(&mut self, others: Self) {
        self.0.iter_mut().zip(others.0).for_each(|(bits, other)| *bits &= other);
    }

    #[inline(always)]
    pub(crate) fn count(&self) -> u32 {
        self.0.iter().map(|bits| bits.count_ones()).sum()
    }

    pub(crate) fn without(self, others: Self) -> Self {
        Self(std::array::from_fn(|group| self.0[group] & !others.0[group]))
    }

    /// Leaves out the lanes that only pad the last vector.
    pub(crate) fn count_among(self, particles: usize) -> usize {
        let mut count = 0;
        self.for_each(|particle| count += usize::from(particle < particles));
        count
    }

    #[inline(always)]
    pub(crate) fn for_each(self, mut visit: impl FnMut(usize)) {
        for (group, mut bits) in self.0.into_iter().enumerate() {
            while bits != 0 {
                visit(64 * group + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}
