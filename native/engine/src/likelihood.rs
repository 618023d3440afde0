//! Replicated particle filters at given parameter values.

use crate::control::{Control, Meter};
use crate::fault::{Cause, Error, Fault, Halt, Losses, outcome, require};
use crate::filter::{Filter, Order, Tolerance};
use crate::guide::{Guide, choose};
use crate::machine::Scene;
use crate::panel::Model;
use crate::random::{Key, Purpose};
use crate::workers::Workers;
use serde::Deserialize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The guides of so many units are held at a time.
const UNITS_AT_ONCE: usize = 128;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Request {
    pub seed: u64,
    pub particles: u32,
    pub replicates: usize,
    pub tolerance: Tolerance,
    /// The state in whose order the particles are resampled.
    pub order: Option<usize>,
    /// Whether a unit follows a guide where that pays.
    #[serde(default)]
    pub looks_ahead: bool,
    pub points: Vec<Point>,
}

#[derive(Deserialize)]
pub struct Point {
    /// Names the point's random streams: a start and an iteration, say.
    pub stream: Vec<usize>,
    /// For each unit, the program's inputs.
    pub inputs: Vec<Vec<f64>>,
}

#[derive(Debug, PartialEq)]
pub struct Replicates {
    /// Unit by unit, each replicate's log-likelihood.
    pub logliks: Vec<f64>,
    /// For each unit, whether it followed a guide.
    pub guided: Vec<bool>,
    /// For each unit that has one, why its first replicate of zero likelihood had none.
    pub impossible: Vec<Fault>,
    /// Over all the filters that reached their end.
    pub losses: Option<Losses>,
}

/// For each point, its replicates, or the first fault of the model.
pub fn estimate(
    model: &Model,
    request: &Request,
    workers: &Workers,
    control: &Control,
) -> Result<Vec<Result<Replicates, Fault>>, Error> {
    let Request { seed, particles, replicates, order, looks_ahead, ref points, .. } = *request;
    model.validate()?;
    require(particles > 0 && replicates > 0, "there must be particles and replicates")?;
    require(order.is_none_or(|state| state < model.program.states), "no such state to order by")?;
    points.iter().try_for_each(|point| model.validate_inputs(&point.inputs))?;
    control.expect(model.work().saturating_mul((points.len() * replicates) as u64));

    // A series is a unit at one of the points.
    let units = model.units.len();
    let scene_of = |series: usize, replicate: usize| {
        let (point, unit) = (&points[series / units], &model.units[series % units]);
        let key = Key::new(seed).serving(Purpose::Likelihood);
        let key = point.stream.iter().fold(key, |key, &index| key.with(index));
        let key = key.with(replicate).named(&unit.name);
        Scene { program: &model.program, unit, inputs: &point.inputs[series % units], key, control }
    };
    // Jobs after a point's first fault are skipped. Earlier ones are not, so the same fault is
    // reported on any number of threads.
    let first_faults: Vec<_> = points.iter().map(|_| AtomicUsize::new(usize::MAX)).collect();
    let (mut results, mut guided) = (Vec::new(), Vec::new());
    let served = if looks_ahead { f64::from(particles) * replicates as f64 } else { 0.0 };
    for first in (0..points.len() * units).step_by(UNITS_AT_ONCE) {
        let count = UNITS_AT_ONCE.min(points.len() * units - first);
        let guides =
            workers.map_jobs(count, |index| choose(scene_of(first + index, 0), served, workers));
        let guides = guides.into_iter().collect::<Result<Vec<_>, _>>()?;
        guided.extend(guides.iter().map(Option::is_some));
        let ended = workers.map_jobs(count * replicates, |index| {
            let (job, series) = (first * replicates + index, first + index / replicates);
            let (scene, first_fault) =
                (scene_of(series, job % replicates), &first_faults[series / units]);
            let meter = control.meter(scene.unit.work(scene.program));
            if first_fault.load(Relaxed) < job {
                return Ok((f64::NAN, None));
            }
            let ended = filter(scene, request, guides[series - first].as_ref(), meter, workers);
            if matches!(&ended, Err(Halt::Fault(fault)) if !is_zero_likelihood(fault)) {
                first_fault.fetch_min(job, Relaxed);
            }
            ended
        });
        for ended in ended {
            results.push(outcome(ended)?);
        }
    }
    Ok(results.chunks(units * replicates).zip(guided.chunks(units)).map(gather).collect())
}

/// One filter's log-likelihood, and what faults cost it.
type Ended = (f64, Option<Losses>);

fn filter(
    scene: Scene,
    request: &Request,
    guide: Option<&Guide>,
    mut meter: Meter,
    workers: &Workers,
) -> Result<Ended, Halt> {
    let Scene { program, unit, control, .. } = scene;
    control.check()?;
    let mut filter =
        Filter::guided(workers, program, request.particles as usize, request.tolerance, guide);
    filter.carries_over_gaps = true;
    filter.order = request.order.map(Order::new);
    let mut loglik = 0.0;
    for n in 0..unit.times.len() {
        meter.advance(unit.interval(program, n).work());
        loglik += filter.assimilate_or_fail(scene, n)?;
    }
    Ok((loglik, filter.losses))
}

/// Zero is a fair estimate for one replicate to give; any other fault spoils them all.
fn is_zero_likelihood(fault: &Fault) -> bool {
    matches!(fault.cause, Cause::ImpossibleObservation { .. })
}

fn gather((results, guided): (&[Result<Ended, Fault>], &[bool])) -> Result<Replicates, Fault> {
    let mut impossible: Vec<Fault> = Vec::new();
    for fault in results.iter().filter_map(|result| result.as_ref().err()) {
        if !is_zero_likelihood(fault) {
            return Err(fault.clone());
        }
        if impossible.last().is_none_or(|last| last.unit != fault.unit) {
            impossible.push(fault.clone());
        }
    }
    let logliks =
        results.iter().map(|result| result.as_ref().map_or(f64::NEG_INFINITY, |ended| ended.0));
    let mut losses = None;
    results.iter().flatten().for_each(|(_, own)| Losses::add(&mut losses, own.clone()));
    Ok(Replicates { logliks: logliks.collect(), guided: guided.to_vec(), impossible, losses })
}
