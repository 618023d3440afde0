/** The axes that profiles and later measurements begin from. */

import { Matrix } from "ml-matrix";
import type { Position } from "../climb/position.ts";
import { type Direction, turned } from "./arrow.ts";
import type { Curvature } from "./measure.ts";
import { relativeError } from "./precision.ts";

/** A round that lengthens an axis by more than this must know its information to within half. */
const STRETCH = { factor: 2, mostError: 0.5 };

/**
 * The last round is not damped, so that standard errors have no bias. Noise can then leave an axis with no
 * information, and hundreds of times too long. Such a block keeps the axes that it was measured along.
 */
export function onwardPosition(curvature: Curvature): Position {
  const { before, turn } = curvature;
  const isSpoilt = (axes: Matrix, directionOf: (along: number[]) => Direction): boolean =>
    Matrix.eye(axes.columns)
      .to2DArray()
      .some(
        (along, axis) =>
          Math.hypot(...axes.getColumn(axis)) > STRETCH.factor &&
          relativeError(curvature, directionOf(along)) > STRETCH.mostError,
      );
  if (isSpoilt(turn.shared.axes, (shared) => ({ shared, own: [], unit: 0 }))) return before;
  const shared = new Array<number>(turn.shared.axes.columns).fill(0);
  return turned(before, {
    shared: turn.shared,
    units: turn.units.map(({ axes, coupling }, unit) =>
      isSpoilt(axes, (own) => ({ shared, own, unit }))
        ? { axes: Matrix.eye(axes.rows), coupling: Matrix.zeros(coupling.rows, coupling.columns) }
        : { axes, coupling },
    ),
  });
}
