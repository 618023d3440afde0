//! Particles that have met a fault, in a tile that goes on without them.

use super::Machine;
use crate::column::Flags;
use crate::fault::{Cause, Fault, Halt};

/// The faults that cost only the particles which meet them.
#[derive(Clone, Copy, Default)]
pub enum Survivable {
    #[default]
    FailedChecks,
    /// Endless loops too. A filter could meet a new one at every step, and each is slow to find.
    AnyFault,
}

impl Survivable {
    pub fn covers(self, fault: &Fault) -> bool {
        matches!(self, Self::AnyFault) || matches!(fault.cause, Cause::FailedCheck { .. })
    }
}

#[derive(Default)]
pub struct Lost {
    survivable: Survivable,
    pub particles: Flags,
    pub first: Option<Fault>,
}

impl Machine {
    /// Until the next tile, such a fault costs only the particles that meet it.
    pub fn allow_losses(&mut self, survivable: Survivable) {
        self.lost = Some(Lost { survivable, ..Lost::default() });
    }

    pub fn take_lost(&mut self) -> Lost {
        self.lost.take().unwrap_or_default()
    }

    /// The lanes that failed, among the first `len`, become copies of one that did not. So every
    /// operand stays valid. The fault stands if there is none to copy.
    #[cold]
    pub(super) fn lose(&mut self, failing: Flags, len: usize, fault: Fault) -> Result<(), Halt> {
        let sound = (0..len.min(self.particles)).find(|&particle| !failing.has(particle));
        let lost = self.lost.as_mut().filter(|lost| lost.survivable.covers(&fault));
        let (Some(lost), Some(sound)) = (lost, sound) else {
            return Err(fault.into());
        };
        lost.first.get_or_insert(fault);
        failing.for_each(|particle| lost.particles.add(particle));
        for register in self.registers.iter_mut().filter(|register| !register.is_shared()) {
            let lanes = register.lanes_mut();
            failing.for_each(|particle| lanes[particle] = lanes[sound]);
        }
        Ok(())
    }
}
