//! Weighted moments of some columns, and the regression that follows from them.

use crate::column::Column;
use crate::kernels::Kernels;
use nalgebra::{DMatrix, DVector};

pub type Matrix = DMatrix<f64>;

/// Of each regressor's own variance. It settles what the regressors that move together leave open.
const RIDGE: f64 = 1e-4;

/// Of its mean's square, so that rounding errors are not taken for a spread.
const ROUNDING: f64 = 1e-16;

#[derive(Clone)]
pub struct Moments {
    weight: f64,
    means: DVector<f64>,
    /// Sums of products about the means.
    products: Matrix,
}

/// The later columns are `slopes` times the earlier, plus `intercepts`, plus noise of this covariance.
pub struct Regression {
    pub slopes: Matrix,
    pub intercepts: DVector<f64>,
    pub noise: Matrix,
}

impl Moments {
    /// Of a whole tile.
    pub fn of(kernels: &mut dyn Kernels, columns: &[&Column], weights: &Column) -> Self {
        let count = columns.len();
        let mut all = Vec::with_capacity(count * (count + 3) / 2);
        let weight = kernels.moments(columns, weights, &mut all);
        let (means, triangle) = all.split_at(count);
        let entry = |j: usize, k: usize| triangle[j.max(k) * (j.max(k) + 1) / 2 + j.min(k)];
        let products = Matrix::from_fn(count, count, entry);
        Self { weight, means: DVector::from_row_slice(means), products }
    }

    /// Of those tiles together that have weight and finite values.
    pub fn pooled<'a>(tiles: impl Iterator<Item = &'a Self>) -> Option<Self> {
        let mut tiles = tiles.filter(|tile| tile.weight > 0.0 && tile.products.trace().is_finite());
        let mut all = tiles.next()?.clone();
        for tile in tiles {
            let (gap, share) = (&tile.means - &all.means, tile.weight / (all.weight + tile.weight));
            all.products += &tile.products;
            all.products.ger(all.weight * share, &gap, &gap, 1.0);
            all.means.axpy(share, &gap, 1.0);
            all.weight += tile.weight;
        }
        Some(all)
    }

    /// The mean products of the first columns and a 1.
    pub fn squares(&self, count: usize) -> Matrix {
        let means = self.means.rows(0, count).push(1.0);
        let spread = self.products.view((0, 0), (count, count)) / self.weight;
        spread.resize(count + 1, count + 1, 0.0) + &means * means.transpose()
    }

    /// There is a grain for each of the earlier columns. One that does not vary gets no slope.
    pub fn regress(&self, grains: &[f64]) -> Option<Regression> {
        let (earlier, later) = (grains.len(), self.means.len() - grains.len());
        let part = |start, shape| self.products.view(start, shape) / self.weight;
        let (xx, xy) = (part((0, 0), (earlier, earlier)), part((0, earlier), (earlier, later)));
        let mut ridged = xx.clone();
        for (j, (grain, mean)) in grains.iter().zip(&self.means).enumerate() {
            ridged[(j, j)] += (grain + RIDGE * xx[(j, j)] + ROUNDING * mean * mean).max(1e-100);
        }
        let slopes = ridged.cholesky()?.solve(&xy).transpose();
        let explained = &slopes * (xy - 0.5 * xx * slopes.transpose());
        let noise = part((earlier, earlier), (later, later)) - explained.transpose() - explained;
        let intercepts = self.means.rows(earlier, later) - &slopes * self.means.rows(0, earlier);
        Some(Regression { slopes, intercepts, noise })
    }
}
