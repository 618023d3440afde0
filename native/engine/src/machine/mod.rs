//! Runs a program over one tile of particles.

mod interpreter;
mod leg;
mod losses;
mod steering;

use crate::column::Column;
use crate::control::Control;
use crate::fault::Halt;
use crate::kernels::{InstructionSet, Kernels};
use crate::panel::Unit;
use crate::program::{Batch, Program, Register, Routine};
use crate::random::{Key, Purpose};
use crate::simd::MAX_LANES;
pub use leg::Leg;
use losses::Lost;
pub use losses::Survivable;
pub use steering::Steering;

/// What stays the same through a pass over one unit.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub program: &'a Program,
    pub unit: &'a Unit,
    /// The values of the parameters that are neither constants of the program nor in a swarm.
    pub inputs: &'a [f64],
    pub key: Key,
    pub control: &'a Control,
}

/// Where in its scene the program is running.
#[derive(Clone, Copy)]
struct Moment {
    time: f64,
    dt: f64,
    observation: usize,
    /// Within the interval that leads to the observation.
    step: u64,
}

/// Aligned, so that no two threads' machines share a cache line or its neighbour.
#[repr(align(128))]
pub struct Machine {
    kernels: Box<dyn Kernels>,
    #[expect(clippy::vec_box, reason = "a result becomes a register by a swap of pointers")]
    registers: Vec<Box<Column>>,
    /// Every instruction writes here, so that its result may replace one of its operands.
    result: Box<Column>,
    /// Log densities that are not simply the model's.
    amended: Box<Column>,
    particles: usize,
    /// `particles`, rounded up to whole vectors. The extra lanes are kept as copies of the last
    /// particle, so they are valid operands and cannot fail a check of their own.
    len: usize,
    /// Absent where any fault halts the tile.
    lost: Option<Lost>,
    steering: Box<Steering>,
}

impl Machine {
    pub fn new(instruction_set: InstructionSet) -> Self {
        let kernels = instruction_set.kernels();
        Self {
            kernels,
            registers: Vec::new(),
            result: Box::default(),
            amended: Box::default(),
            particles: 0,
            len: 0,
            lost: None,
            steering: Box::default(),
        }
    }

    pub fn begin_tile(&mut self, program: &Program, particles: usize) {
        self.registers.resize_with(program.registers, Box::default);
        self.particles = particles;
        self.lost = None;
        self.len = particles.next_multiple_of(MAX_LANES);
    }

    /// `key` names the time, as `Leg::key` does.
    pub fn reseed(&mut self, key: Key, tile: usize) {
        self.kernels.reseed(key.serving(Purpose::Tile).with(tile));
    }

    pub fn register(&self, register: Register) -> &Column {
        &self.registers[register]
    }

    /// Has `write` give a register the value of each of the tile's particles.
    pub fn load(&mut self, register: Register, write: impl FnOnce(&mut [f64])) {
        write(&mut self.registers[register].lanes_mut()[..self.particles]);
        self.pad(register);
    }

    /// The same for the first `count` registers together.
    pub fn load_first(&mut self, count: usize, write: impl FnOnce(&mut [Box<Column>])) {
        write(&mut self.registers[..count]);
        (0..count).for_each(|register| self.pad(register));
    }

    pub fn perturb(&mut self, register: Register, sd: f64, bounds: [f64; 2]) {
        self.kernels.perturb(&mut self.registers[register], sd, bounds, self.len);
        self.pad(register);
    }

    /// Adds `sign` times the logarithm of the sum of the others' exponentials.
    pub fn add_log_total(
        &mut self,
        register: Register,
        others: impl Iterator<Item = Register> + Clone,
        sign: f64,
    ) {
        for particle in 0..self.len {
            let total: f64 =
                others.clone().map(|other| libm::exp(self.registers[other].get(particle))).sum();
            self.registers[register].lanes_mut()[particle] += sign * libm::log(total);
        }
    }

    fn pad(&mut self, register: Register) {
        let lanes = self.registers[register].lanes_mut();
        let last = lanes[self.particles - 1];
        lanes[self.particles..self.len].fill(last);
    }

    /// Moves the states along a leg. It needs only the carried columns, so a tile can be put away
    /// between two steps.
    pub fn advance(&mut self, scene: Scene, leg: Leg) -> Result<(), Halt> {
        let Leg { observation, interval, .. } = leg;
        let start = Moment { time: interval.start, dt: interval.dt, observation, step: 0 };
        scene.control.check()?;
        if leg.begins_interval() {
            self.begin_interval(scene, start)?;
        }
        if let Some(process) = scene.program.process.as_ref().filter(|_| interval.steps > 0) {
            // This reads no state and draws nothing, so it gives each leg of an interval the same.
            self.run(&process.interval, scene, start)?;
            for step in leg.steps() {
                scene.control.check()?;
                let time = interval.start + step as f64 * interval.dt;
                self.steering.begin_step();
                self.run(&process.step, scene, Moment { time, step, ..start })?;
            }
        }
        Ok(())
    }

    /// Makes the first states, or resets those that count what happens between observations.
    fn begin_interval(&mut self, scene: Scene, start: Moment) -> Result<(), Halt> {
        let Scene { program, unit, .. } = scene;
        let Some(last) = start.observation.checked_sub(1) else {
            self.registers[..program.states].iter_mut().for_each(|state| state.share(0.0));
            return self.run(&program.initial, scene, start);
        };
        // Measurements at one time all see the same counts.
        let time = unit.times[last];
        if unit.times[start.observation] == time {
            return Ok(());
        }
        program.resets.iter().for_each(|&state| self.registers[state].share(0.0));
        for Batch { state, columns } in &program.batches {
            let mut rows = (0..=last).rev().take_while(|&n| unit.times[n] == time);
            if rows.any(|n| columns.iter().any(|&column| unit.observations[column][n].is_some())) {
                self.registers[*state].share(0.0);
            }
        }
        Ok(())
    }

    /// Runs a routine at an observation's time, which leaves its results in `routine.outputs`.
    pub fn observe(
        &mut self,
        routine: &Routine,
        scene: Scene,
        observation: usize,
    ) -> Result<(), Halt> {
        let time = scene.unit.times[observation];
        self.run(&routine.code, scene, Moment { time, dt: f64::NAN, observation, step: 0 })
    }

    /// Each particle's log density at the end of a leg: 0 where nothing is observed, and negative
    /// infinity for a lost particle even there.
    pub fn log_densities(&mut self, scene: Scene, leg: Leg) -> Result<&Column, Halt> {
        let routine = &scene.program.weigh;
        let is_weighed = leg.is_weighed(scene);
        if is_weighed {
            self.observe(routine, scene, leg.observation)?;
        }
        let output = &self.registers[routine.outputs[0]];
        let lost = self.lost.as_ref().filter(|lost| lost.first.is_some());
        if is_weighed && lost.is_none() {
            return Ok(output);
        }
        // The output may be a state's own register, so it is not written to.
        let lanes = &mut self.amended.lanes_mut()[..self.len];
        if is_weighed {
            output.copy_to(lanes)
        } else {
            lanes.fill(0.0)
        }
        let particles = lost.map(|lost| lost.particles).unwrap_or_default();
        particles.for_each(|particle| lanes[particle] = f64::NEG_INFINITY);
        Ok(&self.amended)
    }

    /// The largest of the tile's log weights, and each weight relative to that one.
    pub fn exponentiate(&mut self, log_weights: &Column) -> (f64, &[f64]) {
        let largest = self.kernels.exponentiate(log_weights, &mut self.result, self.particles);
        (largest, &self.result.lanes()[..self.particles])
    }
}
