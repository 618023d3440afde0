/** Two measures of one unit's information, from the same filters at mirrored steps. */

import { moved, type Position } from "../climb/position.ts";
import { totalOf, varianceOf } from "../climb/slopes.ts";
import type { Halves, Question } from "../climb/surface.ts";
import { sum, within } from "../../common/moments.ts";

/** For a pair of axes, or one axis taken twice. */
export interface Entry {
  /** Of the observations' scores. It is precise, but is the information only for a model that fits. */
  product: number;
  productVariance: number;
  /** The variance by which the chance in the data parts the product from the curvature. */
  spread: number;
  /** A second difference with its sign turned. It is the information, but noisy. Null if it was not taken. */
  bend: number | null;
  bendVariance: number;
}

/** Along the shared axes, and then the unit's own. */
export interface Differences {
  gradient: number[];
  gradientVariance: number[];
  /** How unevenly the observations bend along each axis. It is large where a ridge curves away from the axis. */
  unevenness: number[];
  /** The lower triangle. */
  entries: Entry[][];
}

export function countPoints(axes: number, hasPairs: boolean): number {
  return 1 + axes * (hasPairs ? axes + 1 : 2);
}

export function askDifferences(
  { shared, units }: Position,
  unit: number,
  spacings: number[],
  particles: number,
  hasPairs: boolean,
): Question<Differences> {
  const { axes, coupling } = units[unit];
  const p = shared.axes.columns;
  const stepAlong = (axis: number): number[] =>
    (axis < p
      ? [...shared.axes.getColumn(axis), ...coupling.getColumn(axis)]
      : [...shared.values.map(() => 0), ...axes.getColumn(axis - p)]
    ).map((change) => change * spacings[axis]);
  const singles = spacings.map((_, axis) => stepAlong(axis));
  const pairs = singles.flatMap((first, j) =>
    singles
      .slice(0, hasPairs ? j : 0)
      .map((second) => first.map((change, i) => change + second[i])),
  );
  const pointAt = (step: number[], side: number): number[] => [
    ...moved(shared, step, side),
    ...moved(units[unit], step.slice(shared.values.length), side),
  ];
  const sides = [...singles, ...pairs].flatMap((step) => [pointAt(step, 1), pointAt(step, -1)]);
  return {
    unit,
    particles,
    points: [[...shared.values, ...units[unit].values], ...sides],
    answer: (logliks) => differencesOf(logliks, spacings),
  };
}

/** The log-likelihoods are at the centre, and then on both sides of it along each axis and pair. */
export function differencesOf([centre, ...sides]: Halves[], spacings: number[]): Differences {
  const eachTime = (value: (half: number, n: number) => number): Halves => [
    centre[0].map((_, n) => value(0, n)),
    centre[1].map((_, n) => value(1, n)),
  ];
  const fall = (step: number, half: number, n: number): number =>
    2 * centre[half][n] - sides[2 * step][half][n] - sides[2 * step + 1][half][n];
  const pairOf = (j: number, k: number): number => spacings.length + (j * (j - 1)) / 2 + k;
  // A straight step leaves a curved ridge, and so falls further than the curvature says. On average that
  // adds a quarter of the squares by which the observations' falls differ.
  const excessFall = (step: number, square: number): number =>
    (square ** 2 * shapeOf(eachTime((half, n) => fall(step, half, n) / square)).unevenness) / 4;
  const excesses = spacings.map((h, j) => excessFall(j, h * h));
  const excessOf = (j: number, k: number): number => {
    if (j === k) return excesses[j] / spacings[j] ** 2;
    const ofPair = excessFall(pairOf(j, k), spacings[j] ** 2 + spacings[k] ** 2);
    return (ofPair - excesses[j] - excesses[k]) / (2 * spacings[j] * spacings[k]);
  };
  const bendsOf = (j: number, k: number): Halves | undefined => {
    const area = spacings[j] * spacings[k];
    if (j === k) return eachTime((half, n) => fall(j, half, n) / area);
    const pair = pairOf(j, k);
    if (2 * pair >= sides.length) return undefined;
    return eachTime(
      (half, n) => (fall(pair, half, n) - fall(j, half, n) - fall(k, half, n)) / (2 * area),
    );
  };
  const scores = spacings.map((h, j) =>
    eachTime((half, n) => (sides[2 * j][half][n] - sides[2 * j + 1][half][n]) / (2 * h)),
  );
  const shapes = spacings.map((_, j) => shapeOf(bendsOf(j, j) ?? centre));
  return {
    gradient: scores.map(totalOf),
    gradientVariance: scores.map(varianceOf),
    unevenness: shapes.map(({ unevenness }) => unevenness),
    entries: scores.map((first, j) =>
      scores.slice(0, j + 1).map((second, k) => {
        const bends = bendsOf(j, k);
        const { spread, ...product } = productOf(first, second);
        // Few observations may all have small scores by chance, which their bends give away.
        const ofFew =
          (j === k ? 2 : 1) * Math.sqrt(shapes[j].concentration * shapes[k].concentration);
        return {
          ...product,
          spread: Math.max(spread, ofFew),
          bend: bends ? totalOf(bends) - excessOf(j, k) : null,
          bendVariance: bends ? varianceOf(bends) : 0,
        };
      }),
    ),
  };
}

/** The squares of the observations' bends, in two parts. Information is never negative, and a ridge's bends are as often as not. */
function shapeOf(bends: Halves): { concentration: number; unevenness: number } {
  const [a, b] = bends;
  const signed = sum(a.map((value, n) => Math.sign(value + b[n]) * value * b[n]));
  // The information along an axis is about 1 in all.
  const concentration = within(signed, 0, Math.min(totalOf(bends) ** 2, 1));
  const squares = sum(a.map((value, n) => value * b[n]));
  return { concentration, unevenness: Math.max(squares - concentration, 0) };
}

/** Each factor comes from another half, so noise does not inflate it. */
function productOf(first: Halves, second: Halves): Omit<Entry, "bend" | "bendVariance"> {
  const [[a, b], [c, d]] = [first, second];
  const noise = a.map(
    (_, n) => ((a[n] + b[n]) * (c[n] - d[n])) ** 2 + ((a[n] - b[n]) * (c[n] + d[n])) ** 2,
  );
  return {
    product: sum(a.map((_, n) => a[n] * d[n] + b[n] * c[n])) / 2,
    productVariance: sum(noise) / (first === second ? 8 : 16),
    spread: Math.max(sum(a.map((_, n) => a[n] * b[n] * c[n] * d[n])), 0),
  };
}
