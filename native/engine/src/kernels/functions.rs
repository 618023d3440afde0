use crate::column::{Column, Lookout, fill};
use crate::math::{self, staged};
use crate::program::Function;
use crate::simd::portable::Portable;
use crate::simd::{Backend, INTEGER_SHIFT, Mask, Vector};

pub fn apply<S: Backend>(
    function: Function,
    [a, b, c]: [&Column; 3],
    out: &mut Column,
    len: usize,
) {
    macro_rules! map {
        (|$($name:ident),+| $result:expr) => {{
            $(let $name = $name.view();)+
            fill!(S, out, len, |at| {
                $(let $name = $name.read::<S>(at);)+
                $result
            })
        }};
    }
    // For results that are likely to be checked.
    macro_rules! watch {
        (|$($name:ident),+| $result:expr) => {
            S::enter(
                #[inline(always)]
                || {
                    let mut lookout = Lookout::<S>::new();
                    $(let $name = $name.view();)+
                    out.fill::<S>(len, #[inline(always)] |at| {
                        $(let $name = $name.read::<S>(at);)+
                        let result = $result;
                        lookout.see(result);
                        result
                    });
                    out.vouch(lookout.known());
                },
            )
        };
    }
    macro_rules! exact {
        ($name:ident) => {
            map!(|a, b, c| exact(Function::$name, a, b, c).unwrap_or(a))
        };
    }
    // A condition that all particles agree on becomes shared, so that its other side is skipped.
    macro_rules! decide {
        ($name:ident) => {
            S::enter(
                #[inline(always)]
                || {
                    let [a, b, c] = [a.view(), b.view(), c.view()];
                    out.fill_or_share::<S>(
                        len,
                        #[inline(always)]
                        |at| {
                            let a = a.read(at);
                            exact(Function::$name, a, b.read(at), c.read(at)).unwrap_or(a)
                        },
                    );
                },
            )
        };
    }
    match function {
        Function::Copy => watch!(|a| a),
        Function::Add => watch!(|a, b| a + b),
        Function::Sub => watch!(|a, b| a - b),
        Function::Mul => watch!(|a, b| a * b),
        Function::Div => watch!(|a, b| a / b),
        Function::Neg => exact!(Neg),
        Function::Lt => decide!(Lt),
        Function::Le => decide!(Le),
        Function::Eq => decide!(Eq),
        Function::Ne => decide!(Ne),
        Function::Between => decide!(Between),
        Function::Select => decide!(Select),
        Function::Sqrt => watch!(|a| a.sqrt()),
        Function::Abs => exact!(Abs),
        Function::Floor => exact!(Floor),
        Function::Ceil => exact!(Ceil),
        Function::Round => exact!(Round),
        Function::Min => exact!(Min),
        Function::Max => exact!(Max),
        Function::Share => exact!(Share),
        Function::Pow => staged::pow::<S>(a, b, out, len),
        Function::Exp => watch!(|a| math::exp(a)),
        Function::Log => staged::log::<S>(a, out, len),
        Function::Log1p => staged::log1p::<S>(a, out, len),
        Function::Expm1 => map!(|a| math::expm1(a)),
        Function::Chance => map!(|a, b| -math::expm1(-(a * b))),
        Function::Mod => map!(|a, b| modulo(a, b)),
        Function::Sin => map!(|a| math::sin(a)),
        Function::Cos => map!(|a| math::cos(a)),
        Function::Tanh => map!(|a| math::tanh(a)),
        Function::Logit => map!(|a| math::logit(a)),
        Function::InvLogit => map!(|a| math::inv_logit(a)),
        Function::Lgamma => map!(|a| math::lgamma(a)),
        Function::NormalCdf => map!(|a| math::normal_cdf(a)),
        Function::LogAdd => map!(|a, b| math::log_add(a, b)),
    }
}

/// A short cut for operands that all particles share, if it is sure to agree with the kernel.
#[inline(always)]
pub fn apply_to_numbers(function: Function, [a, b, c]: [f64; 3]) -> Option<f64> {
    let one = Vector::<Portable>::splat;
    exact(function, one(a), one(b), one(c)).map(Vector::first)
}

/// The functions whose every bit is the same on all instruction sets.
#[inline(always)]
pub(super) fn exact<S: Backend>(
    function: Function,
    a: Vector<S>,
    b: Vector<S>,
    c: Vector<S>,
) -> Option<Vector<S>> {
    Some(match function {
        Function::Copy => a,
        Function::Add => a + b,
        Function::Sub => a - b,
        Function::Mul => a * b,
        Function::Div => a / b,
        Function::Neg => -a,
        Function::Lt => truth(a, b, a.lt(b)),
        Function::Le => truth(a, b, a.le(b)),
        Function::Eq => truth(a, b, a.eq(b)),
        Function::Ne => truth(a, b, !a.eq(b)),
        Function::Between => c.is_nan().select(c, truth(a, b, b.le(a) & a.le(c))),
        Function::Select => a.is_nan().select(a, a.eq(0.0).select(c, b)),
        Function::Sqrt => a.sqrt(),
        Function::Abs => a.abs(),
        Function::Floor => a.floor(),
        Function::Ceil => 0.0 - (-a).floor(),
        Function::Round => a.round(),
        Function::Min => a.is_nan().select(a, a.min(b)),
        Function::Max => a.is_nan().select(a, a.max(b)),
        Function::Share => b.eq(0.0).select(0.0, a / b),
        _ => return None,
    })
}

#[inline(always)]
fn truth<S: Backend>(a: Vector<S>, b: Vector<S>, holds: Mask<S>) -> Vector<S> {
    (a.is_nan() | b.is_nan()).select(f64::NAN, holds.select(1.0, 0.0))
}

/// The remainder with the divisor's sign, as in R.
#[inline(always)]
fn modulo<S: Backend>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    // With a whole divisor the product is exact, fused or not.
    let remainder = if (b.is_whole() & (a.abs() + b.abs()).lt(INTEGER_SHIFT)).all() {
        (a / b).floor().mul_add(-b, a)
    } else {
        a.zip_lanes(b, libm::fmod)
    };
    (remainder.lt(0.0) & b.gt(0.0) | remainder.gt(0.0) & b.lt(0.0)).select(remainder + b, remainder)
}

#[cfg(test)]
mod tests {
    use super::Function::*;
    use super::*;
    use crate::kernels::InstructionSet;

    #[test]
    fn the_short_cut_gives_the_kernels_bits() {
        let magnitudes =
            [0.0, 5e-324, 0.3, 0.5, 1.0, 2.5, 4503599627370497.0, f64::INFINITY, f64::NAN];
        let values: Vec<_> = magnitudes.iter().flat_map(|&x| [x, -x]).collect();
        let functions = [
            Copy, Add, Sub, Mul, Div, Neg, Lt, Le, Eq, Ne, Between, Select, Sqrt, Abs, Floor, Ceil,
            Round, Min, Max, Share,
        ];
        let ([mut a, mut b, mut c], mut out) = (<[Column; 3]>::default(), Column::default());
        c.share(7.0);
        for kernels in InstructionSet::available().into_iter().map(InstructionSet::kernels) {
            for (&x, &y) in values.iter().flat_map(|x| values.iter().map(move |y| (x, y))) {
                a.share(x);
                b.share(y);
                for function in functions {
                    kernels.apply(function, [&a, &b, &c], &mut out, 1);
                    let (short, long) =
                        (apply_to_numbers(function, [x, y, 7.0]).unwrap(), out.get(0));
                    let is_same =
                        short.to_bits() == long.to_bits() || short.is_nan() && long.is_nan();
                    assert!(is_same, "{function:?}({x}, {y}) is {short} and {long}");
                }
            }
        }
    }
}
