/** A profile's interval: the Monte Carlo adjusted one where its smooth fits the points, and otherwise one that does. */

import { type Problem, warning } from "../../common/problem.ts";
import { median } from "../../common/quantile.ts";
import { TUNING } from "../tuning.ts";
import { bestAtEach, cutoffOf, depthFor, dipsIn, highest } from "./heights.ts";
import { interpolate } from "./interpolate.ts";
import {
  type Curves,
  type Mcap,
  mcap,
  MCAP_DEFAULTS,
  type McapOptions,
  noInterval,
  noPeak,
  warnOfOpenEnd,
} from "./mcap.ts";
import { describePlaces, holds, missedBy, noiseOf, type Valued } from "./misfit.ts";

export const SIDES = ["lower", "upper"] as const;

export type Side = (typeof SIDES)[number];

export interface Found<Point> {
  interval: Mcap;
  curves?: Curves;
  method: "mcap" | "interpolation" | null;
  /** The points that it rests on. */
  used: Point[];
  /** Those that lie far below their neighbours. */
  low: Point[];
}

export interface IntervalOptions extends McapOptions {
  /** From a point's `x` to its value. */
  back: (x: number) => number;
  /** On each side, the `x` from which the parameter is as good as at the edge of its domain. */
  limits: [number, number];
}

function isPossible({ loglik }: Valued): boolean {
  return loglik > -Infinity;
}

type Climbed = Valued & { shortfall?: number | null };

/** Those below the cut-off that would be above it, had their climbs ended as well as most. They bound nothing. */
function stalledIn<Point extends Climbed>(points: Point[], cutoff: number): Point[] {
  const usual = median(points.flatMap(({ shortfall }) => shortfall ?? []));
  if (usual === undefined) return [];
  const floor = highest(points).loglik - cutoff;
  return points.filter(
    ({ loglik, shortfall }) =>
      loglik < floor && (shortfall ?? 0) - usual >= Math.max(floor - loglik, cutoff),
  );
}

/** Only `searches` are smoothed. `scouts` test the smooth too, and take part if it fails. At some, the data may be impossible. */
export function intervalOf<Point extends Climbed>(
  searches: Point[],
  scouts: Point[],
  options: IntervalOptions,
): Found<Point> & { atLimit: Side[] } {
  const reached = bestAtEach([...searches, ...scouts]);
  const stalled = stalledIn(reached, cutoffOf(options.level));
  const all = reached.filter((point) => !stalled.includes(point));
  const noise = noiseOf(all.filter(isPossible));
  const low = dipsIn(all, noise);
  const sound = all.filter((point) => !low.includes(point));
  const used = nearTheTop(
    bestAtEach(searches).filter(({ x }) => [...low, ...stalled].every((dip) => dip.x !== x)),
    options,
  );
  const smooth = mcap(used, options);
  if (sound.filter(isPossible).length < TUNING.interval.fewest.interpolated) {
    const { interval, curves } = smooth;
    return { interval, curves, method: null, used, low, atLimit: [] };
  }
  const [best, cutoff] = [highest(sound), cutoffOf(options.level)];
  const isFit =
    smooth.curves !== undefined &&
    smooth.interval.mle !== null &&
    holds(smooth.interval, best) &&
    !sound.some((point) => !isPossible(point) && holds(smooth.interval, point)) &&
    !smooth.interval.problems.some(({ code }) => code === "coarse-profile") &&
    missedBy(smooth.curves, sound, cutoff, noise).length === 0;
  const found: Omit<Found<Point>, "low"> = isFit
    ? { ...smooth, method: "mcap", used }
    : { ...interpolate(sound, noise, options, options.back), method: "interpolation", used: sound };

  const ends = [found.used[0], found.used[found.used.length - 1]];
  const atLimit = SIDES.filter(
    (side, index) =>
      found.interval.open.includes(side) &&
      (index === 0 ? 1 : -1) * (ends[index].x - options.limits[index]) < 1e-6,
  );
  const floor = best.loglik - depthFor(sound, cutoff);
  const lowNearTop = low.filter(({ x }) =>
    [-1, 1].every((side) =>
      sound.some((point) => side * (point.x - x) > 0 && point.loglik > floor),
    ),
  );
  const edge = ends.find((end, index) => end === best && !atLimit.includes(SIDES[index]));
  if (!isFit && (edge || atLimit.length === 2)) {
    const interval = noInterval(options, [noPeak(edge?.value), ...warnOfLow(lowNearTop)]);
    const curves = smooth.curves && { values: smooth.curves.values, smooth: smooth.curves.smooth };
    return { interval, curves, method: null, used, low, atLimit };
  }
  const problems = [
    ...found.interval.open.map((side) =>
      atLimit.includes(side)
        ? warnOfLimit(side)
        : warnOfOpenEnd(side, ends[SIDES.indexOf(side)].value),
    ),
    ...found.interval.problems.filter(({ code }) => code !== "open-interval"),
    ...warnOfLow(lowNearTop),
  ];
  const [rests, dips] = [found.used, low].map((own) => own.filter(isPossible));
  return { ...found, interval: { ...found.interval, problems }, used: rests, low: dips, atLimit };
}

/** Of points in order, all but the tails that lie far below the top and would bend its smooth. */
function nearTheTop<Point extends Valued>(points: Point[], { level, span }: McapOptions): Point[] {
  const top = Math.max(...points.map(({ loglik }) => loglik));
  const drop = depthFor(points, cutoffOf(level));
  const fewest = TUNING.interval.fewest.smoothed * Math.max(MCAP_DEFAULTS.span / span, 1);
  let [first, last] = [0, points.length - 1];
  // The next point must be low too, so that the interval is not left open.
  const depth = (end: number, next: number): number =>
    top - points[next].loglik > drop ? top - points[end].loglik : 0;
  while (last - first >= fewest) {
    const [left, right] = [depth(first, first + 1), depth(last, last - 1)];
    if (Math.max(left, right) <= 2 * drop) break;
    if (left > right) first++;
    else last--;
  }
  return points.slice(first, last + 1);
}

function warnOfLow(low: Valued[]): Problem[] {
  if (low.length === 0) return [];
  const message = `The profile is far lower at ${describePlaces(low)}, than on both sides. That is left out, and the interval goes across it.`;
  const advice =
    "If more points there stay as low, the profile has two peaks, and the values between them are ruled out.";
  return [warning("low-points", message, {}, advice)];
}

function warnOfLimit(side: Side): Problem {
  const message = `The interval has no ${side} end: the data allow the ${side === "lower" ? "lowest" : "highest"} values that the parameter can have.`;
  return warning("at-limit", message, {}, "Report it as one-sided.");
}
