//! Panelfit's engine. It runs a compiled model over tiles of particles, to simulate it, to estimate its
//! likelihood, and to search for the maximum by iterated filtering. It knows no model in particular.

pub mod appraisal;
mod column;
pub mod conditionals;
mod control;
mod covariate;
mod density;
pub mod diagnosis;
pub mod exact;
mod fault;
mod filter;
mod guide;
mod kernels;
pub mod likelihood;
mod machine;
mod math;
mod panel;
pub mod program;
pub mod projection;
mod random;
mod sample;
pub mod search;
mod simd;
pub mod simulation;
pub mod smoothing;
mod workers;

pub use column::{Column, TILE};
pub use control::Control;
pub use covariate::Covariate;
pub use fault::{Cause, Error, Fault, Losses};
pub use kernels::{Chain, Draw, InstructionSet, Kernels};
pub use panel::{Model, Unit};
pub use random::Key;
pub use sample::{EXPANSION_FROM, INVERSION_LIMIT};
pub use workers::Workers;
