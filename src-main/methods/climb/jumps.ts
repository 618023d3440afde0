/** Moves that no slope leads to: to another start's values, off a plateau, or to another time for an event. */

import { sum, within } from "../../common/moments.ts";
import { median } from "../../common/quantile.ts";
import { TILE } from "../../engine/addon.ts";
import type { Estimated } from "../../input/analysis/analysis.ts";
import { isSpread } from "../../input/analysis/pools.ts";
import {
  isInsideDomain,
  kindOfDomain,
  toEstimationScale,
  toNaturalScale,
} from "../../input/language/domain.ts";
import { compare, compareInUnits, overPanel, winnerOf } from "../objective/compare.ts";
import { tileCosts } from "../objective/effort.ts";
import { scalesAt } from "../objective/frame.ts";
import { dot } from "../objective/matrices.ts";
import type { Objective } from "../objective/objective.ts";
import { parametersOfPoint, placeIn, valuesInUnit } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";
import type { Climb } from "./state.ts";

/** Other values for each unit's own parameters, and for the shared ones. */
interface Choices {
  own: number[][][];
  shared: number[][];
}

/** Each block goes to the highest of its choices, if that is clearly higher. */
async function jump(
  objective: Objective,
  climb: Climb,
  choices: Choices,
  particles = climb.experience.particles,
): Promise<Climb> {
  const { layout } = objective;
  const [point, p] = [climb.point.slice(), layout.shared.length];
  const byUnit = choices.own.map((others, u) => {
    const here = valuesInUnit(layout, point, u);
    return others.length > 0 ? [here, ...others.map((own) => [...here.slice(0, p), ...own])] : [];
  });
  const heights = await compareInUnits(objective, particles, byUnit);
  const winners = heights.map((own) => winnerOf(own, TUNING.jump.leastGain));
  for (const [u, winner] of winners.entries()) {
    if (winner > 0) point.set(choices.own[u][winner - 1], placeIn(layout, p, u));
  }
  const points = choices.shared.map((shared) => point.map((value, j) => shared[j] ?? value));
  const all = points.length > 0 ? await compare(objective, particles, [point, ...points]) : [[]];
  const winner = winnerOf(overPanel(all), TUNING.jump.leastGain);
  const hasMoved = [winner, ...winners].map((place) => place > 0);
  if (!hasMoved.includes(true)) return climb;
  const hasAxes = [climb.frame.shared, ...climb.frame.units.map(({ axes }) => axes)];
  return {
    ...climb,
    point: winner > 0 ? points[winner - 1] : point,
    regions: climb.regions.map((region, block) =>
      hasAxes[block].columns > 0 && (hasMoved[block] || hasMoved[0] || block === 0)
        ? { radius: 1, shortfall: region.shortfall + 1 }
        : region,
    ),
  };
}

/** Gains off a plateau are slight, so a few choices get all the work of a measurement, if that much is `spare`. */
function particlesFor(
  objective: Objective,
  { frame, experience: { particles } }: Climb,
  { own, shared }: Choices,
  spare: number,
): number[] {
  const costOf = (u: number, { length }: number[][]): number =>
    length && objective.costOf(u, 1 + length, particles[u]);
  const cost = sum(own.map((others, u) => costOf(u, others) + costOf(u, shared)));
  const measurement = dot(tileCosts(objective, frame), particles) / TILE;
  const times = Math.floor(Math.min(measurement, spare) / cost) || 1;
  return particles.map((usual) => usual * within(times, 1, TUNING.jump.mostTimes));
}

/** Each unit takes its own values from one of some other points, where those are clearly better. */
export function borrow(objective: Objective, climb: Climb, others: Float64Array[]): Promise<Climb> {
  const { layout } = objective;
  const lenders = layout.specific.length > 0 ? others : [];
  const own = layout.units.map((_, u) =>
    lenders.map((other) => valuesInUnit(layout, other, u).slice(layout.shared.length)),
  );
  return jump(objective, climb, { own, shared: [] });
}

/** The layout's columns that are times of events, and free to move. */
export function eventColumns({ layout, held }: Objective): number[] {
  const isHeld = (column: number): boolean =>
    held?.column === column && (held.unit === undefined || layout.units.length === 1);
  return layout.columns.flatMap(({ isEventTime, walk }, column) =>
    isEventTime && walk > 0 && !isHeld(column) ? [column] : [],
  );
}

/** On the estimation scale, an event's time so many steps later, if its domain has that. */
export function later(
  { timeStep }: Objective,
  { domain }: Estimated,
  x: number,
  steps: number,
): number[] {
  const time = toNaturalScale(x, domain) + steps * timeStep;
  return isInsideDomain(time, domain) ? [toEstimationScale(time, domain)] : [];
}

/**
 * Tries each number that has no slope at other values: on the way back to the units' median, or the middle of its start
 * range. If it is there already, it is tried further from its domain's edge, since a slope on a log scale steepens that
 * way. A spread is tried nearer to 0 as well. An event is tried near by, and across its start range.
 */
export function lookAround(objective: Objective, climb: Climb, spare = 0): Promise<Climb> {
  const { layout } = objective;
  const { point, frame } = climb;
  const { flat, rungs, offEdge, eventSteps, eventGrid } = TUNING.jump;
  const [parameters, scales] = [parametersOfPoint(layout), scalesAt(layout, point)];
  const [events, p] = [eventColumns(objective), layout.shared.length];
  const inRange = ({ start: [low, high], domain }: Estimated, share: number): number =>
    toEstimationScale(low + share * (high - low), domain);
  const shares = (count: number): number[] =>
    Array.from({ length: count }, (_, k) => (k + 1) / count);
  const usual = layout.columns.map((parameter, column) =>
    column >= p && layout.units.length > 2
      ? Number(median(layout.units.map((_, u) => point[placeIn(layout, column, u)])))
      : inRange(parameter, 0.5),
  );
  const othersFor = (column: number, place: number, error: number): number[] => {
    const [x, parameter] = [point[place], parameters[place]];
    if (events.includes(column)) {
      return [
        ...eventSteps.flatMap((n) => [-n, n].flatMap((by) => later(objective, parameter, x, by))),
        ...shares(eventGrid).map((share) => inRange(parameter, share - 0.5 / eventGrid)),
      ];
    }
    if (error <= flat * scales[place]) return [];
    if (Math.abs(usual[column] - x) > scales[place]) {
      const back = shares(rungs).map((share) => x + share * (usual[column] - x));
      return isSpread(parameter) ? [...back, ...offEdge.map((by) => x - by)] : back;
    }
    const inwards = kindOfDomain(parameter.domain) === "fraction" && x > 0 ? -1 : 1;
    return parameter.domain === "real" ? [] : offEdge.map((by) => x + inwards * by);
  };
  const choicesIn = (axes: number[][], column: number, place: number): number[][] => {
    const values = [...point.subarray(place, place + axes.length)];
    return axes.flatMap((row, j) =>
      othersFor(column + j, place + j, Math.hypot(...row)).map((x) => values.with(j, x)),
    );
  };
  const choices = {
    own: frame.units.map(({ axes }, u) => choicesIn(axes.to2DArray(), p, placeIn(layout, p, u))),
    shared: choicesIn(frame.shared.to2DArray(), 0, 0),
  };
  return jump(objective, climb, choices, particlesFor(objective, climb, choices, spare));
}
