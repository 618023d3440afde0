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
        let widened = |[low, high]: [f64; 2], &drawn: &f64| [low.min(drawn), high.max(drawn)];
        let none = [f64::INFINITY, f64::NEG_INFINITY];
        let draws = self.predict(scene, observation)?;
        Ok(draws.iter().map(|column| column.iter().fold(none, widened)).collect())
    }

    /// For each observed column, a draw from each particle as it was before it was weighed.
    pub fn predict(&self, scene: Scene, observation: usize) -> Result<Vec<Vec<f64>>, Halt> {
        let emit = &scene.program.emit;
        let all: Vec<_> = (0..self.ancestors.len() as u32).collect();
        let mut draws = vec![vec![0.0; all.len()]; emit.outputs.len()];
        self.workers.with_machine(|machine| {
            for tile in 0..all.len().div_ceil(TILE) {
                let particles = self.cloud.load_tile(machine, scene.program, &all, tile);
                machine.reseed(scene.key.with(scene.unit.times.len() + observation), tile);
                machine.observe(emit, scene, observation)?;
                for (column, &output) in draws.iter_mut().zip(&emit.outputs) {
                    machine.register(output).copy_to(&mut column[tile * TILE..][..particles]);
                }
            }
            Ok(draws)
        })
    }
}
