//! The scale on which a state, or an observed column, is taken to move in straight lines with even noise.

use crate::column::{Column, TILE};
use crate::kernels::{Kernels, ROOT_SHIFT};
use crate::program::Requirement;

/// From the narrowest kind of number to the widest. The first two are taken by their roots.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scale {
    Count,
    Size,
    Real,
}

impl Scale {
    pub fn of_data(values: &[Option<f64>]) -> Self {
        let of = |&value: &f64| match value {
            ..0.0 => Self::Real,
            _ if value.fract() != 0.0 => Self::Size,
            _ => Self::Count,
        };
        values.iter().flatten().map(of).max().unwrap_or(Self::Count)
    }

    /// This one, or a wider one if a whole tile's values need it.
    pub fn widened(self, kernels: &dyn Kernels, values: &Column) -> Self {
        let breaks = |rule| kernels.find_violations(rule, values, None, TILE).is_some();
        match self {
            Self::Count if !breaks(Requirement::Count) => self,
            Self::Count | Self::Size if !breaks(Requirement::Size) => Self::Size,
            _ => Self::Real,
        }
    }

    pub fn apply(self, kernels: &dyn Kernels, values: &Column, out: &mut Column, len: usize) {
        match self {
            Self::Real => values.copy_to(&mut out.lanes_mut()[..len]),
            _ => kernels.root(values, out, len),
        }
    }

    pub fn of_number(self, value: f64) -> f64 {
        if self == Self::Real { value } else { (value + ROOT_SHIFT).sqrt() }
    }

    /// The variance that whole numbers hide. Where nearly all the particles have one count, as in a fade-out,
    /// it keeps the few others from teaching a steep slope.
    pub fn grain(self) -> f64 {
        if self == Self::Count { 0.01 } else { 0.0 }
    }
}
