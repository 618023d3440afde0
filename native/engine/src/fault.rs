//! The ways in which work can end early.

use serde::Serialize;
use std::fmt;

/// The model went wrong. This ends one start or one filter, and the others go on.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Fault {
    pub unit: String,
    pub time: f64,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Cause {
    FailedCheck {
        site: usize,
        value: f64,
        witnesses: Vec<f64>,
    },
    EndlessLoop {
        site: usize,
        rounds: usize,
        witnesses: Vec<f64>,
    },
    /// Every particle had zero likelihood. `predicted` has the range drawn for each observed column.
    ImpossibleObservation {
        observation: usize,
        predicted: Vec<[f64; 2]>,
    },
}

/// The particles that faults in the model have cost.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Losses {
    pub particles: f64,
    pub first: Fault,
}

impl Losses {
    pub(crate) fn add(total: &mut Option<Self>, more: Option<Self>) {
        match (total.as_mut(), more) {
            (Some(total), Some(more)) => total.particles += more.particles,
            (None, more) => *total = more,
            (_, None) => {}
        }
    }
}

/// The whole request ended with no result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    Stopped,
    Invalid(String),
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Stopped => write!(formatter, "stopped"),
            Self::Invalid(reason) => write!(formatter, "invalid request: {reason}"),
        }
    }
}

impl std::error::Error for Error {}

pub(crate) fn require(holds: bool, reason: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Invalid(reason.into())) }
}

/// Why one job ended early.
#[derive(Debug)]
pub(crate) enum Halt {
    Stopped,
    Fault(Box<Fault>),
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        Self::Fault(Box::new(fault))
    }
}

/// Keeps a fault as the job's outcome, and passes a stop on to the whole request.
pub(crate) fn outcome<T>(result: Result<T, Halt>) -> Result<Result<T, Fault>, Error> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(Halt::Fault(fault)) => Ok(Err(*fault)),
        Err(Halt::Stopped) => Err(Error::Stopped),
    }
}
