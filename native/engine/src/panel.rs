//! The data that a program runs against.

use crate::covariate::Covariate;
use crate::fault::{Error, require};
use crate::program::Program;
use serde::Deserialize;
use std::sync::OnceLock;

/// A week of days must be 7 steps and not 8, whatever rounding did to the times.
const STEP_TOLERANCE: f64 = 1.5e-8;

/// A program with its panel.
#[derive(Deserialize)]
pub struct Model {
    pub program: Program,
    pub units: Vec<Unit>,
}

#[derive(Deserialize)]
pub struct Unit {
    pub name: String,
    pub t0: f64,
    /// A time comes once for each measurement that was made at it.
    pub times: Vec<f64>,
    /// For each observed column, a value or a gap at each time.
    pub observations: Vec<Vec<Option<f64>>>,
    /// In the order of their observations, and then of their columns.
    #[serde(default)]
    pub ranges: Vec<Range>,
    pub covariates: Vec<Covariate>,
    /// How many steps come before each interval. Only delays need it.
    #[serde(skip)]
    steps_before: OnceLock<Vec<u64>>,
}

/// All that is known of an observation, whose value is only one that lies within it.
#[derive(Deserialize)]
pub struct Range {
    observation: usize,
    column: usize,
    low: Option<f64>,
    high: Option<f64>,
}

/// The time up to an observation, cut into equal steps.
#[derive(Clone, Copy)]
pub(crate) struct Interval {
    pub start: f64,
    pub steps: u64,
    pub dt: f64,
}

impl Interval {
    /// The interval's cost for the progress bar, where an observation counts as one more step.
    pub fn work(self) -> u64 {
        self.steps.saturating_add(1)
    }
}

impl Unit {
    pub(crate) fn interval(&self, program: &Program, observation: usize) -> Interval {
        let start = if observation == 0 { self.t0 } else { self.times[observation - 1] };
        let length = self.times[observation] - start;
        let steps = program
            .process
            .as_ref()
            .map_or(0.0, |process| (length / process.longest_step / (1.0 + STEP_TOLERANCE)).ceil());
        Interval { start, steps: steps as u64, dt: length / steps.max(1.0) }
    }

    pub(crate) fn steps_before(&self, program: &Program, observation: usize) -> u64 {
        let count = || {
            let steps = (0..self.times.len()).map(|n| self.interval(program, n).steps);
            steps.scan(0, |total, steps| Some(std::mem::replace(total, *total + steps))).collect()
        };
        self.steps_before.get_or_init(count)[observation]
    }

    /// The step that holds a time, counting from the unit's first, which also stands for earlier times.
    pub(crate) fn step_at(&self, program: &Program, time: f64) -> u64 {
        let observation = self.times.partition_point(|&end| end <= time).min(self.times.len() - 1);
        let Interval { start, steps, dt } = self.interval(program, observation);
        let within = (((time - start) / dt) as u64).min(steps.saturating_sub(1));
        self.steps_before(program, observation) + within
    }

    pub(crate) fn work(&self, program: &Program) -> u64 {
        (0..self.times.len())
            .fold(0, |work, n| work.saturating_add(self.interval(program, n).work()))
    }

    pub(crate) fn range(&self, observation: usize, column: usize) -> Option<[f64; 2]> {
        let key = |range: &Range| (range.observation, range.column);
        let place = self.ranges.binary_search_by_key(&(observation, column), key).ok()?;
        let Range { low, high, .. } = self.ranges[place];
        Some([low.unwrap_or(f64::NEG_INFINITY), high.unwrap_or(f64::INFINITY)])
    }

    pub(crate) fn is_weighed(&self, program: &Program, observation: usize) -> bool {
        program.weighs_gaps || self.observations.iter().any(|column| column[observation].is_some())
    }

    fn validate(&self, program: &Program) -> Result<(), Error> {
        let is_ordered = self.times.is_sorted();
        require(self.times.first() >= Some(&self.t0) && is_ordered, "times must rise from t0")?;
        require(
            self.observations.len() == program.observed_columns()
                && self.observations.iter().all(|column| column.len() == self.times.len()),
            "the observations do not match the times and columns",
        )?;
        require(
            self.covariates.len() == program.covariates,
            "the covariates do not match the program",
        )
    }
}

impl Model {
    pub(crate) fn validate(&self) -> Result<(), Error> {
        self.program.validate()?;
        require(!self.units.is_empty(), "the panel has no units")?;
        self.units.iter().try_for_each(|unit| unit.validate(&self.program))
    }

    /// Checks that there is a value of each input for each unit.
    pub(crate) fn validate_inputs(&self, inputs: &[Vec<f64>]) -> Result<(), Error> {
        require(self.program.swarm_columns() == 0, "this program is compiled for a search")?;
        require(
            inputs.len() == self.units.len()
                && inputs.iter().all(|values| values.len() == self.program.inputs),
            "the parameter values do not match the program and the panel",
        )
    }

    /// The shared parameters, and each unit's specific ones.
    pub(crate) fn swarm_columns(&self) -> usize {
        self.program.shared + self.units.len() * self.program.specific
    }

    /// The work of one pass over the panel.
    pub(crate) fn work(&self) -> u64 {
        self.units.iter().fold(0, |work, unit| work.saturating_add(unit.work(&self.program)))
    }
}
