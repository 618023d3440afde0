//! Exact samplers over a tile. Each settles most particles with a quick step on whole vectors, and
//! gives the slow step only to those that need it.
//!
//! Parameters are valid, as the program has checked them.

mod binomial;
mod compound;
mod gamma;
mod inversion;
mod poisson;
mod queue;
mod rejection;

pub use inversion::{EXPANSION_FROM, INVERSION_LIMIT};
pub use queue::Queue;

use crate::column::Column;
use crate::random::{Key, Spare, Stream};
use crate::simd::Backend;
use inversion::{Counts, Inversion};
use rejection::Candidates;

/// A random stream, and the working space of the samplers.
pub struct Sampler<S: Backend> {
    stream: Stream<S>,
    spare: Spare<S>,
    inversion: Inversion,
    /// Particles that wait for a rejection sampler's proposal.
    pending: Queue<2>,
    doubtful: Candidates,
    /// For one step at a time: random bits, or results in the order of a queue.
    packed: Column,
    room: [Column; 2],
}

impl<S: Backend> Sampler<S> {
    pub fn new() -> Self {
        Self {
            stream: Stream::new(Key::new(0)),
            spare: Spare::new(Key::new(0)),
            inversion: Inversion::new(),
            pending: Queue::default(),
            doubtful: Candidates::default(),
            packed: Column::default(),
            room: Default::default(),
        }
    }

    /// Returns whether any particle's mean was too large, and is yet to be drawn.
    fn invert(&mut self, counts: Counts, out: &mut Column, len: usize) -> bool {
        S::enter(
            #[inline(always)]
            || self.inversion.draw((&mut self.stream, &mut self.spare), counts, out, len),
        )
    }

    pub fn reseed(&mut self, key: Key) {
        S::enter(
            #[inline(always)]
            || (self.stream, self.spare) = (Stream::new(key), Spare::new(key)),
        );
    }
}
