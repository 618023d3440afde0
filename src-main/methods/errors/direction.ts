/** How an estimated number changes along a position's axes. */

import type { Estimated } from "../../input/analysis/analysis.ts";
import { type Block, type Position, times } from "../climb/position.ts";
import { sum } from "../../common/moments.ts";
import type { Direction } from "./arrow.ts";

/** The layout's `column`, in a `unit` if it is specific. Its length is the number's standard error. */
export function directionOf({ shared, units }: Position, column: number, unit = 0): Direction {
  const first = shared.values.length;
  if (column < first) {
    return { shared: times(shared.axes.transpose(), slopeOf(shared, column)), own: [], unit };
  }
  const { axes, coupling } = units[unit];
  const slope = slopeOf(units[unit], column - first);
  return { shared: times(coupling.transpose(), slope), own: times(axes.transpose(), slope), unit };
}

/** The same for a function of the numbers, from its slope along each of the layout's columns. */
export function directionAlong(
  { shared, units }: Position,
  gradient: number[],
  unit = 0,
): Direction {
  const [common, own] = [
    gradient.slice(0, shared.values.length),
    gradient.slice(shared.values.length),
  ];
  const { axes, coupling } = units[unit];
  const following = times(coupling.transpose(), own);
  return {
    shared: times(shared.axes.transpose(), common).map((value, axis) => value + following[axis]),
    own: times(axes.transpose(), own),
    unit,
  };
}

export function lengthOf({ shared, own }: Direction): number {
  return Math.hypot(...shared, ...own);
}

export function inOneSimplex(a: Estimated, b: Estimated): boolean {
  return a.simplex?.includes(b.name) ?? false;
}

/** A share's logit is its log less the log of the other members' total. */
function slopeOf({ parameters, values }: Block, column: number): number[] {
  const shares = parameters.map((other, index) =>
    index !== column && inOneSimplex(parameters[column], other) ? Math.exp(values[index]) : 0,
  );
  return shares.map((share, index) => (index === column ? 1 : -share / (sum(shares) || 1)));
}
