/** Where a profile climbs next, and from where. `docs/methods.md` gives the reasons. */

import { within } from "../../common/moments.ts";
import {
  bestAtEach,
  depthFor,
  dipsIn,
  type Height,
  highest,
  isClearlyAbove,
  rootOf,
} from "./heights.ts";

/** Steps from the top to the profile's depth: where they are its points, and where they only scout for a grid. */
export const STEPS = { fine: 7, scouting: 3.5 };

const MOST_STEPS_OUT = 25;

/** In log units, a point that is no lower is as good as at the top. */
const LEVEL = 0.25;

/** A tail is taken to stay below the cut-off once this many points in a row have. */
const LOW_IN_A_ROW = 4;

/** In steps: the widest gap in which an end of the interval may lie, and that which looks like a cliff. */
const GAPS = { crossing: 1.6, cliff: 2 };

/** No gap is halved that is under this share of the interval. */
const NARROWEST = 1 / 40;

/** In log units, how much further from its top than the first climb another may end. */
export const UNFINISHED = 1;

export interface Visited extends Height {
  start: number;
  /** The start that it began from, if it was not an estimate of the fit's. */
  from?: number;
  /** What its climb expected still to gain. */
  shortfall: number;
}

export interface Aim {
  /** The standard error that the information gives. */
  error: number;
  cutoff: number;
  bounds: [number, number];
  steps: number;
}

export interface Visit {
  x: number;
  from: Visited;
}

interface Outlook extends Aim {
  all: Visited[];
  /** The best at each value, in order. */
  points: Visited[];
  top: Visited;
  depth: number;
  /** How far the root of the drop should grow in a step. */
  stride: number;
  dropOf: (point: Height) => number;
}

function outlookOf(all: Visited[], aim: Aim): Outlook {
  const points = bestAtEach(all);
  const [top, depth] = [highest(points), depthFor(points, aim.cutoff)];
  const dropOf = ({ loglik }: Height): number => top.loglik - loglik;
  return { ...aim, all, points, top, depth, stride: rootOf(depth) / aim.steps, dropOf };
}

/** Nothing, once both ends are closed or at their bounds, and no point is in doubt. */
export function nextVisit(all: Visited[], aim: Aim): Visit | undefined {
  const outlook = outlookOf(all, aim);
  if (outlook.top.loglik === -Infinity) return undefined;
  return stepOut(outlook) ?? repair(outlook) ?? fillIn(outlook);
}

export function nextRepair(all: Visited[], aim: Aim): Visit | undefined {
  return repair(outlookOf(all, aim));
}

/** The way to `x` is from the higher of the points beside it. */
export function visitAt(all: Visited[], x: number): Visit {
  return { x, from: highest(besides(all, x)) };
}

/** Whether an estimate from elsewhere stands on a hill that the route has missed. */
export function isUnexplored(rival: Height, all: Visited[], aim: Aim): boolean {
  const { dropOf, depth } = outlookOf(all, aim);
  return dropOf(rival) < depth && isClearlyAbove(rival, highest(besides(all, rival.x)));
}

function besides(all: Visited[], x: number): Visited[] {
  const points = bestAtEach(all);
  return [points.findLast((point) => point.x <= x), points.find((point) => point.x >= x)].filter(
    (point) => point !== undefined,
  );
}

function stepOut(outlook: Outlook): Visit | undefined {
  const { all, points, bounds, error, cutoff, depth, stride, dropOf } = outlook;
  // On a plateau the highest point moves along with the steps, which would then never grow.
  const top = all.find((point) => dropOf(point) <= LEVEL + 2 * (point.se ?? 0)) ?? outlook.top;
  const ways = [-1, 1].flatMap((side, index) => {
    const outwards = (side < 0 ? points.toReversed() : points).filter(
      ({ x }) => side * (x - top.x) >= 0,
    );
    const [end, before] = [outwards[outwards.length - 1], outwards.at(-2)];
    const isLow = (point: Visited): boolean => dropOf(point) > (cutoff + depth) / 2.5;
    const isClosed = dropOf(end) > depth || outwards.slice(-LOW_IN_A_ROW).every(isLow);
    const room = side * (bounds[index] - end.x);
    if (isClosed || room < 1e-6 * error || outwards.length > MOST_STEPS_OUT) return [];
    // Near the top the drops are mostly noise, so the standard error has the say there.
    const scale = Math.hypot(end.x - top.x, error) / Math.hypot(rootOf(dropOf(end)), 1);
    const last = before ? Math.abs(end.x - before.x) : stride * error;
    const step = within(stride * scale, last / 2, Math.max(2 * last, stride * error));
    return [{ x: end.x + side * Math.min(step, room), from: end, taken: outwards.length }];
  });
  return ways.toSorted((a, b) => a.taken - b.taken).at(0);
}

function repair({ all, points, error, depth, stride, dropOf }: Outlook): Visit | undefined {
  const dips = new Set(dipsIn(points));
  const [first] = all;
  const triesAt = ({ x }: Visited): Visited[] => all.filter((point) => point.x === x);
  const visits = points.flatMap((low, index): Visit[] => {
    const tries = triesAt(low);
    const isUnfinished =
      low.shortfall > first.shortfall + UNFINISHED &&
      dropOf(low) - low.shortfall < depth &&
      !tries.some(({ from }) => tries.some(({ start }) => start === from));
    const neighbours = points.slice(Math.max(index - 1, 0), index + 2).filter((high) => {
      const expected = (2 * Math.abs(high.x - low.x)) / error + GAPS.cliff * stride;
      const isCliff = rootOf(dropOf(low)) - rootOf(dropOf(high)) > expected;
      const isNewHill = high.start > low.start && isClearlyAbove(high, highest(triesAt(first)));
      return (
        dropOf(high) < depth &&
        isClearlyAbove(high, low) &&
        (dips.has(low) || isCliff || isNewHill || low === first) &&
        !tries.some(({ from }) => from === high.start)
      );
    });
    return [...neighbours, ...(isUnfinished ? [low] : [])].map((from) => ({ x: low.x, from }));
  });
  return visits.toSorted((a, b) => b.from.loglik - a.from.loglik).at(0);
}

/** Halves a wide gap in which the interval ends, or the widest while too few points are near the top. */
function fillIn({ points, cutoff, depth, steps, dropOf }: Outlook): Visit | undefined {
  const gaps = points.slice(1).map((right, index) => {
    const [from, to] = [points[index], right].sort((a, b) => b.loglik - a.loglik);
    return { from, to, x: (from.x + to.x) / 2, width: Math.abs(to.x - from.x) };
  });
  const near = gaps.filter(({ from }) => dropOf(from) <= cutoff);
  const span = near.reduce((total, { width }) => total + width, 0);
  const wide = near.filter(({ width }) => width > NARROWEST * span);
  const crossing = wide.find(
    ({ from, to }) =>
      dropOf(to) > cutoff &&
      rootOf(dropOf(to)) - rootOf(dropOf(from)) > (GAPS.crossing * rootOf(depth)) / STEPS.fine,
  );
  if (crossing || points.filter((point) => dropOf(point) < depth).length >= 1.5 * steps) {
    return crossing;
  }
  return wide.toSorted((a, b) => b.width - a.width).at(0);
}
