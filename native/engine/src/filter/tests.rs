//! Plain and guided filters, against the exact likelihood of a linear Gaussian model.

use super::*;
use crate::guide::learn;
use crate::machine::Machine;
use crate::{Control, InstructionSet, Key, Model, TILE};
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
    let emit = [set(one, 1.0), apply(b, "add", &[x, sum]), draw(a, "normal", [b, one])];
    let program = json!({
        "registers": 10, "states": 2, "shared": 0, "specific": 0, "inputs": 0, "covariates": 0,
        "resets": [sum], "initial": initial,
        "process": { "longestStep": 0.25, "interval": interval, "step": step },
        "weigh": routine(&weigh, &[a]), "emit": routine(&emit, &[a]), "natural": routine(&[], &[]),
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

fn scene<'a>(model: &'a Model, seed: u64, control: &'a Control) -> Scene<'a> {
    let (program, unit) = (&model.program, &model.units[0]);
    Scene { program, unit, inputs: &[], key: Key::new(seed), control }
}

fn workers() -> Workers {
    Workers::new(1, InstructionSet::available()[0]).unwrap()
}

fn guide_for(data: &[Option<f64>], seed: u64) -> (Guide, crate::guide::Appraisal) {
    learn(scene(&model(0.0, data), seed, &Control::default()), &workers()).unwrap().unwrap()
}

/// Gives `run` a new filter for each seed.
fn replicate<T>(
    model: &Model,
    guide: Option<&Guide>,
    seeds: u64,
    run: impl Fn(&mut Filter, Scene) -> T,
) -> Vec<T> {
    let (workers, control) = (workers(), Control::default());
    let once = |seed| {
        let mut filter =
            Filter::guided(&workers, &model.program, PARTICLES, Tolerance::Faults, guide);
        run(&mut filter, scene(model, seed, &control))
    };
    (0..seeds).map(once).collect()
}

/// The mean likelihood must be within four standard errors of the truth, and those under 2% of it.
fn assert_unbiased(
    risk: f64,
    data: &[Option<f64>],
    guide: Option<&Guide>,
    run: impl Fn(&mut Filter, Scene) -> f64,
) {
    let logliks = replicate(&model(risk, data), guide, 30_000, run);
    let truth = exact_loglik(risk, data);
    let ratios = || logliks.iter().map(|loglik| (loglik - truth).exp());
    let count = logliks.len() as f64;
    let mean = ratios().sum::<f64>() / count;
    let error = ratios().map(|ratio| (ratio - mean).powi(2)).sum::<f64>().sqrt() / count;
    assert!((mean - 1.0).abs() < 4.0 * error && error < 0.005, "{mean} ± {error}");
}

fn up_to(times: usize) -> impl Fn(&mut Filter, Scene) -> f64 {
    move |filter, scene| (0..times).map(|n| filter.assimilate_or_fail(scene, n).unwrap()).sum()
}

fn carrying_over_gaps(filter: &mut Filter, scene: Scene) -> f64 {
    filter.carries_over_gaps = true;
    up_to(TIMES.len())(filter, scene)
}

fn variance(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (values.len() - 1) as f64
}

#[test]
fn it_is_unbiased_with_a_guide_and_without() {
    let (guide, _) = guide_for(&DATA, 1);
    for (risk, guide) in [(0.0, None), (0.03, None), (0.0, Some(&guide)), (0.03, Some(&guide))] {
        assert_unbiased(risk, &DATA, guide, carrying_over_gaps);
    }
}

#[test]
fn it_is_unbiased_with_a_guide_to_other_data() {
    let (guide, _) = guide_for(&[Some(-3.0), Some(3.0), Some(4.0), Some(9.0), None, Some(-4.0)], 1);
    let model = model(0.0, &DATA);
    let [bad, plain] = [Some(&guide), None]
        .map(|guide| variance(&replicate(&model, guide, 1000, carrying_over_gaps)));
    assert!(bad > 1.5 * plain, "the guide should mislead: {bad} against {plain}");
    assert_unbiased(0.0, &DATA, Some(&guide), carrying_over_gaps);
}

#[test]
fn it_is_unbiased_in_the_order_of_a_state_though_the_particles_change_in_number() {
    let (guide, _) = guide_for(&DATA, 1);
    assert!(
        (0..TIMES.len()).any(|n| guide.particles(n, PARTICLES) != guide.particles(0, PARTICLES))
    );
    assert_unbiased(0.0, &DATA, Some(&guide), |filter, scene| {
        filter.order = Some(Order::new(0));
        carrying_over_gaps(filter, scene)
    });
}

#[test]
fn a_guided_filter_s_conditionals_are_those_given_the_past_alone() {
    let (guide, _) = guide_for(&DATA, 1);
    for times in [2, 4] {
        let mut past = DATA;
        past[times..].fill(None);
        assert_unbiased(0.0, &past, Some(&guide), up_to(times));
    }
}

#[test]
fn one_filter_s_families_tell_the_variance_of_many_and_a_guide_lowers_it() {
    let (model, seeds) = (model(0.0, &DATA), 0..40);
    let told = seeds.clone().map(|seed| guide_for(&DATA, seed).1.plain).sum::<f64>()
        / seeds.count() as f64;
    let noise =
        |guide| PARTICLES as f64 * variance(&replicate(&model, guide, 3000, up_to(TIMES.len())));
    let (guide, _) = guide_for(&DATA, 1);
    let (plain, guided) = (noise(None), noise(Some(&guide)));
    assert!((told / plain - 1.0).abs() < 0.2, "{told} against {plain}");
    assert!(guided < plain / 4.0, "{guided} against {plain}");
}

#[test]
fn the_parts_of_an_interval_give_the_bits_of_the_whole_from_the_states_alone() {
    replicate(&model(0.0, &DATA), None, 1, |_, scene| {
        let [mut whole, mut stepped] =
            [(); 2].map(|()| Machine::new(InstructionSet::available()[0]));
        whole.begin_tile(scene.program, TILE);
        stepped.begin_tile(scene.program, TILE);
        for (leg, steps) in (0..).map(|n| Leg::whole(scene, n)).take(STEPS.len()).zip(STEPS) {
            whole.reseed(leg.key(scene), 0);
            whole.advance(scene, leg).unwrap();
            stepped.reseed(leg.key(scene), 0);
            for part in leg.split(steps.clamp(1, 5).into()) {
                for temporary in scene.program.states..scene.program.registers {
                    stepped.load(temporary, |lanes| lanes.fill(f64::NAN));
                }
                stepped.advance(scene, part).unwrap();
            }
            for (state, j) in (0..2).flat_map(|state| (0..TILE).map(move |j| (state, j))) {
                assert_eq!(stepped.register(state).get(j), whole.register(state).get(j));
            }
        }
    });
}

#[test]
fn particles_lost_in_a_gap_stay_lost_and_are_counted_once() {
    assert_unbiased(0.03, &[DATA[0], None, None, DATA[3], None, None], None, carrying_over_gaps);
    replicate(&model(0.01, &[None; 6]), None, 100, |filter, scene| {
        let left = PARTICLES as f64 * carrying_over_gaps(filter, scene).exp();
        let lost = filter.losses.as_ref().unwrap().particles;
        assert!((left + lost - PARTICLES as f64).abs() < 1e-9);
    });
}

#[test]
fn a_long_gap_does_not_use_up_the_particles() {
    // Of particles that were never resampled, about seven would be left, and none in 1 run of 1,500.
    assert_unbiased(0.15, &[None; 6], None, carrying_over_gaps);
}
