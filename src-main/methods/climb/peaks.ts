/** Whether other climbs have come to the same top. */

import { valuesInUnit } from "../parameters/layout.ts";
import { sum } from "../../common/moments.ts";
import { compare, overPanel, type Standing } from "./compare.ts";
import type { Position } from "./position.ts";
import type { Surface } from "./surface.ts";

/** In log units, and in standard errors besides. */
const DROP = { least: 2, errors: 2 };

/** The units with a rival that is clearly lower, and has a valley on the way to it. */
export async function unitsOnOtherPeaks(
  surface: Surface,
  { shared, units }: Position,
  rivals: number[][][],
  particles: number,
): Promise<string[]> {
  const contests = units.flatMap(({ values }, unit) => {
    const halfway = (rival: number[]): number[] =>
      rival.map((value, column) => (value + values[column]) / 2);
    const points = [values, ...rivals[unit].flatMap((rival) => [rival, halfway(rival)])];
    return points.length > 1
      ? [{ unit, particles, points: points.map((own) => [...shared.values, ...own]) }]
      : [];
  });
  const isBelow = (low: Standing, high: Standing): boolean =>
    high.loglik - low.loglik > DROP.least + DROP.errors * Math.sqrt(low.variance + high.variance);
  const standings = await compare(surface, contests);
  return contests
    .filter(({ unit }, index) => {
      const [own, ...others] = standings[index];
      return rivals[unit].some(
        (_, k) => isBelow(others[2 * k], own) && isBelow(others[2 * k + 1], others[2 * k]),
      );
    })
    .map(({ unit }) => surface.layout.units[unit]);
}

/** How far below a position some other climbs' tops lie. */
export interface Gaps {
  each: number[];
  /** With nothing shared, each unit is a problem of its own, and has its own second highest. */
  secondHighest: number;
}

/** `tops` are on the estimation scale. */
export async function gapsTo(
  surface: Surface,
  { shared, units }: Position,
  tops: Float64Array[],
  fewestParticles: number,
): Promise<Gaps> {
  const byUnit = await compare(
    surface,
    units.map(({ values, particles }, unit) => ({
      unit,
      particles: Math.max(particles, fewestParticles),
      points: [
        [...shared.values, ...values],
        ...tops.map((top) => valuesInUnit(surface.layout, top, unit)),
      ],
    })),
  );
  const gapsOf = ([own, ...others]: Standing[]): number[] =>
    others.map(({ loglik }) => own.loglik - loglik);
  const parts = shared.values.length > 0 ? [overPanel(byUnit)] : byUnit;
  return {
    each: gapsOf(overPanel(byUnit)),
    secondHighest: sum(parts.map((part) => gapsOf(part).sort((a, b) => a - b)[1])),
  };
}
