use super::leaning::{self, Tilt};
use super::{Chain, Draw, Kernels, densities, functions, requirements};
use crate::column::{Column, Flags, fill, update, vectors};
use crate::math::exp;
use crate::program::{Distribution, Function, Requirement};
use crate::random::Key;
use crate::sample::{Queue, Sampler};
use crate::simd::{Backend, Vector};

/// The kernels, compiled for one instruction set.
pub struct Vectorised<S: Backend> {
    sampler: Sampler<S>,
    pub(super) scratch: [Column; 5],
    pub(super) centred: Vec<Column>,
    tilt: Option<Box<Tilt>>,
    /// The parameters of the particles within a guard, and their draws.
    guarded: Queue<3>,
    guarded_draws: Column,
}

impl<S: Backend> Vectorised<S> {
    pub fn boxed() -> Box<dyn Kernels> {
        Box::new(Self {
            sampler: Sampler::new(),
            scratch: Default::default(),
            centred: Vec::new(),
            tilt: None,
            guarded: Queue::default(),
            guarded_draws: Column::default(),
        })
    }
}

impl<S: Backend> Kernels for Vectorised<S> {
    fn apply(&self, function: Function, args: [&Column; 3], out: &mut Column, len: usize) {
        functions::apply::<S>(function, args, out, len);
    }

    fn chain(&self, chain: &Chain, out: &mut Column, len: usize) {
        chain.run::<S>(out, len);
    }

    fn log_density(
        &mut self,
        distribution: Distribution,
        args: [&Column; 4],
        out: &mut Column,
        len: usize,
    ) {
        densities::log_density::<S>(distribution, args, &mut self.scratch, out, len);
    }

    fn reseed(&mut self, key: Key) {
        self.sampler.reseed(key);
    }

    fn draw(
        &mut self,
        distribution: Distribution,
        args: [&Column; 3],
        guard: Option<&Column>,
        out: &mut Column,
        len: usize,
    ) {
        let Self { sampler, scratch, guarded, guarded_draws, .. } = self;
        let Some(guard) = guard else {
            return sampler.draw(distribution, args, scratch, out, len);
        };
        // Packing spares the work, and keeps the other particles' unchecked parameters out.
        let [a, b, c] = args;
        guarded.clear();
        fill!(S, out, len, |at| {
            guarded.push::<S>(!guard.read(at).eq(0.0), at, [a.read(at), b.read(at), c.read(at)]);
            Vector::splat(0.0)
        });
        S::enter(
            #[inline(always)]
            || guarded.pad::<S>(),
        );
        sampler.draw(
            distribution,
            guarded.fields.each_ref(),
            scratch,
            guarded_draws,
            guarded.len(),
        );
        guarded.scatter(guarded_draws, out);
    }

    fn draw_leaning(
        &mut self,
        draw: Draw,
        lean: &Column,
        out: &mut Column,
        log_ratios: &mut Column,
        len: usize,
    ) {
        let mut tilt = self.tilt.take().unwrap_or_default();
        self.draw(draw.distribution, tilt.tilt::<S>(draw, lean, len), draw.guard, out, len);
        tilt.make_up::<S>(draw, out, log_ratios, len);
        self.tilt = Some(tilt);
    }

    fn add_deviations(&self, draw: Draw, values: &Column, sums: &mut Column, len: usize) {
        leaning::add_deviations::<S>(draw, values, sums, len);
    }

    fn perturb(&mut self, column: &mut Column, sd: f64, [low, high]: [f64; 2], len: usize) {
        let normals = &mut self.scratch[0];
        self.sampler.normals(normals, len);
        update!(S, column, len, |at, x| normals.read(at).mul_add(sd, x).clamp(low, high));
    }

    fn find_violations(
        &self,
        requirement: Requirement,
        values: &Column,
        guard: Option<&Column>,
        len: usize,
    ) -> Option<Flags> {
        requirements::find_violations::<S>(requirement, values, guard, len)
    }

    fn exponentiate(&self, log_weights: &Column, out: &mut Column, len: usize) -> f64 {
        let log_weights = log_weights.view();
        let largest = S::enter(
            #[inline(always)]
            || {
                let (mut largest, whole) =
                    (Vector::<S>::splat(f64::NEG_INFINITY), len - len % S::LANES);
                for at in vectors::<S>(whole) {
                    largest = largest.max(log_weights.read(at));
                }
                let is_particle = Vector::lane_numbers().lt((len - whole) as f64);
                is_particle.select(largest.max(log_weights.read(whole)), largest).reduce(f64::max)
            },
        );
        let shift = largest.max(f64::MIN);
        fill!(S, out, len, |at| exp(log_weights.read::<S>(at) - shift));
        largest
    }
}
