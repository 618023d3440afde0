//! Single filters, each in a unit and at values of its own, with every observation's conditional
//! log-likelihood. Their differences give the slope and the curvature that a search climbs by.

use crate::control::Control;
use crate::fault::{Error, outcome, require};
use crate::filter::{Filter, Order, Tolerance};
use crate::machine::Scene;
use crate::panel::Model;
use crate::random::{Key, Purpose};
use crate::workers::Workers;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Request {
    pub seed: u64,
    /// The state in whose order the particles are resampled.
    pub order: Option<usize>,
    pub filters: Vec<Task>,
}

#[derive(Deserialize)]
pub struct Task {
    pub unit: usize,
    pub inputs: Vec<f64>,
    pub particles: u32,
    /// Filters of one unit that are given the same share their random numbers.
    pub stream: Vec<usize>,
}

/// Filter after filter, a number for each of its unit's times. It is negative infinity where no
/// particle explains an observation, and from where a fault has left none.
pub fn filter(
    model: &Model,
    request: &Request,
    workers: &Workers,
    control: &Control,
) -> Result<Vec<f64>, Error> {
    model.validate()?;
    let program = &model.program;
    require(request.order.is_none_or(|state| state < program.states), "no such state to order by")?;
    let work_of = |task: &Task, work: u64| work.saturating_mul(task.particles.into());
    for task in &request.filters {
        let is_valid = task.unit < model.units.len() && task.inputs.len() == program.inputs;
        require(is_valid && task.particles > 0, "a filter needs a unit, inputs and particles")?;
        control.expect(work_of(task, model.units[task.unit].work(program)));
    }
    let results = workers.map_jobs(request.filters.len(), |index| {
        let task = &request.filters[index];
        let unit = &model.units[task.unit];
        let key = Key::new(request.seed).serving(Purpose::Climbing);
        let key = task.stream.iter().fold(key, |key, &index| key.with(index)).named(&unit.name);
        let scene = Scene { program, unit, inputs: &task.inputs, key, control };
        let mut meter = control.meter(work_of(task, unit.work(program)));
        let mut filter = Filter::new(workers, program, task.particles as usize, Tolerance::Faults);
        filter.carries_over_gaps = true;
        filter.order = request.order.map(|state| Order::new(state, task.particles as usize));
        let mut logliks = vec![f64::NEG_INFINITY; unit.times.len()];
        for (n, loglik) in logliks.iter_mut().enumerate() {
            match outcome(filter.assimilate(scene, n, &[]))? {
                Ok(value) => *loglik = value.map_or(f64::NEG_INFINITY, compress),
                Err(_) => break,
            }
            meter.advance(work_of(task, unit.interval(program, n).work()));
        }
        Ok(logliks)
    });
    Ok(results.into_iter().collect::<Result<Vec<_>, Error>>()?.concat())
}

/// Below `LOWEST`, a value keeps its order and its slope's sign, but can be squared without overflow.
pub(crate) fn compress(loglik: f64) -> f64 {
    /// Far below any observation at a maximum, which compressing would move.
    const LOWEST: f64 = -1e12;
    if loglik < LOWEST { LOWEST * (1.0 + libm::log(loglik / LOWEST)) } else { loglik }
}
