//! The work of one particle through a unit, counted from the program and never timed, so that a choice of
//! filter depends on the seed alone. A count of 1 is about a nanosecond on the machine that it was fitted on.

use super::{Guide, stretches_to};
use crate::machine::Scene;
use crate::program::{Distribution, Instruction};

const ARITHMETIC: f64 = 0.12;
const MULTIPLY_ADD: f64 = 0.04;
const DENSITY: f64 = 3.0;
const RESAMPLING: f64 = 2.0;
/// For each state: fetching it and putting it away, or taking its root.
const CARRYING: f64 = 0.3;
const LEANING: f64 = 2.5;
const DEVIATION: f64 = 0.6;
/// The rounds that a loop is taken to have.
const ROUNDS: f64 = 10.0;
/// Of a stretch's regression and step back, whatever the particles: so much, and so much for its size cubed.
const ALGEBRA: [f64; 2] = [5000.0, 0.7];

fn of_code(code: &[Instruction]) -> f64 {
    let of = |instruction: &Instruction| match instruction {
        Instruction::Draw {
            distribution: Distribution::Normal | Distribution::Uniform, ..
        } => 1.0,
        Instruction::Draw { .. } => 2.0,
        Instruction::Density { .. } => DENSITY,
        Instruction::Chain { links, .. } => ARITHMETIC + MULTIPLY_ADD * links.len() as f64,
        Instruction::Loop { test, body, .. } => ROUNDS * (of_code(test) + of_code(body)),
        Instruction::Apply { .. } => ARITHMETIC,
        _ => 0.0,
    };
    code.iter().map(of).sum()
}

/// Of one particle on the way to an observation.
pub fn plain_stage(Scene { program, unit, .. }: Scene, observation: usize) -> f64 {
    let step = program.process.as_ref().map_or(0.0, |process| of_code(&process.step));
    let weighing = of_code(&program.weigh.code) + RESAMPLING + CARRYING * program.states as f64;
    unit.interval(program, observation).steps as f64 * step + weighing
}

pub fn plain(scene: Scene) -> f64 {
    (0..scene.unit.times.len()).map(|observation| plain_stage(scene, observation)).sum()
}

/// Of a whole filter with so many particles on average.
pub fn guided(scene: Scene, guide: &Guide, particles: usize) -> f64 {
    let states = scene.program.states as f64;
    let stages = guide.stages.iter().enumerate().map(|(observation, stage)| {
        let stretches = stage.stretches.iter().map(|stretch| {
            let leaning = LEANING * (stretch.leaning.len() as u64 * stretch.leg.length()) as f64;
            leaning + MULTIPLY_ADD * stretch.leans.len() as f64 + CARRYING * states
        });
        let outlooks = 2.0 * MULTIPLY_ADD * stage.outlook.len() as f64 + CARRYING * states;
        let each = plain_stage(scene, observation) + RESAMPLING + outlooks + stretches.sum::<f64>();
        each * guide.particles(observation, particles) as f64
    });
    stages.sum()
}

/// What taking notes and learning from them adds to such a filter.
pub fn lessons(scene: Scene, particles: usize) -> f64 {
    let Scene { program, unit, .. } = scene;
    let (states, draws) = (program.states as f64, program.leaning_draws() as f64);
    let regression = |size: f64| {
        particles as f64 * MULTIPLY_ADD * size * (size + 8.0)
            + ALGEBRA[0]
            + ALGEBRA[1] * size.powi(3)
    };
    let sight = regression(states + program.observed_columns() as f64);
    let stages = (0..unit.times.len()).map(|observation| {
        let deviations = DEVIATION * draws * unit.interval(program, observation).steps as f64;
        let moves =
            stretches_to(scene, observation).count() as f64 * regression(2.0 * states + draws);
        particles as f64 * (deviations + of_code(&program.emit.code) + RESAMPLING) + moves + sight
    });
    stages.sum()
}
