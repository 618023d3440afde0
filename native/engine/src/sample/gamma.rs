use super::Sampler;
use super::rejection::{Method, Proposal};
use crate::column::{Column, Flags, View, update, vectors};
use crate::math::{exp, log, log_positive, log1p};
use crate::random::{Stream, to_uniform};
use crate::simd::portable::Portable;
use crate::simd::{Backend, Mask, Vector};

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
                        let one = Vector::<Portable>::splat;
                        let [d, c] = parameters(one(shape.get(j))).map(Vector::first);
                        let u = to_uniform(one(words.get(j)).to_bits()).first();
                        doubtful.push_one(j, [d, c, 0.0, normals.get(j), u]);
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
    [d, (1.0 / 3.0) / d.sqrt()]
}

#[inline(always)]
fn cube<S: Backend>([d, c]: [Vector<S>; 2], z: Vector<S>) -> Vector<S> {
    let root = c.mul_add(z, 1.0);
    d * (root * root * root)
}

/// With w = cz, the logarithm of the chance of acceptance is -3d times the integral of t^3 / (1 + t)
/// from 0 to w. That is at least -(zw)^2 / (12 min(1, 1 + w)), and log u is at most u - 1.
#[inline(always)]
fn is_certain<S: Backend>([_, c]: [Vector<S>; 2], z: Vector<S>, u: Vector<S>) -> Mask<S> {
    let product = c * (z * z);
    (u.mul_add(-12.0, 12.0) * c.mul_add(z, 1.0).min(1.0)).gt(product * product)
}

/// The cube of a shifted normal (Marsaglia and Tsang 2000). Its parameters are d = shape - 1/3 and
/// c = 1 / sqrt(9d).
struct MarsagliaTsang;

impl<S: Backend> Method<S> for MarsagliaTsang {
    #[inline(always)]
    fn propose(parameters: [Vector<S>; 2], stream: &mut Stream<S>) -> Proposal<S> {
        let (z, u) = (stream.normal(), stream.uniform());
        Proposal {
            value: cube(parameters, z),
            is_certain: is_certain(parameters, z, u),
            evidence: [z, u],
        }
    }

    #[inline(always)]
    fn accepts([d, c]: [Vector<S>; 2], _: Vector<S>, [z, u]: [Vector<S>; 2]) -> Mask<S> {
        // With v = (1 + w)^3, this is 1 - v + log v, without the cancellation when d is huge.
        let w = c * z;
        let shortfall = 3.0 * log1p(w) - w * w.mul_add(w + 3.0, 3.0);
        w.gt(-1.0) & log_positive(u).lt(d.mul_add(shortfall, 0.5 * z * z))
    }
}
