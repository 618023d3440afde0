//! Paths of the states and observations at given parameter values.

use crate::column::TILE;
use crate::control::Control;
use crate::fault::{Error, Fault, Halt, outcome, require};
use crate::machine::{Leg, Machine, Scene};
use crate::panel::Model;
use crate::program::Program;
use crate::random::{Key, Purpose};
use crate::workers::Workers;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Request {
    pub seed: u64,
    pub replicates: usize,
    #[serde(flatten)]
    pub values: Values,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Values {
    /// For each unit, the program's inputs.
    Inputs(Vec<Vec<f64>>),
    /// For each replicate, a point on the estimation scale. The program is one for a search.
    Points(Vec<Vec<f64>>),
}

impl Request {
    fn validate(&self, model: &Model) -> Result<(), Error> {
        require(self.replicates > 0, "there must be replicates")?;
        match &self.values {
            Values::Inputs(inputs) => model.validate_inputs(inputs),
            Values::Points(points) => require(
                model.program.inputs == 0
                    && points.len() == self.replicates
                    && points.iter().all(|point| point.len() == model.swarm_columns()),
                "the points do not match the program and the panel",
            ),
        }
    }
}

/// For each unit, a row for each replicate and time: the observed columns, then the traces.
pub fn simulate(
    model: &Model,
    request: &Request,
    workers: &Workers,
    control: &Control,
) -> Result<Result<Vec<Vec<f64>>, Fault>, Error> {
    model.validate()?;
    request.validate(model)?;
    let tiles = request.replicates.div_ceil(TILE);
    control.expect(model.work().saturating_mul(tiles as u64));

    let results = workers.map_jobs(model.units.len() * tiles, |job| {
        let (u, tile) = (job / tiles, job % tiles);
        let (program, unit) = (&model.program, &model.units[u]);
        let key = Key::new(request.seed).serving(Purpose::Simulation).named(&unit.name);
        let replicates = TILE.min(request.replicates - tile * TILE);
        workers.with_machine(|machine| {
            machine.begin_tile(program, replicates);
            let inputs: &[f64] = match &request.values {
                Values::Inputs(inputs) => &inputs[u],
                Values::Points(points) => {
                    load_points(machine, program, u, &points[tile * TILE..]);
                    &[]
                }
            };
            simulate_tile(machine, Scene { program, unit, inputs, key, control }, tile, replicates)
        })
    });
    let rows = outcome(results.into_iter().collect::<Result<Vec<_>, _>>())?;
    Ok(rows.map(|rows| rows.chunks(tiles).map(<[_]>::concat).collect()))
}

/// Gives each of the tile's particles its own point's values in unit `u`.
fn load_points(machine: &mut Machine, program: &Program, u: usize, points: &[Vec<f64>]) {
    for column in 0..program.swarm_columns() {
        let place = if column < program.shared { column } else { column + u * program.specific };
        machine.load(program.states + column, |lanes| {
            lanes.iter_mut().zip(points).for_each(|(lane, point)| *lane = point[place]);
        });
    }
}

fn simulate_tile(
    machine: &mut Machine,
    scene: Scene,
    tile: usize,
    replicates: usize,
) -> Result<Vec<f64>, Halt> {
    let Scene { program, unit, control, .. } = scene;
    let (trace, observed) = (program.tracing(), program.observed_columns());
    let (times, width) = (unit.times.len(), observed + trace.outputs.len());
    let mut rows = vec![0.0; replicates * times * width];
    let mut meter = control.meter(unit.work(program));
    for n in 0..times {
        let leg = Leg::whole(scene, n);
        machine.reseed(leg.key(scene), tile);
        machine.advance(scene, leg)?;
        for (routine, first) in [(&program.emit, 0), (&trace, observed)] {
            machine.observe(routine, scene, n)?;
            for replicate in 0..replicates {
                let row = &mut rows[(replicate * times + n) * width + first..];
                for (cell, &register) in row.iter_mut().zip(&routine.outputs) {
                    *cell = machine.register(register).get(replicate);
                }
            }
        }
        meter.advance(unit.interval(program, n).work());
    }
    Ok(rows)
}
