//! More particles for the few hard observations, and fewer for the rest.

use super::{Guide, cost};
use crate::machine::Scene;

/// How much of a stage's variance is laid to the one before, whose particles it had to choose from.
const FOREBODING: f64 = 0.6;

/// Of the mean variance, what each stage is given in case its own was low by chance.
const BENEFIT_OF_DOUBT: f64 = 0.5;

const MOST_EFFORT: f64 = 8.0;

/// Each stage's share of the variance that there would be with even particles, from the `variances` of a
/// filter that followed this guide with so many on average.
pub fn hardness(guide: &Guide, particles: usize, variances: &[f64]) -> Vec<f64> {
    let even = |(stage, variance): (usize, &f64)| {
        variance.max(0.0) * guide.particles(stage, particles) as f64 + f64::EPSILON
    };
    let total: f64 = variances.iter().enumerate().map(even).sum();
    variances.iter().enumerate().map(|stage| even(stage) / total).collect()
}

/// The least variance for the work has particles in proportion to the root of hardness over cost.
pub fn share_out(scene: Scene, guide: &mut Guide, hardness: &[f64]) {
    let usual = BENEFIT_OF_DOUBT * hardness.iter().sum::<f64>() / hardness.len() as f64;
    let (mut onward, mut work) = (0.0, 0.0);
    for (observation, (stage, own)) in guide.stages.iter_mut().zip(hardness).enumerate().rev() {
        let cost = cost::plain_stage(scene, observation);
        onward = (1.0 - FOREBODING) * own + FOREBODING * onward;
        stage.effort = ((onward + usual) / cost).sqrt();
        work += stage.effort * cost;
    }
    let mean = work / cost::plain(scene);
    guide.stages.iter_mut().for_each(|stage| stage.effort = (stage.effort / mean).min(MOST_EFFORT));
}
