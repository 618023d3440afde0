use super::inversion::{Counts, lesser};
use super::rejection::{Hat, Method, Proposal};
use super::{INVERSION_LIMIT, Sampler};
use crate::column::{Column, vectors};
use crate::math::{log_near, log_positive, stirling_error, stirling_error_large};
use crate::random::Stream;
use crate::simd::{Backend, Mask, Vector};

impl<S: Backend> Sampler<S> {
    pub fn binomial(&mut self, n: &Column, p: &Column, out: &mut Column, len: usize) {
        if self.invert(Counts::Binomial { n, p }, out, len) {
            self.reject_binomials(n, p, out, len);
        }
    }

    fn reject_binomials(&mut self, n: &Column, p: &Column, out: &mut Column, len: usize) {
        S::enter(
            #[inline(always)]
            || {
                for at in vectors::<S>(len) {
                    let (n, p) = (n.read::<S>(at), lesser(p.read(at)));
                    self.pending.push((n * p).ge(INVERSION_LIMIT), at, [n, p]);
                }
                self.reject::<Btrs>(out);
                for at in vectors::<S>(len) {
                    let (n, p, count) = (n.read::<S>(at), p.read::<S>(at), out.read::<S>(at));
                    let is_mirrored = (n * lesser(p)).ge(INVERSION_LIMIT) & p.gt(0.5);
                    out.write(at, is_mirrored.select(n - count, count));
                }
            },
        );
    }
}

/// Transformed rejection with a squeeze (Hörmann 1993, BTRS), for p <= 1/2 and a mean of 10 or more.
struct Btrs;

/// The hat, and the standard deviation.
#[inline(always)]
fn hat<S: Backend>(n: Vector<S>, p: Vector<S>) -> (Hat<S>, Vector<S>) {
    let sd = (n * p * (1.0 - p)).sqrt();
    let b = sd.mul_add(2.53, 1.15);
    (Hat { a: b.mul_add(0.0248, p.mul_add(0.01, -0.0873)), b }, sd)
}

impl<S: Backend> Method<S> for Btrs {
    #[inline(always)]
    fn propose([n, p]: [Vector<S>; 2], stream: &mut Stream<S>) -> Proposal<S> {
        let (hat, _) = hat(n, p);
        hat.propose(
            n.mul_add(p, 0.5),
            stream,
            #[inline(always)]
            |height| ((0.92 - height) * hat.b).ge(4.2),
        )
    }

    #[inline(always)]
    fn accepts([n, p]: [Vector<S>; 2], k: Vector<S>, evidence: [Vector<S>; 2]) -> Mask<S> {
        let (hat, sd) = hat(n, p);
        let (height, slope) = hat.relative_height(evidence);
        let log_height = log_positive(height * hat.b.mul_add(2.83, 5.1) * sd / (slope * hat.b));
        let mode = n.mul_add(p, p).floor();
        let is_possible = k.ge(0.0) & k.le(n);
        is_possible & log_height.le(log_mass_ratio(n, p, is_possible.select(k, mode), mode))
    }
}

/// log(P(k) / P(mode)), arranged so that nothing cancels when n is huge.
#[inline(always)]
fn log_mass_ratio<S: Backend>(
    n: Vector<S>,
    p: Vector<S>,
    k: Vector<S>,
    mode: Vector<S>,
) -> Vector<S> {
    let distance = k - mode;
    // Successes and failures, each plus one: the arguments of the four gamma functions.
    let (wins, losses) = (k + 1.0, n - k + 1.0);
    let (mode_wins, mode_losses) = (mode + 1.0, n - mode + 1.0);
    let (per_both, per_mode_both) = (1.0 / (wins * losses), 1.0 / (mode_wins * mode_losses));
    let (per_win, per_loss) = (losses * per_both, wins * per_both);
    let errors_at_k = if wins.min(losses).lt(10.0).any() {
        stirling_error(wins) + stirling_error(losses)
    } else {
        stirling_error_large(per_win) + stirling_error_large(per_loss)
    };
    let errors_at_mode = stirling_error_large(mode_losses * per_mode_both)
        + stirling_error_large(mode_wins * per_mode_both);
    (mode_wins - 0.5) * log_near(mode_wins * per_win, -distance * per_win)
        + (mode_losses - 0.5) * log_near(mode_losses * per_loss, distance * per_loss)
        + distance * log_positive(p * losses * per_win / (1.0 - p))
        + (errors_at_mode - errors_at_k)
}
