//! Iterated filtering for panels: MPIF and PIF, which with one unit are both IF2.

mod cooling;
mod iterate;
mod lineage;
mod progress;
mod swarm;

pub use cooling::{Cooling, Schedule};

use crate::control::Control;
use crate::fault::{Error, Fault, Halt, Losses, outcome, require};
use crate::filter::Tether;
use crate::panel::Model;
use crate::workers::Workers;
use iterate::Search;
use progress::Progress;
use serde::Deserialize;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

#[derive(Clone, Copy, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    Mpif,
    Pif,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Request {
    pub seed: u64,
    pub method: Method,
    pub particles: u32,
    pub last_iteration: usize,
    pub cooling: Cooling,
    /// For the shared parameters, then the specific ones.
    pub walks: Vec<Walk>,
    pub hold: Option<Hold>,
    pub starts: Vec<Start>,
    /// The seconds between a start's checkpoints. It also gives one when it ends or is stopped.
    pub save_every: Option<f64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Walk {
    pub sd: f64,
    /// Perturbed only before a unit's first observation.
    pub is_initial: bool,
    /// On the estimation scale. Within them, a parameter's natural value is inside its domain.
    pub bounds: [f64; 2],
}

/// A parameter that stays where it starts: in one unit, or else in all.
#[derive(Deserialize)]
pub struct Hold {
    pub unit: Option<usize>,
    #[serde(flatten)]
    pub tether: Tether,
}

#[derive(Deserialize)]
pub struct Start {
    /// Names the start's random streams.
    pub id: usize,
    /// The one to begin or carry on with, counted from 1.
    pub iteration: usize,
    /// On the estimation scale: the shared parameters, then each unit's specific ones. Either one
    /// value of each, for a swarm of copies, or a column of each, or a checkpoint's values. The
    /// search takes them for its swarm, which may be too large to copy.
    #[serde(skip)]
    pub values: Mutex<Vec<f64>>,
}

impl Start {
    pub fn values(&self) -> MutexGuard<'_, Vec<f64>> {
        self.values.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// What one iteration of one start came to.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    pub start: usize,
    pub iteration: usize,
    /// Of the perturbed model: a diagnostic, and no basis for ranking.
    pub unit_logliks: Vec<f64>,
    /// The swarm's means on the natural scale, in the order of `Start::values`.
    pub means: Vec<f64>,
    /// Its means on the estimation scale, averaged over the pass's observations.
    pub averages: Vec<f64>,
}

/// From this a start carries on. Its values are lent, and joined they make a `Start::values`.
pub struct Checkpoint<'a> {
    pub start: usize,
    pub iteration: usize,
    pub values: [&'a [f64]; 3],
}

pub enum Report<'a> {
    Trace(Trace),
    /// Of a pass, or of the part of one between two checkpoints.
    Losses {
        start: usize,
        iteration: usize,
        losses: Losses,
    },
    /// It follows the traces of all the iterations that it has been through.
    Checkpoint(Checkpoint<'a>),
}

/// For each start, the fault that ended it, if one did.
pub fn search(
    model: &Model,
    request: &Request,
    workers: &Workers,
    control: &Control,
    report: &(impl Fn(Report) + Sync),
) -> Result<Vec<Result<(), Fault>>, Error> {
    validate(model, request)?;
    let per_pass = model.work();
    let work_of = |start: &Start| {
        per_pass.saturating_mul((start.iteration..=request.last_iteration).count() as u64)
    };
    request.starts.iter().for_each(|start| control.expect(work_of(start)));

    let results = workers.map_jobs(request.starts.len(), |index| {
        control.check()?;
        let start @ &Start { id, iteration, .. } = &request.starts[index];
        let values = std::mem::take(&mut *start.values());
        let mut progress = Progress::new(model, request.particles as usize, iteration, values);
        let mut search = Search::new(model, request, id, workers, control, work_of(start));
        let save = |progress: &Progress| {
            let (iteration, values) = (progress.iteration, progress.values());
            report(Report::Checkpoint(Checkpoint { start: id, iteration, values }));
            Instant::now()
        };
        let mut run = || {
            let mut saved = Instant::now();
            while progress.iteration <= request.last_iteration {
                let is_due = |periods: f64| {
                    request.save_every.is_some_and(|s| saved.elapsed().as_secs_f64() >= periods * s)
                };
                // A checkpoint waits for the end of a pass, unless that is long in coming.
                let result = search.iterate(&mut progress, || is_due(2.0));
                if let Some(losses) = search.losses.take() {
                    report(Report::Losses { start: id, iteration: progress.iteration, losses });
                }
                result?;
                if progress.unit_logliks.len() == model.units.len() {
                    let iteration = progress.iteration;
                    let means = progress.swarm.natural_means(model, workers, control)?;
                    let (unit_logliks, averages) = progress.end_pass(model);
                    let trace = Trace { start: id, iteration, unit_logliks, means, averages };
                    report(Report::Trace(trace));
                }
                if is_due(1.0) && progress.iteration <= request.last_iteration {
                    saved = save(&progress);
                }
            }
            Ok(())
        };
        let result = run();
        if request.save_every.is_some() && !matches!(result, Err(Halt::Fault(_))) {
            save(&progress);
        }
        result
    });
    results.into_iter().map(outcome).collect()
}

fn validate(model: &Model, request: &Request) -> Result<(), Error> {
    let program = &model.program;
    model.validate()?;
    require(program.inputs == 0, "this program is not compiled for a search")?;
    require(request.particles > 0, "there must be particles")?;
    require(request.walks.len() == program.swarm_columns(), "each parameter needs a walk")?;
    let mut held = request
        .hold
        .iter()
        .flat_map(|Hold { tether, .. }| tether.others.iter().chain([&tether.column]));
    require(held.all(|&column| column < request.walks.len()), "what is held must be in the swarm")?;
    let is_valid = |start: &Start| {
        let values = start.values();
        start.iteration > 0
            && Progress::fits(model, request.particles as usize, values.len())
            && !values.iter().any(|value| value.is_nan())
    };
    require(request.starts.iter().all(is_valid), "a start must be a point, a swarm or a checkpoint")
}
