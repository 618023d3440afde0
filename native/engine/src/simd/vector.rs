//! Operators and methods over a backend's primitives, so that kernels read as formulas.

use super::{Backend, MAX_LANES};
use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Shl, Shr, Sub};

#[derive(Clone, Copy)]
pub struct Vector<S: Backend>(S::Float);

#[derive(Clone, Copy)]
pub struct Mask<S: Backend>(S::Flags);

/// The lanes as 64-bit words.
#[derive(Clone, Copy)]
pub struct Bits<S: Backend>(S::Int);

/// A vector, or a number that stands in every lane.
pub trait Operand<S: Backend>: Copy {
    fn vector(self) -> Vector<S>;
}

impl<S: Backend> Operand<S> for Vector<S> {
    #[inline(always)]
    fn vector(self) -> Vector<S> {
        self
    }
}

impl<S: Backend> Operand<S> for f64 {
    #[inline(always)]
    fn vector(self) -> Vector<S> {
        Vector::splat(self)
    }
}

macro_rules! methods {
    ($($(#[$doc:meta])* $name:ident($($arg:ident),*) -> $result:ident;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $name(self $(, $arg: impl Operand<S>)*) -> $result<S> {
            $result(S::$name(self.0 $(, $arg.vector().0)*))
        }
    )*};
}

impl<S: Backend> Vector<S> {
    methods! {
        mul_add(factor, addend) -> Vector;
        sqrt() -> Vector;
        floor() -> Vector;
        round() -> Vector;
        /// `other` when either is NaN.
        min(other) -> Vector;
        /// `other` when either is NaN.
        max(other) -> Vector;
        lt(other) -> Mask;
        le(other) -> Mask;
        eq(other) -> Mask;
        to_bits() -> Bits;
    }

    #[inline(always)]
    pub fn splat(x: f64) -> Self {
        Self(S::splat(x))
    }

    #[inline(always)]
    pub fn load(from: &[f64]) -> Self {
        Self(S::load(from))
    }

    #[inline(always)]
    pub fn store(self, to: &mut [f64]) {
        S::store(self.0, to);
    }

    #[inline(always)]
    pub fn store_packed(self, mask: Mask<S>, to: &mut [f64]) {
        S::store_packed(self.0, mask.0, to);
    }

    #[inline(always)]
    pub fn load_singles(from: &[f32]) -> Self {
        let (from, mut lanes) = (&from[..S::LANES], [0.0; MAX_LANES]);
        for lane in 0..S::LANES {
            lanes[lane] = from[lane].into();
        }
        Self::load(&lanes)
    }

    #[inline(always)]
    pub fn store_singles(self, to: &mut [f32]) {
        let (to, lanes) = (&mut to[..S::LANES], self.to_array());
        for lane in 0..S::LANES {
            to[lane] = lanes[lane] as f32;
        }
    }

    #[inline(always)]
    pub fn first(self) -> f64 {
        self.to_array()[0]
    }

    #[inline(always)]
    fn to_array(self) -> [f64; MAX_LANES] {
        let mut lanes = [0.0; MAX_LANES];
        self.store(&mut lanes);
        lanes
    }

    /// 0, 1, 2, ...
    #[inline(always)]
    pub fn lane_numbers() -> Self {
        const NUMBERS: [f64; MAX_LANES] =
            [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];
        Self::load(&NUMBERS)
    }

    #[inline(always)]
    pub fn gt(self, other: impl Operand<S>) -> Mask<S> {
        other.vector().lt(self)
    }

    #[inline(always)]
    pub fn ge(self, other: impl Operand<S>) -> Mask<S> {
        other.vector().le(self)
    }

    #[inline(always)]
    pub fn is_nan(self) -> Mask<S> {
        !self.eq(self)
    }

    #[inline(always)]
    pub fn is_finite(self) -> Mask<S> {
        self.abs().lt(f64::INFINITY)
    }

    #[inline(always)]
    pub fn is_whole(self) -> Mask<S> {
        self.floor().eq(self)
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        (self.to_bits() & Bits::splat(u64::MAX >> 1)).to_vector()
    }

    /// NaN stays NaN.
    #[inline(always)]
    pub fn clamp(self, low: f64, high: f64) -> Self {
        Self::splat(high).min(Self::splat(low).max(self))
    }

    /// The coefficients run from the constant term up. The terms form separate chains, which do not
    /// wait for each other.
    #[inline(always)]
    pub fn polynomial<const N: usize>(self, coefficients: &[f64; N]) -> Self {
        let square = self * self;
        let (count, factor) = if N > 12 { (4, square * square) } else { (2, square) };
        let mut chains = [Self::splat(0.0); 4];
        // A loop this long is not always unrolled, and then it is three times as slow.
        const { assert!(N <= 24) };
        macro_rules! terms {
            ($($power:literal)*) => {$(
                if let Some(&coefficient) = coefficients.get($power) {
                    let (chain, term) = (&mut chains[$power % count], Self::splat(coefficient));
                    *chain = if $power + count >= N { term } else { chain.mul_add(factor, term) };
                }
            )*};
        }
        terms!(23 22 21 20 19 18 17 16 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1 0);
        let low = chains[1].mul_add(self, chains[0]);
        if count == 2 { low } else { chains[3].mul_add(self, chains[2]).mul_add(square, low) }
    }

    /// A polynomial as one chain, which takes the fewest operations.
    #[inline(always)]
    pub fn horner<const N: usize>(self, coefficients: &[f64; N]) -> Self {
        let mut sum = Self::splat(coefficients[N - 1]);
        for power in (0..N - 1).rev() {
            sum = sum.mul_add(self, coefficients[power]);
        }
        sum
    }

    /// Applies a scalar function lane by lane, for rare arguments that have no vector path.
    #[inline(always)]
    pub fn map_lanes(self, function: fn(f64) -> f64) -> Self {
        self.zip_lanes(self, |x, _| function(x))
    }

    #[inline(always)]
    pub fn zip_lanes(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        let (mut lanes, others) = (self.to_array(), other.to_array());
        for (lane, other) in lanes[..S::LANES].iter_mut().zip(others) {
            *lane = function(*lane, other);
        }
        Self::load(&lanes)
    }

    #[inline(always)]
    pub fn reduce(self, combine: impl Fn(f64, f64) -> f64) -> f64 {
        let lanes = self.to_array();
        lanes[1..S::LANES].iter().fold(lanes[0], |result, &lane| combine(result, lane))
    }
}

macro_rules! arithmetic {
    ($($trait:ident $name:ident),*) => {$(
        impl<S: Backend, T: Operand<S>> $trait<T> for Vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $name(self, other: T) -> Self {
                Self(S::$name(self.0, other.vector().0))
            }
        }

        impl<S: Backend> $trait<Vector<S>> for f64 {
            type Output = Vector<S>;
            #[inline(always)]
            fn $name(self, other: Vector<S>) -> Vector<S> {
                Vector(S::$name(S::splat(self), other.0))
            }
        }
    )*};
}
arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl<S: Backend> Neg for Vector<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        (self.to_bits() ^ Bits::splat(1 << 63)).to_vector()
    }
}

impl<S: Backend> Mask<S> {
    #[inline(always)]
    pub fn select(self, yes: impl Operand<S>, no: impl Operand<S>) -> Vector<S> {
        Vector(S::select(self.0, yes.vector().0, no.vector().0))
    }

    #[inline(always)]
    pub fn bits(self) -> u32 {
        S::flags_bits(self.0)
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        S::flags_any(self.0)
    }

    #[inline(always)]
    pub fn all(self) -> bool {
        S::flags_all(self.0)
    }
}

impl<S: Backend> Not for Mask<S> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(S::flags_not(self.0))
    }
}

impl<S: Backend> Bits<S> {
    #[inline(always)]
    pub fn splat(word: u64) -> Self {
        Vector::splat(f64::from_bits(word)).to_bits()
    }

    #[inline(always)]
    pub fn to_vector(self) -> Vector<S> {
        Vector(S::from_bits(self.0))
    }

    #[inline(always)]
    pub fn look_up(self, table: &[f64; 16]) -> Vector<S> {
        Vector(S::look_up(table, self.0))
    }
}

macro_rules! operators {
    ($($type:ident: $trait:ident<$other:ty> $name:ident => $primitive:ident($($field:tt)?);)*) => {$(
        impl<S: Backend> $trait<$other> for $type<S> {
            type Output = Self;
            #[inline(always)]
            fn $name(self, other: $other) -> Self {
                Self(S::$primitive(self.0, other$(.$field)?))
            }
        }
    )*};
}
operators! {
    Mask: BitAnd<Self> bitand => flags_and(0);
    Mask: BitOr<Self> bitor => flags_or(0);
    Bits: Add<Self> add => int_add(0);
    Bits: BitAnd<Self> bitand => int_and(0);
    Bits: BitOr<Self> bitor => int_or(0);
    Bits: BitXor<Self> bitxor => int_xor(0);
    Bits: Shl<u32> shl => shift_left();
    Bits: Shr<u32> shr => shift_right();
}
