//! Replicated particle filters at given parameter values.

use crate::control::Control;
use crate::fault::{Cause, Error, Fault, Halt, Losses, outcome, require};
use crate::filter::{Filter, Order, Tolerance};
use crate::machine::Scene;
use crate::panel::Model;
use crate::random::{Key, Purpose};
use crate::workers::Workers;
use serde::Deserialize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(Deserialize)]
pub struct Request {
    pub seed: u64,
    pub particles: u32,
    pub replicates: usize,
    pub tolerance: Tolerance,
    /// The state in whose order the particles are resampled.
    pub order: Option<usize>,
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
    let Request { seed, particles, replicates, tolerance, order, ref points } = *request;
    model.validate()?;
    require(particles > 0 && replicates > 0, "there must be particles and replicates")?;
    require(order.is_none_or(|state| state < model.program.states), "no such state to order by")?;
    points.iter().try_for_each(|point| model.validate_inputs(&point.inputs))?;
    control.expect(model.work().saturating_mul((points.len() * replicates) as u64));

    // Jobs after a point's first fault are skipped. Earlier ones are not, so the same fault is
    // reported on any number of threads.
    let first_faults: Vec<_> = points.iter().map(|_| AtomicUsize::new(usize::MAX)).collect();
    let per_point = model.units.len() * replicates;
    let results = workers.map_jobs(points.len() * per_point, |job| {
        let (point, first_fault) = (&points[job / per_point], &first_faults[job / per_point]);
        let (u, replicate) = (job % per_point / replicates, job % replicates);
        let (program, unit) = (&model.program, &model.units[u]);
        control.check()?;
        let mut meter = control.meter(unit.work(program));
        if first_fault.load(Relaxed) < job {
            return Ok((f64::NAN, None));
        }
        let key = Key::new(seed).serving(Purpose::Likelihood);
        let key = point.stream.iter().fold(key, |key, &index| key.with(index));
        let key = key.with(replicate).named(&unit.name);
        let scene = Scene { program, unit, inputs: &point.inputs[u], key, control };
        let mut filter = Filter::new(workers, program, particles as usize, tolerance);
        filter.carries_over_gaps = true;
        filter.order = order.map(|state| Order::new(state, particles as usize));
        let loglik = (0..unit.times.len()).try_fold(0.0, |loglik, n| {
            meter.advance(unit.interval(program, n).work());
            Ok(loglik + filter.assimilate_or_fail(scene, n)?)
        });
        if matches!(&loglik, Err(Halt::Fault(fault)) if !is_zero_likelihood(fault)) {
            first_fault.fetch_min(job, Relaxed);
        }
        loglik.map(|loglik| (loglik, filter.losses))
    });
    let results = results.into_iter().map(outcome).collect::<Result<Vec<_>, _>>()?;
    Ok(results.chunks(per_point).map(gather).collect())
}

/// Zero is a fair estimate for one replicate to give; any other fault spoils them all.
fn is_zero_likelihood(fault: &Fault) -> bool {
    matches!(fault.cause, Cause::ImpossibleObservation { .. })
}

fn gather(results: &[Result<(f64, Option<Losses>), Fault>]) -> Result<Replicates, Fault> {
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
    Ok(Replicates { logliks: logliks.collect(), impossible, losses })
}
