//! Vectors of `f64` over each instruction set. Kernels are written once, against [`Vector`].
//!
//! # Safety
//! A backend's functions run instructions that the processor may lack. The backends are private to
//! this crate, and only `InstructionSet::available` names them, after it has detected their features.
//! Every `unsafe` call of an intrinsic in this module rests on that.

#[cfg(target_arch = "x86_64")]
pub mod avx2;
#[cfg(target_arch = "x86_64")]
pub mod avx512;
#[cfg(target_arch = "aarch64")]
pub mod neon;
pub mod pair;
pub mod portable;
mod vector;

pub use vector::{Bits, Mask, Vector};

/// No backend is wider than this, and each one's width divides it.
pub const MAX_LANES: usize = 16;

/// 2^52. Added to a small whole number, it leaves that number in the low bits of the mantissa.
pub const INTEGER_SHIFT: f64 = 4_503_599_627_370_496.0;

/// Added to a number of either sign, it leaves the nearest whole number in the low bits.
pub const ROUNDER: f64 = 1.5 * INTEGER_SHIFT;

/// The primitives that an instruction set supplies.
pub trait Backend: Copy + Send + 'static {
    const LANES: usize;
    /// Whether the processor multiplies and adds in one instruction.
    const IS_FUSED: bool = true;
    /// Whether `look_up` is one instruction.
    const HAS_TABLES: bool = false;
    type Float: Copy + Send;
    type Int: Copy + Send;
    type Flags: Copy;

    /// Runs `kernel`, which must be `#[inline(always)]`, compiled for this instruction set.
    fn enter<R>(kernel: impl FnOnce() -> R) -> R;

    fn splat(x: f64) -> Self::Float;
    fn load(from: &[f64]) -> Self::Float;
    fn store(a: Self::Float, to: &mut [f64]);
    /// Stores the flagged lanes side by side, and may overwrite the rest of a vector's width.
    fn store_packed(a: Self::Float, flags: Self::Flags, to: &mut [f64]);

    fn add(a: Self::Float, b: Self::Float) -> Self::Float;
    fn sub(a: Self::Float, b: Self::Float) -> Self::Float;
    fn mul(a: Self::Float, b: Self::Float) -> Self::Float;
    fn div(a: Self::Float, b: Self::Float) -> Self::Float;
    /// `a * b + c`. Kernels may not count on the product being exact.
    fn mul_add(a: Self::Float, b: Self::Float, c: Self::Float) -> Self::Float;
    fn sqrt(a: Self::Float) -> Self::Float;
    fn floor(a: Self::Float) -> Self::Float;
    /// To the nearest whole number, with ties to even.
    fn round(a: Self::Float) -> Self::Float;
    /// `if a < b { a } else { b }`, so `b` when either is NaN.
    fn min(a: Self::Float, b: Self::Float) -> Self::Float;
    /// `if a > b { a } else { b }`, so `b` when either is NaN.
    fn max(a: Self::Float, b: Self::Float) -> Self::Float;

    fn lt(a: Self::Float, b: Self::Float) -> Self::Flags;
    fn le(a: Self::Float, b: Self::Float) -> Self::Flags;
    fn eq(a: Self::Float, b: Self::Float) -> Self::Flags;
    fn select(flags: Self::Flags, yes: Self::Float, no: Self::Float) -> Self::Float;
    fn flags_and(a: Self::Flags, b: Self::Flags) -> Self::Flags;
    fn flags_or(a: Self::Flags, b: Self::Flags) -> Self::Flags;
    fn flags_not(a: Self::Flags) -> Self::Flags;
    /// One bit to a lane, the first lane lowest.
    fn flags_bits(a: Self::Flags) -> u32;
    #[inline(always)]
    fn flags_any(a: Self::Flags) -> bool {
        Self::flags_bits(a) != 0
    }
    #[inline(always)]
    fn flags_all(a: Self::Flags) -> bool {
        Self::flags_bits(a) == (1 << Self::LANES) - 1
    }

    /// The sign bits of as many floats as there are lanes, the first lowest.
    #[inline(always)]
    fn signs_of_singles(from: &[f32]) -> u32 {
        (0..Self::LANES).fold(0, |bits, lane| bits | from[lane].to_bits() >> 31 << lane)
    }

    /// For each lane, the entry that its lowest four bits name.
    #[inline(always)]
    fn look_up(table: &[f64; 16], places: Self::Int) -> Self::Float {
        let mut lanes = [0.0; MAX_LANES];
        Self::store(Self::from_bits(places), &mut lanes);
        Self::load(&lanes.map(|place| table[place.to_bits() as usize % table.len()]))
    }

    fn to_bits(a: Self::Float) -> Self::Int;
    fn from_bits(a: Self::Int) -> Self::Float;
    fn int_add(a: Self::Int, b: Self::Int) -> Self::Int;
    fn int_and(a: Self::Int, b: Self::Int) -> Self::Int;
    fn int_or(a: Self::Int, b: Self::Int) -> Self::Int;
    fn int_xor(a: Self::Int, b: Self::Int) -> Self::Int;
    fn shift_left(a: Self::Int, by: u32) -> Self::Int;
    fn shift_right(a: Self::Int, by: u32) -> Self::Int;
}

/// Writes backend functions that are each one expression of intrinsics.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! intrinsics {
    ($($name:ident($($arg:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($($arg: $type),*) -> $result {
            // SAFETY: the processor has this backend's features (see the module's note), and each
            // pointer comes from a slice that was first cut to the width accessed.
            unsafe { $body }
        }
    )*};
}
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use intrinsics;

/// Writes backend functions that are each one safe expression.
macro_rules! inlined {
    ($($name:ident($($arg:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name($($arg: $type),*) -> $result {
            $body
        }
    )*};
}
use inlined;
