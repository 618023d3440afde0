/** Climbs in which one number is held. Its value is on its own estimation scale, which for a share is the logit. */

import {
  directionAlong,
  type Frame,
  lengthOf,
  moved,
  scalesAt,
  sharedChange,
  slopeOfNumber,
} from "../objective/frame.ts";
import { acrossFrom, dot, tabulate, times } from "../objective/matrices.ts";
import { type Objective, rephrased } from "../objective/objective.ts";
import { type Hold, onOwnScale } from "../parameters/hold.ts";
import { type Layout, placeIn } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";
import type { Visited } from "./route.ts";

type Request = Hold["request"];

/** Whatever it is asked, it answers with the number at `x`. */
export function holding(objective: Objective, request: Request, x: number): Objective {
  const { unit, column } = request;
  const impose = (values: number[]): number[] =>
    values.with(column, x - onOwnScale(request, values.with(column, 0)));
  const held = rephrased(objective, (question) => {
    if (question.unit !== (unit ?? question.unit)) return question;
    return {
      ...question,
      points: question.points.map(impose),
      answer: (parts, conditionals, known) =>
        question.answer(parts, conditionals, known && ((values) => known(impose(values)))),
    };
  });
  return { ...held, held: request };
}

/** What the information at an estimate says of a profile through it. */
export interface Tangent {
  /** The number's standard error, as far as a step may trust it. */
  error: number;
  /** How the point changes as the number rises by 1. */
  change: number[];
  /** With one axis fewer, and the rest turned so that the number stays as it is along them. */
  frame: Frame;
}

export function tangentAt(
  layout: Layout,
  point: Float64Array,
  frame: Frame,
  request: Request,
): Tangent {
  const { column, unit } = request;
  const scale = scalesAt(layout, point)[placeIn(layout, column, unit ?? 0)];
  const direction = directionAlong(frame, slopeOfNumber(layout, point, column, unit), unit);
  const { shared, own } = direction;
  const [length, change] = [lengthOf(direction), sharedChange(frame, shared)];
  if (length === 0) return { error: TUNING.frame.firstAxes * scale, change, frame };
  const tangentIn = (held: Frame): Tangent => ({
    error: Math.min(length, scale),
    change: change.map((x) => x / length ** 2),
    frame: held,
  });
  if (unit === undefined) {
    const across = acrossFrom(shared);
    const units = frame.units.map((one) => ({ ...one, coupling: one.coupling.mmul(across) }));
    return tangentIn({ shared: frame.shared.mmul(across), units });
  }
  const { axes, coupling } = frame.units[unit];
  const rising = times(axes, own);
  rising.forEach((x, j) => (change[placeIn(layout, layout.shared.length + j, unit)] += x));
  // Along a shared axis, the unit's own step back by what would have moved the number.
  const undone = tabulate(rising.length, shared.length, (j, k) => -rising[j] * shared[k]);
  const held = {
    axes: axes.mmul(acrossFrom(own)),
    coupling: undone.div(dot(own, own)).add(coupling),
  };
  return tangentIn({ ...frame, units: frame.units.with(unit, held) });
}

export interface Reached extends Visited {
  /** On the estimation scale. */
  point: Float64Array;
}

/**
 * For a climb at `x`: the point that it is `from`, moved as the information predicts, moved along the ridge so far,
 * and as it is. The first is taken where noise hides which is best, since the second carries on the noise of the
 * climbs before it. The ridge is taken from two steps back, which halves that.
 */
export function guessesAt(
  layout: Layout,
  tangent: Tangent,
  all: Reached[],
  x: number,
  from?: number,
): Float64Array[] | undefined {
  const pointOf = (start?: number): Reached | undefined => all.find((one) => one.start === start);
  const origin = pointOf(from);
  if (!origin || origin.x === x) return undefined;
  const before = pointOf(origin.from);
  const isFar = (one?: Reached): boolean =>
    3 * Math.abs(Number(one?.x) - origin.x) > Math.abs(x - origin.x);
  const behind = [pointOf(before?.from), before].find(isFar);
  const ridge = behind?.point.map((back, j) => (origin.point[j] - back) / (origin.x - behind.x));
  const slopes = ridge ? [tangent.change, [...ridge]] : [tangent.change];
  const changes = slopes.map((slope) => slope.map((each) => each * (x - origin.x)));
  return [...changes.map((change) => moved(layout, origin.point, change)), origin.point];
}
