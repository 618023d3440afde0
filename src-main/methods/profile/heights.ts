/** What a profile's route and its interval both read from its points. */

import jStat from "jstat";
import { median } from "../../common/quantile.ts";

export interface Height {
  /** On the estimation scale. */
  x: number;
  /** Minus infinity where the data were impossible. */
  loglik: number;
  se: number | null;
}

/** A profile goes on this far below its cut-off, and at least this many Monte Carlo errors below its top. */
const DEPTH = { beyondCutoff: 3, errors: 8 };

export function cutoffOf(level: number): number {
  return jStat.normal.inv((1 + level) / 2, 0, 1) ** 2 / 2;
}

export function typicalError(points: Pick<Height, "se">[]): number {
  return median(points.flatMap(({ se }) => se ?? [])) ?? 0;
}

export function depthFor(points: Pick<Height, "se">[], cutoff: number): number {
  return Math.max(cutoff + DEPTH.beyondCutoff, DEPTH.errors * typicalError(points));
}

export function highest<Point extends { loglik: number }>(points: Point[]): Point {
  return points.reduce((a, b) => (b.loglik > a.loglik ? b : a));
}

/** In order. */
export function bestAtEach<Point extends Height>(points: Point[]): Point[] {
  return [...Map.groupBy(points, ({ x }) => x).values()].map(highest).sort((a, b) => a.x - b.x);
}

/** Under a parabola, this is the distance from the top in standard errors. */
export function rootOf(drop: number): number {
  return Math.sqrt(2 * Math.max(drop, 0));
}

export function isClearlyAbove(high: Height, low: Height, noise = 0): boolean {
  const errors = [high, low].map(({ se }) => Math.max(se ?? 0, noise));
  return high.loglik - low.loglik > 0.5 + 3 * Math.hypot(...errors);
}

/** Of points in order, those with a clearly higher one on both sides. */
export function dipsIn<Point extends Height>(points: Point[], noise = 0): Point[] {
  const hasHigherBefore = (ordered: Point[]): boolean[] => {
    let top = ordered[0];
    return ordered.map((point) => isClearlyAbove((top = highest([top, point])), point, noise));
  };
  const [left, right] = [hasHigherBefore(points), hasHigherBefore(points.toReversed()).reverse()];
  return points.filter((_, index) => left[index] && right[index]);
}
