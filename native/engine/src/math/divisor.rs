use crate::simd::{Backend, Vector};

/// A number by which many are to be divided, which takes a processor far longer than to multiply.
#[derive(Clone, Copy)]
pub struct Divisor {
    value: f64,
    reciprocal: f64,
}

impl Divisor {
    /// Nothing where a plain division must serve.
    #[inline(always)]
    pub fn new<S: Backend>(value: f64) -> Option<Self> {
        let is_served = S::IS_FUSED && (1e-20..1e20).contains(&value);
        is_served.then(|| Self { value, reciprocal: 1.0 / value })
    }

    /// The bits of a division (Brisebarre, Muller and Raina 2004), unless `x` is so near 0 that the
    /// remainder underflows, below 1e-260. An infinite quotient becomes NaN.
    #[inline(always)]
    pub fn divide<S: Backend>(self, x: Vector<S>) -> Vector<S> {
        let rough = x * self.reciprocal;
        // Taken this way round, the remainder leaves a zero its sign.
        rough.mul_add(self.value, -x).mul_add(-self.reciprocal, rough)
    }
}
