//! The random walk that the iterated filter's parameters take before the states move.

use crate::machine::Machine;
use serde::Deserialize;

/// A normal step for one of the swarm's parameters.
#[derive(Clone, Copy)]
pub struct Perturbation {
    pub sd: f64,
    pub bounds: [f64; 2],
}

/// A member of a simplex that keeps its share while the others walk. Each is a column of the swarm.
#[derive(Deserialize)]
pub struct Tether {
    pub column: usize,
    pub others: Vec<usize>,
}

/// The swarm's columns are the registers from `first` on.
pub fn perturb(
    machine: &mut Machine,
    first: usize,
    steps: &[Perturbation],
    tether: Option<&Tether>,
) {
    let tether = tether.filter(|tether| tether.others.iter().any(|&other| steps[other].sd > 0.0));
    let follow = |machine: &mut Machine, sign: f64| {
        if let Some(Tether { column, others }) = tether {
            machine.add_log_total(first + column, others.iter().map(|other| first + other), sign);
        }
    };
    follow(machine, -1.0);
    for (index, step) in steps.iter().enumerate().filter(|(_, step)| step.sd > 0.0) {
        machine.perturb(first + index, step.sd, step.bounds);
    }
    follow(machine, 1.0);
}
