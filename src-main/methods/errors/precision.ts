/** How precisely the last round measured the information and the slope along a direction. */

import type { Matrix } from "ml-matrix";
import { times } from "../climb/position.ts";
import { sum } from "../../common/moments.ts";
import { type Direction, dot, overlap } from "./arrow.ts";
import { lengthOf } from "./direction.ts";
import type { Curvature } from "./measure.ts";

/** A step of one standard error in the number, along the axes that were measured. */
function stepOf({ turn }: Curvature, direction: Direction): Omit<Direction, "unit"> {
  const { axes, coupling } = turn.units[direction.unit];
  const [shared, own] = [direction.shared, direction.own].map((part) =>
    part.map((value) => value / lengthOf(direction)),
  );
  const following = times(coupling, shared);
  return {
    shared: times(turn.shared.axes, shared),
    own: own.length > 0 ? times(axes, own).map((value, axis) => value + following[axis]) : [],
  };
}

/** Of its variance, from the noise in the information. */
export function relativeError(curvature: Curvature, direction: Direction): number {
  const { variance } = curvature.round;
  const step = stepOf(curvature, direction);
  const [shared, own] = [step.shared, step.own].map((part) => part.map((value) => value ** 2));
  const within = (entries: Matrix, squares: number[]): number =>
    2 * dot(squares, times(entries, squares)) -
    sum(squares.map((square, axis) => square ** 2 * entries.get(axis, axis)));
  const { own: entries, cross } = variance.units[direction.unit];
  const inUnit = own.length > 0 ? within(entries, own) + 4 * dot(own, times(cross, shared)) : 0;
  // The noise that is taken out of the units' squares is itself uncertain.
  const squared = own.length > 0 ? [] : variance.units.flatMap((one) => times(one.cross, shared));
  return Math.sqrt(within(variance.shared, shared) + inUnit + 2 * dot(squared, squared));
}

/** How far the top of the quadratic is from a number, in its standard errors, and the noise in that. */
export function slopeOf(
  curvature: Curvature,
): (direction: Direction) => { distance: number; noise: number } {
  const { turn, round } = curvature;
  const p = turn.shared.axes.rows;
  const alongNewAxes = (field: "gradient" | "gradientVariance"): Omit<Direction, "unit">[] => {
    const apply = (matrix: Matrix, values: number[]): number[] =>
      times(field === "gradient" ? matrix.transpose() : matrix.transpose().pow(2), values);
    const parts = round.byUnit.map((own, u) => {
      const following = apply(turn.units[u].coupling, own[field].slice(p));
      return apply(turn.shared.axes, own[field].slice(0, p)).map(
        (value, i) => value + following[i],
      );
    });
    const shared = parts[0].map((_, axis) => sum(parts.map((part) => part[axis])));
    return round.byUnit.map((own, u) => ({
      shared,
      own: apply(turn.units[u].axes, own[field].slice(p)),
    }));
  };
  const [gradients, variances] = [alongNewAxes("gradient"), alongNewAxes("gradientVariance")];
  return (direction) => {
    const { shared, own, unit } = direction;
    const squares = { shared: shared.map((x) => x * x), own: own.map((x) => x * x), unit };
    const length = lengthOf(direction);
    return {
      distance: overlap(direction, { ...gradients[unit], unit }) / length,
      noise: Math.sqrt(overlap(squares, { ...variances[unit], unit })) / length,
    };
  };
}
