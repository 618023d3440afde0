/** The highest of several climbs goes to its top. The others then go on in turn, until one has come as high. */

import { type Layout, pointLength, valuesInUnit } from "../parameters/layout.ts";
import { sum } from "../../common/moments.ts";
import { climb, type Goal } from "./climb.ts";
import { gapsTo, unitsOnOtherPeaks } from "./peaks.ts";
import { isWithin, pointOf, type Position } from "./position.ts";
import { adoptRivals } from "./rescue.ts";
import { followRidges } from "./ridges.ts";
import type { Surface } from "./surface.ts";

/** What is kept for comparing the tops. */
const COMPARING_SHARE = 0.03;

/** Of the work that is left, the most for each further climb. */
const CHALLENGE_SHARE = 0.5;

/** The most for looking along one climb's ridges. */
const PROBING_SHARE = 0.25;

export interface Climber {
  surface: Surface;
  position: Position;
}

export interface Summit extends Climber {
  /** Among the climbs that were given. */
  place: number;
  /** How far below it the second highest of them ended, if there was one. */
  gap?: number;
  /** The units in which another ended on another peak. */
  otherPeaks: string[];
  /** In particle-steps, since the climbs were taken up. */
  spent: number;
}

export interface Climbs {
  /** Where each climb has stopped, the highest first, on the estimation scale. */
  tops: Float64Array[];
  /** Takes up one of them there. */
  resume: (place: number) => Promise<Climber>;
  /** The fewest to compare them with. */
  particles: number;
}

/** In log units, how far apart two climbs may end and still agree. */
export function sameHeight(layout: Layout): number {
  return 1 + 0.005 * pointLength(layout);
}

export async function reachSummit(
  { tops: given, resume, particles }: Climbs,
  goal: Goal,
): Promise<Summit> {
  const tops = [...given];
  const taken: (Climber & { before: number })[] = [];
  const takeUp = async (place: number): Promise<Climber & { place: number }> => {
    const climber = await resume(place);
    taken.push({ ...climber, before: climber.surface.spent() });
    return { ...climber, place };
  };
  const spent = (): number => sum(taken.map((one) => one.surface.spent() - one.before));
  const climbOn = async ({ surface, position }: Climber, share: number): Promise<void> => {
    const end = spent() + share * ((1 - COMPARING_SHARE) * goal.work - spent());
    await climb(surface, position, { ...goal, work: end - spent() });
    const work = Math.min(PROBING_SHARE * goal.work, end - spent());
    if (!(await followRidges(surface, position, particles, { ...goal, work }))) return;
    await climb(surface, position, { ...goal, work: end - spent() });
  };

  let best = await takeUp(0);
  const { layout } = best.surface;
  const own = best.position.units.map(({ values }) => values);
  const theirs = ownValuesIn(layout, tops.slice(1));
  await adoptRivals(best.surface, best.position, theirs);
  const isBorrowed = best.position.units.map(({ values }, u) => values !== own[u]);
  const otherPeaks = await unitsOnOtherPeaks(best.surface, best.position, theirs, particles);
  await climbOn(best, 1);
  if (tops.length === 1) return { ...best, otherPeaks, spent: spent() };
  // A peak that it has borrowed was found only once.
  tops[0] = pointOf({
    ...best.position,
    units: best.position.units.map((unit, u) =>
      isBorrowed[u] ? { ...unit, values: own[u] } : unit,
    ),
  });

  let gaps = await gapsTo(best.surface, best.position, tops, particles);
  for (
    let place = 1;
    place < tops.length &&
    gaps.secondHighest > sameHeight(layout) &&
    isWithin(best.position, goal.tolerance);
    place++
  ) {
    let other = await takeUp(place);
    await climbOn(other, CHALLENGE_SHARE);
    tops[place] = pointOf(other.position);
    gaps = await gapsTo(best.surface, best.position, tops, particles);
    if (gaps.each[place] < -goal.tolerance) [best, other] = [other, best];
    await adoptRivals(best.surface, best.position, ownValuesIn(layout, [pointOf(other.position)]));
    if (isWithin(best.position, goal.tolerance) && best.place !== place) continue;
    await climbOn(best, 1);
    gaps = await gapsTo(best.surface, best.position, tops, particles);
  }
  return { ...best, gap: gaps.secondHighest, otherPeaks, spent: spent() };
}

/** For each unit, its own values in each of the points. */
export function ownValuesIn(layout: Layout, points: Float64Array[]): number[][][] {
  const { shared, specific, units } = layout;
  return units.map((_, u) =>
    specific.length > 0
      ? points.map((point) => valuesInUnit(layout, point, u).slice(shared.length))
      : [],
  );
}
