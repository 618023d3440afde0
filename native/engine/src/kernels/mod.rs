//! The boundary between code that is compiled for each instruction set and code that is not.

mod chain;
mod densities;
mod functions;
mod instruction_set;
mod leaning;
mod linear;
mod requirements;
mod vectorised;

pub use chain::Chain;
pub(crate) use functions::apply_to_numbers;
pub use instruction_set::InstructionSet;
pub use leaning::Draw;
pub use linear::{Linear, ROOT_SHIFT};
pub(crate) use requirements::is_evident;

use crate::column::{Column, Flags};
use crate::program::{Distribution, Function, Requirement};
use crate::random::Key;

/// Operations on the first `len` particles of columns. They work on whole vectors, so operands must
/// be valid up to the next multiple of 16. Operands past those that an operation takes are ignored.
pub trait Kernels: Linear + Send {
    fn apply(&self, function: Function, args: [&Column; 3], out: &mut Column, len: usize);

    fn chain(&self, chain: &Chain, out: &mut Column, len: usize);

    /// `args` has the observation, then the distribution's parameters. A normal or a lognormal
    /// takes the logarithm of its standard deviation last, since a search has that at hand.
    fn log_density(
        &mut self,
        distribution: Distribution,
        args: [&Column; 4],
        out: &mut Column,
        len: usize,
    );

    /// Starts the random stream that `draw` and `perturb` use.
    fn reseed(&mut self, key: Key);

    /// Draws for the particles where `guard` is not 0, and gives the others 0.
    fn draw(
        &mut self,
        distribution: Distribution,
        args: [&Column; 3],
        guard: Option<&Column>,
        out: &mut Column,
        len: usize,
    );

    /// As `draw`, with each particle's mean moved by `lean` standard deviations. Adds to `log_ratios` the
    /// logarithm of the weight that makes up for it.
    fn draw_leaning(
        &mut self,
        draw: Draw,
        lean: &Column,
        out: &mut Column,
        log_ratios: &mut Column,
        len: usize,
    );

    /// Adds to `sums` how many standard deviations each of the `values` lies above the draw's mean.
    fn add_deviations(&self, draw: Draw, values: &Column, sums: &mut Column, len: usize);

    /// Adds a normal step to each particle, and keeps the result within `bounds`.
    fn perturb(&mut self, column: &mut Column, sd: f64, bounds: [f64; 2], len: usize);

    /// The particles within the guard whose values fail the requirement, if there are any.
    fn find_violations(
        &self,
        requirement: Requirement,
        values: &Column,
        guard: Option<&Column>,
        len: usize,
    ) -> Option<Flags>;

    /// Turns log weights into weights relative to the largest of the first `len`, and returns the
    /// logarithm of that largest.
    fn exponentiate(&self, log_weights: &Column, out: &mut Column, len: usize) -> f64;
}
