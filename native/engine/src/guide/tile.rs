//! One tile along one stage of a guide.

use super::moments::Moments;
use super::scale::Scale;
use super::{Guide, PLAIN_SHARE, Stretch};
use crate::column::Column;
use crate::fault::Halt;
use crate::machine::{Machine, Scene, Steering};

#[derive(Clone, Copy)]
pub struct Guidance<'a> {
    pub guide: &'a Guide,
    pub observation: usize,
    /// The logarithm of the mean of ψ, if the particles have just been resampled by it.
    pub level: Option<f64>,
}

/// What a whole tile has shown along a stage.
#[derive(Default)]
pub struct Notes {
    /// For each stretch, of the features before it, the draws' deviations, and the features after it.
    pub(super) moves: Vec<Moments>,
    /// Of the last features, and a draw of each observed column.
    pub(super) sight: Option<Moments>,
    /// Those that the states' values call for.
    pub(super) scales: Vec<Scale>,
}

/// The working space that goes with a machine.
#[derive(Default)]
pub struct Workbench {
    steering: Box<Steering>,
    features: Vec<Column>,
    /// The features before a stretch, or what was drawn for an observation.
    others: Vec<Column>,
    /// How far each particle owes its place to ψ, and not to the plain share. Its leans count for that much,
    /// and so does what it teaches.
    keenness: Column,
    /// Each particle's log ψ at the end of the stage.
    pub outlooks: Column,
}

impl Workbench {
    /// Moves the particles, and writes as their log `weights` what makes up for the guide's hand in that.
    pub fn advance(
        &mut self,
        machine: &mut Machine,
        scene: Scene,
        Guidance { guide, observation, level }: Guidance,
        weights: &mut [f64],
        mut notes: Option<&mut Notes>,
    ) -> Result<(), Halt> {
        self.read_features(machine, guide);
        if let Some(level) = level {
            let (kernels, _, len) = machine.parts();
            let Self { steering, features, keenness, outlooks, .. } = self;
            kernels.bowl(&guide.stages[observation - 1].outlook, features, outlooks, len);
            kernels.unmix(outlooks, level, PLAIN_SHARE, &mut steering.log_weights, keenness, len);
        } else {
            self.keenness.share(1.0);
            self.steering.log_weights.lanes_mut().fill(0.0);
        }
        let stage = &guide.stages[observation];
        for stretch in &stage.stretches {
            self.set_leans(machine, stretch);
            let noted = if notes.is_some() { scene.program.leaning_draws() } else { 0 };
            self.steering.deviations.resize_with(noted, Column::default);
            self.steering.deviations.iter_mut().for_each(|sums| sums.lanes_mut().fill(0.0));
            machine.steer(scene, stretch.leg, &mut self.steering)?;
            std::mem::swap(&mut self.features, &mut self.others);
            self.read_features(machine, guide);
            if let Some(notes) = &mut notes {
                let all = self.others.iter().chain(&self.steering.deviations).chain(&self.features);
                let columns: Vec<_> = all.collect();
                notes.moves.push(Moments::of(machine.parts().0, &columns, &self.keenness));
            }
        }
        self.steering.log_weights.copy_to(weights);
        let (kernels, states, len) = machine.parts();
        kernels.bowl(&stage.outlook, &self.features, &mut self.outlooks, len);
        if let Some(notes) = notes {
            let scales = guide.scales.iter().zip(states);
            notes.scales = scales.map(|(scale, state)| scale.widened(kernels, state)).collect();
        }
        Ok(())
    }

    /// Draws what might have been observed at the end of the stage.
    pub fn note_sight(
        &mut self,
        machine: &mut Machine,
        scene: Scene,
        Guidance { guide, observation, .. }: Guidance,
        notes: &mut Notes,
    ) -> Result<(), Halt> {
        let emit = &scene.program.emit;
        machine.observe(emit, scene, observation)?;
        let (kernels, registers, len) = machine.parts();
        self.others.resize_with(emit.outputs.len(), Column::default);
        for ((scale, &output), drawn) in
            guide.observed.iter().zip(&emit.outputs).zip(&mut self.others)
        {
            scale.apply(kernels, &registers[output], drawn, len);
        }
        let columns: Vec<_> = self.features.iter().chain(&self.others).collect();
        notes.sight = Some(Moments::of(kernels, &columns, &self.keenness));
        Ok(())
    }

    fn read_features(&mut self, machine: &mut Machine, guide: &Guide) {
        let (kernels, states, len) = machine.parts();
        self.features.resize_with(guide.scales.len(), Column::default);
        for ((scale, state), feature) in guide.scales.iter().zip(states).zip(&mut self.features) {
            scale.apply(kernels, state, feature, len);
        }
    }

    fn set_leans(&mut self, machine: &mut Machine, stretch: &Stretch) {
        let (kernels, _, len) = machine.parts();
        let Steering { leaning, leans, .. } = &mut *self.steering;
        leaning.clone_from(&stretch.leaning);
        leans.resize_with(leans.len().max(leaning.len()), Column::default);
        for (row, lean) in stretch.leans.chunks(self.features.len() + 1).zip(leans) {
            kernels.lean(row, &self.features, &self.keenness, lean, len);
        }
    }
}
