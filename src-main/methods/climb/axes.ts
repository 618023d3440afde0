/** A position's axes as plain numbers, to be stored. */

import { Matrix } from "ml-matrix";
import { type Block, type Position, reachOf, withReach } from "./position.ts";

interface Stored {
  axes: number[];
  reaches: number[];
}

export interface Axes {
  shared: Stored;
  units: (Stored & { coupling: number[] })[];
}

export function axesOf({ shared, units }: Position): Axes {
  const stored = ({ axes, parameters }: Block): Stored => ({
    axes: axes.to1DArray(),
    reaches: parameters.map(reachOf),
  });
  return {
    shared: stored(shared),
    units: units.map((unit) => ({ ...stored(unit), coupling: unit.coupling.to1DArray() })),
  };
}

/** They must have been measured for the same parameters, and near by. */
export function withAxes({ shared, units }: Position, stored: Axes): Position {
  const like = ({ rows, columns }: Matrix, entries: number[]): Matrix =>
    Matrix.from1DArray(rows, columns, entries);
  const restored = <Own extends Block>(block: Own, { axes, reaches }: Stored): Own => ({
    ...block,
    parameters: block.parameters.map((parameter, column) => withReach(parameter, reaches[column])),
    axes: like(block.axes, axes),
    isScaled: true,
  });
  return {
    shared: restored(shared, stored.shared),
    units: units.map((unit, u) => ({
      ...restored(unit, stored.units[u]),
      coupling: like(unit.coupling, stored.units[u].coupling),
    })),
  };
}
