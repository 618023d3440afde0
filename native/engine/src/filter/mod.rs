//! The bootstrap particle filter, one observation at a time. Particles may carry parameters, which
//! makes it the inner loop of the iterated filter too.

mod cloud;
mod lineage;
mod order;
mod resample;

use crate::column::TILE;
use crate::fault::{Cause, Fault, Halt, Losses};
use crate::machine::{Machine, Scene, Survivable};
use crate::program::{Program, Routine};
use crate::random::Purpose;
use crate::workers::Workers;
use arrayvec::ArrayVec;
use cloud::Cloud;
pub use lineage::Lineage;
pub use order::Order;
use resample::TileWeights;
use serde::Deserialize;

/// Means are only wanted as averages over many observations, so a few particles are enough for each.
const MEAN_SAMPLE: usize = 64;

/// What a filter goes on past.
#[derive(Clone, Copy, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub enum Tolerance {
    Nothing,
    /// A particle that fails a check has no weight. The fault stands only if it leaves none.
    Faults,
}

/// A normal step for one of the swarm's parameters.
#[derive(Clone, Copy)]
pub struct Perturbation {
    pub sd: f64,
    pub bounds: [f64; 2],
}

/// A member of a simplex that keeps its share while the others walk. Each is a column of the swarm.
#[derive(Deserialize)]
pub struct Tether {
    pub column: usize,
    pub others: Vec<usize>,
}

pub struct Filter<'a> {
    workers: &'a Workers,
    states: usize,
    /// The particles as last weighed. Resampling only sets `ancestors`; a tile fetches its own
    /// particles through them when it next runs.
    cloud: Cloud,
    next: Cloud,
    ancestors: Vec<u32>,
    /// Each tile's largest log weight.
    log_scales: Vec<f64>,
    tolerance: Tolerance,
    pub losses: Option<Losses>,
    pub order: Option<Order>,
    pub tether: Option<&'a Tether>,
}

/// What came of moving one tile on to an observation.
struct Weighed {
    log_scale: f64,
    losses: Option<Losses>,
}

impl<'a> Filter<'a> {
    pub fn new(
        workers: &'a Workers,
        program: &Program,
        particles: usize,
        tolerance: Tolerance,
    ) -> Self {
        let cloud = || Cloud::new(particles, program.carried_columns());
        let ancestors = (0..particles as u32).collect();
        Self {
            workers,
            states: program.states,
            cloud: cloud(),
            next: cloud(),
            ancestors,
            log_scales: Vec::new(),
            tolerance,
            losses: None,
            order: None,
            tether: None,
        }
    }

    /// Gives the particles their parameters, a column at a time, ahead of a unit's first observation.
    pub fn set_parameters<'c>(&mut self, columns: impl Iterator<Item = &'c [f64]>) {
        for (index, values) in columns.enumerate() {
            self.cloud.set_column(self.states + index, values);
        }
        self.keep_every_particle();
    }

    /// Copies out the resampled particles' parameters.
    pub fn get_parameters<'c>(&self, columns: impl Iterator<Item = &'c mut [f64]>) {
        for (index, values) in columns.enumerate() {
            self.cloud.gather(self.states + index, &self.ancestors, values);
        }
    }

    /// Adds each parameter's mean, over an even sample of the resampled particles, to its sum.
    pub fn add_parameter_means(&self, sums: &mut [f64]) {
        let stride = self.ancestors.len().div_ceil(MEAN_SAMPLE);
        let sample = self.ancestors.iter().skip(stride / 2).step_by(stride);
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
        let all = self.ancestors.len();
        self.workers.with_machine(|machine| {
            for tile in 0..all.div_ceil(TILE) {
                let particles =
                    load_tile(machine, scene.program, &self.cloud, &self.ancestors, tile);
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
        let mut states = vec![0.0; self.states * self.ancestors.len()];
        for (state, values) in states.chunks_mut(self.ancestors.len()).enumerate() {
            self.cloud.gather(state, &self.ancestors, values);
        }
        states
    }

    /// The effective sample size of the last weights.
    pub fn effective_size(&self) -> f64 {
        resample::effective_size(&weights_of(&self.cloud, &self.log_scales))
    }

    /// Which particle each one was copied from at the last observation.
    pub fn ancestors(&self) -> &[u32] {
        &self.ancestors
    }

    /// Perturbs, predicts, weighs and resamples. Returns the conditional log-likelihood, or nothing
    /// if no particle explains the observation. As in pomp, they then pass through it unweighted.
    pub fn assimilate(
        &mut self,
        scene: Scene,
        observation: usize,
        perturbations: &[Perturbation],
    ) -> Result<Option<f64>, Halt> {
        let weighed = self.predict_and_weigh(scene, observation, perturbations)?;
        self.log_scales = weighed.iter().map(|tile| tile.log_scale).collect();
        let (mut losses, mut living) = (None, Vec::new());
        for (tile, Weighed { losses: own, .. }) in weighed.into_iter().enumerate() {
            let particles = (tile * TILE..self.ancestors.len()).take(TILE);
            if own.as_ref().is_none_or(|own| own.particles < particles.len() as f64) {
                living.push(particles);
            }
            Losses::add(&mut losses, own);
        }
        match losses {
            Some(Losses { first, .. }) if living.is_empty() => return Err(first.into()),
            None if !scene.unit.is_weighed(scene.program, observation) => {
                self.keep_every_particle();
                return Ok(Some(0.0));
            }
            losses => Losses::add(&mut self.losses, losses),
        }
        let tiles = weights_of(&self.cloud, &self.log_scales);
        let offset = scene.key.with(observation).serving(Purpose::Resampling).uniform();
        let resampled = match &mut self.order {
            Some(order) => order.resample(&self.cloud, &tiles, offset, &mut self.ancestors),
            None => resample::systematic(&tiles, offset, &mut self.ancestors),
        };
        if resampled.is_some() {
            return Ok(resampled);
        }
        for (ancestor, particle) in
            self.ancestors.iter_mut().zip(living.into_iter().flatten().cycle())
        {
            *ancestor = particle as u32;
        }
        Ok(None)
    }

    /// The same with no perturbations, where an observation that no particle explains is a fault.
    pub fn assimilate_or_fail(&mut self, scene: Scene, observation: usize) -> Result<f64, Halt> {
        if let Some(loglik) = self.assimilate(scene, observation, &[])? {
            return Ok(loglik);
        }
        let predicted = self.predicted_ranges(scene, observation)?;
        let cause = Cause::ImpossibleObservation { observation, predicted };
        Err(Fault { unit: scene.unit.name.clone(), time: scene.unit.times[observation], cause }
            .into())
    }

    fn keep_every_particle(&mut self) {
        self.ancestors.iter_mut().zip(0..).for_each(|(ancestor, particle)| *ancestor = particle);
    }

    fn predict_and_weigh(
        &mut self,
        scene: Scene,
        observation: usize,
        perturbations: &[Perturbation],
    ) -> Result<Vec<Weighed>, Halt> {
        let allows_losses = self.tolerance == Tolerance::Faults;
        let (tiles, chunk) = self.next.tiles_mut();
        let results = self.workers.map_tiles(tiles, chunk, |machine, tile, columns| {
            scene.control.check()?;
            let particles = load_tile(machine, scene.program, &self.cloud, &self.ancestors, tile);
            if allows_losses {
                machine.allow_losses(Survivable::FailedChecks);
            }
            machine.reseed(scene, observation, tile);
            perturb(machine, self.states, perturbations, self.tether);
            let (carried, weight_sums) = columns.split_at_mut(columns.len() - TILE);
            let result = machine.advance(scene, observation).and_then(|()| {
                for (register, column) in carried.chunks_mut(TILE).enumerate() {
                    machine.register(register).copy_to(&mut column[..particles]);
                }
                machine.weigh(scene, observation, &mut weight_sums[..particles])
            });
            let lost = machine.take_lost();
            match result {
                Ok(log_scale) => {
                    let count = || (0..particles).filter(|&j| lost.particles.has(j)).count() as f64;
                    let losses = lost.first.map(|first| Losses { particles: count(), first });
                    Ok(Weighed { log_scale, losses })
                }
                Err(Halt::Fault(fault))
                    if allows_losses && matches!(fault.cause, Cause::FailedCheck { .. }) =>
                {
                    weight_sums.fill(0.0);
                    let first = lost.first.unwrap_or(*fault);
                    let losses = Some(Losses { particles: particles as f64, first });
                    Ok(Weighed { log_scale: f64::NEG_INFINITY, losses })
                }
                Err(halt) => Err(halt),
            }
        });
        std::mem::swap(&mut self.cloud, &mut self.next);
        results.into_iter().collect()
    }

    /// The least and the most that the particles draw for each observed column.
    fn predicted_ranges(
        &mut self,
        scene: Scene,
        observation: usize,
    ) -> Result<Vec<[f64; 2]>, Halt> {
        let emit = &scene.program.emit;
        let mut ranges = vec![[f64::INFINITY, f64::NEG_INFINITY]; emit.outputs.len()];
        self.workers.with_machine(|machine| {
            for tile in 0..self.ancestors.len().div_ceil(TILE) {
                let particles =
                    load_tile(machine, scene.program, &self.cloud, &self.ancestors, tile);
                machine.reseed(scene, scene.unit.times.len(), tile);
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

fn weights_of<'c>(cloud: &'c Cloud, log_scales: &[f64]) -> Vec<TileWeights<'c>> {
    (log_scales.iter().enumerate())
        .map(|(tile, &log_scale)| TileWeights { log_scale, sums: cloud.weight_sums(tile) })
        .collect()
}

/// The swarm's columns are the registers from `first` on.
fn perturb(machine: &mut Machine, first: usize, steps: &[Perturbation], tether: Option<&Tether>) {
    let tether = tether.filter(|tether| tether.others.iter().any(|&other| steps[other].sd > 0.0));
    let follow = |machine: &mut Machine, sign: f64| {
        if let Some(Tether { column, others }) = tether {
            machine.add_log_total(first + column, others.iter().map(|other| first + other), sign);
        }
    };
    follow(machine, -1.0);
    for (index, step) in steps.iter().enumerate().filter(|(_, step)| step.sd > 0.0) {
        machine.perturb(first + index, step.sd, step.bounds);
    }
    follow(machine, 1.0);
}

/// Fetches a tile's particles into the machine, and returns how many there are.
fn load_tile(
    machine: &mut Machine,
    program: &Program,
    cloud: &Cloud,
    ancestors: &[u32],
    tile: usize,
) -> usize {
    let ancestors = &ancestors[tile * TILE..ancestors.len().min((tile + 1) * TILE)];
    let mut places = [0; TILE];
    places.iter_mut().zip(ancestors).for_each(|(place, &ancestor)| *place = cloud.place(ancestor));
    machine.begin_tile(program, ancestors.len());
    machine.load_first(program.carried_columns(), |columns| {
        cloud.gather_columns(&places[..ancestors.len()], columns);
    });
    ancestors.len()
}
