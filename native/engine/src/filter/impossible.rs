//! An observation that no particle explains: going on past it, or saying what was predicted instead.

use super::Filter;
use crate::column::TILE;
use crate::fault::{Cause, Fault, Halt};
use crate::machine::Scene;

impl Filter<'_> {
    /// As in pomp, the particles go on with equal weights. Tiles that faults have spared fill in for the rest.
    pub(super) fn pass_unweighted(&mut self) {
        let spared = self.weights.iter().enumerate().filter(|(_, tile)| tile.has_survivors);
        let particles = spared.flat_map(|(index, tile)| (index * TILE..).take(tile.sums().len()));
        for (ancestor, particle) in self.ancestors.iter_mut().zip(particles.cycle()) {
            *ancestor = particle as u32;
        }
    }

    /// `assimilate` with no perturbations, where an observation that no particle explains is a fault.
    pub fn assimilate_or_fail(&mut self, scene: Scene, observation: usize) -> Result<f64, Halt> {
        if let Some(loglik) = self.assimilate(scene, observation, &[])? {
            return Ok(loglik);
        }
        let predicted = self.predicted_ranges(scene, observation)?;
        let cause = Cause::ImpossibleObservation { observation, predicted };
        Err(Fault { unit: scene.unit.name.clone(), time: scene.unit.times[observation], cause }
            .into())
    }

    /// The least and the most that the particles draw for each observed column.
    fn predicted_ranges(&self, scene: Scene, observation: usize) -> Result<Vec<[f64; 2]>, Halt> {
        let emit = &scene.program.emit;
        let mut ranges = vec![[f64::INFINITY, f64::NEG_INFINITY]; emit.outputs.len()];
        self.workers.with_machine(|machine| {
            for tile in 0..self.ancestors.len().div_ceil(TILE) {
                let particles = self.cloud.load_tile(machine, scene.program, &self.ancestors, tile);
                machine.reseed(scene.key.with(scene.unit.times.len()), tile);
                machine.observe(emit, scene, observation)?;
                for ([low, high], &output) in ranges.iter_mut().zip(&emit.outputs) {
                    for drawn in (0..particles).map(|j| machine.register(output).get(j)) {
                        (*low, *high) = (low.min(drawn), high.max(drawn));
                    }
                }
            }
            Ok(ranges)
        })
    }
}
