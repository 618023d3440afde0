//! Two vectors run as one. Polynomials and recurrences are long dependent chains, and a second chain
//! fills the cycles that the first spends waiting.

use super::{Backend, inlined};
use std::marker::PhantomData;

#[derive(Clone, Copy)]
pub struct Pair<S>(PhantomData<S>);

macro_rules! on_both_halves {
    ($($name:ident($($arg:ident: $type:ident),*) -> $result:ident;)*) => {
        inlined! {$(
            $name($($arg: Self::$type),*) -> Self::$result =
                (S::$name($($arg.0),*), S::$name($($arg.1),*));
        )*}
    };
}

impl<S: Backend> Backend for Pair<S> {
    const LANES: usize = 2 * S::LANES;
    const IS_FUSED: bool = S::IS_FUSED;
    const HAS_TABLES: bool = S::HAS_TABLES;
    type Float = (S::Float, S::Float);
    type Int = (S::Int, S::Int);
    type Flags = (S::Flags, S::Flags);

    #[inline(always)]
    fn enter<R>(kernel: impl FnOnce() -> R) -> R {
        S::enter(kernel)
    }

    inlined! {
        splat(x: f64) -> Self::Float = (S::splat(x), S::splat(x));
        load(from: &[f64]) -> Self::Float = {
            let (first, second) = from[..Self::LANES].split_at(S::LANES);
            (S::load(first), S::load(second))
        };
        store(a: Self::Float, to: &mut [f64]) -> () = {
            let (first, second) = to[..Self::LANES].split_at_mut(S::LANES);
            S::store(a.0, first);
            S::store(a.1, second);
        };
        store_packed(a: Self::Float, flags: Self::Flags, to: &mut [f64]) -> () = {
            let to = &mut to[..Self::LANES];
            S::store_packed(a.0, flags.0, to);
            S::store_packed(a.1, flags.1, &mut to[S::flags_bits(flags.0).count_ones() as usize..]);
        };
        flags_bits(a: Self::Flags) -> u32 = S::flags_bits(a.0) | S::flags_bits(a.1) << S::LANES;
        flags_any(a: Self::Flags) -> bool = S::flags_any(S::flags_or(a.0, a.1));
        flags_all(a: Self::Flags) -> bool = S::flags_all(S::flags_and(a.0, a.1));
        signs_of_singles(from: &[f32]) -> u32 = S::signs_of_singles(from) | S::signs_of_singles(&from[S::LANES..]) << S::LANES;
        look_up(table: &[f64; 16], places: Self::Int) -> Self::Float =
            (S::look_up(table, places.0), S::look_up(table, places.1));
        shift_left(a: Self::Int, by: u32) -> Self::Int =
            (S::shift_left(a.0, by), S::shift_left(a.1, by));
        shift_right(a: Self::Int, by: u32) -> Self::Int =
            (S::shift_right(a.0, by), S::shift_right(a.1, by));
    }

    on_both_halves! {
        add(a: Float, b: Float) -> Float;
        sub(a: Float, b: Float) -> Float;
        mul(a: Float, b: Float) -> Float;
        div(a: Float, b: Float) -> Float;
        mul_add(a: Float, b: Float, c: Float) -> Float;
        sqrt(a: Float) -> Float;
        floor(a: Float) -> Float;
        round(a: Float) -> Float;
        min(a: Float, b: Float) -> Float;
        max(a: Float, b: Float) -> Float;
        lt(a: Float, b: Float) -> Flags;
        le(a: Float, b: Float) -> Flags;
        eq(a: Float, b: Float) -> Flags;
        select(flags: Flags, yes: Float, no: Float) -> Float;
        flags_and(a: Flags, b: Flags) -> Flags;
        flags_or(a: Flags, b: Flags) -> Flags;
        flags_not(a: Flags) -> Flags;
        to_bits(a: Float) -> Int;
        from_bits(a: Int) -> Float;
        int_add(a: Int, b: Int) -> Int;
        int_and(a: Int, b: Int) -> Int;
        int_or(a: Int, b: Int) -> Int;
        int_xor(a: Int, b: Int) -> Int;
    }
}
