//! Steps whose draws lean as a guide says.

use super::{Leg, Machine, Scene};
use crate::column::Column;
use crate::fault::Halt;
use crate::kernels::{Draw, Kernels};
use crate::program::Distribution;

/// A step's draws are numbered in their order, leaving out those in loops and those that cannot lean.
#[derive(Default)]
pub struct Steering {
    /// The draws that lean, and for each by how many standard deviations.
    pub leaning: Vec<usize>,
    pub leans: Vec<Column>,
    /// For each draw, if any are wanted: the sum over the steps of its deviations from the model's mean.
    pub deviations: Vec<Column>,
    /// What makes up for the leans so far.
    pub log_weights: Column,
    is_on: bool,
    /// The number of the next draw, while a step runs.
    pub(super) next: Option<usize>,
}

impl Steering {
    pub(super) fn begin_step(&mut self) {
        self.next = self.is_on.then_some(0);
    }

    /// Counts a draw that is about to be made or skipped, and gives its number.
    pub(super) fn number(&mut self, distribution: Distribution) -> Option<usize> {
        let number = self.next.filter(|_| distribution.can_lean())?;
        self.next.replace(number + 1)
    }

    pub(super) fn draw(
        &mut self,
        kernels: &mut dyn Kernels,
        (number, draw): (usize, Draw),
        out: &mut Column,
        len: usize,
    ) {
        match self.leaning.binary_search(&number) {
            Ok(place) => {
                kernels.draw_leaning(draw, &self.leans[place], out, &mut self.log_weights, len)
            }
            Err(_) => kernels.draw(draw.distribution, draw.args, draw.guard, out, len),
        }
        if let Some(sums) = self.deviations.get_mut(number) {
            kernels.add_deviations(draw, out, sums, len);
        }
    }
}

impl Machine {
    /// As `advance`, with the `steering` in force.
    pub fn steer(
        &mut self,
        scene: Scene,
        leg: Leg,
        steering: &mut Box<Steering>,
    ) -> Result<(), Halt> {
        steering.is_on = true;
        std::mem::swap(&mut self.steering, steering);
        let result = self.advance(scene, leg);
        std::mem::swap(&mut self.steering, steering);
        steering.next = None;
        result
    }

    /// The kernels, the registers, and the lanes that are in use.
    pub fn parts(&mut self) -> (&mut dyn Kernels, &[Box<Column>], usize) {
        (&mut *self.kernels, &self.registers, self.len)
    }
}
