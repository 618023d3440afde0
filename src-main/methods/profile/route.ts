/** Where a profile climbs next, and from where. `docs/methods.md` gives the reasons. */

import { sum, within } from "../../common/moments.ts";
import type { Height } from "../objective/compare.ts";
import { TUNING } from "../tuning.ts";
import {
  bestAtEach,
  depthFor,
  dipsIn,
  highest,
  isMateriallyAbove,
  type Placed,
  rootOf,
} from "./heights.ts";

export interface Visited extends Placed {
  start: number;
  /** The start that it began from, if it was not an estimate of the fit's. */
  from?: number;
  /** What its climb expected still to gain. */
  shortfall: number;
}

export interface Route {
  /** The standard error that the information gives. */
  error: number;
  cutoff: number;
  bounds: [number, number];
  /** From the top to the profile's depth. */
  steps: number;
}

export interface Visit {
  x: number;
  from: Visited;
}

/** The profile so far. */
interface Shape extends Route {
  all: Visited[];
  /** The best at each value, in order. */
  points: Visited[];
  top: Visited;
  depth: number;
  /** How far the root of the drop should grow in a step. */
  stride: number;
  dropOf: (point: Height) => number;
}

function shapeOf(all: Visited[], route: Route): Shape {
  const points = bestAtEach(all);
  const [top, depth] = [highest(points), depthFor(points, route.cutoff)];
  const dropOf = ({ loglik }: Height): number => top.loglik - loglik;
  return { ...route, all, points, top, depth, stride: rootOf(depth) / route.steps, dropOf };
}

/** Nothing, once both ends are closed or at their bounds, and no point is in doubt. */
export function nextVisit(all: Visited[], route: Route): Visit | undefined {
  const shape = shapeOf(all, route);
  if (shape.top.loglik === -Infinity) return undefined;
  return stepOut(shape) ?? repair(shape) ?? fillIn(shape);
}

export function nextRepair(all: Visited[], route: Route): Visit | undefined {
  return repair(shapeOf(all, route));
}

/** The way to `x` is from the higher of the points beside it. */
export function visitAt(all: Visited[], x: number): Visit {
  const points = bestAtEach(all);
  const beside = [points.findLast((one) => one.x <= x), points.find((one) => one.x >= x)];
  return { x, from: highest(beside.filter((one) => one !== undefined)) };
}

/** Whether an estimate from elsewhere stands on a hill that the route has missed. */
export function isUnexplored(rival: Placed, all: Visited[], route: Route): boolean {
  const { dropOf, depth } = shapeOf(all, route);
  return dropOf(rival) < depth && isMateriallyAbove(rival, visitAt(all, rival.x).from);
}

/** Of the best points at each value, those that could bear on the interval and ended further from their tops than is usual. */
export function unfinished<Point extends Height & { shortfall: number }>(
  points: Point[],
  cutoff: number,
): Point[] {
  const floor = highest(points).loglik - depthFor(points, cutoff);
  // The profile of a large panel has a shortfall all along, which moves neither end.
  const least = Math.min(...points.map(({ shortfall }) => shortfall));
  return points.filter(
    ({ loglik, shortfall }) =>
      loglik > -Infinity &&
      loglik + shortfall > floor &&
      !(shortfall - least <= TUNING.profile.unfinished),
  );
}

function stepOut(shape: Shape): Visit | undefined {
  const { all, points, bounds, error, cutoff, depth, stride, dropOf } = shape;
  // On a plateau the highest point moves along with the steps, which would then never grow.
  const top = all.find((point) => !isMateriallyAbove(shape.top, point)) ?? shape.top;
  const ways = [-1, 1].flatMap((side, index) => {
    const outwards = (side < 0 ? points.toReversed() : points).filter(
      ({ x }) => side * (x - top.x) >= 0,
    );
    const [end, before] = [outwards[outwards.length - 1], outwards.at(-2)];
    const isLow = (point: Visited): boolean => dropOf(point) > cutoff + TUNING.profile.margin;
    const isClosed = dropOf(end) > depth || outwards.slice(-TUNING.profile.lowInARow).every(isLow);
    const room = side * (bounds[index] - end.x);
    if (isClosed || room < 1e-6 * error) return [];
    // Near the top the drops are mostly noise, so the standard error has the say there.
    const scale = Math.hypot(end.x - top.x, error) / Math.hypot(rootOf(dropOf(end)), 1);
    const last = before ? Math.abs(end.x - before.x) : stride * error;
    const step = within(stride * scale, last / 2, Math.max(2 * last, stride * error));
    return [{ x: end.x + side * Math.min(step, room), from: end, taken: outwards.length }];
  });
  return ways.toSorted((a, b) => a.taken - b.taken).at(0);
}

/** A point that is lower than a neighbour can explain is climbed to from there, and one that is unfinished goes on. */
function repair({ all, points, error, cutoff, depth, stride, dropOf }: Shape): Visit | undefined {
  const [dips, short] = [new Set(dipsIn(points)), new Set(unfinished(points, cutoff))];
  const triesAt = ({ x }: Visited): Visited[] => all.filter((point) => point.x === x);
  const atFit = highest(triesAt(all[0]));
  const visits = points.flatMap((low, index): Visit[] => {
    const neighbours = points.slice(Math.max(index - 1, 0), index + 2).filter((high) => {
      const explained = 2 * (Math.abs(high.x - low.x) / error + stride);
      const isCliff = rootOf(dropOf(low)) - rootOf(dropOf(high)) > explained;
      const isNewHill = high.start > low.start && isMateriallyAbove(high, atFit);
      const isInDoubt = dips.has(low) || isCliff || isNewHill;
      return isInDoubt && dropOf(high) < depth && isMateriallyAbove(high, low);
    });
    return [...neighbours, ...(short.has(low) ? [low] : [])]
      .filter(({ start }) => !triesAt(low).some(({ from }) => from === start))
      .map((from) => ({ x: low.x, from }));
  });
  return visits.toSorted((a, b) => b.from.loglik - a.from.loglik).at(0);
}

/** Halves a wide gap in which the interval ends, or the widest while too few points are near the top. */
function fillIn({ points, cutoff, depth, steps, dropOf }: Shape): Visit | undefined {
  const { widest, narrowest } = TUNING.profile.gaps;
  const gaps = points.slice(1).map((right, index) => {
    const [from, to] = [points[index], right].sort((a, b) => b.loglik - a.loglik);
    return { from, to, x: (from.x + to.x) / 2, width: Math.abs(to.x - from.x) };
  });
  const near = gaps.filter(({ from }) => dropOf(from) <= cutoff);
  const span = sum(near.map(({ width }) => width));
  const wide = near.filter(({ width }) => width > narrowest * span);
  const crossing = wide.find(
    ({ from, to }) =>
      dropOf(to) > cutoff &&
      rootOf(dropOf(to)) - rootOf(dropOf(from)) > (widest * rootOf(depth)) / TUNING.profile.steps,
  );
  const isDense = points.filter((point) => dropOf(point) < depth).length >= 1.5 * steps;
  return crossing ?? (isDense ? undefined : wide.toSorted((a, b) => b.width - a.width).at(0));
}
