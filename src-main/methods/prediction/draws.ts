/** Parameter values for a prediction: the estimate, or draws from the quadratic approximation around it. */

import jStat from "jstat";
import { Matrix, pseudoInverse } from "ml-matrix";
import type { Analysis } from "../../input/analysis/analysis.ts";
import type { UnitValues } from "../../input/analysis/values.ts";
import { type Axes, withAxes } from "../climb/axes.ts";
import { type Block, moved, positionAt, times } from "../climb/position.ts";
import { layoutOf, parametersOfPoint, placeIn, toUnitValues } from "../parameters/layout.ts";
import { toEstimationPoint, toNaturalPoint } from "../parameters/scales.ts";
import { uniform } from "../parameters/starts.ts";

/** What is known of the parameters. It is stored as JSON. */
export interface Belief {
  /** For some parameters, a value in each unit. With a spread, they are those that are estimated. */
  values: [name: string, values: number[]][];
  /** Axes of one standard error, and the places in a point of the numbers that have no error and so are held. */
  spread?: { axes: Axes; held: number[] };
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
  const { shared, units } = withAxes(positionAt(layout, centre, 1), spread.axes);
  const held = new Set(spread.held);
  const common = stepper(shared, (column) => held.has(column));
  const own = units.map((unit, u) =>
    stepper(unit, (column) => held.has(placeIn(layout, layout.shared.length + column, u))),
  );
  return Array.from({ length: count }, (_, draw) => {
    const normals = (unit: string | null, { axes }: Block): number[] =>
      Array.from({ length: axes.columns }, (_, axis) => {
        const chance = uniform([settings.seed, "draw", draw >> 1, unit, axis]);
        return (draw % 2 ? -1 : 1) * jStat.normal.inv(chance, 0, 1);
      });
    const along = common(
      normals(null, shared),
      shared.values.map(() => 0),
    );
    const parts = units.flatMap((unit, u) => {
      const following = times(unit.coupling, along);
      const step = times(unit.axes, own[u](normals(layout.units[u], unit), following));
      return moved(
        unit,
        step.map((change, column) => change + following[column]),
      );
    });
    const point = Float64Array.from([...moved(shared, times(shared.axes, along)), ...parts]);
    return toUnitValues(layout, toNaturalPoint(settings, layout, point));
  });
}

/** Takes a step along a block's axes to the nearest one that, with an `offset`, leaves its held numbers where they are. */
function stepper(
  { axes, values }: Block,
  isHeld: (column: number) => boolean,
): (step: number[], offset: number[]) => number[] {
  const held = [...values.keys()].filter(isHeld);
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
