use super::weights::{Scaling, TileWeights};
use crate::column::TILE;
use crate::simd::ROUNDER;

/// Systematic resampling, with `offset` uniform on (0, 1).
pub fn systematic(tiles: &[TileWeights], scaling: &Scaling, offset: f64, ancestors: &mut [u32]) {
    let scales = &scaling.factors;
    // Each particle marks the slot of its first child. One with no children is overwritten by the
    // next, and the latest mark fills the slots between marks, all without a branch to mispredict.
    ancestors.fill(0);
    let last_tile = scales.iter().rposition(|&scale| scale > 0.0).unwrap_or(0);
    let (mut first_particle, mut before) = (0, offset - 0.5);
    let mut ends = [0; TILE];
    for (index, (tile, &scale)) in tiles.iter().zip(scales).enumerate().take(last_tile + 1) {
        let whole = tile.total();
        for (end, sum) in ends.iter_mut().zip(tile.sums()) {
            *end = (before + scale * sum + ROUNDER).to_bits() as u32;
        }
        // Rounding must not leave a last slot to the weightless particles that may follow.
        let marks = match index == last_tile {
            true => tile.sums().partition_point(|&sum| sum < whole),
            false => tile.sums().len(),
        };
        for (next, &end) in (first_particle + 1..).zip(&ends[..marks]) {
            if let Some(slot) = ancestors.get_mut(end as usize) {
                *slot = next;
            }
        }
        first_particle += tile.sums().len() as u32;
        before += scale * whole;
    }
    let mut latest = 0;
    for ancestor in ancestors.iter_mut() {
        latest = std::hint::select_unpredictable(*ancestor != 0, *ancestor, latest);
        *ancestor = latest;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn resample(tiles: &[(f64, &[f64])], offset: f64) -> (Option<f64>, Vec<u32>) {
        let mut ancestors = vec![9; tiles.iter().map(|(_, sums)| sums.len()).sum()];
        let tiles: Vec<_> =
            tiles.iter().map(|&(log_scale, sums)| TileWeights::of_sums(log_scale, sums)).collect();
        let log_mean = Scaling::of(&tiles, ancestors.len()).map(|scaling| {
            systematic(&tiles, &scaling, offset, &mut ancestors);
            scaling.log_mean_weight
        });
        (log_mean, ancestors)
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
