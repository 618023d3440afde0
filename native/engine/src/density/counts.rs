//! The Poisson and binomial masses at a count that all particles share, as an observation is. What
//! depends on the count alone is worked out once, and the rest in short passes.

use super::{IMPOSSIBLE, discrete};
use crate::column::{Column, derive, fill, update};
use crate::math::{HALF_LOG_TAU, log, staged, stirling_error};
use crate::simd::{Backend, Mask, Vector};

/// Up to this count, a product of that many factors beats the gamma functions.
pub(super) const FEW: f64 = 64.0;

/// Past this, the terms of the quick forms cancel so far that they lose digits.
const LARGEST: f64 = 1e9;

/// The count, if the particles share it and the quick forms serve it.
fn shared_count(y: &Column) -> Option<f64> {
    y.number().filter(|&y| y.fract() == 0.0 && (0.0..=LARGEST).contains(&y))
}

#[inline(always)]
pub(super) fn is_moderate<S: Backend>(x: Vector<S>) -> Mask<S> {
    x.gt(1e-50) & x.lt(1e50)
}

/// log(y!) - y log y + y, for y > 0.
#[inline(always)]
fn peak_depth<S: Backend>(y: Vector<S>) -> Vector<S> {
    stirling_error(y) + 0.5 * log(y) + HALF_LOG_TAU
}

pub fn poisson<S: Backend>(
    [y, mean]: [&Column; 2],
    [depth, ratio, excess, ..]: &mut [Column; 5],
    out: &mut Column,
    len: usize,
) {
    let mean = mean.view();
    let Some(count) = shared_count(y) else {
        return fill!(S, out, len, |at| discrete::poisson(y.read(at), mean.read(at)));
    };
    if count == 0.0 {
        return fill!(S, out, len, |at| 0.0 - mean.read::<S>(at));
    }
    derive!(S, depth, len, |y| peak_depth(y));
    let (depth, per_count) = (depth.get(0), 1.0 / count);
    excess.lanes_mut();
    fill!(S, ratio, len, |at| {
        excess.write(at, (mean.read::<S>(at) - count) * per_count);
        mean.read::<S>(at) * per_count
    });
    staged::log_near::<S>(ratio, excess, out, len);
    update!(S, out, len, |at, log_ratio| {
        let mean = mean.read::<S>(at);
        if (is_moderate(mean) | mean.eq(0.0)).all() {
            log_ratio.mul_add(count, count - mean) - depth
        } else {
            discrete::poisson(Vector::splat(count), mean)
        }
    });
}

pub fn binomial<S: Backend>(
    [y, n, p]: [&Column; 3],
    scratch: &mut [Column; 5],
    out: &mut Column,
    len: usize,
) {
    let Some(count) = shared_count(y) else {
        return fill!(S, out, len, |at| discrete::binomial(y.read(at), n.read(at), p.read(at)));
    };
    if count <= FEW {
        by_product::<S>(count, n, p, scratch, out, len);
    } else {
        by_saddle_point::<S>(y, n, p, scratch, out, len);
    }
    update!(S, out, len, |at, quick| {
        let (n, p) = (n.read::<S>(at), p.read::<S>(at));
        let is_ruled_out = is_ruled_out(count, n, p);
        if (is_ruled_out | (is_moderate(p) | p.eq(0.0)) & quick.is_finite()).all() {
            is_ruled_out.select(IMPOSSIBLE, quick)
        } else {
            discrete::binomial(Vector::splat(count), n, p)
        }
    });
}

/// Both ways are common in a tile, so neither may send it down the slow path.
#[inline(always)]
fn is_ruled_out<S: Backend>(y: f64, n: Vector<S>, p: Vector<S>) -> Mask<S> {
    p.eq(0.0).select(0.0, n).lt(y)
}

fn by_product<S: Backend>(
    y: f64,
    n: &Column,
    p: &Column,
    [work, log_failure, ..]: &mut [Column; 5],
    out: &mut Column,
    len: usize,
) {
    derive!(S, work, len, |p| -p);
    staged::log1p::<S>(work, log_failure, if p.is_shared() { 1 } else { len });
    if p.is_shared() {
        log_failure.share(log_failure.get(0));
    }
    let (n, p, log_failure) = (n.view(), p.view(), log_failure.view());
    if y == 0.0 {
        return fill!(S, out, len, |at| n.read::<S>(at).mul_add(log_failure.read(at), 0.0));
    }
    // Of the factors n, n - 1, ..., n - y + 1, the kth from each end multiply to those of the two ends
    // plus k (y - 1 - k).
    let pairs = y as usize / 2;
    let mut offsets = [0.0; FEW as usize / 2];
    for (k, offset) in offsets[..pairs].iter_mut().enumerate() {
        *offset = k as f64 * (y - 1.0 - k as f64);
    }
    let (is_odd, per_factorial) = (y as usize % 2 == 1, PER_FACTORIAL[y as usize]);
    fill!(S, work, len, |at| {
        let (n, p) = (n.read::<S>(at), p.read::<S>(at));
        let (square, ends) = (p * p, (n * p) * ((n - (y - 1.0)) * p));
        let mut product = if is_odd { (n - 0.5 * (y - 1.0)) * p } else { Vector::splat(1.0) };
        for &offset in &offsets[..pairs] {
            product = product * square.mul_add(offset, ends);
        }
        // A product that has lost digits becomes 0, which the caller does not accept.
        is_ruled_out(y, n, p).select(1.0, product.gt(1e-200).select(product * per_factorial, 0.0))
    });
    staged::log::<S>(work, out, len);
    update!(S, out, len, |at, log| (n.read::<S>(at) - y).mul_add(log_failure.read(at), log));
}

/// 1 / 0!, 1 / 1!, 1 / 2!, ...
static PER_FACTORIAL: [f64; FEW as usize + 1] = {
    let (mut table, mut k) = ([1.0; FEW as usize + 1], 1);
    while k < table.len() {
        table[k] = table[k - 1] / k as f64;
        k += 1;
    }
    table
};

fn by_saddle_point<S: Backend>(
    y: &Column,
    n: &Column,
    p: &Column,
    [depth, ratio, excess, logs, failures]: &mut [Column; 5],
    out: &mut Column,
    len: usize,
) {
    let (count, per_count) = (y.get(0), 1.0 / y.get(0));
    derive!(S, depth, len, |y| peak_depth(y));
    let (depth, n, p) = (depth.get(0), n.view(), p.view());
    // Where there are none, any number serves that keeps the later passes quick.
    fill!(S, failures, len, |at| n.read::<S>(at).gt(count).select(n.read::<S>(at) - count, count));
    let failures = failures.view();
    fill!(S, ratio, len, |at| count / failures.read::<S>(at));
    staged::log1p::<S>(ratio, logs, len);
    fill!(S, out, len, |at| {
        let failures = failures.read::<S>(at);
        let errors = stirling_error(failures + count) - stirling_error(failures);
        logs.read::<S>(at).mul_add(0.5, errors - depth)
    });

    excess.lanes_mut();
    fill!(S, ratio, len, |at| {
        let (n, p, per_failure) =
            (n.read::<S>(at).max(count + 1.0), p.read::<S>(at), 1.0 / failures.read::<S>(at));
        excess.write(at, -n.mul_add(p, -count) * per_failure);
        n * (1.0 - p) * per_failure
    });
    staged::log_near::<S>(ratio, excess, logs, len);
    update!(S, out, len, |at, sum| logs.read::<S>(at).mul_add(failures.read(at), sum));
    fill!(S, ratio, len, |at| {
        let (n, p) = (n.read::<S>(at).max(count), p.read::<S>(at));
        excess.write(at, n.mul_add(p, -count) * per_count);
        n * p * per_count
    });
    staged::log_near::<S>(ratio, excess, logs, len);
    update!(S, out, len, |at, sum| {
        logs.read::<S>(at).mul_add(count, n.read::<S>(at).gt(count).select(sum, 0.0))
    });
}
