/** Parameter values for a prediction: the estimate, or draws from the quadratic approximation around it. */

import { Matrix, pseudoInverse } from "ml-matrix";
import type { Analysis } from "../../input/analysis/analysis.ts";
import type { UnitValues } from "../../input/analysis/values.ts";
import { moved, restoreFrame, type StoredFrame } from "../objective/frame.ts";
import { times } from "../objective/matrices.ts";
import { layoutOf, parametersOfPoint, placeIn, toUnitValues } from "../parameters/layout.ts";
import { toEstimationPoint, toNaturalPoint } from "../parameters/scales.ts";
import { normal } from "../parameters/starts.ts";

/** What is known of the parameters. It is stored as JSON. */
export interface Belief {
  /** For some parameters, a value in each unit. With a spread, they are those that are estimated. */
  values: [name: string, values: number[]][];
  /** Axes of one standard error, and the places in a point of the numbers that have no error and so are held. */
  spread?: { axes: StoredFrame; held: number[] };
}

export function pointOfBelief(analysis: Analysis, { values }: Belief): Float64Array {
  const [layout, byName] = [layoutOf(analysis), new Map(values)];
  const point = Float64Array.from(parametersOfPoint(layout), (one) => one.default ?? one.start[0]);
  for (const [column, { name }] of layout.columns.entries()) {
    byName.get(name)?.forEach((value, u) => (point[placeIn(layout, column, u)] = value));
  }
  return point;
}

/** Draws come in mirrored pairs, and the shared parameters are the same in all the units of one. */
export function drawValues(analysis: Analysis, belief: Belief, count: number): UnitValues[] {
  const { spread, values } = belief;
  if (!spread) return [new Map(values)];
  const { settings } = analysis;
  const layout = layoutOf(analysis);
  const centre = toEstimationPoint(layout, pointOfBelief(analysis, belief));
  const frame = restoreFrame(layout, spread.axes);
  const [held, p] = [new Set(spread.held), layout.shared.length];
  const common = stepper(frame.shared, (column) => held.has(column));
  const own = frame.units.map(({ axes }, u) =>
    stepper(axes, (column) => held.has(placeIn(layout, p + column, u))),
  );
  return Array.from({ length: count }, (_, draw) => {
    const normals = (unit: string | null, axes: Matrix): number[] =>
      Array.from(
        { length: axes.columns },
        (_, axis) => (draw % 2 ? -1 : 1) * normal([settings.seed, "draw", draw >> 1, unit, axis]),
      );
    const along = common(normals(null, frame.shared), Array<number>(p).fill(0));
    const parts = frame.units.flatMap(({ axes, coupling }, u) => {
      const following = times(coupling, along);
      const step = times(axes, own[u](normals(layout.units[u], axes), following));
      return step.map((change, column) => change + following[column]);
    });
    const point = moved(layout, centre, [...times(frame.shared, along), ...parts]);
    return toUnitValues(layout, toNaturalPoint(settings, layout, point));
  });
}

/** Takes a step along a block's axes to the nearest one that, with an `offset`, leaves its held numbers where they are. */
function stepper(
  axes: Matrix,
  isHeld: (column: number) => boolean,
): (step: number[], offset: number[]) => number[] {
  const held = [...Array(axes.rows).keys()].filter(isHeld);
  if (held.length === 0 || axes.columns === 0) return (step) => step;
  const rows = new Matrix(held.map((column) => axes.getRow(column)));
  const inverse = pseudoInverse(rows);
  return (step, offset) => {
    const correction = times(
      inverse,
      times(rows, step).map((change, row) => change + offset[held[row]]),
    );
    return step.map((value, axis) => value - correction[axis]);
  };
}
