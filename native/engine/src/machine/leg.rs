//! The stretch of the process that particles are moved along at one go.

use super::Scene;
use crate::panel::Interval;
use crate::random::Key;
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

    /// Into so many parts, as equal as they can be.
    pub fn split(self, parts: u64) -> impl Iterator<Item = Self> {
        let start = move |part| self.first + part * self.length() / parts;
        (0..parts).map(move |part| Self { first: start(part), end: start(part + 1), ..self })
    }

    pub fn length(self) -> u64 {
        self.end - self.first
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

    /// Names the random streams of its interval, which no other of the same pass shares.
    pub fn key(self, scene: Scene) -> Key {
        scene.key.with(self.observation)
    }
}
