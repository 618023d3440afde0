//! The particles' weights, from one weighing until they are spent on a resampling.

use crate::column::{Column, TILE};
use crate::machine::Machine;

/// One tile's weights, twice over. Resampling wants running sums, but a small weight is lost in those,
/// and may yet become the largest if it is carried on.
pub struct TileWeights {
    pub logs: Column,
    /// The largest of the logs. The sums are to be multiplied by its exponential.
    pub log_scale: f64,
    sums: [f64; TILE],
    particles: usize,
    /// Whether its states are of any use: faults have left it a particle that set out with weight.
    pub has_survivors: bool,
}

impl TileWeights {
    pub fn new(particles: usize) -> Self {
        let logs = Column::default();
        Self { logs, log_scale: 0.0, sums: [0.0; TILE], particles, has_survivors: true }
    }

    /// Makes them the tiles of so many particles.
    pub fn fit(tiles: &mut Vec<Self>, particles: usize) {
        tiles.resize_with(particles.div_ceil(TILE), || Self::new(TILE));
        for (first, tile) in (0..).step_by(TILE).zip(tiles) {
            tile.particles = TILE.min(particles - first);
        }
    }

    #[cfg(test)]
    pub fn of_sums(log_scale: f64, sums: &[f64]) -> Self {
        let mut tile = Self { log_scale, ..Self::new(sums.len()) };
        tile.sums[..sums.len()].copy_from_slice(sums);
        tile
    }

    pub fn logs_mut(&mut self) -> &mut [f64] {
        &mut self.logs.lanes_mut()[..self.particles]
    }

    pub fn sums(&self) -> &[f64] {
        &self.sums[..self.particles]
    }

    pub fn total(&self) -> f64 {
        self.sums[self.particles - 1]
    }

    /// Makes the sums from the logs.
    pub fn exponentiate(&mut self, machine: &mut Machine) {
        let (log_scale, relative) = machine.exponentiate(&self.logs);
        self.accumulate(log_scale, relative);
    }

    /// Sums weights that are relative to `exp(log_scale)`. Within each four the sums do not wait for
    /// the total so far, and they never fall.
    fn accumulate(&mut self, log_scale: f64, weights: &[f64]) {
        let (fours, rest) = weights.as_chunks::<4>();
        let (sums, last_sums) = self.sums[..self.particles].as_chunks_mut::<4>();
        let mut total = 0.0;
        for (sums, &[a, b, c, d]) in sums.iter_mut().zip(fours) {
            *sums = [a, a + b, a + b + c, a + b + c + d].map(|part| total + part);
            total = sums[3];
        }
        for (sum, weight) in last_sums.iter_mut().zip(rest) {
            total += weight;
            *sum = total;
        }
        self.log_scale = log_scale;
    }

    /// Its sums become so many times themselves, plus so many times the `other` weights'.
    pub fn blend(&mut self, times: f64, other: &Self, other_times: f64) {
        for (sum, other) in self.sums.iter_mut().zip(&other.sums) {
            *sum = times * *sum + other_times * other;
        }
        self.log_scale = 0.0;
    }

    pub fn lose_all(&mut self) {
        self.logs_mut().fill(f64::NEG_INFINITY);
        self.sums.fill(0.0);
        (self.log_scale, self.has_survivors) = (f64::NEG_INFINITY, false);
    }
}

/// What puts all the tiles' weights on one scale.
pub struct Scaling {
    /// For each tile, what turns its sums into expected numbers of children.
    pub factors: Vec<f64>,
    pub log_mean_weight: f64,
}

impl Scaling {
    /// Nothing when every weight is 0.
    pub fn of(tiles: &[TileWeights], children: usize) -> Option<Self> {
        let largest = largest_scale(tiles)?;
        let mut factors: Vec<_> =
            tiles.iter().map(|tile| libm::exp(tile.log_scale - largest)).collect();
        let total: f64 = tiles.iter().zip(&factors).map(|(tile, scale)| scale * tile.total()).sum();
        let per_weight = children as f64 / total;
        factors.iter_mut().for_each(|factor| *factor *= per_weight);
        Some(Self { factors, log_mean_weight: largest - libm::log(per_weight) })
    }
}

/// The square of the weights' sum, over the sum of their squares.
pub fn effective_size(tiles: &[TileWeights]) -> f64 {
    let largest = largest_scale(tiles).unwrap_or(0.0);
    let (mut total, mut squares) = (0.0, 0.0);
    for tile in tiles {
        let (scale, mut before) = (libm::exp(tile.log_scale - largest), 0.0);
        for &sum in tile.sums() {
            let weight = scale * (sum - before);
            (total, squares, before) = (total + weight, squares + weight * weight, sum);
        }
    }
    total * total / squares
}

/// Nothing when every weight is 0.
fn largest_scale(tiles: &[TileWeights]) -> Option<f64> {
    tiles
        .iter()
        .map(|tile| tile.log_scale)
        .reduce(f64::max)
        .filter(|&scale| scale > f64::NEG_INFINITY)
}
