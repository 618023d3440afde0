//! Moves one tile and then weighs it, while its particles are still in the machine's registers.

use super::Tolerance;
use super::cloud::Cloud;
use super::perturbation::{Perturbation, Tether, perturb};
use super::weights::TileWeights;
use crate::column::{Flags, TILE};
use crate::fault::{Halt, Losses};
use crate::guide::{Guidance, Notes, Workbench};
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
    pub guidance: Option<Guidance<'a>>,
    pub tolerance: Tolerance,
}

/// What a pass fills for one tile.
pub struct Tile<'a> {
    pub columns: &'a mut [f64],
    pub weights: &'a mut TileWeights,
    /// The weights times a guide's ψ.
    pub keen: Option<&'a mut TileWeights>,
    pub notes: Option<&'a mut Notes>,
}

impl Pass<'_> {
    /// Gives what faults have cost the tile.
    pub fn run(
        &self,
        machine: &mut Machine,
        bench: &mut Workbench,
        index: usize,
        mut tile: Tile,
    ) -> Result<Option<Losses>, Halt> {
        self.scene.control.check()?;
        let particles = tile.weights.sums().len();
        let weightless = self.carry(tile.weights);
        let entrants = particles - weightless.count_among(particles);
        if entrants == 0 {
            // Faults may have stopped such a tile midway, so that it has no states to move.
            tile.weights.lose_all();
            return Ok(None);
        }
        self.cloud.load_tile(machine, self.scene.program, self.ancestors, index);
        if self.tolerance == Tolerance::Faults {
            machine.allow_losses(SURVIVABLE);
        }
        machine.reseed(self.leg.key(self.scene), index);
        let result = self
            .move_on(machine, bench, &mut tile)
            .and_then(|()| self.weigh(machine, bench, &mut tile));

        let lost = machine.take_lost();
        let (count, first) = match result {
            Ok(()) => (lost.particles.without(weightless).count_among(particles), lost.first),
            Err(Halt::Fault(last))
                if self.tolerance == Tolerance::Faults && SURVIVABLE.covers(&last) =>
            {
                tile.weights.lose_all();
                tile.keen.iter_mut().for_each(|keen| keen.lose_all());
                (entrants, lost.first.or(Some(*last)))
            }
            Err(halt) => return Err(halt),
        };
        tile.weights.has_survivors = count < entrants;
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
        }
        weightless
    }

    fn move_on(
        &self,
        machine: &mut Machine,
        bench: &mut Workbench,
        tile: &mut Tile,
    ) -> Result<(), Halt> {
        let Self { scene, leg, .. } = *self;
        perturb(machine, scene.program.states, self.perturbations, self.tether);
        let (logs, notes) = (tile.weights.logs_mut(), tile.notes.as_deref_mut());
        match self.guidance {
            Some(guidance) => bench.advance(machine, scene, guidance, logs, notes)?,
            None => machine.advance(scene, leg)?,
        }
        for (register, column) in
            (0..scene.program.carried_columns()).zip(tile.columns.chunks_mut(TILE))
        {
            machine.register(register).copy_to(&mut column[..logs.len()]);
        }
        Ok(())
    }

    fn weigh(
        &self,
        machine: &mut Machine,
        bench: &mut Workbench,
        tile: &mut Tile,
    ) -> Result<(), Halt> {
        let Tile { weights, keen, notes, .. } = tile;
        let densities = machine.log_densities(self.scene, self.leg)?;
        if self.has_density_alone() {
            densities.copy_to(weights.logs_mut());
        } else {
            densities.add_to(weights.logs_mut());
        }
        weights.exponentiate(machine);
        if let Some(keen) = keen {
            weights.logs.copy_to(keen.logs_mut());
            bench.outlooks.add_to(keen.logs_mut());
            keen.exponentiate(machine);
        }
        match self.guidance.zip(notes.as_mut()).filter(|_| self.leg.is_weighed(self.scene)) {
            Some((guidance, notes)) => bench.note_sight(machine, self.scene, guidance, notes),
            None => Ok(()),
        }
    }

    /// Whether a weight has no other factor. That is the usual case, and spares a loop.
    pub fn has_density_alone(&self) -> bool {
        self.carried.is_none() && self.guidance.is_none()
    }
}
