use crate::simd::{Backend, Bits, INTEGER_SHIFT, Vector};

/// What the kernel that wrote a column saw of all its values. It spares a check a second look.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Known {
    Nothing,
    Finite,
    FiniteAndUnsigned,
    /// From 0 to `LARGEST_COUNT`.
    WithinCounts,
}

/// Above this, a double no longer holds every whole number.
pub(crate) const LARGEST_COUNT: f64 = 2.0 * INTEGER_SHIFT;

/// Looks at vectors as they are written, for two operations each.
pub(crate) struct Lookout<S: Backend> {
    sum: Vector<S>,
    bits: Bits<S>,
}

impl<S: Backend> Lookout<S> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { sum: Vector::splat(0.0), bits: Bits::splat(0) }
    }

    #[inline(always)]
    pub fn see(&mut self, vector: Vector<S>) {
        (self.sum, self.bits) = (self.sum + vector, self.bits | vector.to_bits());
    }

    /// In pairs, so that the sum is not a long chain.
    #[inline(always)]
    pub fn see_all(&mut self, [a, b, c, d]: [Vector<S>; 4]) {
        self.sum = self.sum + ((a + b) + (c + d));
        self.bits = self.bits | (a.to_bits() | b.to_bits()) | (c.to_bits() | d.to_bits());
    }

    #[inline(always)]
    pub fn known(self) -> Known {
        let sign = (self.bits & Bits::splat(1 << 63) | Bits::splat(1f64.to_bits())).to_vector();
        match (self.sum.is_finite().all(), sign.gt(0.0).all()) {
            (false, _) => Known::Nothing,
            (true, false) => Known::Finite,
            (true, true) if self.sum.le(LARGEST_COUNT).all() => Known::WithinCounts,
            (true, true) => Known::FiniteAndUnsigned,
        }
    }
}
