//! The particle filter: move, weigh, resample. Particles may carry parameters, which makes it the
//! inner loop of the iterated filter too.

mod cloud;
mod impossible;
mod lineage;
mod lookahead;
mod order;
mod pass;
mod perturbation;
mod readout;
mod resample;
#[cfg(test)]
mod tests;
mod weights;

use crate::fault::{Halt, Losses};
use crate::guide::{Guide, Notes};
use crate::machine::{Leg, Scene};
use crate::program::Program;
use crate::random::Purpose;
use crate::workers::Workers;
use cloud::Cloud;
pub use lineage::Lineage;
use lookahead::Lookahead;
pub use order::Order;
use pass::{Pass, Tile};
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
    lookahead: Option<Lookahead<'a>>,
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
        Self::guided(workers, program, particles, tolerance, None)
    }

    /// With a guide, it has so many particles on average, and they do not count alike after resampling.
    pub fn guided(
        workers: &'a Workers,
        program: &Program,
        particles: usize,
        tolerance: Tolerance,
        guide: Option<&'a Guide>,
    ) -> Self {
        let lookahead = guide.map(|guide| Lookahead::new(guide, particles));
        let particles = lookahead.as_ref().map_or(particles, |ahead| ahead.particles_for(0));
        let cloud = || Cloud::new(particles, program.carried_columns());
        Self {
            workers,
            states: program.states,
            cloud: cloud(),
            next: cloud(),
            ancestors: (0..particles as u32).collect(),
            weights: Vec::new(),
            scaling: None,
            tolerance,
            lookahead,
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

    /// One round: moves the particles to an observation, weighs them, and resamples. Returns the conditional
    /// log-likelihood, or nothing if no particle explains the observation.
    pub fn assimilate(
        &mut self,
        scene: Scene,
        observation: usize,
        perturbations: &[Perturbation],
    ) -> Result<Option<f64>, Halt> {
        let leg = Leg::whole(scene, observation);
        let loglik = self.move_and_weigh(scene, leg, perturbations)?;
        let may_carry =
            self.carries_over_gaps && self.lookahead.is_none() && !leg.is_weighed(scene);
        if !may_carry || self.is_depleted() {
            self.resample(scene, leg);
        }
        Ok(loglik)
    }

    /// The logarithm of the mean of the guide's ψ given the observations so far, and 0 where there is none.
    /// Added to the log-likelihood so far, it cancels much of that one's noise.
    pub fn level(&self) -> f64 {
        self.lookahead.as_ref().and_then(|ahead| ahead.level).unwrap_or(0.0)
    }

    /// From now on, for a guide to learn from. Its particles must fill whole tiles.
    pub fn take_notes(&mut self) {
        self.lookahead.iter_mut().for_each(|ahead| ahead.notes = Some(Vec::new()));
    }

    /// Each tile's, of the last round.
    pub fn notes(&self) -> &[Notes] {
        self.lookahead.as_ref().and_then(|ahead| ahead.notes.as_deref()).unwrap_or_default()
    }

    /// The weights are carried from call to call until `resample`.
    fn move_and_weigh(
        &mut self,
        scene: Scene,
        leg: Leg,
        perturbations: &[Perturbation],
    ) -> Result<Option<f64>, Halt> {
        let carried = self.scaling.take().map(|scaling| scaling.log_mean_weight);
        if carried.is_some() {
            self.keep_every_particle();
        }
        let particles = self.ancestors.len();
        self.next.resize(particles);
        TileWeights::fit(&mut self.weights, particles);
        let guidance =
            self.lookahead.as_mut().map(|ahead| ahead.set_out(leg.observation, particles));
        let Self { ref cloud, ref ancestors, tether, tolerance, .. } = *self;
        let pass = Pass {
            scene,
            leg,
            cloud,
            ancestors,
            carried,
            perturbations,
            tether,
            guidance,
            tolerance,
        };
        let (mut keen, mut notes) = match &mut self.lookahead {
            Some(Lookahead { tiles, notes, .. }) => {
                (tiles.iter_mut(), notes.as_deref_mut().unwrap_or_default().iter_mut())
            }
            None => Default::default(),
        };
        let tiles = self.next.tiles_mut().zip(&mut self.weights);
        let tiles: Vec<_> = tiles
            .map(|(columns, weights)| Tile {
                columns,
                weights,
                keen: keen.next(),
                notes: notes.next(),
            })
            .collect();
        let results = self.workers.map_tiles(tiles.into_iter(), |(machine, bench), index, tile| {
            pass.run(machine, bench, index, tile)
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
    fn resample(&mut self, scene: Scene, leg: Leg) {
        let Some(plain) = self.scaling.take() else { return };
        let offset = leg.key(scene).serving(Purpose::Resampling).uniform();
        let Self { cloud, weights, ancestors, lookahead, .. } = self;
        let keen = lookahead.as_mut().and_then(|ahead| {
            let children = ahead.particles_for(leg.observation + 1);
            let scaling = ahead.blend(weights, &plain, children)?;
            ancestors.resize(children, 0);
            Some((&ahead.tiles, scaling))
        });
        let (tiles, scaling) = keen.unwrap_or((weights, plain));
        match &mut self.order {
            Some(order) => order.resample(cloud, tiles, &scaling, offset, ancestors),
            None => resample::systematic(tiles, &scaling, offset, ancestors),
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
