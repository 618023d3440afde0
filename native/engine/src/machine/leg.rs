//! The stretch of the process that particles are moved along at one go.

use super::Scene;
use crate::panel::Interval;
use crate::random::{Key, Purpose};
use std::ops::Range;

/// Some or all of the steps that lead up to one observation.
#[derive(Clone, Copy)]
pub struct Leg {
    pub observation: usize,
    pub(super) interval: Interval,
    first: u64,
    end: u64,
}

impl Leg {
    /// From the last observation, or from nothing for the first.
    pub fn whole(scene: Scene, observation: usize) -> Self {
        let interval = scene.unit.interval(scene.program, observation);
        Self { observation, interval, first: 0, end: interval.steps }
    }

    /// A leg of no steps gives itself, since it still resets states and reaches its observation.
    #[cfg_attr(not(test), expect(dead_code, reason = "no job weighs between observations yet"))]
    pub fn single_steps(self) -> impl Iterator<Item = Self> {
        let firsts = self.first..self.end.max(self.first + 1);
        firsts.map(move |first| Self { first, end: self.end.min(first + 1), ..self })
    }

    pub fn steps(self) -> Range<u64> {
        self.first..self.end
    }

    pub fn begins_interval(self) -> bool {
        self.first == 0
    }

    /// Whether it ends at a time that has a density.
    pub fn is_weighed(self, scene: Scene) -> bool {
        self.end == self.interval.steps && scene.unit.is_weighed(scene.program, self.observation)
    }

    /// Names its random streams, which no other leg of the same pass shares.
    pub fn key(self, scene: Scene) -> Key {
        let key = scene.key.with(self.observation);
        if self.begins_interval() {
            key
        } else {
            key.serving(Purpose::Step).with(self.first as usize)
        }
    }
}
