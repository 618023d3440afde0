/** Each unit's slope and curvature, from filters at mirrored steps along each axis. */

import { sum } from "../../common/moments.ts";
import { moved, type Position } from "./position.ts";
import type { Halves, Surface } from "./surface.ts";

const BATCHES = 8;

/** Along the measured axes: the shared ones first, then the unit's own. */
export interface Slopes {
  loglik: number;
  /** Of `loglik`. */
  variance: number;
  gradient: number[];
  gradientVariance: number[];
  /** Second differences, with their sign turned. */
  curvature: number[];
  curvatureVariance: number[];
  /** Products of the observations' scores. They come from different halves, so noise does not inflate them. */
  products: number[][];
  /** Of one of those, for each axis. */
  productVariance: number[];
}

/** The blocks that a round measures. */
export interface Active {
  shared: boolean;
  units: boolean[];
}

/** A unit that has no axis to be measured along has no slopes. */
export async function measureSlopes(
  surface: Surface,
  { shared, units }: Position,
  active: Active,
): Promise<(Slopes | undefined)[]> {
  const sides = [1, -1];
  const questions = units.flatMap((unit, u) => {
    const sharedAxes = Array.from({ length: active.shared ? shared.axes.columns : 0 }, (_, axis) =>
      sides.map((side) => [
        ...moved(shared, shared.axes.getColumn(axis), side * shared.spacing),
        ...moved(unit, unit.coupling.getColumn(axis), side * shared.spacing),
      ]),
    );
    const ownAxes = Array.from({ length: active.units[u] ? unit.axes.columns : 0 }, (_, axis) =>
      sides.map((side) => [
        ...shared.values,
        ...moved(unit, unit.axes.getColumn(axis), side * unit.spacing),
      ]),
    );
    const spacings = [...sharedAxes.map(() => shared.spacing), ...ownAxes.map(() => unit.spacing)];
    if (spacings.length === 0) return [];
    const points = [[...shared.values, ...unit.values], ...sharedAxes.flat(), ...ownAxes.flat()];
    return [
      {
        unit: u,
        particles: unit.particles,
        points,
        answer: (logliks: Halves[]) => slopesOf(logliks, spacings),
      },
    ];
  });
  const answers = await surface.ask("slopes", questions);
  const byUnit = new Map(questions.map(({ unit }, index) => [unit, answers[index]]));
  return units.map((_, u) => byUnit.get(u));
}

export function slopesOf([centre, ...sides]: Halves[], spacings: number[]): Slopes {
  const along = (
    formula: (up: number, down: number, middle: number, h: number) => number,
  ): Halves[] =>
    spacings.map((h, axis) => {
      const [up, down] = [sides[2 * axis], sides[2 * axis + 1]];
      const of = (half: number): Float64Array =>
        centre[half].map((middle, n) => formula(up[half][n], down[half][n], middle, h));
      return [of(0), of(1)];
    });
  const scores = along((up, down, _, h) => (up - down) / (2 * h));
  const bends = along((up, down, middle, h) => (2 * middle - up - down) / (h * h));
  const dot = (a: Float64Array, b: Float64Array): number =>
    a.reduce((total, value, n) => total + value * b[n], 0);
  return {
    loglik: totalOf(centre),
    variance: varianceOf(centre),
    gradient: scores.map(totalOf),
    gradientVariance: scores.map(varianceOf),
    curvature: bends.map(totalOf),
    curvatureVariance: bends.map(varianceOf),
    products: scores.map(([a, b]) => scores.map(([c, d]) => (dot(a, d) + dot(b, c)) / 2)),
    productVariance: scores.map(([a, b]) => sum(a.map((value, n) => (value - b[n]) ** 4 / 24))),
  };
}

export function totalOf([a, b]: Halves): number {
  return (sum(a) + sum(b)) / 2;
}

/** Of the total, by batches of times, since a filter's errors at neighbouring times go together. */
export function varianceOf([a, b]: Halves): number {
  const gaps = new Float64Array(BATCHES);
  a.forEach((value, n) => (gaps[Math.floor((n * BATCHES) / a.length)] += value - b[n]));
  return sum(gaps.map((gap) => gap * gap)) / 4;
}
