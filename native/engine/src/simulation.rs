//! Paths of the states and observations at given parameter values.

use crate::column::TILE;
use crate::control::Control;
use crate::fault::{Error, Fault, Halt, outcome, require};
use crate::machine::{Machine, Scene};
use crate::panel::Model;
use crate::random::{Key, Purpose};
use crate::workers::Workers;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Request {
    pub seed: u64,
    pub replicates: usize,
    /// For each unit, the program's inputs.
    pub inputs: Vec<Vec<f64>>,
}

/// For each unit, a row for each replicate and time: the observed columns, then the traces.
pub fn simulate(
    model: &Model,
    request: &Request,
    workers: &Workers,
    control: &Control,
) -> Result<Result<Vec<Vec<f64>>, Fault>, Error> {
    model.validate()?;
    model.validate_inputs(&request.inputs)?;
    require(request.replicates > 0, "there must be replicates")?;
    let tiles = request.replicates.div_ceil(TILE);
    control.expect(model.work().saturating_mul(tiles as u64));

    let results = workers.map_jobs(model.units.len() * tiles, |job| {
        let (u, tile) = (job / tiles, job % tiles);
        let (program, unit) = (&model.program, &model.units[u]);
        let key = Key::new(request.seed).serving(Purpose::Simulation).named(&unit.name);
        let scene = Scene { program, unit, inputs: &request.inputs[u], key, control };
        let replicates = TILE.min(request.replicates - tile * TILE);
        workers.with_machine(|machine| simulate_tile(machine, scene, tile, replicates))
    });
    let rows = outcome(results.into_iter().collect::<Result<Vec<_>, _>>())?;
    Ok(rows.map(|rows| rows.chunks(tiles).map(<[_]>::concat).collect()))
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
    machine.begin_tile(program, replicates);
    for n in 0..times {
        machine.reseed(scene, n, tile);
        machine.advance(scene, n)?;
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
