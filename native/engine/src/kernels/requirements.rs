use crate::column::{Column, Flags, Known, LARGEST_COUNT, vectors};
use crate::program::Requirement;
use crate::simd::{Backend, Vector};

/// Whether what is known of a column, or its one shared value, shows that it meets the requirement.
#[inline(always)]
pub fn is_evident(requirement: Requirement, is_whole: bool, values: &Column) -> bool {
    let known = match values.get(0) {
        _ if !values.is_shared() => values.known(),
        0.0..=LARGEST_COUNT => Known::WithinCounts,
        0.0..f64::INFINITY => Known::FiniteAndUnsigned,
        value if value.is_finite() => Known::Finite,
        _ => Known::Nothing,
    };
    match requirement {
        Requirement::Number | Requirement::Finite | Requirement::LogDensity => {
            known >= Known::Finite
        }
        Requirement::NonNegative | Requirement::Size => known >= Known::FiniteAndUnsigned,
        Requirement::Count => is_whole && known == Known::WithinCounts,
        Requirement::Positive | Requirement::Probability => false,
    }
}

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
                    let failing = Flags::collect::<S>(
                        len,
                        #[inline(always)]
                        |at| {
                            let $x = values.read::<S>(at);
                            match guard {
                                Some(guard) => !$holds & !guard.read(at).eq(0.0),
                                None => !$holds,
                            }
                        },
                    );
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
