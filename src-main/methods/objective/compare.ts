/** Points side by side, and the one test of whether one is higher than another. */

import { sum } from "../../common/moments.ts";
import { valuesInUnit } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";
import { finite, varianceOf } from "./halves.ts";
import type { Halves, Known, Objective } from "./objective.ts";

export interface Height {
  /** Of the observations that are possible. */
  loglik: number;
  /** Among points that shared their random numbers, that of the difference from the first. */
  se: number | null;
  /** How many observations are not. One of them counts for more than any log-likelihood. */
  impossible?: number;
}

/** By more than `margin` log units, beyond what Monte Carlo error explains. */
export function isClearlyAbove(high: Height, low: Height, margin = 0): boolean {
  const fewerImpossible = (low.impossible ?? 0) - (high.impossible ?? 0);
  if (fewerImpossible !== 0) return fewerImpossible > 0;
  const error = Math.hypot(high.se ?? 0, low.se ?? 0);
  return high.loglik - low.loglik > margin + TUNING.noise.clearErrors * error;
}

/** The place of the highest that is clearly above the first, or else 0. */
export function winnerOf(heights: Height[], margin = 0): number {
  return heights.reduce((best, height, place) => {
    const isHigher = isClearlyAbove({ ...height, se: 0 }, { ...heights[best], se: 0 });
    return isHigher && isClearlyAbove(height, heights[0], margin) ? place : best;
  }, 0);
}

/** `known` has each point's part that needed no filter. A formula can take a parameter to where that is no number. */
function heightsOf(logliks: Halves[], known: number[]): Height[] {
  const [first] = logliks;
  return logliks.map(([a, b], place) => {
    const isKnown = Number.isFinite(known[place]);
    let [total, impossible] = [0, Number(!isKnown)];
    for (let n = 0; n < a.length; n++) {
      total += finite(a[n]) + finite(b[n]);
      if (a[n] === -Infinity) impossible++;
    }
    const risesOf = (own: Float64Array, half: number): Float64Array =>
      own.map((value, n) => finite(value - first[half][n]));
    const se = a === b ? 0 : Math.sqrt(varianceOf([risesOf(a, 0), risesOf(b, 1)]));
    return { loglik: total / 2 + finite(known[place]), se, impossible };
  });
}

/** For each unit, the heights of its points, which have the layout's columns. One with none is not filtered. */
export async function compareInUnits(
  objective: Objective,
  particles: number[],
  byUnit: number[][][],
): Promise<Height[][]> {
  const questions = byUnit.flatMap((points, unit) => {
    const answer = (parts: Halves[], _: Halves[], known: Known = () => 0): Height[] =>
      heightsOf(parts, points.map(known));
    return points.length > 0 ? [{ unit, particles: particles[unit], points, answer }] : [];
  });
  const answers = (await objective.ask("heights", questions)).values();
  return byUnit.map((points) => (points.length > 0 && answers.next().value) || []);
}

/** The same for points of the whole panel. */
export function compare(
  objective: Objective,
  particles: number[],
  points: Float64Array[],
): Promise<Height[][]> {
  const { layout } = objective;
  const byUnit = layout.units.map((_, u) => points.map((point) => valuesInUnit(layout, point, u)));
  return compareInUnits(objective, particles, byUnit);
}

export function overPanel(byUnit: Height[][]): Height[] {
  return byUnit[0].map((_, place) => ({
    loglik: sum(byUnit.map((own) => own[place].loglik)),
    se: Math.sqrt(sum(byUnit.map((own) => Number(own[place].se) ** 2))),
    impossible: sum(byUnit.map((own) => own[place].impossible ?? 0)),
  }));
}
