/** Two independent filters of one unit, made into one estimate that knows its own noise. */

import { sum } from "../../common/moments.ts";
import { TUNING } from "../tuning.ts";
import type { Halves } from "./objective.ts";

/** A filter's errors at neighbouring times go together, so they are added up in batches first. */
function batchLength(observations: number): number {
  return Math.max(TUNING.noise.shortestBatch, Math.ceil(Math.sqrt(observations)));
}

function gapsByBatch([a, b]: Halves): Float64Array {
  const length = batchLength(a.length);
  const gaps = new Float64Array(Math.ceil(a.length / length));
  for (let n = 0; n < a.length; n++) {
    if (a[n] > -Infinity) gaps[Math.floor(n / length)] += a[n] - b[n];
  }
  return gaps;
}

/** An exact objective gives one series twice, and what is made `like` that is worked out once. */
export function eachHalf(like: Halves, make: (half: number) => Float64Array): Halves {
  const first = make(0);
  return [first, like[0] === like[1] ? first : make(1)];
}

/** What is impossible stays out of sums and differences. */
export function finite(value: number): number {
  return Number.isFinite(value) ? value : 0;
}

export function totalOf([a, b]: Halves): number {
  return (sum(a) + sum(b)) / 2;
}

/** Of the total. */
export function varianceOf(halves: Halves): number {
  return halves[0] === halves[1] ? 0 : sum(gapsByBatch(halves).map((gap) => gap * gap)) / 4;
}

/**
 * Where a guide is a little off, a slow state carries errors on from batch to batch. For the difference between
 * each two neighbouring points, this gives the variance that its totals show, over that which its batches do.
 */
export function carryOver(points: Halves[]): number[] {
  return points.slice(1).flatMap(([a, b], before) => {
    const [c, d] = points[before];
    const gaps = gapsByBatch([a.map((x, n) => x - c[n]), b.map((x, n) => x - d[n])]);
    const ratio = sum(gaps) ** 2 / sum(gaps.map((gap) => gap * gap));
    return Number.isFinite(ratio) ? [ratio] : [];
  });
}

/** With the same mean, and so many `times` the variance. */
export function widened([a, b]: Halves, times: number): Halves {
  const apart = (one: Float64Array, other: Float64Array): Float64Array =>
    one.map((x, n) => x + (((Math.sqrt(times) - 1) * (x - other[n])) / 2 || 0));
  return [apart(a, b), apart(b, a)];
}

/** Where only one explains an observation, the two together have half its likelihood. They are changed in place. */
export function explainedByEither([a, b]: Halves): Halves {
  for (let n = 0; n < a.length; n++) {
    if (a[n] === -Infinity) a[n] = b[n] - 2 * Math.LN2;
    else if (b[n] === -Infinity) b[n] = a[n] - 2 * Math.LN2;
  }
  return [a, b];
}

/**
 * The log of a filter's likelihood is too low by half its variance. That depends on the parameters, and adds up
 * over units where the noise cancels, so it moves the top. The jackknife over the two halves takes it out. The
 * halves are changed in place.
 */
export function withoutBias(halves: Halves): Halves {
  const [a, b] = explainedByEither(halves);
  const length = batchLength(a.length);
  const biases = gapsByBatch([a, b]).map((gap) =>
    Math.min(2 * Math.log(Math.cosh(gap / 2)), TUNING.noise.mostBias),
  );
  for (let n = 0; n < a.length; n++) {
    const batch = Math.floor(n / length);
    const part = biases[batch] / Math.min(length, a.length - batch * length);
    a[n] += part;
    b[n] += part;
  }
  return [a, b];
}

/**
 * How far to go from what was expected towards a noisy measurement, from 0 to 1. `doubt` is the variance of the
 * expectation, and gives way to a `gap` that the measurement's own `variance` cannot explain.
 */
export function trustIn(gap: number, doubt: number, variance: number): number {
  const apart = Math.max(doubt, gap ** 2 - TUNING.noise.surprise ** 2 * variance);
  return variance > 0 ? apart / (apart + variance) : 1;
}
