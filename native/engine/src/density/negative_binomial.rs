//! The negative binomial mass at a count that all particles share, as an observation is.

use super::counts::{FEW, is_moderate};
use super::discrete;
use crate::column::{Column, derive, fill, update};
use crate::math::{HALF_LOG_TAU, staged, stirling_error};
use crate::simd::{Backend, Vector};

pub fn negative_binomial<S: Backend>(
    [y, mean, size]: [&Column; 3],
    scratch: &mut [Column; 5],
    out: &mut Column,
    len: usize,
) {
    let count = y.get(0);
    let is_count = y.is_shared() && count.fract() == 0.0 && (0.0..1e50).contains(&count);
    if !is_count {
        return fill!(S, out, len, |at| {
            discrete::negative_binomial(y.read(at), mean.read(at), size.read(at))
        });
    }
    if count == 0.0 || count <= FEW && !size.is_shared() {
        by_product::<S>(count, mean, size, scratch, out, len);
    } else {
        by_saddle_point::<S>(y, mean, size, scratch, out, len);
    }
    update!(S, out, len, |at, quick| {
        let (mean, size) = (mean.read::<S>(at), size.read::<S>(at));
        let is_sound = is_moderate(size) & (is_moderate(mean) & quick.is_finite() | mean.eq(0.0));
        if is_sound.all() {
            quick
        } else {
            discrete::negative_binomial(Vector::splat(count), mean, size)
        }
    });
}

fn by_product<S: Backend>(
    y: f64,
    mean: &Column,
    size: &Column,
    [work, logs, ..]: &mut [Column; 5],
    out: &mut Column,
    len: usize,
) {
    let (mean, size) = (mean.view(), size.view());
    fill!(S, work, len, |at| mean.read::<S>(at) / size.read(at));
    staged::log1p::<S>(work, out, len);
    if y == 0.0 {
        return update!(S, out, len, |at, log| 0.0 - size.read::<S>(at) * log);
    }
    fill!(S, work, len, |at| {
        let (mean, size) = (mean.read::<S>(at), size.read::<S>(at));
        let failure = mean / (size + mean);
        let (mut product, first) = (Vector::<S>::splat(1.0), size * failure);
        for k in 0..y as usize {
            product = product * (failure.mul_add(k as f64, first) * RECIPROCALS[k % FEW as usize]);
        }
        // A product that has lost digits becomes 0, which the caller does not accept.
        product.gt(1e-200).select(product, 0.0)
    });
    staged::log::<S>(work, logs, len);
    update!(S, out, len, |at, log| logs.read::<S>(at) - size.read::<S>(at) * log);
}

/// 1, 1/2, 1/3, ...
static RECIPROCALS: [f64; FEW as usize] = {
    let (mut table, mut k) = ([0.0; FEW as usize], 0);
    while k < table.len() {
        table[k] = 1.0 / (k + 1) as f64;
        k += 1;
    }
    table
};

/// As `discrete::negative_binomial`, with what does not depend on the mean set apart.
fn by_saddle_point<S: Backend>(
    y: &Column,
    mean: &Column,
    size: &Column,
    [constant, ratio, excess, logs, own]: &mut [Column; 5],
    out: &mut Column,
    len: usize,
) {
    let (count, per_count) = (y.get(0), 1.0 / y.get(0));
    derive!(S, own, len, |y| stirling_error(y) + HALF_LOG_TAU);
    derive!(S, ratio, len, |size| (size + count) * count / size);
    staged::log_or_share::<S>(ratio, logs, len);
    derive!(S, constant, len, |size, logs, own| {
        stirling_error(size + count) - stirling_error(size) - own - 0.5 * logs
    });

    let (mean, size) = (mean.view(), size.view());
    excess.lanes_mut();
    fill!(S, ratio, len, |at| {
        let (mean, size) = (mean.read::<S>(at), size.read::<S>(at));
        let per_spread = 1.0 / (size + mean);
        excess.write(at, (count - mean) * per_spread);
        (size + count) * per_spread
    });
    staged::log_near::<S>(ratio, excess, out, len);
    update!(S, ratio, len, |at, ratio| {
        excess.write(at, excess.read::<S>(at) * size.read(at) * -per_count);
        ratio * mean.read(at) * per_count
    });
    staged::log_near::<S>(ratio, excess, logs, len);
    update!(S, out, len, |at, log| {
        constant.read::<S>(at) + (log * size.read(at) + logs.read::<S>(at) * count)
    });
}
