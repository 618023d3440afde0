/** Whether a smooth can be trusted to stand for a profile's points. */

import { mean, sum } from "../../common/moments.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { countOf, formatEstimate } from "../../common/wording.ts";
import { isClearlyAbove } from "../objective/compare.ts";
import { TUNING } from "../tuning.ts";
import { bestAtEach, cutoffOf, dipsIn, highest, type Placed, typicalError } from "./heights.ts";
import type { Curves, Mcap } from "./mcap.ts";

export type Valued = Placed & { value: number };

/** The Monte Carlo error of a point: that of its evaluation, or the points' scatter if that is more. */
export function noiseOf(points: Placed[]): number {
  const ordered = bestAtEach(points);
  const residuals = ordered.slice(2, -2).map(({ x, loglik }, index) => {
    // From the cubic through the two on each side.
    const near = ordered.slice(index, index + 5).toSpliced(2, 1);
    const weights = near.map((own) =>
      near.reduce((w, other) => (other === own ? w : (w * (x - other.x)) / (own.x - other.x)), 1),
    );
    const miss = sum(near.map((own, k) => weights[k] * (own.loglik - loglik)));
    return Math.abs(miss) / Math.hypot(1, ...weights);
  });
  const sorted = residuals.toSorted((a, b) => a - b);
  // A stray point spoils five residuals, so their scale is first read from a low quantile: that of 0.454 errors.
  const rough = (sorted.at(Math.floor(0.35 * sorted.length)) ?? 0) / 0.454;
  const kept = sorted.filter((residual) => residual <= TUNING.noise.surprise * rough);
  const scatter = kept.length > 4 ? Math.sqrt(mean(kept.map((residual) => residual ** 2))) : 0;
  return Math.max(typicalError(points), scatter);
}

/** Those that bear on the interval, and lie too far off the smooth. */
export function missedBy<Point extends Valued>(
  { values, smooth }: Curves,
  points: Point[],
  cutoff: number,
  noise: number,
  least = TUNING.interval.miss.least,
): Point[] {
  const floor = highest(points).loglik - cutoff - 1;
  return points.filter(({ value, loglik, se }) => {
    if (value < values[0] || value > values[values.length - 1]) return false;
    const fitted = smooth[values.findIndex((other) => other >= value)];
    const miss = { loglik: Math.abs(loglik - fitted), se: Math.max(se ?? 0, noise) };
    return Math.max(loglik, fitted) > floor && isClearlyAbove(miss, { loglik: least, se: 0 });
  });
}

export function holds({ lower, upper }: Mcap, { value }: Valued): boolean {
  return value >= (lower ?? -Infinity) && value <= (upper ?? Infinity);
}

export function describePlaces(points: { value: number }[]): string {
  const [from, to] = [points[0], points[points.length - 1]].map(({ value }) =>
    formatEstimate(value),
  );
  return points.length > 1
    ? `${countOf(points.length, "point")}, from ${from} to ${to}`
    : `the point at ${from}`;
}

/** For an interval that is given as the published method has it, whatever its points look like. */
export function warnOfSmooth(all: Valued[], interval: Mcap, curves?: Curves): Problem[] {
  if (!curves || interval.mle === null) return [];
  const points = bestAtEach(all);
  const noise = Math.max(noiseOf(points), scatterAtEach(all));
  const dips = dipsIn(points, noise);
  const missed = missedBy(
    curves,
    points,
    cutoffOf(interval.level),
    noise,
    TUNING.interval.miss.warned,
  );
  const [best, problems] = [highest(points), [] as Problem[]];
  const warn = (code: string, message: string, advice: string): number =>
    problems.push(warning(code, message, {}, advice));
  if (dips.length > 0) {
    const message = `The profile is far lower at ${describePlaces(dips)}, than on both sides. That was smoothed in as it stands.`;
    warn("low-points", message, "Search there again from the neighbours, or leave it out.");
  } else if (missed.length > 0) {
    const message = `The smooth misses ${describePlaces(missed)}, by more than the points scatter, as it does at a cliff, a boundary or a second peak.`;
    warn("poor-smooth", message, "Try a smaller span or another scale, before you trust the ends.");
  }
  if (!holds(interval, best)) {
    const message = `The interval leaves out the best point, at ${formatEstimate(best.value)}.`;
    warn("poor-smooth", message, "Do not report it. Add points around that one.");
  }
  return problems;
}

/** Of several searches at one value, the typical gap between the best two. */
function scatterAtEach(points: Placed[]): number {
  const gaps = [...Map.groupBy(points, ({ x }) => x).values()].map((own) => {
    const logliks = own.map(({ loglik }) => loglik).sort((a, b) => b - a);
    return { se: logliks.length > 1 ? logliks[0] - logliks[1] : null };
  });
  return typicalError(gaps);
}
