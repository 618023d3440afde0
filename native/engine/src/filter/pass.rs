//! Moves one tile and then weighs it, while its particles are still in the machine's registers.

use super::cloud::Cloud;
use super::perturbation::{Perturbation, Tether, perturb};
use super::weights::TileWeights;
use super::{Tolerance, Twist};
use crate::column::{Flags, TILE};
use crate::fault::{Halt, Losses};
use crate::machine::{Leg, Machine, Scene, Survivable};

const SURVIVABLE: Survivable = Survivable::FailedChecks;

/// What all the tiles have in common along one leg.
pub struct Pass<'a> {
    pub scene: Scene<'a>,
    pub leg: Leg,
    pub cloud: &'a Cloud,
    pub ancestors: &'a [u32],
    /// The logarithm of the mean of the weights that the particles bring along, if they bring any.
    pub carried: Option<f64>,
    pub perturbations: &'a [Perturbation],
    pub tether: Option<&'a Tether>,
    pub twist: Option<&'a dyn Twist>,
    pub tolerance: Tolerance,
}

impl Pass<'_> {
    /// Fills the tile's `columns` and `weights`, and gives what faults have cost it.
    pub fn run(
        &self,
        machine: &mut Machine,
        tile: usize,
        columns: &mut [f64],
        weights: &mut TileWeights,
    ) -> Result<Option<Losses>, Halt> {
        self.scene.control.check()?;
        let particles = weights.sums().len();
        let weightless = self.carry(weights);
        let entrants = particles - weightless.count_among(particles);
        if entrants == 0 {
            // Faults may have stopped such a tile midway, so that it has no states to move.
            weights.lose_all();
            return Ok(None);
        }
        self.cloud.load_tile(machine, self.scene.program, self.ancestors, tile);
        if self.tolerance == Tolerance::Faults {
            machine.allow_losses(SURVIVABLE);
        }
        if let Some(twist) = self.twist {
            twist.before(machine, weights.logs_mut());
        }
        let result = self
            .move_on(machine, tile, columns, particles)
            .and_then(|()| self.weigh(machine, weights));

        let lost = machine.take_lost();
        let (count, first) = match result {
            Ok(()) => (lost.particles.without(weightless).count_among(particles), lost.first),
            Err(Halt::Fault(last))
                if self.tolerance == Tolerance::Faults && SURVIVABLE.covers(&last) =>
            {
                weights.lose_all();
                (entrants, lost.first.or(Some(*last)))
            }
            Err(halt) => return Err(halt),
        };
        weights.has_survivors = count < entrants;
        Ok(first.filter(|_| count > 0).map(|first| Losses { particles: count as f64, first }))
    }

    /// Sets the weights that the particles set out with, and gives the particles that have none. Their
    /// mean is 1, so the mean at the leg's end is the likelihood of that leg alone.
    fn carry(&self, weights: &mut TileWeights) -> Flags {
        let mut weightless = Flags::default();
        if let Some(log_mean) = self.carried {
            for (particle, log) in weights.logs_mut().iter_mut().enumerate() {
                *log -= log_mean;
                if *log == f64::NEG_INFINITY {
                    weightless.add(particle);
                }
            }
        } else if !self.has_density_alone() {
            weights.logs_mut().fill(0.0);
        }
        weightless
    }

    fn move_on(
        &self,
        machine: &mut Machine,
        tile: usize,
        columns: &mut [f64],
        particles: usize,
    ) -> Result<(), Halt> {
        let Self { scene, leg, .. } = *self;
        machine.reseed(leg.key(scene), tile);
        perturb(machine, scene.program.states, self.perturbations, self.tether);
        machine.advance(scene, leg)?;
        for (register, column) in (0..scene.program.carried_columns()).zip(columns.chunks_mut(TILE))
        {
            machine.register(register).copy_to(&mut column[..particles]);
        }
        Ok(())
    }

    fn weigh(&self, machine: &mut Machine, weights: &mut TileWeights) -> Result<(), Halt> {
        let logs = weights.logs_mut();
        if let Some(twist) = self.twist {
            twist.after(machine, logs);
        }
        let densities = machine.log_densities(self.scene, self.leg)?;
        if self.has_density_alone() {
            densities.copy_to(logs);
        } else {
            logs.iter_mut().enumerate().for_each(|(particle, log)| *log += densities.get(particle));
        }
        let (log_scale, relative) = machine.exponentiate(&weights.logs);
        weights.accumulate(log_scale, relative);
        Ok(())
    }

    /// Whether a weight has no other factor. That is the usual case, and spares two loops.
    pub fn has_density_alone(&self) -> bool {
        self.carried.is_none() && self.twist.is_none()
    }
}
