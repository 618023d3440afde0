//! Functions of whole columns, in two or three short passes. A processor overlaps only so many
//! instructions, so one long chain for each vector leaves it idle about half the time.

use super::exp;
use super::log::{combine_roughly, is_ordinary, quotient, split};
use super::power::LARGEST_SQUARED_EXPONENT;
use crate::column::{Column, fill, update};
use crate::simd::{Backend, Vector};

pub fn log<S: Backend>(x: &Column, out: &mut Column, len: usize) {
    let x = x.view();
    log_of::<S>(
        #[inline(always)]
        |at| (x.read(at), None),
        out,
        len,
    );
}

pub fn log1p<S: Backend>(x: &Column, out: &mut Column, len: usize) {
    let x = x.view();
    log_of::<S>(
        #[inline(always)]
        |at| (1.0 + x.read(at), Some(x.read(at))),
        out,
        len,
    );
}

/// As `math::log_near`.
pub fn log_near<S: Backend>(x: &Column, excess: &Column, out: &mut Column, len: usize) {
    let (x, excess) = (x.view(), excess.view());
    log_of::<S>(
        #[inline(always)]
        |at| (x.read(at), Some(excess.read(at))),
        out,
        len,
    );
}

/// Worked out once if `x` is shared.
pub fn log_or_share<S: Backend>(x: &Column, out: &mut Column, len: usize) {
    log::<S>(x, out, if x.is_shared() { 1 } else { len });
    if x.is_shared() {
        out.share(out.get(0));
    }
}

#[inline(always)]
fn log_of<S: Backend>(
    argument: impl Fn(usize) -> (Vector<S>, Option<Vector<S>>) + Copy,
    out: &mut Column,
    len: usize,
) {
    fill!(S, out, len, |at| quotient(fraction(argument(at))));
    update!(S, out, len, |at, s| {
        let (x, excess) = argument(at);
        if is_ordinary(x).all() {
            combine_roughly(split(x).0, s)
        } else {
            super::log_near(x, excess.unwrap_or(x - 1.0))
        }
    });
}

#[inline(always)]
fn fraction<S: Backend>((x, excess): (Vector<S>, Option<Vector<S>>)) -> Vector<S> {
    let (k, f) = split(x);
    match excess {
        Some(excess) => k.eq(0.0).select(excess, f),
        None => f,
    }
}

/// As `math::pow`.
pub fn pow<S: Backend>(x: &Column, y: &Column, out: &mut Column, len: usize) {
    let exponent = y.get(0);
    let (bases, exponents) = (x.view(), y.view());
    if y.is_shared()
        && exponent.fract() == 0.0
        && (1.0..=LARGEST_SQUARED_EXPONENT).contains(&exponent)
    {
        return fill!(S, out, len, |at| {
            let (mut product, mut square) = (Vector::splat(1.0), bases.read::<S>(at));
            let mut left = exponent as u32;
            while left > 0 {
                if left % 2 == 1 {
                    product = product * square;
                }
                (square, left) = (square * square, left / 2);
            }
            product
        });
    }
    log::<S>(x, out, len);
    update!(S, out, len, |at, log| {
        let (x, y) = (bases.read::<S>(at), exponents.read::<S>(at));
        if ((y + y).is_whole() | x.lt(0.0)).any() {
            S::enter(
                #[inline(always)]
                move || super::pow(x, y),
            )
        } else {
            exp(y * log)
        }
    });
}
