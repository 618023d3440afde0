/** Which estimates owe more of their precision to priors than to the data. */

import { Matrix } from "ml-matrix";
import { sum } from "../../common/moments.ts";
import {
  type Direction,
  directionAlong,
  type Frame,
  lengthOf,
  slopeOfNumber,
} from "../objective/frame.ts";
import { dot, times } from "../objective/matrices.ts";
import type { Layout } from "../parameters/layout.ts";
import type { Normal } from "../parameters/priors.ts";

/**
 * Of the variance of a number x, the prior of θ gives cov(x, θ)² / sd². The function that this makes takes a number's
 * direction in a unit. If priors give most of its variance, it gives the column whose prior gives the most.
 */
export function priorBehind(
  layout: Layout,
  point: Float64Array,
  frame: Frame,
  normals: Normal[],
): (direction: Direction, unit: number) => number | undefined {
  const priors = normals.map(({ name, isShared, sd }) => {
    const column = layout.columns.findIndex((one) => one.name === name);
    const each = (isShared ? [0] : [...layout.units.keys()]).map((u) =>
      directionAlong(frame, slopeOfNumber(layout, point, column, u), u),
    );
    const rows = Matrix.from1DArray(
      each.length,
      frame.shared.columns,
      each.flatMap(({ shared }) => shared),
    );
    const throughShared = rows.transpose().mmul(rows);
    const varianceOf = ({ shared, own }: Direction, unit: number): number => {
      // Only the number's own unit meets it along other axes than the shared ones.
      const near = each[isShared ? 0 : unit];
      const [common, alone] = [dot(shared, near.shared), dot(own, near.own)];
      return (dot(shared, times(throughShared, shared)) + alone * (2 * common + alone)) / sd ** 2;
    };
    return { column, varianceOf };
  });
  return (direction, unit) => {
    const parts = priors.map(({ varianceOf }) => varianceOf(direction, unit));
    const isMost = sum(parts) > lengthOf(direction) ** 2 / 2;
    return isMost ? priors[parts.indexOf(Math.max(...parts))].column : undefined;
  };
}
