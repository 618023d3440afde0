//! Each unit's states, given the later observations as well as the earlier. Where there is a guide, its ψ stands
//! in for the observations beyond those that a state's paths could be followed through.

use crate::control::Control;
use crate::diagnosis::{Request, in_each_unit};
use crate::fault::{Error, Fault, Halt};
use crate::filter::{Filter, Lineage, Tolerance};
use crate::guide::choose;
use crate::machine::Scene;
use crate::panel::Model;
use crate::random::Purpose;
use crate::workers::Workers;
use std::collections::VecDeque;

/// Following the paths is about so many times the work of filtering alone.
const WORTH: f64 = 5.0;

/// For each unit, a row for each time: how many distinct paths it rests on, how many later times bear
/// on it, and then each trace's mean and quantiles.
pub fn smooth(
    model: &Model,
    request: &Request,
    workers: &Workers,
    control: &Control,
) -> Result<Vec<Result<Vec<f64>, Fault>>, Error> {
    in_each_unit(model, request, workers, control, Purpose::Smoothing, follow)
}

fn follow(scene: Scene, request: &Request, workers: &Workers) -> Result<Vec<f64>, Halt> {
    let Scene { program, unit, control, .. } = scene;
    let particles = request.particles as usize;
    let served = if request.looks_ahead { WORTH * particles as f64 } else { 0.0 };
    let guide = choose(scene, served, workers).map_err(|_| Halt::Stopped)?;
    let mut filter = Filter::guided(workers, program, particles, Tolerance::Faults, guide.as_ref());
    let mut meter = control.meter(unit.work(program));
    let trace = program.tracing();
    let (mut rows, mut waiting) = (Vec::new(), VecDeque::<(Lineage, Vec<f64>)>::new());
    for n in 0..unit.times.len() {
        filter.assimilate_or_fail(scene, n)?;
        waiting.iter_mut().for_each(|(lineage, _)| lineage.follow(filter.ancestors(), particles));
        let mut traces = vec![0.0; trace.outputs.len() * filter.ancestors().len()];
        filter.evaluate(&trace, scene, n, &mut traces)?;
        waiting.push_back((Lineage::new(filter.ancestors()), traces));
        let is_last = n + 1 == unit.times.len();
        let done = waiting.iter().take_while(|(lineage, _)| is_last || !lineage.is_open).count();
        for (lineage, traces) in waiting.drain(..done) {
            summarise(&lineage, &traces, &request.probabilities, &mut rows);
        }
        meter.advance(unit.interval(program, n).work());
    }
    Ok(rows)
}

fn summarise(lineage: &Lineage, traces: &[f64], probabilities: &[f64], rows: &mut Vec<f64>) {
    let particles = lineage.ancestors.len();
    rows.extend([lineage.distinct() as f64, lineage.lag as f64]);
    for all in traces.chunks(lineage.founders) {
        let mut values: Vec<_> = lineage.ancestors.iter().map(|&j| all[j as usize]).collect();
        rows.push(values.iter().sum::<f64>() / particles as f64);
        for probability in probabilities {
            let rank = ((probability * particles as f64) as usize).min(particles - 1);
            rows.push(*values.select_nth_unstable_by(rank, f64::total_cmp).1);
        }
    }
}
