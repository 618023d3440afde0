//! One quantity over a tile of particles.

use crate::simd::{Backend, Bits, MAX_LANES, Mask, Vector};

/// Particles to a tile. Random streams are keyed by tile, so changing it changes every result.
pub const TILE: usize = 256;

/// A value for each particle, or one value that they all share.
///
/// An instruction whose operands are all shared runs on one vector and gives a shared result. That is
/// how expressions of time and of fixed parameters cost next to nothing.
#[derive(Clone)]
#[repr(C, align(64))]
pub struct Column {
    /// The slack past `TILE` takes the overrun of packed stores.
    values: [f64; TILE + MAX_LANES],
    /// Applied to an index: 0 makes every particle read the first.
    index_mask: usize,
    known: Known,
}

/// What the kernel that wrote a column saw of all its values. It spares a check a second look.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Known {
    Nothing,
    Finite,
    FiniteAndUnsigned,
}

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
            (true, true) => Known::FiniteAndUnsigned,
        }
    }
}

impl Default for Column {
    fn default() -> Self {
        Self { values: [0.0; TILE + MAX_LANES], index_mask: usize::MAX, known: Known::Nothing }
    }
}

impl Column {
    #[inline(always)]
    pub fn is_shared(&self) -> bool {
        self.index_mask == 0
    }

    #[inline(always)]
    pub fn share(&mut self, value: f64) {
        self.values[..MAX_LANES].fill(value);
        (self.index_mask, self.known) = (0, Known::Nothing);
    }

    /// Makes the column shared if its first `len` particles have the same bits.
    #[inline(always)]
    pub(crate) fn share_if_uniform<S: Backend>(&mut self, len: usize) {
        let first = Bits::<S>::splat(self.values[0].to_bits());
        for at in vectors::<S>(len) {
            let difference = self.read::<S>(at).to_bits() ^ first;
            // Shifted, a difference of sign alone is not taken for zero.
            if !(difference | difference >> 1).to_vector().eq(0.0).all() {
                return;
            }
        }
        self.share(self.values[0]);
    }

    #[inline(always)]
    pub(crate) fn known(&self) -> Known {
        self.known
    }

    #[inline(always)]
    pub(crate) fn vouch(&mut self, known: Known) {
        self.known = known;
    }

    #[inline(always)]
    pub fn get(&self, particle: usize) -> f64 {
        self.values[particle & self.index_mask]
    }

    /// The value that all particles share, if there is one.
    #[inline(always)]
    pub(crate) fn number(&self) -> Option<f64> {
        self.is_shared().then_some(self.values[0])
    }

    /// The values of a column that is not shared.
    #[inline(always)]
    pub(crate) fn lanes(&self) -> &[f64; TILE + MAX_LANES] {
        &self.values
    }

    /// Room to write a value for each particle.
    #[inline(always)]
    pub fn lanes_mut(&mut self) -> &mut [f64; TILE + MAX_LANES] {
        (self.index_mask, self.known) = (usize::MAX, Known::Nothing);
        &mut self.values
    }

    pub fn copy_to(&self, out: &mut [f64]) {
        if self.is_shared() {
            out.fill(self.values[0]);
        } else {
            out.copy_from_slice(&self.values[..out.len()]);
        }
    }

    /// The vector that starts at particle `at`, a multiple of the lane count.
    #[inline(always)]
    pub(crate) fn read<S: Backend>(&self, at: usize) -> Vector<S> {
        self.view().read(at)
    }

    #[inline(always)]
    pub(crate) fn view(&self) -> View<'_> {
        View { values: &self.values, index_mask: self.index_mask }
    }

    /// Writes one vector of a column that is not shared.
    #[inline(always)]
    pub(crate) fn write<S: Backend>(&mut self, at: usize, vector: Vector<S>) {
        vector.store(&mut self.values[at & (TILE - S::LANES)..]);
    }

    /// Sets the first `len` particles, a vector at a time.
    #[inline(always)]
    pub(crate) fn fill<S: Backend>(&mut self, len: usize, mut at: impl FnMut(usize) -> Vector<S>) {
        self.lanes_mut();
        for start in vectors::<S>(len) {
            self.write(start, at(start));
        }
    }

    /// Rewrites the first `len` particles of a column that is not shared.
    #[inline(always)]
    pub(crate) fn update<S: Backend>(
        &mut self,
        len: usize,
        mut change: impl FnMut(usize, Vector<S>) -> Vector<S>,
    ) {
        self.lanes_mut();
        for at in vectors::<S>(len) {
            self.write(at, change(at, self.read(at)));
        }
    }
}

/// A column to be read in a loop. The compiler can keep its mask in a register, as no store can alter it.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    values: &'a [f64; TILE + MAX_LANES],
    index_mask: usize,
}

impl View<'_> {
    #[inline(always)]
    pub fn read<S: Backend>(self, at: usize) -> Vector<S> {
        // The last mask changes nothing, but lets the compiler drop the bounds check.
        Vector::load(&self.values[at & self.index_mask & (TILE - S::LANES)..])
    }
}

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

/// Where each vector starts among `len` particles.
#[inline(always)]
pub(crate) fn vectors<S: Backend>(len: usize) -> impl Iterator<Item = usize> {
    (0..len.div_ceil(S::LANES)).map(|index| index * S::LANES)
}

/// `Column::fill` as a kernel of its own: `fill!(S, out, len, |at| vector)`.
macro_rules! fill {
    ($backend:ty, $out:expr, $len:expr, |$at:pat_param| $vector:expr) => {
        <$backend>::enter(
            #[inline(always)]
            || {
                $out.fill::<$backend>(
                    $len,
                    #[inline(always)]
                    |$at| $vector,
                )
            },
        )
    };
}
pub(crate) use fill;

/// `Column::update` as a kernel of its own: `update!(S, out, len, |at, old| new)`.
macro_rules! update {
    ($backend:ty, $out:expr, $len:expr, |$at:pat_param, $old:pat_param| $new:expr) => {
        <$backend>::enter(
            #[inline(always)]
            || {
                $out.update::<$backend>(
                    $len,
                    #[inline(always)]
                    |$at, $old| $new,
                )
            },
        )
    };
}
pub(crate) use update;

/// A formula of columns, worked out once if they are all shared: `derive!(S, out, len, |a, b| vector)`.
macro_rules! derive_column {
    ($backend:ty, $out:expr, $len:expr, |$($name:ident),+| $vector:expr) => {{
        let is_shared = $($name.is_shared())&&+;
        $crate::column::fill!($backend, $out, if is_shared { 1 } else { $len }, |at| {
            $(let $name = $name.read::<$backend>(at);)+
            $vector
        });
        if is_shared {
            $out.share($out.get(0));
        }
    }};
}
pub(crate) use derive_column as derive;
