//! Resampling in the order of one state (Pitt 2002). Two filters that share their random numbers then
//! give each of them to like particles, and so stay close although their parameters differ.

use super::cloud::Cloud;
use super::resample::{self, TileWeights};
use crate::column::TILE;

pub struct Order {
    state: usize,
    buckets: Vec<u32>,
    /// For each bucket, the next free place in the order.
    places: Vec<u32>,
    particles: Vec<u32>,
    sums: Vec<f64>,
}

impl Order {
    pub fn new(state: usize, particles: usize) -> Self {
        let zeros = || vec![0; particles];
        Self {
            state,
            buckets: zeros(),
            places: zeros(),
            particles: zeros(),
            sums: vec![0.0; particles],
        }
    }

    /// As `resample::systematic`. A bucket sort is near enough, and any order gives an unbiased filter.
    pub fn resample(
        &mut self,
        cloud: &Cloud,
        tiles: &[TileWeights],
        offset: f64,
        ancestors: &mut [u32],
    ) -> Option<f64> {
        let largest = resample::largest_scale(tiles)?;
        let values = || (0..tiles.len()).map(|tile| cloud.column(tile, self.state));
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for &value in values().flatten() {
            (low, high) =
                (if value < low { value } else { low }, if value > high { value } else { high });
        }
        let last = self.places.len() as u32 - 1;
        let per_width = f64::from(last) / (high - low);
        for (buckets, values) in self.buckets.chunks_mut(TILE).zip(values()) {
            for (bucket, value) in buckets.iter_mut().zip(values) {
                *bucket = (((value - low) * per_width) as u32).min(last);
            }
        }
        self.places.fill(0);
        self.buckets.iter().for_each(|&bucket| self.places[bucket as usize] += 1);
        self.places.iter_mut().fold(0, |first, place| first + std::mem::replace(place, first));

        for (index, (tile, buckets)) in tiles.iter().zip(self.buckets.chunks(TILE)).enumerate() {
            let (scale, mut before) = (libm::exp(tile.log_scale - largest), 0.0);
            for (particle, (&sum, &bucket)) in
                ((index * TILE) as u32..).zip(tile.sums.iter().zip(buckets))
            {
                let place = &mut self.places[bucket as usize];
                self.particles[*place as usize] = particle;
                self.sums[*place as usize] = scale * (sum - before);
                (*place, before) = (*place + 1, sum);
            }
        }
        for sums in self.sums.chunks_mut(TILE) {
            sums.iter_mut().fold(0.0, |total, sum| {
                *sum += total;
                *sum
            });
        }
        let weigh =
            |sums: &[f64]| if sums[sums.len() - 1] > 0.0 { largest } else { f64::NEG_INFINITY };
        let ordered: Vec<_> = self
            .sums
            .chunks(TILE)
            .map(|sums| TileWeights { log_scale: weigh(sums), sums })
            .collect();
        let log_mean_weight = resample::systematic(&ordered, offset, ancestors)?;
        ancestors.iter_mut().for_each(|ancestor| *ancestor = self.particles[*ancestor as usize]);
        Some(log_mean_weight)
    }
}
