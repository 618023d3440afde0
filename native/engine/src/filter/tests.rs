//! Filters put together from the parts, against the exact likelihood of a linear Gaussian model.

use super::*;
use crate::{Control, InstructionSet, Key, Model};
use serde_json::{Value, json};
use std::f64::consts::TAU;

/// The first time is `t0`, and the others are 2, 12, 3, 1 and 4 steps apart.
const TIMES: [f64; 6] = [0.0, 0.5, 3.5, 4.1, 4.2, 5.2];
const STEPS: [u32; 6] = [0, 2, 12, 3, 1, 4];
const DATA: [Option<f64>; 6] = [Some(0.9), Some(-0.4), None, Some(2.6), Some(1.1), Some(3.5)];

/// The last tile has one particle, so that faults often take all of it.
const PARTICLES: usize = TILE + 1;

/// `x` starts standard normal, and a step draws it from normal((1 - dt) x + t dt, √dt). `sum` gathers
/// x dt and resets. y is normal(x + sum, 1). At each step, a share `risk` of the particles fail a check.
fn model(risk: f64, data: &[Option<f64>]) -> Model {
    let load = |to, kind| json!({ "op": "load", "to": to, "source": { "kind": kind, "index": 0 } });
    let set = |to, value: f64| json!({ "op": "load", "to": to, "source": { "kind": "constant", "value": value } });
    let apply = |to, function, args: &[usize]| json!({ "op": "apply", "to": to, "function": function, "args": args });
    let draw = |to, distribution, args: [usize; 2]| json!({ "op": "draw", "to": to, "distribution": distribution, "args": args });
    let routine = |code: &[Value], outputs: &[usize]| json!({ "code": code, "outputs": outputs });
    let (x, sum, zero, one, dt, sd, memory, least, a, b) = (0, 1, 2, 3, 4, 5, 6, 7, 8, 9);
    let site = json!({ "index": 0, "witnesses": [] });
    let initial = [set(zero, 0.0), set(one, 1.0), draw(x, "normal", [zero, one])];
    let interval = [
        set(zero, 0.0),
        set(one, 1.0),
        set(least, risk),
        load(dt, "dt"),
        apply(sd, "sqrt", &[dt]),
        apply(memory, "sub", &[one, dt]),
    ];
    let step = [
        draw(a, "uniform", [zero, one]),
        apply(a, "sub", &[a, least]),
        json!({ "op": "check", "value": a, "requirement": "non_negative", "site": site }),
        load(a, "time"),
        apply(a, "mul", &[a, dt]),
        apply(b, "mul", &[memory, x]),
        apply(a, "add", &[a, b]),
        draw(x, "normal", [a, sd]),
        apply(a, "mul", &[x, dt]),
        apply(sum, "add", &[sum, a]),
    ];
    let weigh = [
        set(zero, 0.0),
        set(one, 1.0),
        load(a, "observation"),
        apply(b, "add", &[x, sum]),
        json!({ "op": "density", "to": a, "distribution": "normal", "args": [a, b, one, zero] }),
    ];
    let program = json!({
        "registers": 10, "states": 2, "shared": 0, "specific": 0, "inputs": 0, "covariates": 0,
        "resets": [sum], "initial": initial,
        "process": { "longestStep": 0.25, "interval": interval, "step": step },
        "weigh": routine(&weigh, &[a]), "emit": routine(&[], &[x]), "natural": routine(&[], &[]),
    });
    let unit =
        json!({ "name": "A", "t0": 0, "times": TIMES, "observations": [data], "covariates": [] });
    let model: Model =
        serde_json::from_value(json!({ "program": program, "units": [unit] })).unwrap();
    model.validate().unwrap();
    model
}

/// By the Kalman filter, with the chance of passing every check.
fn exact_loglik(risk: f64, data: &[Option<f64>]) -> f64 {
    let (mut x, mut xx, mut time, mut loglik) = (0.0, 1.0, 0.0, 0.0);
    for ((end, steps), y) in TIMES.into_iter().zip(STEPS).zip(data) {
        let (mut sum, mut xs, mut ss) = (0.0, 0.0, 0.0);
        let dt = (end - time) / f64::from(steps);
        for _ in 0..steps {
            (x, xx, xs) =
                ((1.0 - dt) * x + time * dt, (1.0 - dt).powi(2) * xx + dt, (1.0 - dt) * xs);
            (sum, ss, xs) = (sum + x * dt, ss + 2.0 * xs * dt + xx * dt * dt, xs + xx * dt);
            (time, loglik) = (time + dt, loglik + (1.0 - risk).ln());
        }
        if let Some(y) = y {
            let (error, variance) = (y - x - sum, xx + 2.0 * xs + ss + 1.0);
            loglik -= 0.5 * ((TAU * variance).ln() + error * error / variance);
            (x, xx) = (x + (xx + xs) / variance * error, xx - (xx + xs).powi(2) / variance);
        }
    }
    loglik
}

/// Gives `run` a new filter for each seed.
fn replicate<T>(model: &Model, seeds: u64, run: impl Fn(&mut Filter, Scene) -> T) -> Vec<T> {
    let workers = Workers::new(1, InstructionSet::available()[0]).unwrap();
    let (program, unit, control) = (&model.program, &model.units[0], &Control::default());
    let once = |seed| {
        let scene = Scene { program, unit, inputs: &[], key: Key::new(seed), control };
        run(&mut Filter::new(&workers, program, PARTICLES, Tolerance::Faults), scene)
    };
    (0..seeds).map(once).collect()
}

/// The mean likelihood must be within four standard errors of the truth, and those under 2% of it.
fn assert_unbiased(risk: f64, data: &[Option<f64>], run: impl Fn(&mut Filter, Scene) -> f64) {
    let (logliks, truth) = (replicate(&model(risk, data), 30_000, run), exact_loglik(risk, data));
    let ratios = || logliks.iter().map(|loglik| (loglik - truth).exp());
    let count = logliks.len() as f64;
    let mean = ratios().sum::<f64>() / count;
    let error = ratios().map(|ratio| (ratio - mean).powi(2)).sum::<f64>().sqrt() / count;
    assert!((mean - 1.0).abs() < 4.0 * error && error < 0.005, "{mean} ± {error}");
}

fn intervals(scene: Scene) -> impl Iterator<Item = Leg> {
    (0..TIMES.len()).map(move |n| Leg::whole(scene, n))
}

/// Resamples after every `period` legs.
fn filter_along(
    filter: &mut Filter,
    scene: Scene,
    legs: impl Iterator<Item = Leg>,
    period: usize,
) -> f64 {
    let mut loglik = 0.0;
    for (count, leg) in (1..).zip(legs) {
        loglik += filter.move_and_weigh(scene, leg, &[], None).unwrap().unwrap();
        if count % period == 0 {
            filter.resample(scene, leg);
        }
    }
    loglik
}

#[test]
fn it_is_unbiased_however_seldom_it_resamples() {
    for (risk, period) in [(0.0, 1), (0.0, 2), (0.0, usize::MAX), (0.03, 2)] {
        assert_unbiased(risk, &DATA, |filter, scene| {
            filter_along(filter, scene, intervals(scene), period)
        });
    }
}

#[test]
fn it_is_unbiased_a_step_at_a_time() {
    for (risk, period) in [(0.0, 1), (0.03, 1), (0.03, 5)] {
        assert_unbiased(risk, &DATA, |filter, scene| {
            filter_along(filter, scene, intervals(scene).flat_map(Leg::single_steps), period)
        });
    }
}

#[test]
fn single_steps_from_the_states_alone_give_the_bits_of_a_whole_interval() {
    replicate(&model(0.0, &DATA), 1, |_, scene| {
        let [mut whole, mut stepped] =
            [(); 2].map(|()| Machine::new(InstructionSet::available()[0]));
        whole.begin_tile(scene.program, TILE);
        stepped.begin_tile(scene.program, TILE);
        for (leg, steps) in intervals(scene).zip(STEPS) {
            whole.reseed(leg.key(scene), 0);
            whole.advance(scene, leg).unwrap();
            stepped.reseed(leg.key(scene), 0);
            assert_eq!(leg.single_steps().count(), steps.max(1) as usize);
            for step in leg.single_steps() {
                // In a filter, other tiles use the machine in between.
                for temporary in scene.program.states..scene.program.registers {
                    stepped.load(temporary, |lanes| lanes.fill(f64::NAN));
                }
                stepped.advance(scene, step).unwrap();
            }
            for (state, j) in (0..2).flat_map(|state| (0..TILE).map(move |j| (state, j))) {
                assert_eq!(stepped.register(state).get(j), whole.register(state).get(j));
            }
        }
    });
}

/// Weighs by ψ over the parent's ψ, where log ψ is a slope times x.
struct Slopes {
    before: f64,
    after: f64,
}

impl Twist for Slopes {
    fn before(&self, machine: &Machine, logs: &mut [f64]) {
        (0..).zip(logs).for_each(|(j, log)| *log -= self.before * machine.register(0).get(j));
    }

    fn after(&self, machine: &Machine, logs: &mut [f64]) {
        (0..).zip(logs).for_each(|(j, log)| *log += self.after * machine.register(0).get(j));
    }
}

#[test]
fn a_twist_that_ends_at_one_leaves_it_unbiased() {
    for period in [1, 3] {
        assert_unbiased(0.01, &DATA, |filter, scene| {
            let legs: Vec<_> = intervals(scene).flat_map(Leg::single_steps).collect();
            let (mut loglik, mut before) = (0.0, 0.0);
            for (count, &leg) in (1..).zip(&legs) {
                let after = if count == legs.len() { 0.0 } else { 0.03 * count as f64 };
                let twist = Slopes { before: std::mem::replace(&mut before, after), after };
                loglik += filter.move_and_weigh(scene, leg, &[], Some(&twist)).unwrap().unwrap();
                if count % period == 0 {
                    filter.resample(scene, leg);
                }
            }
            loglik
        });
    }
}

#[test]
fn a_weight_too_small_for_a_double_is_carried_whole() {
    replicate(&model(0.0, &[None; 6]), 1, |filter, scene| {
        let mut twisted = |n, before, after| {
            let twist = Slopes { before, after };
            filter.move_and_weigh(scene, Leg::whole(scene, n), &[], Some(&twist)).unwrap().unwrap()
        };
        let (there, back) = (twisted(0, 0.0, 1e4), twisted(1, 1e4, 0.0));
        assert!(there > 1e4 && (there + back).abs() < 1e-9);
        assert!((filter.effective_size() - PARTICLES as f64).abs() < 1e-6);
    });
}

fn carrying_over_gaps(filter: &mut Filter, scene: Scene) -> f64 {
    filter.carries_over_gaps = true;
    (0..TIMES.len()).map(|n| filter.assimilate_or_fail(scene, n).unwrap()).sum()
}

#[test]
fn particles_lost_in_a_gap_stay_lost_and_are_counted_once() {
    assert_unbiased(0.03, &[DATA[0], None, None, DATA[3], None, None], carrying_over_gaps);
    replicate(&model(0.01, &[None; 6]), 100, |filter, scene| {
        let left = PARTICLES as f64 * carrying_over_gaps(filter, scene).exp();
        let lost = filter.losses.as_ref().unwrap().particles;
        assert!((left + lost - PARTICLES as f64).abs() < 1e-9);
    });
}

#[test]
fn a_long_gap_does_not_use_up_the_particles() {
    // Of particles that were never resampled, about seven would be left, and none in 1 run of 1,500.
    assert_unbiased(0.15, &[None; 6], carrying_over_gaps);
}
