//! Particles that have failed a check, in a tile that goes on without them.

use super::Machine;
use crate::column::Flags;
use crate::fault::{Fault, Halt};

#[derive(Default)]
pub struct Lost {
    pub particles: Flags,
    pub first: Option<Fault>,
}

impl Machine {
    /// Until the next tile, a failed check costs only the particles that fail it.
    pub fn allow_losses(&mut self) {
        self.lost = Some(Lost::default());
    }

    pub fn take_lost(&mut self) -> Lost {
        self.lost.take().unwrap_or_default()
    }

    /// The lanes that failed, among the first `len`, become copies of one that did not. So every
    /// operand stays valid. The fault stands if there is none to copy.
    #[cold]
    pub(super) fn lose(&mut self, failing: Flags, len: usize, fault: Fault) -> Result<(), Halt> {
        let sound = (0..len.min(self.particles)).find(|&particle| !failing.has(particle));
        let (Some(lost), Some(sound)) = (&mut self.lost, sound) else {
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
