//! Rejection sampling in rounds. Only the proposals that a quick test leaves in doubt get the exact
//! test, and only those that fail it are proposed again, each group packed into full vectors.

use super::{Queue, Sampler};
use crate::column::{Column, vectors};
use crate::random::Stream;
use crate::simd::{Backend, Mask, Vector};

/// A proposal's two parameters, its value, and the two numbers that decide its fate.
pub type Candidates = Queue<5>;

pub struct Proposal<S: Backend> {
    pub value: Vector<S>,
    /// Accepted by the quick test.
    pub is_certain: Mask<S>,
    /// What the exact test needs to know of the random numbers.
    pub evidence: [Vector<S>; 2],
}

pub trait Method<S: Backend> {
    fn propose(parameters: [Vector<S>; 2], stream: &mut Stream<S>) -> Proposal<S>;
    fn accepts(parameters: [Vector<S>; 2], value: Vector<S>, evidence: [Vector<S>; 2]) -> Mask<S>;
}

impl<S: Backend> Sampler<S> {
    /// Settles every doubtful and pending particle, and leaves those queues empty.
    #[inline(always)]
    pub(super) fn reject<M: Method<S>>(&mut self, out: &mut Column) {
        loop {
            self.judge::<M>();
            if self.pending.len() == 0 {
                return;
            }
            self.propose::<M>(out);
        }
    }

    #[inline(always)]
    fn propose<M: Method<S>>(&mut self, out: &mut Column) {
        let Self { spare, pending, doubtful, packed, .. } = self;
        let stream = spare.stream();
        pending.pad::<S>();
        for at in vectors::<S>(pending.len()) {
            let [first, second] = pending.read(at);
            let Proposal { value, is_certain, evidence: [u, v] } =
                M::propose([first, second], stream);
            packed.write(at, value);
            let in_doubt = pending.occupied(at) & !is_certain;
            doubtful.push_from(in_doubt, pending.places(at), [first, second, value, u, v]);
        }
        // A proposal that is rejected will be overwritten in a later round.
        pending.scatter(packed, out);
        pending.clear();
    }

    #[inline(always)]
    fn judge<M: Method<S>>(&mut self) {
        let Self { pending, doubtful, .. } = self;
        doubtful.pad::<S>();
        for at in vectors::<S>(doubtful.len()) {
            let [first, second, value, u, v] = doubtful.read(at);
            let is_rejected = doubtful.occupied(at) & !M::accepts([first, second], value, [u, v]);
            pending.push_from(is_rejected, doubtful.places(at), [first, second]);
        }
        doubtful.clear();
    }
}

/// The hat of Hörmann's transformed rejection: a count is `floor((2a / edge + b) u + centre)`, for u
/// uniform on (-1/2, 1/2) at a distance `edge` from the nearer end.
pub struct Hat<S: Backend> {
    pub a: Vector<S>,
    pub b: Vector<S>,
}

impl<S: Backend> Hat<S> {
    /// Gives `edge` and the uniform height as evidence; `is_low` says whether a height is sure to be
    /// accepted away from the ends.
    #[inline(always)]
    pub fn propose(
        &self,
        centre: Vector<S>,
        stream: &mut Stream<S>,
        is_low: impl Fn(Vector<S>) -> Mask<S>,
    ) -> Proposal<S> {
        let (u, height) = (stream.uniform() - 0.5, stream.uniform());
        let edge = 0.5 - u.abs();
        Proposal {
            value: ((self.a + self.a) / edge + self.b).mul_add(u, centre).floor(),
            is_certain: edge.ge(0.07) & is_low(height),
            evidence: [edge, height],
        }
    }

    /// The height over the slope of the transformation, as a numerator and a denominator.
    #[inline(always)]
    pub fn relative_height(&self, [edge, height]: [Vector<S>; 2]) -> (Vector<S>, Vector<S>) {
        let square = edge * edge;
        (height * square, self.b.mul_add(square, self.a))
    }
}
