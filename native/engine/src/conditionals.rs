//! Single filters, each in a unit and at values of its own, with every observation's conditional
//! log-likelihood. Their differences give the slope and the curvature that a search climbs by.

use crate::appraisal::Site;
use crate::control::Control;
use crate::fault::{Error, outcome, require};
use crate::filter::{Filter, Order, Tolerance};
use crate::guide::learn;
use crate::machine::Scene;
use crate::panel::Model;
use crate::workers::Workers;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Request {
    pub seed: u64,
    /// The state in whose order the particles are resampled.
    pub order: Option<usize>,
    #[serde(default)]
    pub guides: Vec<Site>,
    pub filters: Vec<Task>,
}

#[derive(Deserialize)]
pub struct Task {
    #[serde(flatten)]
    pub site: Site,
    pub particles: u32,
    /// The place among the request's of the guide that it follows, which is of the same unit.
    pub guide: Option<usize>,
}

/// Filter after filter, a conditional log-likelihood for each of its unit's times. It is negative infinity
/// where no particle explains an observation, and from where a fault has left none. A filter that has a
/// guide then gives its level at each time, which is 0 at the last and on both sides of such a gap.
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
    request.guides.iter().try_for_each(|site| site.validate(model))?;
    for task @ Task { site, particles, guide } in &request.filters {
        site.validate(model)?;
        let is_own =
            |guide| request.guides.get(guide).is_some_and(|own: &Site| own.unit == site.unit);
        require(
            *particles > 0 && guide.is_none_or(is_own),
            "a filter needs particles, and its own unit's guide",
        )?;
        control.expect(work_of(task, model.units[site.unit].work(program)));
    }
    let guides = workers.map_jobs(request.guides.len(), |index| {
        learn(request.guides[index].scene(model, request.seed, control), workers)
    });
    let guides = guides.into_iter().collect::<Result<Vec<_>, _>>()?;
    let results = workers.map_jobs(request.filters.len(), |index| {
        let task = &request.filters[index];
        let scene @ Scene { unit, .. } = task.site.scene(model, request.seed, control);
        let mut meter = control.meter(work_of(task, unit.work(program)));
        let guide = task.guide.and_then(|place| guides[place].as_ref()).map(|(guide, _)| guide);
        let mut filter =
            Filter::guided(workers, program, task.particles as usize, Tolerance::Faults, guide);
        filter.carries_over_gaps = true;
        filter.order = request.order.map(Order::new);
        let mut logliks = vec![f64::NEG_INFINITY; unit.times.len()];
        let mut levels = vec![0.0; unit.times.len()];
        for n in 0..unit.times.len() {
            let ended = outcome(filter.assimilate(scene, n, &[]))?;
            match ended {
                Ok(Some(loglik)) => (logliks[n], levels[n]) = (compress(loglik), filter.level()),
                _ => levels[n.saturating_sub(1)] = 0.0,
            }
            if ended.is_err() {
                break;
            }
            meter.advance(work_of(task, unit.interval(program, n).work()));
        }
        logliks.extend(task.guide.map(|_| levels).unwrap_or_default());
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
