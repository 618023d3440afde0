//! One particle filter in each unit, watched at every observation.

use crate::control::Control;
use crate::fault::{Error, Fault, Halt, outcome, require};
use crate::filter::{Filter, Tolerance};
use crate::machine::Scene;
use crate::panel::Model;
use crate::random::{Key, Purpose};
use crate::workers::Workers;
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Request {
    pub seed: u64,
    pub particles: u32,
    /// At which each trace's filtered distribution is wanted.
    pub probabilities: Vec<f64>,
    /// Whether a smoother follows a guide where that pays. What is given the past alone never does.
    #[serde(default)]
    pub looks_ahead: bool,
    /// For each unit, the program's inputs.
    pub inputs: Vec<Vec<f64>>,
}

/// For each unit, a row for each time: the conditional log-likelihood, the effective sample size, how
/// many of the first particles still have descendants, each trace's quantiles, and what was `foreseen`
/// of each observed column.
pub fn diagnose(
    model: &Model,
    request: &Request,
    workers: &Workers,
    control: &Control,
) -> Result<Vec<Result<Vec<f64>, Fault>>, Error> {
    in_each_unit(model, request, workers, control, Purpose::Diagnosis, watch)
}

/// Checks the request, and gives each unit's `rows`, on random numbers that serve `purpose`.
pub(crate) fn in_each_unit(
    model: &Model,
    request: &Request,
    workers: &Workers,
    control: &Control,
    purpose: Purpose,
    rows: fn(Scene, &Request, &Workers) -> Result<Vec<f64>, Halt>,
) -> Result<Vec<Result<Vec<f64>, Fault>>, Error> {
    model.validate()?;
    model.validate_inputs(&request.inputs)?;
    require(request.particles > 0, "there must be particles")?;
    control.expect(model.work());
    let results = workers.map_jobs(model.units.len(), |u| {
        let (program, unit) = (&model.program, &model.units[u]);
        let key = Key::new(request.seed).serving(purpose).named(&unit.name);
        rows(Scene { program, unit, inputs: &request.inputs[u], key, control }, request, workers)
    });
    results.into_iter().map(outcome).collect()
}

fn watch(scene: Scene, request: &Request, workers: &Workers) -> Result<Vec<f64>, Halt> {
    let Scene { program, unit, control, .. } = scene;
    let particles = request.particles as usize;
    let mut filter = Filter::new(workers, program, particles, Tolerance::Faults);
    let mut meter = control.meter(unit.work(program));
    let mut founders: Vec<_> = (0..request.particles).collect();
    let trace = program.tracing();
    let (mut rows, mut traces) = (Vec::new(), vec![0.0; trace.outputs.len() * particles]);
    for n in 0..unit.times.len() {
        rows.push(filter.assimilate_or_fail(scene, n)?);
        let is_weighed = unit.is_weighed(program, n);
        rows.push(if is_weighed { filter.effective_size() } else { particles as f64 });
        // Systematic resampling keeps the particles in order, so equal founders lie together.
        founders = filter.ancestors().iter().map(|&parent| founders[parent as usize]).collect();
        rows.push(founders.chunk_by(|a, b| a == b).count() as f64);
        filter.evaluate(&trace, scene, n, &mut traces)?;
        for values in traces.chunks_mut(particles) {
            for probability in &request.probabilities {
                rows.push(quantile(values, *probability));
            }
        }
        for (column, mut draws) in filter.predict(scene, n)?.into_iter().enumerate() {
            let value = unit.observations[column][n].unwrap_or(f64::NAN);
            rows.extend(foreseen(&mut draws, unit.range(n, column).unwrap_or([value; 2])));
        }
        meter.advance(unit.interval(program, n).work());
    }
    Ok(rows)
}

/// How many draws are at most the observation, and how many at least; then their 2.5%, 50% and 97.5% points.
fn foreseen(draws: &mut [f64], [low, high]: [f64; 2]) -> [f64; 5] {
    let at_most = draws.iter().filter(|&&draw| draw <= high).count() as f64;
    let at_least = draws.iter().filter(|&&draw| draw >= low).count() as f64;
    let [lower, median, upper] = [0.025, 0.5, 0.975].map(|p| quantile(draws, p));
    [at_most, at_least, lower, median, upper]
}

fn quantile(values: &mut [f64], probability: f64) -> f64 {
    let rank = ((probability * values.len() as f64) as usize).min(values.len() - 1);
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}
