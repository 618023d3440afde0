use super::Sampler;
use super::rejection::{Method, Proposal};
use crate::column::{Column, Flags, View, update, vectors};
use crate::math::{exp, log, log_positive, log1p};
use crate::random::{Stream, to_uniform};
use crate::simd::portable::Portable;
use crate::simd::{Backend, Bits, Mask, Vector};

/// A shape below 1 is drawn as gamma(shape + 1) U^(1 / shape).
const SMALLEST_DIRECT_SHAPE: f64 = 1.0;

impl<S: Backend> Sampler<S> {
    pub fn gamma(&mut self, shape: &Column, scale: &Column, out: &mut Column, len: usize) {
        self.raised_gamma(shape, out, len);
        let is_raised = S::enter(
            #[inline(always)]
            || {
                let mut least = Vector::<S>::splat(f64::INFINITY);
                for at in vectors::<S>(if shape.is_shared() { 1 } else { len }) {
                    least = least.min(shape.read(at));
                }
                least.lt(SMALLEST_DIRECT_SHAPE).any()
            },
        );
        let scale = scale.view();
        if is_raised {
            let (logs, shape) = (self.logs_for_lowering(len), shape.view());
            update!(S, out, len, |at, raised| {
                raised * scale.read(at) * exp(log_lowering(shape.read(at), logs.read(at)))
            });
        } else {
            update!(S, out, len, |at, gamma| gamma * scale.read(at));
        }
    }

    /// The logarithm of a gamma of scale 1, which survives where a tiny shape's draw underflows.
    pub fn log_gamma(&mut self, shape: &Column, out: &mut Column, len: usize) {
        self.raised_gamma(shape, out, len);
        let logs = self.logs_for_lowering(len);
        update!(S, out, len, |at, raised| log(raised)
            + log_lowering(shape.read(at), logs.read(at)));
    }

    fn logs_for_lowering(&mut self, len: usize) -> View<'_> {
        let Self { stream, room: [logs, room], .. } = self;
        let words = &mut logs.lanes_mut()[..len.next_multiple_of(S::LANES)];
        S::enter(
            #[inline(always)]
            || stream.log_uniforms(words, room),
        );
        logs.view()
    }

    /// Most first proposals stand, so they are made in place, and only the doubtful ones are queued.
    fn raised_gamma(&mut self, shape: &Column, out: &mut Column, len: usize) {
        S::enter(
            #[inline(always)]
            || {
                let Self { stream, room: [normals, words], packed, doubtful, .. } = self;
                stream.normals(normals, packed, len);
                stream.fill(&mut words.lanes_mut()[..len.next_multiple_of(S::LANES)]);
                out.lanes_mut();
                let (shapes, common) = (shape.view(), parameters::<S>(shape.read(0)));
                let doubts = Flags::collect::<S>(
                    len,
                    #[inline(always)]
                    |at| {
                        let own =
                            if shape.is_shared() { common } else { parameters(shapes.read(at)) };
                        let (z, u) = (normals.read(at), to_uniform(words.read::<S>(at).to_bits()));
                        out.write(at, cube(own, z));
                        !is_certain(own, z, u)
                    },
                );
                doubts.for_each(
                    #[inline(always)]
                    |j| {
                        let u = to_uniform(Bits::<Portable>::splat(words.get(j).to_bits())).first();
                        doubtful.push_one(j, [shape.get(j), 0.0, 0.0, normals.get(j), u]);
                    },
                );
            },
        );
        S::enter(
            #[inline(always)]
            || self.reject::<MarsagliaTsang>(out),
        );
    }
}

/// The logarithm of what a raised draw is to be multiplied by.
#[inline(always)]
fn log_lowering<S: Backend>(shape: Vector<S>, log_uniform: Vector<S>) -> Vector<S> {
    // The absolute value keeps a shape of -0 from turning the limit upside down.
    shape.lt(SMALLEST_DIRECT_SHAPE).select(log_uniform / shape.abs(), 0.0)
}

#[inline(always)]
fn parameters<S: Backend>(shape: Vector<S>) -> [Vector<S>; 2] {
    let d = shape.lt(SMALLEST_DIRECT_SHAPE).select(shape + 1.0, shape.min(f64::MAX)) - 1.0 / 3.0;
    [d, third_over_root(d)]
}

/// How far 9dc^2 may lie above 1.
const SLACK: f64 = 2e-5;

/// Any c with 9dc^2 >= 1 gives exact draws, so two Newton steps from a guess by the exponent serve. They
/// end up to 5e-6 short, and take a quarter of the time of a root and a division.
#[inline(always)]
fn third_over_root<S: Backend>(d: Vector<S>) -> Vector<S> {
    const GUESS: u64 = 0x5fe6_eb50_c7b5_37a9;
    const THIRD: f64 = (1.0 + 0.3 * SLACK) / 3.0;
    let guess = ((d.to_bits() >> 1 ^ Bits::splat(u64::MAX)) + Bits::splat(GUESS)).to_vector();
    let better = guess * (d * guess * guess).mul_add(-0.5, 1.5);
    better * (d * better * better).mul_add(-0.5 * THIRD, 1.5 * THIRD)
}

#[inline(always)]
fn cube<S: Backend>([d, c]: [Vector<S>; 2], z: Vector<S>) -> Vector<S> {
    let root = c.mul_add(z, 1.0);
    d * (root * root * root)
}

/// With w = cz, the logarithm of the chance of acceptance is -3d times the integral of t^3 / (1 + t)
/// from 0 to w, less (9dc^2 - 1) z^2 / 2. That is at least -z^2 ((1 + SLACK) w^2 + 6 SLACK) /
/// (12 min(1, 1 + w)), and log u is at most u - 1.
#[inline(always)]
fn is_certain<S: Backend>([_, c]: [Vector<S>; 2], z: Vector<S>, u: Vector<S>) -> Mask<S> {
    const SCALE: f64 = 12.0 / (1.0 + SLACK);
    let w = c * z;
    (u.mul_add(-SCALE, SCALE) * (w + 1.0).min(1.0)).gt(z * z * w.mul_add(w, 6.0 * SLACK))
}

/// The cube of a shifted normal (Marsaglia and Tsang 2000). It takes the shape, and works with
/// d = shape - 1/3 and c = 1 / sqrt(9d).
struct MarsagliaTsang;

impl<S: Backend> Method<S> for MarsagliaTsang {
    #[inline(always)]
    fn propose([shape, _]: [Vector<S>; 2], stream: &mut Stream<S>) -> Proposal<S> {
        let parameters = parameters(shape);
        let (z, u) = (stream.normal(), stream.uniform());
        Proposal {
            value: cube(parameters, z),
            is_certain: is_certain(parameters, z, u),
            evidence: [z, u],
        }
    }

    #[inline(always)]
    fn accepts([shape, _]: [Vector<S>; 2], _: Vector<S>, [z, u]: [Vector<S>; 2]) -> Mask<S> {
        let [d, c] = parameters(shape);
        // With v = (1 + w)^3, this is 1 - v + log v, without the cancellation when d is huge.
        let w = c * z;
        let shortfall = 3.0 * log1p(w) - w * w.mul_add(w + 3.0, 3.0);
        w.gt(-1.0) & log_positive(u).lt(d.mul_add(shortfall, 0.5 * z * z))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hat_covers_the_density_and_stays_within_its_slack() {
        let near = (0..200_000).map(|step| 2.0 / 3.0 + f64::from(step) * 2e-5);
        for d in near.chain([1e9, 3e100, 1e300, f64::MAX]) {
            let c = third_over_root(Vector::<Portable>::splat(d)).first();
            let excess = d * c * c * 9.0 - 1.0;
            assert!(excess > 1e-9 && excess < SLACK, "{d} gives {excess}");
        }
    }
}
