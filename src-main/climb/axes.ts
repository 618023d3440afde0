/** A position's axes as plain numbers, to be stored. */

import { Matrix } from "ml-matrix";
import type { Position } from "./position.ts";

export interface Axes {
  shared: number[];
  units: { axes: number[]; coupling: number[] }[];
}

export function axesOf({ shared, units }: Position): Axes {
  return {
    shared: shared.axes.to1DArray(),
    units: units.map(({ axes, coupling }) => ({
      axes: axes.to1DArray(),
      coupling: coupling.to1DArray(),
    })),
  };
}

/** They must have been measured for the same parameters, and near by. */
export function withAxes({ shared, units }: Position, stored: Axes): Position {
  const like = ({ rows, columns }: Matrix, entries: number[]): Matrix =>
    Matrix.from1DArray(rows, columns, entries);
  return {
    shared: { ...shared, axes: like(shared.axes, stored.shared), isScaled: true },
    units: units.map((unit, u) => ({
      ...unit,
      axes: like(unit.axes, stored.units[u].axes),
      coupling: like(unit.coupling, stored.units[u].coupling),
      isScaled: true,
    })),
  };
}
