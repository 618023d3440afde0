//! What each instruction does.

use super::{Machine, Moment, Scene};
use crate::column::{Column, Flags};
use crate::density::log_range;
use crate::fault::{Cause, Fault, Halt};
use crate::kernels::{Chain, Draw, apply_to_numbers, is_evident};
use crate::program::{Distribution, Function, Instruction, Register, Site, Source};

/// A `while` that needs more rounds than this in one step is taken never to end.
const MOST_ROUNDS: usize = 100_000;

impl Machine {
    pub(super) fn run(
        &mut self,
        code: &[Instruction],
        scene: Scene,
        now: Moment,
    ) -> Result<(), Halt> {
        for instruction in code {
            match instruction {
                Instruction::Apply { guard: Some(guard), .. }
                | Instruction::Chain { guard: Some(guard), .. }
                | Instruction::Density { guard: Some(guard), .. }
                | Instruction::Check { guard: Some(guard), .. }
                    if self.is_nowhere(*guard) => {}
                Instruction::Load { to, source } => {
                    self.registers[*to].share(read(*source, scene, now))
                }
                Instruction::Covariate { to, index, time } => {
                    self.interpolate(*to, *time, |time| scene.unit.covariates[*index].at(time));
                }
                Instruction::Slope { to, index, time } => {
                    self.interpolate(*to, *time, |time| scene.unit.covariates[*index].slope(time));
                }
                Instruction::Remember { from, history } => {
                    let step = scene.unit.steps_before(scene.program, now.observation) + now.step;
                    self.apply(history.register(step), Function::Copy, &[*from]);
                }
                Instruction::Recall { to, history, duration } => {
                    let step = scene.unit.step_at(scene.program, now.time - duration);
                    self.apply(*to, Function::Copy, &[history.register(step)]);
                }
                Instruction::Move { to, from } => self.registers.swap(*to, *from),
                Instruction::Apply { to, function: Function::Select, args, spent, .. } => {
                    self.select(*to, args, spent);
                }
                Instruction::Apply { to, function, args, .. } => self.apply(*to, *function, args),
                Instruction::Chain { to, links, args, .. } => {
                    let chain = Chain { links, args, registers: &self.registers };
                    if let Some(value) = chain.on_numbers() {
                        self.registers[*to].share(value);
                    } else {
                        self.kernels.chain(&chain, &mut self.result, self.len);
                        self.keep(*to, self.len);
                    }
                }
                Instruction::Density { to, distribution, column, args, .. } => {
                    let range = column.and_then(|own| scene.unit.range(now.observation, own));
                    self.weigh_by(*to, *distribution, args, range);
                }
                Instruction::Draw { to, distribution, args, guard } => {
                    self.draw(*to, *distribution, args, *guard);
                }
                Instruction::Check { value, requirement, is_whole, .. }
                    if is_evident(*requirement, *is_whole, self.register(*value)) => {}
                Instruction::Check { value, requirement, guard, site, .. } => {
                    let len = self.lanes_needed(&[*value, guard.unwrap_or(*value)]);
                    let (values, guard) = (self.register(*value), guard.map(|g| self.register(g)));
                    if let Some(failing) =
                        self.kernels.find_violations(*requirement, values, guard, len)
                    {
                        let particle = failing.first().unwrap_or(0);
                        let cause = Cause::FailedCheck {
                            site: site.index,
                            value: values.get(particle),
                            witnesses: self.witnesses(site, particle),
                        };
                        self.lose(failing, len, fault(scene, now, cause))?;
                    }
                }
                Instruction::Loop { test, active, body, site } => {
                    let next = self.steering.next.take();
                    self.repeat(test, *active, body, site, scene, now)?;
                    self.steering.next = next;
                }
            }
        }
        Ok(())
    }

    fn is_nowhere(&self, guard: Register) -> bool {
        self.registers[guard].is_shared() && self.registers[guard].get(0) == 0.0
    }

    /// One lane is enough when all particles share every operand.
    fn lanes_needed(&self, args: &[Register]) -> usize {
        if args.iter().all(|&arg| self.registers[arg].is_shared()) { 1 } else { self.len }
    }

    fn weigh_by(
        &mut self,
        to: Register,
        distribution: Distribution,
        args: &[Register],
        range: Option<[f64; 2]>,
    ) {
        let len = self.lanes_needed(args);
        let [y, a, b, c] = operands(&self.registers, args);
        if let Some(range) = range {
            let density_at = |count: f64, out: &mut Column| {
                let mut y = Column::default();
                y.share(count);
                self.kernels.log_density(distribution, [&y, a, b, c], out, len);
            };
            log_range(distribution, range, [a, b, c], density_at, &mut self.result, len);
        } else {
            self.kernels.log_density(distribution, [y, a, b, c], &mut self.result, len);
        }
        self.keep(to, len);
    }

    /// Moves the result, computed on `len` lanes, into a register.
    fn keep(&mut self, to: Register, len: usize) {
        if len == 1 {
            self.registers[to].share(self.result.get(0));
        } else {
            std::mem::swap(&mut self.registers[to], &mut self.result);
        }
    }

    fn apply(&mut self, to: Register, function: Function, args: &[Register]) {
        let [a, b, c] = operands(&self.registers, args);
        let is_shared = a.is_shared() && b.is_shared() && c.is_shared();
        if is_shared && let Some(value) = apply_to_numbers(function, [a.get(0), b.get(0), c.get(0)])
        {
            return self.registers[to].share(value);
        }
        let len = if is_shared { 1 } else { self.len };
        self.kernels.apply(function, [a, b, c], &mut self.result, len);
        self.keep(to, len);
    }

    /// Where all particles choose alike, the other side is not read, and may not have been computed.
    fn select(&mut self, to: Register, args: &[Register], spent: &[Register]) {
        let condition = self.register(args[0]);
        if !condition.is_shared() || condition.get(0).is_nan() {
            return self.apply(to, Function::Select, args);
        }
        let chosen = args[if condition.get(0) == 0.0 { 2 } else { 1 }];
        if spent.contains(&chosen) {
            self.registers.swap(to, chosen);
        } else {
            self.apply(to, Function::Copy, &[chosen]);
        }
    }

    fn interpolate(&mut self, to: Register, time: Register, at: impl Fn(f64) -> f64) {
        let len = self.lanes_needed(&[time]);
        for (particle, value) in self.result.lanes_mut()[..len].iter_mut().enumerate() {
            *value = at(self.registers[time].get(particle));
        }
        self.keep(to, len);
    }

    fn draw(
        &mut self,
        to: Register,
        distribution: Distribution,
        args: &[Register],
        guard: Option<Register>,
    ) {
        let number = self.steering.number(distribution);
        if guard.is_some_and(|guard| self.is_nowhere(guard)) {
            return self.registers[to].share(0.0);
        }
        let guard = guard.map(|guard| &*self.registers[guard]).filter(|guard| !guard.is_shared());
        let args = operands(&self.registers, args);
        let (kernels, out, len) = (&mut *self.kernels, &mut *self.result, self.len);
        match number {
            Some(number) => {
                self.steering.draw(kernels, (number, Draw { distribution, args, guard }), out, len);
            }
            None => kernels.draw(distribution, args, guard, out, len),
        }
        self.keep(to, self.len);
        self.pad(to);
    }

    fn repeat(
        &mut self,
        test: &[Instruction],
        active: Register,
        body: &[Instruction],
        site: &Site,
        scene: Scene,
        now: Moment,
    ) -> Result<(), Halt> {
        let mut rounds = 0;
        loop {
            scene.control.check()?;
            self.run(test, scene, now)?;
            let Some(particle) = (0..self.len).find(|&j| self.register(active).get(j) != 0.0)
            else {
                return Ok(());
            };
            if rounds == MOST_ROUNDS {
                let witnesses = self.witnesses(site, particle);
                let cause = Cause::EndlessLoop { site: site.index, rounds, witnesses };
                let mut endless = Flags::default();
                let lanes = (0..self.len).filter(|&j| self.register(active).get(j) != 0.0);
                lanes.for_each(|lane| endless.add(lane));
                // They become copies of a particle that has left the loop.
                return self.lose(endless, self.len, fault(scene, now, cause));
            }
            self.run(body, scene, now)?;
            rounds += 1;
        }
    }

    fn witnesses(&self, site: &Site, particle: usize) -> Vec<f64> {
        site.witnesses.iter().map(|&witness| self.register(witness).get(particle)).collect()
    }
}

/// The operands, with the first repeated to fill the places that an operation ignores.
fn operands<'a, const N: usize>(
    registers: &'a [Box<Column>],
    args: &[Register],
) -> [&'a Column; N] {
    std::array::from_fn(|place| &*registers[*args.get(place).unwrap_or(&args[0])])
}

fn read(source: Source, scene: Scene, now: Moment) -> f64 {
    let observed = |column: usize| scene.unit.observations[column][now.observation];
    match source {
        Source::Constant { value } => value,
        Source::Time => now.time,
        Source::Dt => now.dt,
        Source::Start => scene.unit.t0,
        Source::Input { index } => scene.inputs[index],
        Source::Observation { index } => observed(index).unwrap_or(0.0),
        Source::IsObserved { index } => observed(index).is_some().into(),
    }
}

fn fault(scene: Scene, now: Moment, cause: Cause) -> Fault {
    Fault { unit: scene.unit.name.clone(), time: now.time, cause }
}
