/**
 * The intervals of specific parameters, from each unit's profile likelihood. A short series gives no quadratic. All
 * the units are profiled side by side, each with a copy of the shared parameters and the other units as their prior.
 */

import { Matrix } from "ml-matrix";
import { NORMAL_95 as Z, sum, within } from "../../common/moments.ts";
import { TILE } from "../../engine/addon.ts";
import { finiteStart } from "../../input/analysis/walks.ts";
import { climbBriefly } from "../climb/climb.ts";
import { climbFrom } from "../climb/state.ts";
import { compareInUnits, winnerOf } from "../objective/compare.ts";
import { type Experience, inexperienced } from "../objective/effort.ts";
import { type Frame, movedInUnit, slopeOfNumber } from "../objective/frame.ts";
import { acrossFrom, dot, times } from "../objective/matrices.ts";
import { type Objective, portionOf, type WorkLeft } from "../objective/objective.ts";
import { type Hold, limitsOf, onOwnScale } from "../parameters/hold.ts";
import { valuesInUnit } from "../parameters/layout.ts";
import { rootOf } from "../profile/heights.ts";
import { eachAlone } from "../profile/others.ts";
import { TUNING } from "../tuning.ts";

/** On the number's own estimation scale. A side that has no end is null. */
export type Ends = [lower: number | null, upper: number | null];

/** One parameter, in some units. */
export interface Wanted {
  hold: Hold;
  units: number[];
}

/** A point of a profile. */
interface Stop {
  values: number[];
  /** How far its number is from the top's. */
  distance: number;
  /** The root of twice its drop, which is `Z` at the end. */
  root: number;
}

/** One unit's walk to one end. */
interface Walk {
  unit: number;
  /** In order, from the top. */
  stops: Stop[];
  /** How its values change with the distance, as the information predicts. */
  tangent: number[];
  /** Those along which its number stays as it is. */
  axes: Matrix;
  next: number;
  /** The distance that is as good as the edge of the domain. */
  limit: number;
  /** The furthest that a step from a distance may go. */
  reach: (distance: number) => number;
}

/** For each that is wanted, its units' ends. Those that the work or the noise did not allow are left out. */
export async function findEnds(
  whole: Objective,
  point: Float64Array,
  frame: Frame,
  wanted: Wanted[],
  left: WorkLeft,
): Promise<Map<number, Ends>[]> {
  const alone = await eachAlone(whole, point, frame, TUNING.ends.othersShare * left());
  const { objective } = alone;
  let experience = inexperienced(objective);
  const found: Map<number, Ends>[] = [];
  for (const [k, { hold, units }] of wanted.entries()) {
    const sides: Map<number, number | null>[] = [];
    for (const side of [-1, 1]) {
      const walks = units.flatMap((unit) => beginWalk(alone, hold, unit, side));
      const part = portionOf(left, 1 / (2 * (wanted.length - k) - sides.length));
      const ended = await walkOut(alone, hold, walks, experience, part);
      experience = ended.experience;
      sides.push(ended.distances);
    }
    const ends = units.flatMap((unit): [number, Ends][] => {
      const [below, above] = sides.map((distances) => distances.get(unit));
      if (below === undefined || above === undefined) return [];
      const top = onOwnScale(hold.request, valuesInUnit(whole.layout, point, unit));
      return [[unit, [below === null ? null : top - below, above === null ? null : top + above]]];
    });
    found.push(new Map(ends));
  }
  return found;
}

type Alone = Awaited<ReturnType<typeof eachAlone>>;

function beginWalk(
  { objective, point, frame }: Alone,
  hold: Hold,
  unit: number,
  side: number,
): Walk[] {
  const [{ layout }, { axes }] = [objective, frame.units[unit]];
  const direction = times(
    axes.transpose(),
    slopeOfNumber(layout, point, hold.request.column, unit),
  );
  const error = Math.hypot(...direction);
  if (error === 0) return [];
  const values = valuesInUnit(layout, point, unit);
  const top = onOwnScale(hold.request, values);
  const limit = side * (limitsOf(hold, hold.scale.from(top))[(side + 1) / 2] - top);
  // A rate far above its start range can take a model very long.
  const isRising = side > 0 && hold.parameter.domain === "positive";
  const floor = finiteStart(hold.parameter)[0] - top;
  const reach = (distance: number): number =>
    Math.min(isRising ? Math.max(distance, floor) + TUNING.ends.longestRise : Infinity, limit);
  return [
    {
      unit,
      stops: [{ values, distance: 0, root: 0 }],
      tangent: times(axes, direction).map((x) => (side * x) / dot(direction, direction)),
      axes: axes.mmul(acrossFrom(direction)),
      next: Math.min(Z * error, reach(0)),
      limit,
      reach,
    },
  ];
}

/** Each step holds the number at a distance, lets the others climb, and measures the drop. */
async function walkOut(
  { objective, point, frame }: Alone,
  hold: Hold,
  begun: Walk[],
  known: Experience,
  left: WorkLeft,
): Promise<{ distances: Map<number, number | null>; experience: Experience }> {
  const { layout } = objective;
  const [{ length }, { drop }] = [layout.columns, TUNING.ends];
  const distances = new Map<number, number | null>();
  let [walks, experience] = [begun, known];
  const heightsOf = (pointsOf: (walk: Walk) => number[][]): ReturnType<typeof compareInUnits> => {
    const byUnit = layout.units.map((): number[][] => []);
    for (const walk of walks) byUnit[walk.unit] = pointsOf(walk);
    const least = sum(walks.map(({ unit }) => objective.costOf(unit, 2, TILE)));
    const tiles = within(Math.floor((drop.share * left()) / least), 1, drop.mostTiles);
    return compareInUnits(
      objective,
      experience.particles.map((own) => Math.max(own, tiles * TILE)),
      byUnit,
    );
  };
  for (let step = 0; step < TUNING.ends.mostSteps && walks.length > 0 && left() > 0; step++) {
    const guesses = new Map(walks.map((walk) => [walk, guessesFor(objective, hold, walk)]));
    const tried = await heightsOf(
      (walk) => guesses.get(walk)?.filter((_, __, all) => all.length > 1) ?? [],
    );
    const start = point.slice();
    const units = frame.units.map(({ coupling }) => ({ axes: Matrix.zeros(length, 0), coupling }));
    for (const [{ unit, axes }, own] of guesses) {
      start.set(own[winnerOf(tried[unit])], unit * length);
      units[unit].axes = axes;
    }
    const held = climbFrom(objective, start, { ...frame, units }, experience);
    const top = await climbBriefly(objective, held, portionOf(left, TUNING.ends.stepShare));
    experience = top.experience;
    const reached = ({ unit }: Walk): number[] => valuesInUnit(layout, top.point, unit);
    const heights = await heightsOf((walk) => [walk.stops[0].values, reached(walk)]);
    walks = walks.flatMap((walk) => {
      const [[high, low], { shortfall }] = [heights[walk.unit], top.regions[walk.unit + 1]];
      const isImpossible = Number(low.impossible) > Number(high.impossible);
      const fall = isImpossible ? Infinity : high.loglik - low.loglik;
      // Only near the cut-off can noise or an unfinished climb put a point on the wrong side of it.
      const doubt = Number(low.se) + shortfall;
      if (!isImpossible && doubt > Math.max(TUNING.ends.mostDoubt, Math.abs(fall - Z ** 2 / 2))) {
        return [];
      }
      const [from, to] = [walk.stops[0].values, reached(walk)].map((values) =>
        onOwnScale(hold.request, values),
      );
      const stop = { values: reached(walk), distance: Math.abs(to - from), root: rootOf(fall) };
      const stops = [...walk.stops, stop].sort((a, b) => a.distance - b.distance);
      const next = nextDistance({ ...walk, stops });
      const isOpen = stop.root < Z && walk.next >= walk.limit;
      const isThere = Math.abs(stop.root - Z) < TUNING.ends.near;
      if (isOpen || isThere) distances.set(walk.unit, isOpen ? null : next);
      return isOpen || isThere
        ? []
        : [{ ...walk, stops, next, axes: top.frame.units[walk.unit].axes }];
    });
  }
  // The work may have run out before a walk's first step.
  for (const walk of walks.filter(({ stops }) => stops.length > 1)) {
    const [inner, outer] = bracketOf(walk);
    if (outer.root > Z && outer.root - inner.root < TUNING.interval.widestFall) {
      distances.set(walk.unit, walk.next);
    }
  }
  return { distances, experience };
}

/** The stops on each side of the end, or else the last two. */
function bracketOf({ stops }: Walk): Stop[] {
  const beyond = stops.findIndex(({ root }) => root > Z);
  return beyond < 0 ? stops.slice(-2) : stops.slice(beyond - 1, beyond + 1);
}

/** Where the root would be `Z` if it were straight. */
function nextDistance(walk: Walk): number {
  const [inner, outer] = bracketOf(walk);
  const [gap, rise] = [outer.distance - inner.distance, outer.root - inner.root];
  const share = rise > 0 ? (Z - inner.root) / rise : Infinity;
  if (outer.root <= Z) {
    const furthest = Math.min(TUNING.ends.growth * outer.distance, walk.reach(outer.distance));
    return Math.min(inner.distance + share * gap, furthest);
  }
  // Across a cliff it is far from straight.
  const isCliff =
    rise > TUNING.interval.widestFall && Math.min(Z - inner.root, outer.root - Z) > Z / 2;
  return inner.distance + gap * (isCliff ? within(share, 1 / 2, 3 / 4) : share);
}

/** For the next distance: along the ridge so far, and beyond the last stop also with the other numbers as they were. */
function guessesFor({ layout }: Objective, hold: Hold, walk: Walk): number[][] {
  const { stops, tangent, next } = walk;
  const along = (from: Stop, slope: number[]): number[] =>
    movedInUnit(
      layout,
      from.values,
      slope.map((x) => x * (next - from.distance)),
    );
  if (stops.length === 1) return [along(stops[0], tangent)];
  const [inner, outer] = bracketOf(walk);
  const gap = outer.distance - inner.distance;
  const ridge = outer.values.map((x, j) => (x - inner.values[j]) / gap || 0);
  const alone = ridge.map((x, j) => (j === hold.request.column ? x : 0));
  return [along(inner, ridge), ...(next > outer.distance ? [along(outer, alone)] : [])];
}
