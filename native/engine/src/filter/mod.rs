//! The particle filter: move, weigh, resample. Particles may carry parameters, which makes it the
//! inner loop of the iterated filter too.

mod cloud;
mod impossible;
mod lineage;
mod order;
mod pass;
mod perturbation;
mod readout;
mod resample;
#[cfg(test)]
mod tests;
mod weights;

use crate::column::TILE;
use crate::fault::{Halt, Losses};
use crate::machine::{Leg, Machine, Scene};
use crate::program::Program;
use crate::random::Purpose;
use crate::workers::Workers;
use cloud::Cloud;
pub use lineage::Lineage;
pub use order::Order;
use pass::Pass;
pub use perturbation::{Perturbation, Tether};
use serde::Deserialize;
use weights::{Scaling, TileWeights};

/// What a filter goes on past.
#[derive(Clone, Copy, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub enum Tolerance {
    Nothing,
    /// A particle that fails a check has no weight. The fault stands only if it leaves none.
    Faults,
}

/// Finite terms to add to a tile's log weights, from the states in the machine's first registers.
pub trait Twist: Sync {
    /// At the start of a leg, before any state is reset. A unit's first leg has no states yet.
    fn before(&self, machine: &Machine, log_weights: &mut [f64]);
    /// At its end.
    fn after(&self, machine: &Machine, log_weights: &mut [f64]);
}

pub struct Filter<'a> {
    workers: &'a Workers,
    states: usize,
    /// The particles as last weighed. Resampling only sets `ancestors`; a tile fetches its own
    /// particles through them when it next runs.
    cloud: Cloud,
    next: Cloud,
    ancestors: Vec<u32>,
    weights: Vec<TileWeights>,
    /// Present while the weights are in force. Without it, all particles count alike.
    scaling: Option<Scaling>,
    tolerance: Tolerance,
    /// Carries the weights past a time at which nothing is observed, so that losing a particle there
    /// does not put a filter out of step with one that shares its random numbers. The particles
    /// cannot then be read out.
    pub carries_over_gaps: bool,
    pub losses: Option<Losses>,
    pub order: Option<Order>,
    pub tether: Option<&'a Tether>,
}

impl<'a> Filter<'a> {
    pub fn new(
        workers: &'a Workers,
        program: &Program,
        particles: usize,
        tolerance: Tolerance,
    ) -> Self {
        let cloud = || Cloud::new(particles, program.carried_columns());
        let sizes = (0..particles).step_by(TILE).map(|first| TILE.min(particles - first));
        Self {
            workers,
            states: program.states,
            cloud: cloud(),
            next: cloud(),
            ancestors: (0..particles as u32).collect(),
            weights: sizes.map(TileWeights::new).collect(),
            scaling: None,
            tolerance,
            carries_over_gaps: false,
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
        self.scaling = None;
        self.keep_every_particle();
    }

    /// The bootstrap filter's round for one observation. Returns what `move_and_weigh` does.
    pub fn assimilate(
        &mut self,
        scene: Scene,
        observation: usize,
        perturbations: &[Perturbation],
    ) -> Result<Option<f64>, Halt> {
        let leg = Leg::whole(scene, observation);
        let loglik = self.move_and_weigh(scene, leg, perturbations, None)?;
        if leg.is_weighed(scene) || !self.carries_over_gaps || self.is_depleted() {
            self.resample(scene, leg);
        }
        Ok(loglik)
    }

    /// Moves the particles along a leg, and multiplies their weights by the twist and by the density of
    /// any observation at its end. The weights are carried from call to call until `resample`.
    ///
    /// Returns the logarithm of the factor by which the mean weight grew, which with no twist is the
    /// conditional log-likelihood; or nothing if no particle explains the observation.
    pub fn move_and_weigh(
        &mut self,
        scene: Scene,
        leg: Leg,
        perturbations: &[Perturbation],
        twist: Option<&dyn Twist>,
    ) -> Result<Option<f64>, Halt> {
        let carried = self.scaling.take().map(|scaling| scaling.log_mean_weight);
        if carried.is_some() {
            self.keep_every_particle();
        }
        let Self { ref cloud, ref ancestors, tether, tolerance, .. } = *self;
        let pass =
            Pass { scene, leg, cloud, ancestors, carried, perturbations, tether, twist, tolerance };
        let tiles = self.next.tiles_mut().zip(&mut self.weights);
        let results = self.workers.map_tiles(tiles, |machine, tile, (columns, weights)| {
            pass.run(machine, tile, columns, weights)
        });
        let has_factors = leg.is_weighed(scene) || !pass.has_density_alone();
        std::mem::swap(&mut self.cloud, &mut self.next);
        let has_losses = self.count_losses(results)?;
        if !has_factors && !has_losses {
            self.keep_every_particle();
            return Ok(Some(0.0));
        }
        self.scaling = Scaling::of(&self.weights, self.ancestors.len());
        if self.scaling.is_none() {
            self.pass_unweighted();
        }
        Ok(self.scaling.as_ref().map(|scaling| scaling.log_mean_weight))
    }

    /// Spends the weights, if there are any, on choosing ancestors. `leg` is the one just taken.
    pub fn resample(&mut self, scene: Scene, leg: Leg) {
        let Some(scaling) = self.scaling.take() else { return };
        let offset = leg.key(scene).serving(Purpose::Resampling).uniform();
        let Self { cloud, weights, ancestors, .. } = self;
        match &mut self.order {
            Some(order) => order.resample(cloud, weights, &scaling, offset, ancestors),
            None => resample::systematic(weights, &scaling, offset, ancestors),
        }
    }

    /// The effective sample size of the last weights.
    pub fn effective_size(&self) -> f64 {
        weights::effective_size(&self.weights)
    }

    /// The usual rule for when weights have been carried far enough. Without it, a long gap could
    /// lose every particle.
    fn is_depleted(&self) -> bool {
        self.scaling.is_some() && 2.0 * self.effective_size() < self.ancestors.len() as f64
    }

    /// Says whether any particle was lost. The first fault stands if none is left.
    fn count_losses(&mut self, tiles: Vec<Result<Option<Losses>, Halt>>) -> Result<bool, Halt> {
        let mut losses = None;
        for own in tiles {
            Losses::add(&mut losses, own?);
        }
        let Some(losses) = losses else { return Ok(false) };
        if !self.weights.iter().any(|tile| tile.has_survivors) {
            return Err(losses.first.into());
        }
        Losses::add(&mut self.losses, Some(losses));
        Ok(true)
    }

    fn keep_every_particle(&mut self) {
        self.ancestors.iter_mut().zip(0..).for_each(|(ancestor, particle)| *ancestor = particle);
    }
}
