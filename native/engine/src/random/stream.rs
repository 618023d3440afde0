use super::{Key, Purpose};
use crate::column::Column;
use crate::math::{combine_roughly, log_positive, quotient, sin_cos_of_quarters, split};
use crate::simd::{Backend, Bits, MAX_LANES, Vector};

/// An independent xoshiro256+ generator (Blackman and Vigna 2021) in each lane.
pub struct Stream<S: Backend> {
    state: [Bits<S>; 4],
}

impl<S: Backend> Stream<S> {
    #[inline(always)]
    pub fn new(key: Key) -> Self {
        let mut state = [Bits::splat(0); 4];
        for (part, bits) in state.iter_mut().enumerate() {
            let mut words = [0.0; MAX_LANES];
            for (lane, word) in words[..S::LANES].iter_mut().enumerate() {
                *word = f64::from_bits(key.with(part * MAX_LANES + lane).word());
            }
            *bits = Vector::load(&words).to_bits();
        }
        Self { state }
    }

    #[inline(always)]
    fn bits(&mut self) -> Bits<S> {
        let [a, b, c, d] = self.state;
        let (ca, db) = (c ^ a, d ^ b);
        self.state = [a ^ db, b ^ ca, ca ^ b << 17, db << 45 | db >> 19];
        a + d
    }

    /// Fills whole vectors with random bits. The lowest three of each word are weak.
    #[inline(always)]
    pub fn fill(&mut self, words: &mut [f64]) {
        // A copy stays in registers, where the original would be stored at each step.
        let mut stream = Self { state: self.state };
        for vector in words.chunks_exact_mut(S::LANES) {
            stream.bits().to_vector().store(vector);
        }
        *self = stream;
    }

    #[inline(always)]
    pub fn uniform(&mut self) -> Vector<S> {
        to_uniform(self.bits())
    }

    /// Standard normal. For a whole column, `normals` is twice as quick.
    #[inline(always)]
    pub fn normal(&mut self) -> Vector<S> {
        to_normals(log_positive(self.uniform()), self.bits()).0
    }

    /// Fills whole vectors with the logarithms of uniform numbers.
    #[inline(always)]
    pub fn log_uniforms(&mut self, out: &mut [f64], room: &mut Column) {
        self.fill(out);
        split_uniforms::<S>(out, room.lanes_mut());
        for (k, s) in out.chunks_exact_mut(S::LANES).zip(room.lanes().chunks_exact(S::LANES)) {
            combine_roughly::<S>(Vector::load(k), Vector::load(s)).store(k);
        }
    }

    #[inline(always)]
    pub fn normals(&mut self, out: &mut Column, room: &mut Column, len: usize) {
        let half = len.div_ceil(2).next_multiple_of(S::LANES);
        let (logs, angles) = out.lanes_mut()[..2 * half].split_at_mut(half);
        self.fill(logs);
        split_uniforms::<S>(logs, room.lanes_mut());
        // The logarithm keeps the multipliers busy, and leaves room for the generator beside it.
        let mut stream = Self { state: self.state };
        let pairs = logs.chunks_exact_mut(S::LANES).zip(angles.chunks_exact_mut(S::LANES));
        for ((k, angle), s) in pairs.zip(room.lanes().chunks_exact(S::LANES)) {
            combine_roughly::<S>(Vector::load(k), Vector::load(s)).store(k);
            stream.bits().to_vector().store(angle);
        }
        *self = stream;
        for (log, angle) in logs.chunks_exact_mut(S::LANES).zip(angles.chunks_exact_mut(S::LANES)) {
            let normals = to_normals::<S>(Vector::load(log), Vector::load(angle).to_bits());
            normals.0.store(log);
            normals.1.store(angle);
        }
    }
}

/// The first pass of a logarithm: each word becomes its uniform number's exponent.
#[inline(always)]
fn split_uniforms<S: Backend>(words: &mut [f64], quotients: &mut [f64]) {
    for (word, s) in words.chunks_exact_mut(S::LANES).zip(quotients.chunks_exact_mut(S::LANES)) {
        let (k, f) = split(to_uniform::<S>(Vector::load(word).to_bits()));
        k.store(word);
        quotient(f).store(s);
    }
}

/// A second stream, for the numbers that only some particles turn out to need. The first then gives each
/// draw the same numbers whatever the parameters are, which keeps two nearby filters in step.
pub struct Spare<S: Backend> {
    key: Key,
    stream: Option<Stream<S>>,
}

impl<S: Backend> Spare<S> {
    #[inline(always)]
    pub fn new(key: Key) -> Self {
        Self { key: key.serving(Purpose::Spare), stream: None }
    }

    #[inline(always)]
    pub fn uniform(&mut self) -> f64 {
        self.key = self.key.with(0);
        self.key.uniform()
    }

    #[inline(always)]
    pub fn stream(&mut self) -> &mut Stream<S> {
        match &mut self.stream {
            Some(stream) => stream,
            absent => absent.insert(Stream::new(self.key.with(1))),
        }
    }
}

/// Strictly between 0 and 1. It takes the top 52 bits, clear of the generator's weak low ones.
#[inline(always)]
pub fn to_uniform<S: Backend>(bits: Bits<S>) -> Vector<S> {
    (bits >> 12 | Bits::splat(1f64.to_bits())).to_vector() - (1.0 - f64::EPSILON / 2.0)
}

/// Box and Muller's transform. The angle is twice one within an eighth of a turn, and a spare bit gives
/// the radius a sign.
#[inline(always)]
fn to_normals<S: Backend>(log_uniform: Vector<S>, bits: Bits<S>) -> (Vector<S>, Vector<S>) {
    let diameter = (-8.0 * log_uniform).sqrt();
    let diameter = (diameter.to_bits() | bits << 52 & Bits::splat(1 << 63)).to_vector();
    let quarters = (bits >> 12 | Bits::splat(1f64.to_bits())).to_vector() - 1.5;
    let (sine, cosine) = sin_cos_of_quarters(quarters);
    (diameter * (sine * cosine), diameter * cosine.mul_add(cosine, -0.5))
}
