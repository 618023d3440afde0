/** What a profile's route and its interval both read from its points. */

import jStat from "jstat";
import { median } from "../../common/quantile.ts";
import { type Height, isClearlyAbove } from "../objective/compare.ts";
import { TUNING } from "../tuning.ts";

/** Its log-likelihood is minus infinity where the data were impossible. */
export interface Placed extends Height {
  /** On the estimation scale. */
  x: number;
}

export function cutoffOf(level: number): number {
  return jStat.normal.inv((1 + level) / 2, 0, 1) ** 2 / 2;
}

export function typicalError(points: Pick<Placed, "se">[]): number {
  return median(points.flatMap(({ se }) => se ?? [])) ?? 0;
}

/** How far below its top a profile goes, so that its curvature stands clear of the noise. */
export function depthFor(points: Pick<Placed, "se">[], cutoff: number): number {
  const { beyondCutoff, errors } = TUNING.profile.depth;
  return Math.max(cutoff + beyondCutoff, errors * typicalError(points));
}

export function highest<Point extends { loglik: number }>(points: Point[]): Point {
  return points.reduce((a, b) => (b.loglik > a.loglik ? b : a));
}

/** In order. */
export function bestAtEach<Point extends Placed>(points: Point[]): Point[] {
  return [...Map.groupBy(points, ({ x }) => x).values()].map(highest).sort((a, b) => a.x - b.x);
}

/** Under a parabola, this is the distance from the top in standard errors. */
export function rootOf(drop: number): number {
  return Math.sqrt(2 * Math.max(drop, 0));
}

/** `noise` is the least error that either is taken to have. */
export function isMateriallyAbove(high: Height, low: Height, noise = 0): boolean {
  const [a, b] = [high, low].map(({ loglik, se }) => ({ loglik, se: Math.max(se ?? 0, noise) }));
  return isClearlyAbove(a, b, TUNING.profile.margin);
}

/** Of points in order, those with a clearly higher one on both sides. */
export function dipsIn<Point extends Placed>(points: Point[], noise = 0): Point[] {
  const hasHigherBefore = (ordered: Point[]): boolean[] => {
    let top = ordered[0];
    return ordered.map((point) => isMateriallyAbove((top = highest([top, point])), point, noise));
  };
  const [left, right] = [hasHigherBefore(points), hasHigherBefore(points.toReversed()).reverse()];
  return points.filter((_, index) => left[index] && right[index]);
}
