//! Resampling in the order of one state (Pitt 2002). Two filters that share their random numbers then
//! give each of them to like particles, and so stay close although their parameters differ.

use super::cloud::Cloud;
use super::weights::{Scaling, TileWeights};
use crate::column::TILE;
use crate::simd::INTEGER_SHIFT;

#[derive(Default)]
pub struct Order {
    state: usize,
    /// Weights are counted in children, as whole numbers with this many bits after the point.
    fraction_bits: u32,
    buckets: Vec<u32>,
    /// For each bucket, the weight in it, and then the weight before it.
    totals: Vec<u64>,
    /// Where each particle's weight begins and ends within its bucket's.
    spans: Vec<[u64; 2]>,
    /// At the slot of each particle's first child, its number counted from 1. The last takes the childless.
    marks: Vec<u32>,
}

impl Order {
    pub fn new(state: usize) -> Self {
        Self { state, ..Self::default() }
    }

    /// As `resample::systematic`. Buckets are near enough, and any order gives an unbiased filter. Nothing
    /// is sorted, since the weight before a particle says where its children go.
    pub fn resample(
        &mut self,
        cloud: &Cloud,
        tiles: &[TileWeights],
        scaling: &Scaling,
        offset: f64,
        ancestors: &mut [u32],
    ) {
        let parents = tiles.iter().map(|tile| tile.sums().len()).sum();
        self.fraction_bits = 51 - ancestors.len().next_power_of_two().ilog2();
        self.buckets.resize(parents, 0);
        self.totals.resize(parents, 0);
        self.spans.resize(parents, [0; 2]);
        self.marks.resize(ancestors.len() + 1, 0);
        let (state, child) = (self.state, (1u64 << self.fraction_bits) as f64);
        self.find_buckets((0..tiles.len()).map(|tile| cloud.column(tile, state)));
        self.fill_buckets(tiles, scaling.factors.iter().map(|factor| factor * child));
        let first = (offset * child) as u64;
        self.totals
            .iter_mut()
            .fold(first, |before, total| before + std::mem::replace(total, before));
        self.mark_first_children();
        let mut latest = 0;
        for (ancestor, &mark) in ancestors.iter_mut().zip(&self.marks) {
            latest = std::hint::select_unpredictable(mark != 0, mark.wrapping_sub(1), latest);
            *ancestor = latest;
        }
    }

    fn find_buckets<'a>(&mut self, tiles: impl Iterator<Item = &'a [f64]> + Clone) {
        let [low, high] = range_of(tiles.clone());
        let last = (self.buckets.len() - 1) as f64;
        let per_width = last / (high - low);
        for (buckets, values) in self.buckets.chunks_mut(TILE).zip(tiles) {
            for (bucket, value) in buckets.iter_mut().zip(values) {
                // A state that has no range, or no finite one, gives NaN here and so the last bucket.
                let place = (value - low) * per_width;
                let place = if place < last { place } else { last };
                *bucket = (if place > 0.0 { place } else { 0.0 } + INTEGER_SHIFT).to_bits() as u32;
            }
        }
    }

    fn fill_buckets(&mut self, tiles: &[TileWeights], scales: impl Iterator<Item = f64>) {
        self.totals.fill(0);
        let parts = self.buckets.chunks(TILE).zip(self.spans.chunks_mut(TILE));
        for ((tile, scale), (buckets, spans)) in tiles.iter().zip(scales).zip(parts) {
            let mut before = 0;
            for ((&sum, &bucket), span) in tile.sums().iter().zip(buckets).zip(spans) {
                // The sums are rounded and not the weights, so that errors do not add up.
                let sum = (scale * sum + INTEGER_SHIFT).to_bits() - INTEGER_SHIFT.to_bits();
                let total = &mut self.totals[bucket as usize];
                *span = [*total, *total + (sum - before)];
                (*total, before) = (span[1], sum);
            }
        }
    }

    fn mark_first_children(&mut self) {
        self.marks.fill(0);
        let nowhere = self.marks.len() - 1;
        for (mark, (&bucket, span)) in (1..).zip(self.buckets.iter().zip(&self.spans)) {
            let before = self.totals[bucket as usize];
            let [first, end] =
                span.map(|weight| ((before + weight) >> self.fraction_bits) as usize);
            self.marks[std::hint::select_unpredictable(first < end, first, nowhere).min(nowhere)] =
                mark;
        }
    }
}

/// In several chains at once, which the compiler makes vectors of.
fn range_of<'a>(tiles: impl Iterator<Item = &'a [f64]>) -> [f64; 2] {
    const CHAINS: usize = 8;
    let (mut lows, mut highs) = ([f64::INFINITY; CHAINS], [f64::NEG_INFINITY; CHAINS]);
    let mut widen = |values: &[f64; CHAINS]| {
        for ((low, high), &value) in lows.iter_mut().zip(&mut highs).zip(values) {
            *low = if *low < value { *low } else { value };
            *high = if *high > value { *high } else { value };
        }
    };
    for values in tiles {
        let (groups, rest) = values.as_chunks();
        groups.iter().for_each(&mut widen);
        rest.iter().for_each(|&value| widen(&[value; CHAINS]));
    }
    [
        lows.into_iter().fold(f64::INFINITY, f64::min),
        highs.into_iter().fold(f64::NEG_INFINITY, f64::max),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Key;

    fn resample(states: &[f64], weights: &[f64], offset: f64) -> (f64, Vec<u32>) {
        let mut cloud = Cloud::new(states.len(), 1);
        cloud.set_column(0, states);
        // Each tile is on a scale of its own.
        let running = |(tile, weights): (usize, &[f64])| -> Vec<f64> {
            let add = |sum: &mut f64, weight: &f64| {
                *sum += weight / libm::exp(tile as f64);
                Some(*sum)
            };
            weights.iter().scan(0.0, add).collect()
        };
        let sums: Vec<_> = weights.chunks(TILE).enumerate().map(running).collect();
        let tiles: Vec<_> = (sums.iter().enumerate())
            .map(|(tile, sums)| TileWeights::of_sums(tile as f64, sums))
            .collect();
        let mut ancestors = vec![u32::MAX; states.len()];
        let scaling = Scaling::of(&tiles, states.len()).unwrap();
        Order::new(0).resample(&cloud, &tiles, &scaling, offset, &mut ancestors);
        (scaling.log_mean_weight, ancestors)
    }

    #[test]
    fn it_is_systematic_resampling_of_the_sorted_particles() {
        const COUNT: usize = 2 * TILE + 13;
        let uniform = |purpose, j| Key::new(purpose).with(j).uniform();
        let states: Vec<_> = (0..COUNT).map(|j| (40.0 * uniform(1, j)).floor()).collect();
        let weights: Vec<_> = (0..COUNT).map(|j| (uniform(2, j) - 0.3).max(0.0).powi(4)).collect();
        let mean = weights.iter().sum::<f64>() / COUNT as f64;
        let mut sorted: Vec<_> = (0..COUNT).collect();
        sorted.sort_by(|&a, &b| states[a].total_cmp(&states[b]));
        for offset in [0.001, 0.37, 0.999] {
            let (mut expected, mut children) = (Vec::new(), offset);
            for &particle in &sorted {
                children += weights[particle] / mean;
                expected.resize(children as usize, particle as u32);
            }
            let (log_mean, ancestors) = resample(&states, &weights, offset);
            assert!((log_mean - mean.ln()).abs() < 1e-12);
            assert_eq!(ancestors, expected);
        }
    }

    #[test]
    fn only_particles_with_weight_have_children_whatever_the_states_and_offset() {
        let inf = f64::INFINITY;
        for states in [[2.0; 5], [1.0, inf, 3.0, -inf, 0.0], [5.0, 4.0, 3.0, 2.0, 1.0], [inf; 5]] {
            for offset in [f64::EPSILON / 2.0, 1.0 - f64::EPSILON / 2.0] {
                for weight in (1..200).map(|k| f64::from(k) / 199.0) {
                    let (_, ancestors) = resample(&states, &[0.0, 1.0, 0.0, weight, 0.0], offset);
                    assert!(ancestors.iter().all(|ancestor| [1, 3].contains(ancestor)));
                }
            }
        }
    }
}
