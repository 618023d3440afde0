//! Linear algebra across columns, for a guide.

use super::vectorised::Vectorised;
use crate::column::{Column, TILE, fill, update, vectors};
use crate::math::{exp, staged};
use crate::simd::{Backend, Vector};

/// Keeps a root's slope finite at 0, and its variance nearly even for small counts.
pub const ROOT_SHIFT: f64 = 0.25;

/// In standard deviations. A longer lean rests on a straight line far from where that was learned.
const MOST_LEAN: f64 = 3.0;

/// Keeps ψ positive and a number, whatever the states are.
const DEEPEST_BOWL: f64 = -1e9;

/// A row multiplies the columns, and its last entry is added.
pub trait Linear {
    /// Of `x + ROOT_SHIFT`, where a negative x counts as 0.
    fn root(&self, x: &Column, out: &mut Column, len: usize);

    /// A row's value times a factor, within bounds, and 0 where that is no number.
    fn lean(&self, row: &[f64], columns: &[Column], factor: &Column, out: &mut Column, len: usize);

    /// Minus half the sum of the squares of several rows' values.
    fn bowl(&self, rows: &[f64], columns: &[Column], out: &mut Column, len: usize);

    /// For particles that were chosen in proportion to m = (1 - plain) exp(x - level) + plain, gives the
    /// logarithm of 1 / m, and the share of m that is the first term's.
    fn unmix(
        &mut self,
        x: &Column,
        level: f64,
        plain: f64,
        log_weights: &mut Column,
        shares: &mut Column,
        len: usize,
    );

    /// Of whole tiles. Gives the total weight, and writes the means and then the lower triangle of the sums
    /// of products about them.
    fn moments(&mut self, columns: &[&Column], weights: &Column, out: &mut Vec<f64>) -> f64;
}

#[inline(always)]
fn row_times<S: Backend>(row: &[f64], columns: &[Column], at: usize) -> Vector<S> {
    let mut sum = Vector::splat(row[columns.len()]);
    for (column, &coefficient) in columns.iter().zip(row) {
        sum = column.read(at).mul_add(coefficient, sum);
    }
    sum
}

#[inline(always)]
fn dot<S: Backend>(a: &Column, b: &Column) -> f64 {
    let (a, b, mut sum) = (a.view(), b.view(), Vector::<S>::splat(0.0));
    for at in vectors::<S>(TILE) {
        sum = a.read(at).mul_add(b.read(at), sum);
    }
    sum.reduce(|a, b| a + b)
}

impl<S: Backend> Linear for Vectorised<S> {
    fn root(&self, x: &Column, out: &mut Column, len: usize) {
        fill!(S, out, len, |at| (x.read::<S>(at).max(0.0) + ROOT_SHIFT).sqrt());
    }

    fn lean(&self, row: &[f64], columns: &[Column], factor: &Column, out: &mut Column, len: usize) {
        fill!(S, out, len, |at| {
            let lean = row_times::<S>(row, columns, at) * factor.read(at);
            lean.is_finite().select(lean.clamp(-MOST_LEAN, MOST_LEAN), 0.0)
        });
    }

    fn bowl(&self, rows: &[f64], columns: &[Column], out: &mut Column, len: usize) {
        fill!(S, out, len, |at| {
            let mut squares = Vector::<S>::splat(0.0);
            for row in rows.chunks_exact(columns.len() + 1) {
                let value = row_times::<S>(row, columns, at);
                squares = value.mul_add(value, squares);
            }
            (-0.5 * squares).max(DEEPEST_BOWL)
        });
    }

    fn unmix(
        &mut self,
        x: &Column,
        level: f64,
        plain: f64,
        log_weights: &mut Column,
        shares: &mut Column,
        len: usize,
    ) {
        let weights = &mut self.scratch[0];
        // So far above, the plain share is nothing, and the rest is taken off as a logarithm.
        const HIGH: f64 = 100.0;
        fill!(S, weights, len, |at| 1.0
            / exp((x.read::<S>(at) - level).min(HIGH)).mul_add(1.0 - plain, plain));
        fill!(S, shares, len, |at| weights.read::<S>(at).mul_add(-plain, 1.0));
        staged::log::<S>(weights, log_weights, len);
        update!(S, log_weights, len, |at, log| log - (x.read::<S>(at) - level - HIGH).max(0.0));
    }

    fn moments(&mut self, columns: &[&Column], weights: &Column, out: &mut Vec<f64>) -> f64 {
        let roots = &mut self.scratch[0];
        fill!(S, roots, TILE, |at| weights.read::<S>(at).max(0.0).sqrt());
        self.centred.resize_with(self.centred.len().max(columns.len()), Column::default);
        let centred = &mut self.centred[..columns.len()];
        S::enter(
            #[inline(always)]
            || {
                let total = dot::<S>(roots, roots);
                for (column, centred) in columns.iter().zip(centred.iter_mut()) {
                    let mean = dot::<S>(column, weights) / total;
                    centred.fill::<S>(
                        TILE,
                        #[inline(always)]
                        |at| (column.read(at) - mean) * roots.read(at),
                    );
                    out.push(mean);
                }
                for (row, first) in centred.iter().enumerate() {
                    for second in &centred[..=row] {
                        out.push(dot::<S>(first, second));
                    }
                }
                total
            },
        )
    }
}
