//! The mass of a normal distribution within a half of a count, however far out that lies.

use super::IMPOSSIBLE;
use super::discrete::on_counts;
use crate::column::{Column, fill, update};
use crate::math::{HALF_LOG_TAU, exp, scaled_tail, staged};
use crate::simd::{Backend, Vector};

pub fn rounded_normal<S: Backend>(
    [y, mean, sd]: [&Column; 3],
    [near, far, width, mass, shift]: &mut [Column; 5],
    out: &mut Column,
    len: usize,
) {
    let (y, mean, sd) = (y.view(), mean.view(), sd.view());
    for column in [&mut *far, width, shift] {
        column.lanes_mut();
    }
    // The ends in standard deviations, mirrored so that `far` is positive and the further from 0. The
    // width is known more precisely than a subtraction would give it.
    fill!(S, near, len, |at| {
        let precision = 1.0 / sd.read::<S>(at).max(1e-300);
        let (gap, is_zero) = (y.read::<S>(at) - mean.read(at), y.read::<S>(at).eq(0.0));
        let low = is_zero.select(f64::NEG_INFINITY, (gap - 0.5) * precision);
        let high = (gap + 0.5) * precision;
        width.write(at, is_zero.select(f64::INFINITY, precision));
        far.write(at, high.max(-low));
        low.max(-high)
    });
    let (near, far, width) = (near.view(), far.view(), width.view());

    // Where both ends lie on one side, the tails are relative to the density at the nearer.
    let far_tail = &mut *out;
    fill!(S, far_tail, len, |at| {
        let far = far.read::<S>(at);
        if far.eq(f64::INFINITY).all() { Vector::splat(0.0) } else { scaled_tail(far) }
    });
    update!(S, far_tail, len, |at, tail| {
        let (near, far) = (near.read::<S>(at), far.read::<S>(at));
        let square = near.ge(0.0).select(width.read::<S>(at) * (far + near), far * far);
        if tail.eq(0.0).all() { tail } else { tail * exp(-0.5 * square) }
    });
    fill!(S, mass, len, |at| scaled_tail(near.read::<S>(at).abs()));
    update!(S, mass, len, |at, tail| {
        let near = near.read::<S>(at);
        let is_one_sided = near.ge(0.0);
        if is_one_sided.all() {
            tail
        } else {
            let exponent = is_one_sided.select(0.0, -0.5 * near * near);
            is_one_sided.select(tail, 1.0 - tail * exp(exponent))
        }
    });
    update!(S, mass, len, |at, near_tail| {
        let (near, width) = (near.read::<S>(at), width.read::<S>(at));
        let offset = near.ge(0.0).select(-0.5 * near * near, 0.0);
        let (mut mass, mut exponent) = (near_tail - far_tail.read(at), offset);
        // Over a narrow interval the two tails cancel, so expand the density about its middle instead.
        let middle = 0.5 * (near + far.read(at));
        let is_narrow = (width * middle.max(1.0)).lt(0.02);
        if is_narrow.any() {
            let (w, z) = (width * width, middle * middle);
            let (wz, ww) = (w * z, w * w);
            let series =
                1.0 + (wz - w) * (1.0 / 24.0) + (wz * (wz - 6.0 * w) + 3.0 * ww) * (1.0 / 1920.0);
            mass = is_narrow.select(width * series, mass);
            exponent = is_narrow.select(-0.5 * z - HALF_LOG_TAU, exponent);
        }
        shift.write(at, exponent);
        offset.eq(f64::NEG_INFINITY).select(1.0, mass)
    });
    staged::log::<S>(mass, out, len);
    update!(S, out, len, |at, log_mass| {
        let (y, mut log_mass) = (y.read::<S>(at), log_mass + shift.read(at));
        let is_certain = sd.read::<S>(at).eq(0.0);
        if is_certain.any() {
            // With no spread, the mass lies wherever a draw would land.
            let lands = mean.read::<S>(at).round().max(0.0).eq(y);
            log_mass = is_certain.select(lands.select(0.0, IMPOSSIBLE), log_mass);
        }
        on_counts(y, y, log_mass)
    });
}
