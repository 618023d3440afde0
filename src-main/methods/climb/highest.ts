/** The highest of several starts climbs to its top. The others then climb in turn, until enough have come as high. */

import { sum } from "../../common/moments.ts";
import { compare, type Height, isClearlyAbove, overPanel } from "../objective/compare.ts";
import { type Objective, portionOf, type WorkLeft } from "../objective/objective.ts";
import { type Layout, parametersOfPoint, pointLength } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";
import { climb, type Goal } from "./climb.ts";
import { borrow } from "./jumps.ts";
import { type Climb, shortfallOf } from "./state.ts";

export interface Highest {
  top: Climb;
  /** Of the start that it came from. */
  place: number;
  /** How far below it the second highest independent start ended, if there was one. */
  gap?: number;
  /** The units in which another start ended on a lower peak. */
  otherPeaks: string[];
}

/** A number of log units that grows with the numbers that are estimated. */
export function allowanceFor(layout: Layout, [least, perNumber]: number[]): number {
  return least + perNumber * pointLength(layout);
}

/** `starts` have the highest first, and the first `climbed` of them have climbed already. */
export async function climbHighest(
  objective: Objective,
  starts: (() => Climb)[],
  climbed: number,
  goal: Goal,
): Promise<Highest> {
  const { layout } = objective;
  const [first, ...lenders] = starts.slice(0, TUNING.search.mostClimbs).map((start) => start());
  const others = lenders.map(({ point }) => point);
  const begun = await borrow(objective, first, others);
  let best = { place: 0, top: await climb(objective, begun, goal) };
  // A peak that it has borrowed was found only once. A pooled value follows its pool, and is no peak.
  const parameters = parametersOfPoint(layout);
  const own = best.top.point.map((x, j) =>
    begun.point[j] === first.point[j] || parameters[j].role === "pooled" ? x : first.point[j],
  );
  const ends = [own, ...others.slice(0, Math.max(climbed - 1, 0))];

  const same = allowanceFor(layout, TUNING.verdict.sameHeight);
  const agreeing = TUNING.search.agreeing[objective.isExact ? "exact" : "noisy"];
  const heightsOf = (points: Float64Array[]): Promise<Height[][]> =>
    compare(objective, best.top.experience.particles, [best.top.point, ...points]);
  let gaps = gapsIn(layout, await heightsOf(ends));
  for (let place = 1; place < starts.length; place++) {
    const isAgreed = (gaps.at(agreeing - 1) ?? Infinity) <= same;
    if (isAgreed || shortfallOf(best.top) > goal.tolerance || goal.left() <= 0) break;
    const left = portionOf(goal.left, TUNING.search.challengeShare);
    let other = { place, top: await climb(objective, starts[place](), { ...goal, left }) };
    ends[place] = other.top.point;
    const [held, challenge] = overPanel(await heightsOf([other.top.point]));
    if (isClearlyAbove(challenge, held, goal.tolerance)) [best, other] = [other, best];
    best.top = await borrow(objective, best.top, [other.top.point]);
    if (shortfallOf(best.top) > goal.tolerance) best.top = await climb(objective, best.top, goal);
    gaps = gapsIn(layout, await heightsOf(ends));
  }
  const otherPeaks = await unitsOnOtherPeaks(objective, best.top, ends.toSpliced(best.place, 1));
  return { ...best, gap: gaps.filter(Number.isFinite).at(1), otherPeaks };
}

/** Pooled values are integrated out, so all that is left to gain lies in a few shared numbers, where it counts for more. */
export function polish(
  objective: Objective,
  top: Climb,
  spent: number,
  left: WorkLeft,
): Promise<Climb> {
  const { tolerance, share } = TUNING.pooling.polish;
  const end = objective.spent() + share * spent;
  return climb(objective, top, {
    tolerance: allowanceFor(objective.layout, tolerance),
    left: () => Math.min(left(), end - objective.spent()),
    roundShare: 1 / 2,
  });
}

/** How far below the first point the others lie, the nearest first. With nothing shared, each unit has its own order. */
function gapsIn({ shared }: Layout, byUnit: Height[][]): number[] {
  const ranked = (shared.length > 0 ? [overPanel(byUnit)] : byUnit).map(([top, ...ends]) =>
    ends.map((end) => (end.impossible ? Infinity : top.loglik - end.loglik)).sort((a, b) => a - b),
  );
  return ranked[0].map((_, rank) => sum(ranked.map((gaps) => gaps[rank])));
}

/** The units with a rival that is clearly lower, and has a valley on the way to it. */
async function unitsOnOtherPeaks(
  objective: Objective,
  { point, experience }: Climb,
  rivals: Float64Array[],
): Promise<string[]> {
  const { shared, specific, units } = objective.layout;
  if (specific.length === 0 || rivals.length === 0) return [];
  const towards = (rival: Float64Array, share: number): Float64Array =>
    point.map((x, j) => (j < shared.length ? x : x + share * (rival[j] - x)));
  const points = rivals.flatMap((rival) => [towards(rival, 1), towards(rival, 0.5)]);
  const heights = await compare(objective, experience.particles, [point, ...points]);
  const isAbove = (own: Height[], high: number, low: number): boolean =>
    isClearlyAbove(own[high], own[low], TUNING.verdict.valley);
  return units.filter((_, u) =>
    rivals.some(
      (_, k) => isAbove(heights[u], 0, 2 * k + 1) && isAbove(heights[u], 2 * k + 1, 2 * k + 2),
    ),
  );
}
