use crate::column::{Column, Flags, vectors};
use crate::program::Requirement;
use crate::simd::{Backend, INTEGER_SHIFT, Vector};

/// Above this, a double no longer holds every whole number.
const LARGEST_COUNT: f64 = 2.0 * INTEGER_SHIFT;

pub fn find_violations<S: Backend>(
    requirement: Requirement,
    values: &Column,
    guard: Option<&Column>,
    len: usize,
) -> Option<Flags> {
    macro_rules! scan {
        (|$x:ident| $holds:expr) => {
            S::enter(
                #[inline(always)]
                || {
                    // A check seldom fails, so the first look has no branch to stop it.
                    let values = values.view();
                    let mut is_sound = Vector::<S>::splat(0.0).eq(0.0);
                    for at in vectors::<S>(len) {
                        let $x = values.read::<S>(at);
                        is_sound = is_sound & $holds;
                    }
                    if is_sound.all() {
                        return None;
                    }
                    let mut failing = Flags::default();
                    for at in vectors::<S>(len) {
                        let $x = values.read::<S>(at);
                        let mut fails = !$holds;
                        if let Some(guard) = guard {
                            fails = fails & !guard.read(at).eq(0.0);
                        }
                        failing.set(at, fails);
                    }
                    failing.first().map(|_| failing)
                },
            )
        };
    }
    match requirement {
        Requirement::Number => scan!(|x| !x.is_nan()),
        Requirement::Finite => scan!(|x| x.is_finite()),
        Requirement::NonNegative => scan!(|x| x.ge(0.0) & x.lt(f64::INFINITY)),
        Requirement::Size => scan!(|x| x.ge(0.0)),
        Requirement::Positive => scan!(|x| x.gt(0.0)),
        Requirement::Probability => scan!(|x| x.ge(0.0) & x.le(1.0)),
        Requirement::Count => scan!(|x| x.ge(0.0) & x.le(LARGEST_COUNT) & x.is_whole()),
        Requirement::LogDensity => scan!(|x| x.lt(f64::INFINITY)),
    }
}
