//! Log densities. Parameters are valid, as the program has checked them; observations are finite.
//!
//! Large counts and shapes go through the saddle-point form of Loader (2000), since differences of
//! log-gamma functions lose all their digits there.

pub mod continuous;
mod counts;
pub mod discrete;
mod negative_binomial;
mod range;
mod rounded_normal;
mod saddle_point;
mod tails;

pub use counts::{binomial, poisson};
pub use negative_binomial::negative_binomial;
pub use range::log_range;
pub use rounded_normal::rounded_normal;

const IMPOSSIBLE: f64 = f64::NEG_INFINITY;
