/// The name of a random stream: a seed, refined by each thing that the stream serves in turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key(u64);

/// Keeps apart streams that would otherwise have one name.
#[derive(Clone, Copy)]
pub enum Purpose {
    Search = 1,
    Likelihood = 2,
    Simulation = 3,
    Tile = 4,
    Resampling = 5,
    Diagnosis = 6,
    Climbing = 7,
    Smoothing = 8,
    Projection = 9,
    Spare = 10,
    Learning = 11,
}

/// One step of SplitMix64 (Steele, Lea and Flood 2014): a bijection that spreads every bit.
#[inline(always)]
fn mix(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

impl Key {
    pub fn new(seed: u64) -> Self {
        Self(mix(seed))
    }

    #[inline(always)]
    pub fn with(self, index: usize) -> Self {
        Self(mix(self.0.rotate_left(23) ^ mix(index as u64)))
    }

    pub fn serving(self, purpose: Purpose) -> Self {
        self.with(purpose as usize)
    }

    /// Units are keyed by name, so that a unit's numbers do not depend on which others are present.
    pub fn named(self, name: &str) -> Self {
        name.bytes().fold(self.with(name.len()), |key, byte| key.with(byte.into()))
    }

    #[inline(always)]
    pub(crate) fn word(self) -> u64 {
        self.0
    }

    /// A single uniform number strictly between 0 and 1.
    pub fn uniform(self) -> f64 {
        ((self.0 >> 12) as f64 + 0.5) * f64::EPSILON
    }
}
