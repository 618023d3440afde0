//! Conditional log-likelihoods of a model that draws nothing. One path is then exact, so a tile's
//! lanes hold points of the parameters in place of particles, and nothing is resampled.

use crate::column::TILE;
use crate::conditionals::compress;
use crate::control::Control;
use crate::fault::{Error, outcome, require};
use crate::machine::{Leg, Machine, Scene, Survivable};
use crate::panel::Model;
use crate::random::Key;
use crate::workers::Workers;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Request {
    pub tasks: Vec<Task>,
}

#[derive(Deserialize)]
pub struct Task {
    pub unit: usize,
    /// On the estimation scale: the shared parameters, then the unit's specific ones.
    pub points: Vec<Vec<f64>>,
}

/// Task after task and point after point, a number for each of the unit's times. It is negative
/// infinity at an impossible observation, and from where a fault has hit that point.
pub fn evaluate(
    model: &Model,
    request: &Request,
    workers: &Workers,
    control: &Control,
) -> Result<Vec<f64>, Error> {
    validate(model, request)?;
    let program = &model.program;
    let tiles: Vec<_> = (request.tasks.iter())
        .flat_map(|task| task.points.chunks(TILE).map(|points| (&model.units[task.unit], points)))
        .collect();
    tiles.iter().for_each(|(unit, _)| control.expect(unit.work(program)));
    let results = workers.map_jobs(tiles.len(), |tile| {
        let (unit, points) = tiles[tile];
        let scene = Scene { program, unit, inputs: &[], key: Key::new(0), control };
        workers.with_machine(|machine| evaluate_tile(machine, scene, points))
    });
    Ok(results.into_iter().collect::<Result<Vec<_>, Error>>()?.concat())
}

fn validate(model: &Model, request: &Request) -> Result<(), Error> {
    let program = &model.program;
    model.validate()?;
    require(program.inputs == 0, "this program is not compiled for a search")?;
    require(program.is_deterministic(), "a model with random draws has no exact likelihood")?;
    request.tasks.iter().try_for_each(|Task { unit, points }| {
        require(*unit < model.units.len(), "no such unit")?;
        let fits = points.iter().all(|point| point.len() == program.swarm_columns());
        require(fits, "a point needs one number for each parameter")
    })
}

fn evaluate_tile(
    machine: &mut Machine,
    scene: Scene,
    points: &[Vec<f64>],
) -> Result<Vec<f64>, Error> {
    let Scene { program, unit, control, .. } = scene;
    machine.begin_tile(program, points.len());
    machine.allow_losses(Survivable::AnyFault);
    for column in 0..program.swarm_columns() {
        machine.load(program.states + column, |lanes| {
            lanes.iter_mut().zip(points).for_each(|(lane, point)| *lane = point[column]);
        });
    }
    let times = unit.times.len();
    let mut logliks = vec![f64::NEG_INFINITY; points.len() * times];
    let mut meter = control.meter(unit.work(program));
    for n in 0..times {
        let leg = Leg::whole(scene, n);
        let densities =
            machine.advance(scene, leg).and_then(|()| machine.log_densities(scene, leg));
        // A fault halts the tile only once it has left no point.
        let Ok(densities) = outcome(densities)? else { break };
        for (lane, row) in logliks.chunks_mut(times).enumerate() {
            row[n] = compress(densities.get(lane));
        }
        meter.advance(unit.interval(program, n).work());
    }
    Ok(logliks)
}
