//! A look ahead, learned from the filter's own particles. For each observation it holds a guess ψ at how well a
//! state will explain the later ones, the leans that take the draws there, and the particles that are needed.
//! A filter is unbiased with any guide. `docs/methods.md` has the equations.

mod backward;
mod cost;
mod effort;
mod families;
mod learn;
mod lesson;
mod moments;
mod scale;
mod tile;

pub use learn::{Appraisal, choose, learn, learn_for};
pub use tile::{Guidance, Notes, Workbench};

use crate::column::TILE;
use crate::machine::{Leg, Scene};
use scale::Scale;

/// The share of the particles that are resampled as if there were no guide. It bounds their weights, and so
/// what a wrong guide can cost, and it keeps a sample of the states given the past alone.
pub const PLAIN_SHARE: f64 = 0.35;

/// Leans are worked out anew after so many steps, but no more often than this between two observations.
const STEPS_OF_STRETCH: u64 = 4;
const MOST_STRETCHES: u64 = 8;

/// States times particles. A hard observation is given more particles only as far as this.
const MOST_CARRIED: f64 = (1 << 22) as f64;

pub struct Guide {
    /// Of each state. States on their scales are called features.
    scales: Vec<Scale>,
    /// Of each observed column.
    observed: Vec<Scale>,
    /// One for each of the unit's times.
    stages: Vec<Stage>,
}

/// The way up to one observation.
struct Stage {
    stretches: Vec<Stretch>,
    /// Rows that multiply the features and a 1. The squares of the products add up to -2 log ψ at its end.
    outlook: Vec<f64>,
    /// Its particles, as a multiple of the filter's average.
    effort: f64,
}

/// Steps over which a particle's leans stay the same.
struct Stretch {
    leg: Leg,
    /// The numbers of the draws that lean.
    leaning: Vec<usize>,
    /// For each of them, such a row.
    leans: Vec<f64>,
}

impl Guide {
    /// It sees nothing ahead, and so gives the plain filter.
    fn blind(scene: Scene) -> Self {
        let stretch = |leg| Stretch { leg, leaning: Vec::new(), leans: Vec::new() };
        let stage = |observation| Stage {
            stretches: stretches_to(scene, observation).map(stretch).collect(),
            outlook: Vec::new(),
            effort: 1.0,
        };
        Self {
            scales: vec![Scale::Count; scene.program.states],
            observed: scene.unit.observations.iter().map(|data| Scale::of_data(data)).collect(),
            stages: (0..scene.unit.times.len()).map(stage).collect(),
        }
    }

    /// For the way to an observation. They fill whole tiles, since a part of one takes nearly as long.
    pub fn particles(&self, observation: usize, average: usize) -> usize {
        let room = (MOST_CARRIED / (average * self.scales.len()) as f64).max(1.0);
        let effort = self.stages.get(observation).map_or(1.0, |stage| stage.effort);
        let tiles = (effort.clamp(1.0 / room, room) * average as f64 / TILE as f64).round();
        (tiles as usize * TILE).max(TILE.min(average))
    }
}

fn stretches_to(scene: Scene, observation: usize) -> impl Iterator<Item = Leg> {
    let leg = Leg::whole(scene, observation);
    leg.split(leg.length().div_ceil(STEPS_OF_STRETCH).clamp(1, MOST_STRETCHES))
}
