//! What the jobs read from a filter's particles, once they have been resampled. Without a guide they then count
//! alike, as a sample given the past alone.

use super::Filter;
use crate::column::TILE;
use crate::fault::Halt;
use crate::machine::Scene;
use crate::program::Routine;
use arrayvec::ArrayVec;

/// Means are only wanted as averages over many observations, so a few particles are enough for each.
const MEAN_SAMPLE: usize = 64;

impl Filter<'_> {
    /// Which particle each one was copied from after the last leg.
    pub fn ancestors(&self) -> &[u32] {
        assert!(self.scaling.is_none(), "particles that carry weights are not a sample");
        &self.ancestors
    }

    /// Copies out the resampled particles' parameters.
    pub fn get_parameters<'c>(&self, columns: impl Iterator<Item = &'c mut [f64]>) {
        for (index, values) in columns.enumerate() {
            self.cloud.gather(self.states + index, self.ancestors(), values);
        }
    }

    /// Adds each parameter's mean, over an even sample of the resampled particles, to its sum.
    pub fn add_parameter_means(&self, sums: &mut [f64]) {
        let stride = self.ancestors().len().div_ceil(MEAN_SAMPLE);
        let sample = self.ancestors().iter().skip(stride / 2).step_by(stride);
        let places: ArrayVec<_, MEAN_SAMPLE> =
            sample.map(|&particle| self.cloud.place(particle)).collect();
        let (mut values, count) = ([0.0; MEAN_SAMPLE], places.len());
        for (index, sum) in sums.iter_mut().enumerate() {
            self.cloud.gather_at(self.states + index, places.iter().copied(), &mut values);
            *sum += values[..count].iter().sum::<f64>() / count as f64;
        }
    }

    /// Runs a routine on the resampled particles, and copies out each of its outputs in turn.
    pub fn evaluate(
        &self,
        routine: &Routine,
        scene: Scene,
        observation: usize,
        outputs: &mut [f64],
    ) -> Result<(), Halt> {
        let all = self.ancestors().len();
        self.workers.with_machine(|machine| {
            for tile in 0..all.div_ceil(TILE) {
                let particles =
                    self.cloud.load_tile(machine, scene.program, self.ancestors(), tile);
                machine.observe(routine, scene, observation)?;
                for (values, &output) in outputs.chunks_mut(all).zip(&routine.outputs) {
                    machine.register(output).copy_to(&mut values[tile * TILE..][..particles]);
                }
            }
            Ok(())
        })
    }

    /// The resampled particles' states, one state after another.
    pub fn copy_states(&self) -> Vec<f64> {
        let mut states = vec![0.0; self.states * self.ancestors().len()];
        for (state, values) in states.chunks_mut(self.ancestors().len()).enumerate() {
            self.cloud.gather(state, self.ancestors(), values);
        }
        states
    }
}
