//! A compiled model. `src-main/engine/compile/program.ts` describes the same form.

use crate::fault::{Error, require};
use serde::Deserialize;
use std::borrow::Cow;

/// The first registers hold the states, then the swarm's shared parameters, then the current unit's
/// specific ones. The rest are temporary.
pub type Register = usize;

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub enum Function {
    Copy,
    Add,
    Sub,
    Mul,
    Div,
    Pow,
    Neg,
    /// Comparisons give 1 or 0, and NaN when an operand is NaN.
    Lt,
    Le,
    Eq,
    Ne,
    /// Whether the first lies from the second to the third.
    Between,
    /// The second operand where the first is not 0, else the third.
    Select,
    Exp,
    Log,
    Log1p,
    Expm1,
    Sqrt,
    Abs,
    Floor,
    Ceil,
    Round,
    Min,
    Max,
    Mod,
    Sin,
    Cos,
    Tanh,
    Logit,
    InvLogit,
    Lgamma,
    NormalCdf,
    /// A part over its total, and 0 when the total is 0.
    Share,
    /// 1 - exp(-rate * time)
    Chance,
    /// log(exp(a) + exp(b))
    LogAdd,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub enum Distribution {
    Normal,
    Lognormal,
    Gamma,
    Exponential,
    Uniform,
    Beta,
    StudentT,
    Bernoulli,
    Binomial,
    Poisson,
    NegativeBinomial,
    BetaBinomial,
    RoundedNormal,
    /// Takes dt after sigma.
    GammaNoise,
}

/// What a checked value must be. NaN meets none of these.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub enum Requirement {
    Number,
    Finite,
    /// Finite, and 0 or more.
    NonNegative,
    /// 0 or more, and perhaps infinite.
    Size,
    /// More than 0, and perhaps infinite.
    Positive,
    Probability,
    /// A whole number from 0 to 2^53.
    Count,
    /// Anything less than infinity.
    LogDensity,
}

/// A value that all particles share.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Source {
    Constant {
        value: f64,
    },
    Time,
    Dt,
    /// The unit's `t0`.
    Start,
    Input {
        index: usize,
    },
    /// 0 when the observation is missing.
    Observation {
        index: usize,
    },
    IsObserved {
        index: usize,
    },
}

/// Where in the model a fault is to be reported, and the registers whose values go in the report.
#[derive(Clone, Debug, Deserialize)]
pub struct Site {
    pub index: usize,
    pub witnesses: Vec<Register>,
}

/// A ring of states, which hold one value at the start of each of the last steps.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct History {
    pub first: Register,
    pub length: usize,
}

impl History {
    /// Steps count from the unit's first.
    pub fn register(self, step: u64) -> Register {
        self.first + (step % self.length as u64) as usize
    }
}

/// A state that returns to 0 after each time at which one of the columns is observed.
#[derive(Clone, Debug, Deserialize)]
pub struct Batch {
    pub state: Register,
    pub columns: Vec<usize>,
}

pub const MOST_LINKS: usize = 32;

/// What one link of a chain does to the value so far, v.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub enum Link {
    Add,
    Sub,
    Mul,
    Div,
    Min,
    Max,
    /// a - v
    SubFrom,
    /// a / v
    DivInto,
    Neg,
    /// v + a * b
    AddProduct,
    /// v - a * b
    SubProduct,
    /// v + a * b / c
    AddQuotient,
}

impl Link {
    pub fn operands(self) -> usize {
        match self {
            Self::Neg => 0,
            Self::AddProduct | Self::SubProduct => 2,
            Self::AddQuotient => 3,
            _ => 1,
        }
    }
}

/// A `guard` limits an instruction to the particles for which that register is not 0. Where it only
/// computes, the others get a value too, or none at all if the guard is a shared 0.
#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "op", rename_all = "snake_case")]
#[repr(u8)]
pub enum Instruction {
    Load {
        to: Register,
        source: Source,
    },
    Covariate {
        to: Register,
        index: usize,
        time: Register,
    },
    /// A covariate's derivative.
    Slope {
        to: Register,
        index: usize,
        time: Register,
    },
    /// Keeps a value as that of the step which is about to be taken.
    Remember {
        from: Register,
        history: History,
    },
    /// What was kept for the step that holds the time `duration` ago, or else for the first step.
    Recall {
        to: Register,
        history: History,
        duration: f64,
    },
    /// Swaps them, in place of a copy. `from` is not read again before it is written.
    Move {
        to: Register,
        from: Register,
    },
    Apply {
        to: Register,
        function: Function,
        args: Vec<Register>,
        guard: Option<Register>,
        /// The operands that are not read again before they are written.
        #[serde(default)]
        spent: Vec<Register>,
    },
    /// Starts from the first argument, and the links take the others in turn. It rounds as the same
    /// operations would one by one.
    Chain {
        to: Register,
        links: Vec<Link>,
        args: Vec<Register>,
        guard: Option<Register>,
    },
    /// The first argument is the observation. Where that of its `column` is a range, this gives the range's probability.
    Density {
        to: Register,
        distribution: Distribution,
        column: Option<usize>,
        args: Vec<Register>,
        guard: Option<Register>,
    },
    /// Particles outside the guard get 0.
    Draw {
        to: Register,
        distribution: Distribution,
        args: Vec<Register>,
        guard: Option<Register>,
    },
    Check {
        value: Register,
        requirement: Requirement,
        /// The value is whole by the way in which it was made, if it is finite.
        #[serde(default, rename = "isWhole")]
        is_whole: bool,
        guard: Option<Register>,
        site: Site,
    },
    /// Runs `test`, and then `body` and `test` in turn for as long as any particle is `active`.
    Loop {
        test: Vec<Instruction>,
        active: Register,
        body: Vec<Instruction>,
        site: Site,
    },
}

#[derive(Clone, Debug, Deserialize)]
pub struct Routine {
    pub code: Vec<Instruction>,
    pub outputs: Vec<Register>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Process {
    pub longest_step: f64,
    /// What cannot change between two observations: run once, before the steps.
    pub interval: Vec<Instruction>,
    pub step: Vec<Instruction>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Program {
    pub registers: usize,
    pub states: usize,
    pub shared: usize,
    pub specific: usize,
    pub inputs: usize,
    pub covariates: usize,
    /// States that return to 0 after each observation.
    pub resets: Vec<Register>,
    #[serde(default)]
    pub batches: Vec<Batch>,
    /// Whether `weigh` runs even at a time at which nothing is observed.
    #[serde(default)]
    pub weighs_gaps: bool,
    pub initial: Vec<Instruction>,
    pub process: Option<Process>,
    /// Gives the log density of the current observations.
    pub weigh: Routine,
    /// Gives a draw of each column, or 0 where its observation is missing.
    pub emit: Routine,
    /// Gives each swarm parameter on its natural scale.
    pub natural: Routine,
    /// Gives what a simulation or a filter shows of the process. Without it, that is the states.
    pub trace: Option<Routine>,
}

impl Program {
    pub fn swarm_columns(&self) -> usize {
        self.shared + self.specific
    }

    /// The columns that a particle takes along when it is resampled.
    pub fn carried_columns(&self) -> usize {
        self.states + self.swarm_columns()
    }

    pub fn observed_columns(&self) -> usize {
        self.emit.outputs.len()
    }

    /// Whether the states and the densities follow from the parameters alone.
    pub(crate) fn is_deterministic(&self) -> bool {
        let process = self.process.iter().flat_map(|process| [&process.interval, &process.step]);
        !process.chain([&self.initial, &self.weigh.code]).any(|code| has_draws(code))
    }

    /// How many of a step's draws a guide can lean.
    pub(crate) fn leaning_draws(&self) -> usize {
        let can_lean = |instruction: &&Instruction| matches!(instruction, Instruction::Draw { distribution, .. } if distribution.can_lean());
        self.process.iter().flat_map(|process| &process.step).filter(can_lean).count()
    }

    pub(crate) fn tracing(&self) -> Cow<'_, Routine> {
        let states = || Routine { code: Vec::new(), outputs: (0..self.states).collect() };
        self.trace.as_ref().map_or_else(|| Cow::Owned(states()), Cow::Borrowed)
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        require(self.carried_columns() <= self.registers, "too few registers")?;
        require(self.resets.iter().all(|&state| state < self.states), "no such state to reset")?;
        let is_batch = |Batch { state, columns }: &Batch| {
            *state < self.states && columns.iter().all(|&column| column < self.observed_columns())
        };
        require(self.batches.iter().all(is_batch), "no such state or column for a batch")?;
        require(self.weigh.outputs.len() == 1, "there must be one log density")?;
        require(self.natural.outputs.len() == self.swarm_columns(), "wrong number of estimates")?;
        let mut is_sound = self.is_sound(&self.initial);
        for routine in [&self.weigh, &self.emit, &self.natural, &self.tracing()] {
            is_sound &= self.is_sound(&routine.code) && self.has(&routine.outputs);
        }
        if let Some(process) = &self.process {
            require(process.longest_step > 0.0, "the step must be positive")?;
            is_sound &= self.is_sound(&process.interval) && self.is_sound(&process.step);
        }
        require(is_sound, "an instruction refers to something that the program lacks")
    }

    fn has(&self, registers: &[Register]) -> bool {
        registers.iter().all(|&register| register < self.registers)
    }

    fn is_sound(&self, code: &[Instruction]) -> bool {
        let is_call = |to: &Register, args: &[Register]| {
            self.has(&[*to]) && self.has(args) && (1..=4).contains(&args.len())
        };
        code.iter().all(|instruction| match instruction {
            Instruction::Load { to, source } => {
                self.has(&[*to])
                    && match *source {
                        Source::Input { index } => index < self.inputs,
                        Source::Observation { index } | Source::IsObserved { index } => {
                            index < self.observed_columns()
                        }
                        _ => true,
                    }
            }
            Instruction::Covariate { to, index, time } | Instruction::Slope { to, index, time } => {
                self.has(&[*to, *time]) && *index < self.covariates
            }
            Instruction::Remember { from: register, history }
            | Instruction::Recall { to: register, history, .. } => {
                let room = self.states.saturating_sub(history.first);
                self.has(&[*register]) && (1..=room).contains(&history.length)
            }
            Instruction::Move { to, from } => self.has(&[*to, *from]),
            Instruction::Chain { to, links, args, guard } => {
                let operands: usize = links.iter().map(|link| link.operands()).sum();
                links.len() <= MOST_LINKS
                    && args.len() == 1 + operands
                    && self.has(&[*to])
                    && self.has(args)
                    && self.has(guard.as_slice())
            }
            Instruction::Apply { to, args, guard, .. }
            | Instruction::Density { to, args, guard, .. }
            | Instruction::Draw { to, args, guard, .. } => {
                is_call(to, args) && self.has(guard.as_slice())
            }
            Instruction::Check { value, guard, site, .. } => {
                self.has(&[*value]) && self.has(guard.as_slice()) && self.has(&site.witnesses)
            }
            Instruction::Loop { test, active, body, site } => {
                self.is_sound(test)
                    && self.is_sound(body)
                    && self.has(&[*active])
                    && self.has(&site.witnesses)
            }
        })
    }
}

fn has_draws(code: &[Instruction]) -> bool {
    code.iter().any(|instruction| match instruction {
        Instruction::Draw { .. } => true,
        Instruction::Loop { test, body, .. } => has_draws(test) || has_draws(body),
        _ => false,
    })
}
