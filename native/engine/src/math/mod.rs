//! Elementary and special functions on vectors. NaN in gives NaN out.
//!
//! Each polynomial is a Chebyshev interpolant of the function that its comment names, fitted in
//! 60-digit arithmetic.

mod divisor;
mod exp;
mod gamma;
mod log;
mod normal;
mod power;
pub mod staged;
mod trig;

pub use divisor::Divisor;
pub use exp::{exp, expm1, inv_logit, tanh};
pub use gamma::{lgamma, stirling_error, stirling_error_large};
pub use log::{
    combine_roughly, log, log_add, log_near, log_positive, log1p, logit, quotient, split,
};
pub use normal::{normal_cdf, scaled_tail};
use power::pow;
pub use trig::{cos, sin, sin_cos_of_quarters};

/// log(2 pi) / 2
pub const HALF_LOG_TAU: f64 = 0.918_938_533_204_672_8;

/// log 2 in two parts. The first has 32 bits, so its product with an exponent is exact.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
