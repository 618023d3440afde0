/** One unit's gradient and two measures of its information, from the objective at mirrored steps. */

import { sum, within } from "../../common/moments.ts";
import { TILE } from "../../engine/addon.ts";
import { TUNING } from "../tuning.ts";
import { eachHalf, totalOf, varianceOf } from "./halves.ts";
import type { Halves } from "./objective.ts";

/** For a pair of axes, or one axis taken twice. It is a list because very many are stored. */
export type Entry = [
  /** Of the observations' scores. It is precise, but is the information only for a model that fits. */
  product: number,
  productVariance: number,
  /** The variance by which chance in the data parts the product from the curvature. */
  chance: number,
  /** A second difference with its sign turned. It is the information, but noisy. */
  curvature?: number,
  curvatureVariance?: number,
];

/** Along the shared axes, and then the unit's own. */
export interface Differences {
  gradient: number[];
  gradientVariance: number[];
  /** How unevenly the observations fall along each axis. It is large where a ridge curves away from it. */
  unevenness: number[];
  /**
   * For each axis along which the ridge clearly turns: its falls times the scores along every axis. A step z leaves
   * the ridge, and so gives each of those a slope of z² / 2 times that.
   */
  turns: (number[] | null)[];
  /** The lower triangle. */
  entries: Entry[][];
  /** That of the information in any part that needed no filter. The gradient has that part too. */
  known?: number[][];
}

/** In the lengths of the axes. A part that has no noise can be measured by such short steps. */
const SHORT = 0.01;

/** Second differences for pairs of axes are worth their points only where there is no noise. */
export function takesPairs(axes: number, isExact: boolean): boolean {
  return isExact && axes <= TUNING.frame.mostPaired;
}

export function countPoints(axes: number, isExact: boolean): number {
  return axes && 1 + axes * (takesPairs(axes, isExact) ? axes + 1 : 2);
}

/** Of a measurement with the fewest particles, in passes, where each point is filtered at so many `nodes`. */
export function leastMeasurement(axes: number, isExact: boolean, nodes = 1): number {
  const points = nodes * countPoints(axes, isExact);
  return TILE * (isExact ? Math.ceil(points / TILE) : 2 * points);
}

/** From a step along each axis: no change, each step both ways, and then each pair's sum both ways. */
export function mirroredSteps(steps: number[][], hasPairs: boolean): number[][] {
  const pairs = steps.flatMap((first, j) =>
    steps.slice(0, hasPairs ? j : 0).map((second) => first.map((x, i) => x + second[i])),
  );
  const both = [...steps, ...pairs].flatMap((step) => [step, step.map((x) => -x)]);
  return [steps[0].map(() => 0), ...both];
}

/**
 * Half of an observation's rise across a step, and its fall at both ends. What is impossible stays out: the
 * other side gives the rise, whose square stands in for the fall. With no side left, the step was too long.
 */
function across(centre: number, up: number, down: number): [rise: number, fall: number] {
  if (centre === -Infinity) return [0, 0];
  if (Math.min(up, down) > -Infinity) return [(up - down) / 2, 2 * centre - up - down];
  if (Math.max(up, down) === -Infinity) return [0, 1];
  const rise = up > down ? up - centre : centre - down;
  return [rise, rise ** 2];
}

/** Observation by observation, for each axis or pair of axes. */
interface Slopes {
  scores: Halves[];
  bendsOf: (j: number, k: number) => Halves | undefined;
  bends: Halves[];
}

/** The log-likelihoods are at the `mirroredSteps`, which were so many `spacings` along their axes. */
function slopesOf([centre, ...sides]: Halves[], spacings: number[]): Slopes {
  const eachTime = (value: (half: number, n: number) => number): Halves =>
    eachHalf(centre, (half) => centre[half].map((_, n) => value(half, n)));
  const at = (step: number, half: number, n: number): [number, number] =>
    across(centre[half][n], sides[2 * step][half][n], sides[2 * step + 1][half][n]);
  const scores = spacings.map((h, j) => eachTime((half, n) => at(j, half, n)[0] / h));
  const bends = spacings.map((h, j) => eachTime((half, n) => at(j, half, n)[1] / h ** 2));
  const bendsOf = (j: number, k: number): Halves | undefined => {
    const pair = spacings.length + (j * (j - 1)) / 2 + k;
    if (j === k || 2 * pair >= sides.length) return j === k ? bends[j] : undefined;
    const area = 2 * spacings[j] * spacings[k];
    return eachTime(
      (half, n) => (at(pair, half, n)[1] - at(j, half, n)[1] - at(k, half, n)[1]) / area,
    );
  };
  return { scores, bends, bendsOf };
}

/** Totals come from the `parts`, and what rests on each observation's being news from the `conditionals`. */
export function differencesOf(
  parts: Halves[],
  conditionals: Halves[],
  spacings: number[],
): Differences {
  const totals = slopesOf(parts, spacings);
  const { scores, bends } =
    parts[0] === conditionals[0] ? totals : slopesOf(conditionals, spacings);
  const shapes = bends.map(shapeOf);
  const entryOf = (j: number, k: number): Entry => {
    const [[product, noise, chance], bend] = [
      productOf(scores[j], scores[k]),
      totals.bendsOf(j, k),
    ];
    const twice = j === k ? 2 : 1;
    // Few observations may all have small scores by chance, which their falls give away.
    const ofFew = twice * Math.sqrt(shapes[j].concentration * shapes[k].concentration);
    const entry: Entry = [product, twice * noise, Math.max(chance, ofFew)];
    if (bend) entry.push(totalOf(bend), varianceOf(bend));
    return entry;
  };
  return {
    gradient: totals.scores.map(totalOf),
    gradientVariance: totals.scores.map(varianceOf),
    unevenness: shapes.map(({ unevenness }) => unevenness),
    turns: bends.map((bend) =>
      bend[0].some((x, n) => x !== bend[1][n]) ? turnOf(scores, bend) : null,
    ),
    entries: spacings.map((_, j) => spacings.slice(0, j + 1).map((_, k) => entryOf(j, k))),
  };
}

/** With a part that needs no filter, which is given for a change along the `axes`. */
export function withKnown(
  found: Differences,
  axes: number[][],
  known: (change: number[]) => number,
): Differences {
  const steps = axes.map((axis) => axis.map((x) => SHORT * x));
  const heights = mirroredSteps(steps, true).map(known);
  if (!heights.every(Number.isFinite)) return found;
  const at = (step: number): [number, number] =>
    across(heights[0], heights[2 * step + 1], heights[2 * step + 2]);
  const fallOf = (j: number, k: number): number =>
    j === k ? at(j)[1] : (at(axes.length + (j * (j - 1)) / 2 + k)[1] - at(j)[1] - at(k)[1]) / 2;
  return {
    ...found,
    gradient: found.gradient.map((slope, j) => slope + at(j)[0] / SHORT),
    known: found.entries.map((row, j) => row.map((_, k) => fallOf(j, k) / SHORT ** 2)),
  };
}

/** Summed over the observations. Each factor comes from another half, so noise does not inflate it. */
function productOf(
  [a, b]: Halves,
  [c, d]: Halves,
): [value: number, variance: number, chance: number] {
  let [product, noise, chance] = [0, 0, 0];
  for (let n = 0; n < a.length; n++) {
    product += (a[n] * d[n] + b[n] * c[n]) / 2;
    noise += ((a[n] + b[n]) * (c[n] - d[n])) ** 2 + ((a[n] - b[n]) * (c[n] + d[n])) ** 2;
    chance += a[n] * b[n] * c[n] * d[n];
  }
  return [product, noise / 16, chance];
}

/** Shrunk for its noise, and for chance in the data. */
function turnOf(scores: Halves[], bend: Halves): number[] | null {
  const products = scores.map((score) => productOf(score, bend));
  const square = sum(products.map(([value]) => value ** 2));
  const doubt = sum(products.map(([, noise, chance]) => noise + Math.max(chance, 0)));
  const trust = 1 - (TUNING.step.turning * doubt) / square;
  return trust > 0 ? products.map(([value]) => value * Math.sqrt(trust)) : null;
}

/** The squares of the observations' falls, in two parts. Information is never negative, and a ridge's falls are as often as not. */
function shapeOf(bends: Halves): { concentration: number; unevenness: number } {
  const [a, b] = bends;
  const signed = sum(a.map((value, n) => Math.sign(value + b[n]) * value * b[n]));
  const noise =
    TUNING.noise.surprise * Math.sqrt(sum(a.map((value, n) => (value - b[n]) ** 4)) / 12);
  // The information along an axis is about 1 in all.
  const concentration = within(signed - noise, 0, Math.min(totalOf(bends) ** 2, 1));
  const squares = sum(a.map((value, n) => value * b[n]));
  return { concentration, unevenness: Math.max(squares - noise - concentration, 0) };
}
