use crate::column::TILE;
use crate::simd::ROUNDER;

/// A tile's weights, as running sums that are all to be multiplied by `exp(log_scale)`.
pub struct TileWeights<'a> {
    pub log_scale: f64,
    pub sums: &'a [f64],
}

impl TileWeights<'_> {
    pub fn total(&self) -> f64 {
        self.sums[self.sums.len() - 1]
    }
}

pub struct Scaling {
    /// For each tile, what turns its weights into expected numbers of children.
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

/// Systematic resampling, with `offset` uniform on (0, 1). Returns the logarithm of the mean weight,
/// or nothing when every weight is 0.
pub fn systematic(tiles: &[TileWeights], offset: f64, ancestors: &mut [u32]) -> Option<f64> {
    let Scaling { factors: scales, log_mean_weight } = Scaling::of(tiles, ancestors.len())?;

    // Each particle marks the slot of its first child. One with no children is overwritten by the
    // next, and the latest mark fills the slots between marks, all without a branch to mispredict.
    ancestors.fill(0);
    let last_tile = scales.iter().rposition(|&scale| scale > 0.0)?;
    let (mut first_particle, mut before) = (0, offset - 0.5);
    let mut ends = [0; TILE];
    for (index, (tile, &scale)) in tiles.iter().zip(&scales).enumerate().take(last_tile + 1) {
        let whole = tile.total();
        for (end, sum) in ends.iter_mut().zip(tile.sums) {
            *end = (before + scale * sum + ROUNDER).to_bits() as u32;
        }
        // Rounding must not leave a last slot to the weightless particles that may follow.
        let marks = match index == last_tile {
            true => tile.sums.partition_point(|&sum| sum < whole),
            false => tile.sums.len(),
        };
        for (next, &end) in (first_particle + 1..).zip(&ends[..marks]) {
            if let Some(slot) = ancestors.get_mut(end as usize) {
                *slot = next;
            }
        }
        first_particle += tile.sums.len() as u32;
        before += scale * whole;
    }
    let mut latest = 0;
    for ancestor in ancestors.iter_mut() {
        latest = std::hint::select_unpredictable(*ancestor != 0, *ancestor, latest);
        *ancestor = latest;
    }
    Some(log_mean_weight)
}

/// Nothing when every weight is 0.
fn largest_scale(tiles: &[TileWeights]) -> Option<f64> {
    tiles
        .iter()
        .map(|tile| tile.log_scale)
        .reduce(f64::max)
        .filter(|&scale| scale > f64::NEG_INFINITY)
}

/// The square of the weights' sum, over the sum of their squares.
pub fn effective_size(tiles: &[TileWeights]) -> f64 {
    let largest = largest_scale(tiles).unwrap_or(0.0);
    let (mut total, mut squares) = (0.0, 0.0);
    for tile in tiles {
        let (scale, mut before) = (libm::exp(tile.log_scale - largest), 0.0);
        for &sum in tile.sums {
            let weight = scale * (sum - before);
            (total, squares, before) = (total + weight, squares + weight * weight, sum);
        }
    }
    total * total / squares
}

#[cfg(test)]
mod tests {
    use super::*;

    fn resample(tiles: &[(f64, &[f64])], offset: f64) -> (Option<f64>, Vec<u32>) {
        let mut ancestors = vec![9; tiles.iter().map(|(_, sums)| sums.len()).sum()];
        let tiles: Vec<_> =
            tiles.iter().map(|&(log_scale, sums)| TileWeights { log_scale, sums }).collect();
        (systematic(&tiles, offset, &mut ancestors), ancestors)
    }

    #[test]
    fn children_average_the_expected_number_and_stay_within_one_of_it() {
        // Weights 0, 1, 0.2 and, at half scale, 0, 1, 0.6, 0.
        let tiles: [(f64, &[f64]); 2] =
            [(-900.0, &[0.0, 1.0, 1.2]), (-900.0 - 2f64.ln(), &[0.0, 1.0, 1.6, 1.6])];
        let expected = [0.0, 3.5, 0.7, 0.0, 1.75, 1.05, 0.0];
        let mut means = [0.0; 7];
        for step in 0..1000 {
            let (log_mean, ancestors) = resample(&tiles, (f64::from(step) + 0.5) / 1000.0);
            assert!((log_mean.unwrap() - (-900.0 + (2f64 / 7.0).ln())).abs() < 1e-12);
            for (particle, mean) in means.iter_mut().enumerate() {
                let children = ancestors.iter().filter(|&&a| a as usize == particle).count() as f64;
                assert!((children - expected[particle]).abs() < 1.0);
                *mean += children / 1000.0;
            }
        }
        assert!(means.iter().zip(expected).all(|(mean, exact)| (mean - exact).abs() < 1e-9));
    }

    #[test]
    fn weightless_particles_have_no_children_at_extreme_offsets() {
        let dead = (f64::NEG_INFINITY, &[0.0, 0.0][..]);
        for offset in [f64::EPSILON / 2.0, 1.0 - f64::EPSILON / 2.0] {
            for weight in (1..200).map(|k| f64::from(k) / 199.0) {
                let sums = [0.0, 1.0, 1.0 + weight, 1.0 + weight];
                let (_, ancestors) = resample(&[dead, (0.0, &sums), dead], offset);
                assert!(
                    ancestors.iter().all(|ancestor| [3, 4].contains(ancestor)),
                    "{ancestors:?}"
                );
            }
        }
    }

    #[test]
    fn no_weight_at_all_gives_nothing() {
        assert_eq!(resample(&[(f64::NEG_INFINITY, &[0.0, 0.0])], 0.5).0, None);
    }
}
