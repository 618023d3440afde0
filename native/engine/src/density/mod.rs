//! Log densities. Parameters are valid, as the program has checked them; observations are finite.
//!
//! Large counts and shapes go through the saddle-point form of Loader (2000), since differences of
//! log-gamma functions lose all their digits there.

pub mod continuous;
mod counts;
pub mod discrete;
mod negative_binomial;
mod rounded_normal;
mod saddle_point;

pub use counts::{binomial, poisson};
pub use negative_binomial::negative_binomial;
pub use rounded_normal::rounded_normal;

const IMPOSSIBLE: f64 = f64::NEG_INFINITY;
