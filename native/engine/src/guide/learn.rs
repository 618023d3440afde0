//! Learning a guide from a plain filter and then from one that follows it, and whether it is worth its work.

use super::backward::look_back;
use super::effort::{hardness, share_out};
use super::families::Families;
use super::lesson::Lesson;
use super::scale::Scale;
use super::{Guide, cost};
use crate::column::TILE;
use crate::fault::{Error, Halt, outcome};
use crate::filter::{Filter, Tolerance};
use crate::machine::Scene;
use crate::random::Purpose;
use crate::workers::Workers;
use serde::Serialize;

/// In each of the two filters: at least so many, and so many for each regressor.
const PARTICLES: [usize; 2] = [2 * TILE, 8];

/// Of the work that a guide would serve, the most that is risked on learning it.
const LEARNING_SHARE: f64 = 0.1;

/// The two filters side by side. Work is counted in particles of the plain one.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Appraisal {
    /// The variance of the log-likelihood, times the particles.
    pub plain: f64,
    pub guided: f64,
    /// The work of one guided particle.
    pub cost: f64,
    /// The work of learning the guide.
    pub learning: f64,
}

/// The guide, if it gives filters of so many `particles` in all less variance for their work and its own.
pub fn choose(scene: Scene, particles: f64, workers: &Workers) -> Result<Option<Guide>, Error> {
    let is_better = |Appraisal { plain, guided, cost, learning }: Appraisal| {
        guided * (cost + learning / particles) < plain
    };
    let learned = learn_for(scene, particles, workers)?;
    Ok(learned.filter(|&(_, appraisal)| is_better(appraisal)).map(|(guide, _)| guide))
}

/// As `learn`, but nothing if filters of so many `particles` in all are too little work to risk that for.
pub fn learn_for(
    scene: Scene,
    particles: f64,
    workers: &Workers,
) -> Result<Option<(Guide, Appraisal)>, Error> {
    let Scene { program, .. } = scene;
    if program.states == 0 || program.is_deterministic() {
        return Ok(None);
    }
    let own = particles_for(scene);
    let least = 2.0 * (own as f64 + cost::lessons(scene, own) / cost::plain(scene));
    if least <= LEARNING_SHARE * particles { learn(scene, workers) } else { Ok(None) }
}

/// Nothing if faults leave no particle, which the plain filter will then report.
pub fn learn(scene: Scene, workers: &Workers) -> Result<Option<(Guide, Appraisal)>, Error> {
    Ok(outcome(learn_twice(scene, workers))?.ok())
}

fn particles_for(Scene { program, .. }: Scene) -> usize {
    let regressors = program.states + program.leaning_draws();
    PARTICLES[0].max(PARTICLES[1] * regressors).next_multiple_of(TILE)
}

fn learn_twice(scene: Scene, workers: &Workers) -> Result<(Guide, Appraisal), Halt> {
    let (particles, one) = (particles_for(scene), cost::plain(scene));
    let pass = |number| Scene { key: scene.key.serving(Purpose::Learning).with(number), ..scene };
    let mut guide = Guide::blind(scene);

    let Shown { lessons, variances: plain } = loop {
        if let Some(taken) = take_notes(pass(0), &mut guide, Scales::Open, workers)? {
            break taken;
        }
    };
    look_back(&mut guide, &lessons, scene.control)?;
    let first = hardness(&guide, particles, &plain);
    share_out(scene, &mut guide, &first);

    // Now the lines are fitted where the paths really go.
    let work = cost::guided(scene, &guide, particles) / one;
    let Shown { lessons, variances: guided } =
        take_notes(pass(1), &mut guide, Scales::Settled, workers)?.unwrap_or_default();
    look_back(&mut guide, &lessons, scene.control)?;
    // One filter can be lucky at a hard observation, so both have their say.
    let second = hardness(&guide, particles, &guided);
    let both: Vec<_> = first.iter().zip(second).map(|(first, second)| first + second).collect();
    share_out(scene, &mut guide, &both);

    let particles_times = |variances: &[f64]| particles as f64 * variances.iter().sum::<f64>();
    let appraisal = Appraisal {
        plain: particles_times(&plain),
        guided: particles_times(&guided),
        cost: work / particles as f64,
        learning: particles as f64 + work + 2.0 * cost::lessons(scene, particles) / one,
    };
    Ok((guide, appraisal))
}

#[derive(PartialEq)]
enum Scales {
    /// They are widened as the states' values call for.
    Open,
    Settled,
}

/// What one filter has shown of each stage.
#[derive(Default)]
struct Shown {
    lessons: Vec<Lesson>,
    variances: Vec<f64>,
}

/// Nothing if a state turns out to have no root, since the notes so far are of that.
fn take_notes(
    scene: Scene,
    guide: &mut Guide,
    openness: Scales,
    workers: &Workers,
) -> Result<Option<Shown>, Halt> {
    let particles = particles_for(scene);
    let mut filter =
        Filter::guided(workers, scene.program, particles, Tolerance::Faults, Some(guide));
    filter.take_notes();
    let (mut lessons, mut families) = (Vec::new(), Families::default());
    let mut scales = guide.scales.clone();
    for observation in 0..guide.stages.len() {
        let is_possible = filter.assimilate(scene, observation, &[])?.is_some();
        let notes = filter.notes();
        for tile in notes.iter().filter(|_| openness == Scales::Open) {
            scales.iter_mut().zip(&tile.scales).for_each(|(scale, &own)| *scale = own.max(*scale));
        }
        if scales.iter().zip(&guide.scales).any(|(&now, &was)| now == Scale::Real && was != now) {
            break;
        }
        families.add(notes.len() * TILE, filter.ancestors(), is_possible);
        lessons.push(Lesson::from(scene, guide, &scales, observation, notes));
    }
    guide.scales = scales;
    Ok((lessons.len() == guide.stages.len())
        .then(|| Shown { lessons, variances: families.variances() }))
}
