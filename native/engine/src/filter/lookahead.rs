//! Resampling by a guide's ψ as well as by the weights. A child's weight makes up for its parent's favour,
//! so the weights are always those of the states given the past, and their mean is the likelihood.

use super::weights::{Scaling, TileWeights};
use crate::guide::{Guidance, Guide, Notes, PLAIN_SHARE};

pub struct Lookahead<'a> {
    guide: &'a Guide,
    /// On average over the observations.
    particles: usize,
    /// The weights times ψ.
    pub tiles: Vec<TileWeights>,
    /// The logarithm of the mean of ψ, if the particles were last resampled by it.
    pub level: Option<f64>,
    /// For each tile, of the last stage, if they are taken.
    pub notes: Option<Vec<Notes>>,
}

impl<'a> Lookahead<'a> {
    pub fn new(guide: &'a Guide, particles: usize) -> Self {
        Self { guide, particles, tiles: Vec::new(), level: None, notes: None }
    }

    pub fn particles_for(&self, observation: usize) -> usize {
        self.guide.particles(observation, self.particles)
    }

    /// Makes room for so many particles on the way to an observation.
    pub fn set_out(&mut self, observation: usize, particles: usize) -> Guidance<'a> {
        TileWeights::fit(&mut self.tiles, particles);
        if let Some(notes) = &mut self.notes {
            *notes = self.tiles.iter().map(|_| Notes::default()).collect();
        }
        Guidance { guide: self.guide, observation, level: self.level.take() }
    }

    /// Turns its tiles into the chances of being a parent, and gives what scales those to so many `children`.
    pub fn blend(
        &mut self,
        weights: &[TileWeights],
        plain: &Scaling,
        children: usize,
    ) -> Option<Scaling> {
        let parents = weights.iter().map(|tile| tile.sums().len()).sum();
        let keen = Scaling::of(&self.tiles, parents)?;
        self.level = Some(keen.log_mean_weight - plain.log_mean_weight);
        for (tile, (both, own)) in self.tiles.iter_mut().zip(weights).enumerate() {
            both.blend(
                (1.0 - PLAIN_SHARE) * keen.factors[tile],
                own,
                PLAIN_SHARE * plain.factors[tile],
            );
        }
        Scaling::of(&self.tiles, children)
    }
}
