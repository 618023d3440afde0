//! Paths that set out from one unit's filtered or smoothed states: forecasts, and what would have happened.

use crate::column::TILE;
use crate::control::Control;
use crate::fault::{Error, Fault, Halt, outcome, require};
use crate::filter::{Filter, Lineage, Tolerance};
use crate::machine::{Leg, Scene};
use crate::panel::Model;
use crate::random::{Key, Purpose};
use crate::workers::Workers;
use serde::Deserialize;

/// The model has the unit twice, at the same times: as it was observed, and with what is to be drawn.
#[derive(Deserialize)]
pub struct Request {
    pub seed: u64,
    pub particles: u32,
    /// Of each draw.
    pub paths: usize,
    /// How many of the times are filtered.
    pub filtered: usize,
    /// The program's inputs under each draw of the parameters.
    pub draws: Vec<Vec<f64>>,
    pub departures: Vec<Departure>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Departure {
    /// The paths have the times after this one, up to `last`.
    pub after: usize,
    pub last: usize,
    /// Whether the later observations bear on the states that they set out from.
    pub is_smoothed: bool,
    /// Each replaces the last of the inputs. All have the same states and random numbers.
    pub branches: Vec<Vec<f64>>,
}

/// For each draw: how many observations no particle explained; how many distinct states each departure
/// has; and then by departure, branch, time and column (the observed ones, then the traces), each path's value.
pub fn project(
    model: &Model,
    request: &Request,
    workers: &Workers,
    control: &Control,
) -> Result<Result<Vec<Vec<f64>>, Fault>, Error> {
    model.validate()?;
    let Model { program, units } = model;
    require(units.len() == 2 && units[0].times == units[1].times, "a unit must come twice")?;
    let is_sound = |Departure { after, last, branches, .. }: &Departure| {
        *after < request.filtered
            && (*after..units[0].times.len()).contains(last)
            && branches.iter().all(|branch| branch.len() <= program.inputs)
    };
    require(
        request.particles > 0
            && request.paths > 0
            && request.filtered <= units[0].times.len()
            && request.departures.iter().all(is_sound)
            && request.draws.iter().all(|inputs| inputs.len() == program.inputs),
        "the departures or draws do not match the unit",
    )?;
    control.expect(units[0].work(program).saturating_mul(request.draws.len() as u64));
    let results = workers.map_jobs(request.draws.len(), |draw| {
        let key = Key::new(request.seed).serving(Purpose::Projection).with(draw);
        let (unit, inputs) = (&units[0], &request.draws[draw]);
        let scene = Scene { program, unit, inputs, key: key.named(&unit.name), control };
        let (origins, impossible) = find_origins(scene, request, workers)?;
        let mut values = vec![impossible];
        values.extend(origins.iter().map(|(lineage, _)| lineage.distinct() as f64));
        for (departure, origin) in request.departures.iter().zip(&origins) {
            let key = scene.key.serving(Purpose::Simulation).with(departure.after);
            for branch in &departure.branches {
                let inputs = [&inputs[..inputs.len() - branch.len()], branch].concat();
                let scene = Scene { unit: &units[1], inputs: &inputs, key, ..scene };
                values.extend(set_out(scene, departure, origin, request.paths, workers)?);
            }
        }
        Ok(values)
    });
    outcome(results.into_iter().collect())
}

/// The particles of one time, state after state, and which of them the data leave.
type Origin = (Lineage, Vec<f64>);

fn find_origins(
    scene: Scene,
    request: &Request,
    workers: &Workers,
) -> Result<(Vec<Origin>, f64), Halt> {
    let Scene { program, unit, control, .. } = scene;
    let particles = request.particles as usize;
    let mut filter = Filter::new(workers, program, particles, Tolerance::Faults);
    let mut meter = control.meter(unit.work(program));
    let mut origins: Vec<Option<Origin>> = request.departures.iter().map(|_| None).collect();
    let mut impossible = 0.0;
    for n in 0..request.filtered {
        impossible += f64::from(filter.assimilate(scene, n, &[])?.is_none());
        for (departure, origin) in request.departures.iter().zip(&mut origins) {
            match origin {
                Some((lineage, _)) if departure.is_smoothed => {
                    lineage.follow(filter.ancestors(), lineage.founders)
                }
                None if n == departure.after => {
                    *origin = Some((Lineage::new(filter.ancestors()), filter.copy_states()));
                }
                _ => {}
            }
        }
        meter.advance(unit.interval(program, n).work());
    }
    Ok((origins.into_iter().flatten().collect(), impossible))
}

fn set_out(
    scene: Scene,
    departure: &Departure,
    (Lineage { ancestors, .. }, states): &Origin,
    paths: usize,
    workers: &Workers,
) -> Result<Vec<f64>, Halt> {
    let program = scene.program;
    let trace = program.tracing();
    let width = program.observed_columns() + trace.outputs.len();
    let mut values = vec![0.0; (departure.last - departure.after) * width * paths];
    let (offset, stride) = (scene.key.uniform(), ancestors.len() as f64 / paths as f64);
    let parent_of = |path: usize| {
        ancestors[(((path as f64 + offset) * stride) as usize).min(ancestors.len() - 1)] as usize
    };
    workers.with_machine(|machine| {
        for (tile, first) in (0..paths).step_by(TILE).enumerate() {
            let count = TILE.min(paths - first);
            machine.begin_tile(program, count);
            for (state, all) in states.chunks(ancestors.len()).enumerate() {
                machine.load(state, |lanes| {
                    lanes.iter_mut().zip(first..).for_each(|(x, path)| *x = all[parent_of(path)]);
                });
            }
            let mut columns = values.chunks_mut(paths);
            for n in departure.after + 1..=departure.last {
                let leg = Leg::whole(scene, n);
                machine.reseed(leg.key(scene), tile);
                machine.advance(scene, leg)?;
                for routine in [&program.emit, &trace] {
                    machine.observe(routine, scene, n)?;
                    for (&output, column) in routine.outputs.iter().zip(&mut columns) {
                        machine.register(output).copy_to(&mut column[first..][..count]);
                    }
                }
            }
        }
        Ok::<_, Halt>(())
    })?;
    Ok(values)
}
