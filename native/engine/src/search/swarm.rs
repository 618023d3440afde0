use crate::column::TILE;
use crate::control::Control;
use crate::fault::Halt;
use crate::machine::{Machine, Scene};
use crate::panel::Model;
use crate::random::Key;
use crate::workers::Workers;
use std::iter::repeat_n;

/// Every particle's parameters on the estimation scale, in columns: the shared ones, then each unit's.
pub struct Swarm {
    values: Vec<f64>,
    particles: usize,
    shared_len: usize,
    specific_len: usize,
}

impl Swarm {
    /// `start` is a whole swarm, or a point to be copied.
    pub fn new(model: &Model, particles: usize, start: Vec<f64>) -> Self {
        let shared_len = model.program.shared * particles;
        let specific_len = model.program.specific * particles;
        let values = if start.len() == shared_len + model.units.len() * specific_len {
            start
        } else {
            let mut values = Vec::with_capacity(start.len() * particles);
            values.extend(start.iter().flat_map(|&value| repeat_n(value, particles)));
            values
        };
        Self { values, particles, shared_len, specific_len }
    }

    pub fn particles(&self) -> usize {
        self.particles
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The shared columns, then the unit's own.
    pub fn columns(&self, unit: usize) -> impl Iterator<Item = &[f64]> {
        let (shared, specific) = self.values.split_at(self.shared_len);
        let own = &specific[unit * self.specific_len..][..self.specific_len];
        shared.chunks(self.particles).chain(own.chunks(self.particles))
    }

    pub fn columns_mut(&mut self, unit: usize) -> impl Iterator<Item = &mut [f64]> {
        let (shared, specific) = self.values.split_at_mut(self.shared_len);
        let own = &mut specific[unit * self.specific_len..][..self.specific_len];
        shared.chunks_mut(self.particles).chain(own.chunks_mut(self.particles))
    }

    pub fn reorder_specific(&mut self, unit: usize, ancestors: &[u32]) {
        let shared = self.shared_len / self.particles;
        for column in self.columns_mut(unit).skip(shared) {
            let reordered: Vec<_> =
                ancestors.iter().map(|&parent| column[parent as usize]).collect();
            column.copy_from_slice(&reordered);
        }
    }

    /// The mean of each column on its natural scale.
    pub fn natural_means(
        &self,
        model: &Model,
        workers: &Workers,
        control: &Control,
    ) -> Result<Vec<f64>, Halt> {
        let program = &model.program;
        let mut means = Vec::with_capacity(self.values.len() / self.particles);
        for (u, unit) in model.units.iter().enumerate() {
            control.check()?;
            let scene = Scene { program, unit, inputs: &[], key: Key::new(0), control };
            let summaries = workers.with_machine(|machine| self.summarise(machine, scene, u))?;
            means.extend(summaries.iter().map(|summary| summary.mean(self.particles)));
        }
        Ok(means)
    }

    /// Of the unit's own columns, and for the first unit of the shared ones too.
    fn summarise(
        &self,
        machine: &mut Machine,
        scene: Scene,
        unit: usize,
    ) -> Result<Vec<Summary>, Halt> {
        let program = scene.program;
        let outputs = &program.natural.outputs[if unit == 0 { 0 } else { program.shared }..];
        let (mut summaries, mut values) = (vec![Summary::EMPTY; outputs.len()], [0.0; TILE]);
        for first in (0..self.particles).step_by(TILE) {
            let tile = first..self.particles.min(first + TILE);
            machine.begin_tile(program, tile.len());
            for (index, column) in self.columns(unit).enumerate() {
                machine.load(program.states + index, |lanes| {
                    lanes.copy_from_slice(&column[tile.clone()])
                });
            }
            machine.observe(&program.natural, scene, 0)?;
            for (summary, &output) in summaries.iter_mut().zip(outputs) {
                machine.register(output).copy_to(&mut values[..tile.len()]);
                *summary = values[..tile.len()].iter().fold(*summary, Summary::with);
            }
        }
        Ok(summaries)
    }
}

#[derive(Clone, Copy)]
struct Summary {
    sum: f64,
    least: f64,
    most: f64,
}

impl Summary {
    const EMPTY: Self = Self { sum: 0.0, least: f64::INFINITY, most: f64::NEG_INFINITY };

    fn with(self, &value: &f64) -> Self {
        // A NaN shows in the sum, so plain comparisons serve.
        Self {
            sum: self.sum + value,
            least: if value < self.least { value } else { self.least },
            most: if value > self.most { value } else { self.most },
        }
    }

    /// Rounding in the sum must not carry the mean out of the parameter's domain.
    fn mean(&self, count: usize) -> f64 {
        let mean = self.sum / count as f64;
        if mean.is_nan() { mean } else { mean.clamp(self.least, self.most) }
    }
}
