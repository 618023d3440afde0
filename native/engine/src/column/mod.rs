//! One quantity over a tile of particles.

mod flags;
mod known;

pub use flags::Flags;
pub(crate) use known::{Known, LARGEST_COUNT, Lookout};

use crate::simd::{Backend, Bits, MAX_LANES, Vector};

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

    /// As `fill`, but makes the column shared if all its values have the same bits.
    #[inline(always)]
    pub(crate) fn fill_or_share<S: Backend>(
        &mut self,
        len: usize,
        at: impl Fn(usize) -> Vector<S>,
    ) {
        let first = at(0).first();
        let mut difference = Bits::<S>::splat(0);
        self.fill::<S>(
            len,
            #[inline(always)]
            |start| {
                let vector = at(start);
                difference = difference | vector.to_bits() ^ Bits::splat(first.to_bits());
                vector
            },
        );
        // Shifted, a difference of sign alone is not taken for zero.
        if (difference | difference >> 1).to_vector().eq(0.0).all() {
            self.share(first);
        }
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

    pub fn add_to(&self, sums: &mut [f64]) {
        match self.number() {
            Some(value) => sums.iter_mut().for_each(|sum| *sum += value),
            None => sums.iter_mut().zip(&self.values).for_each(|(sum, value)| *sum += value),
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
