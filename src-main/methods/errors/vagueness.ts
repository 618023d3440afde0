/** A little information about every parameter, so that a direction which the data leave flat has a finite length. */

import { Matrix } from "ml-matrix";
import type { Estimated } from "../../input/analysis/analysis.ts";
import { type Block, type Position, reachOf } from "../climb/position.ts";
import { type Arrow, type Direction, inFrame, overlap } from "./arrow.ts";
import { lengthOf } from "./direction.ts";

/** In reaches. A real parameter has no scale but its start range, which may be a narrow guess. */
const WIDTHS = { real: 40, other: 4 };

/** On the estimation scale, the standard error of a parameter that the data say nothing about. */
export function vagueWidth(parameter: Estimated): number {
  return reachOf(parameter) * (parameter.domain === "real" ? WIDTHS.real : WIDTHS.other);
}

/** Along the position's axes. */
export function vagueInformation(position: Position, widthOf = vagueWidth): Arrow {
  const diagonal = ({ parameters }: Block): Matrix =>
    Matrix.diag(parameters.map((parameter) => widthOf(parameter) ** -2));
  const { shared, units } = position;
  const cross = Matrix.zeros(units[0].values.length, shared.values.length);
  return inFrame(
    { shared: diagonal(shared), units: units.map((unit) => ({ own: diagonal(unit), cross })) },
    position,
  );
}

/** With the axes that it would have if there were no data. */
export function uninformed({ shared, units }: Position): Position {
  const vague = ({ parameters, axes }: Block): Matrix =>
    Matrix.diag(
      parameters.map((parameter, row) =>
        axes.getRow(row).some((change) => change !== 0) ? vagueWidth(parameter) : 0,
      ),
    );
  const coupling = Matrix.zeros(units[0].values.length, shared.values.length);
  return {
    shared: { ...shared, axes: vague(shared) },
    units: units.map((unit) => ({ ...unit, axes: vague(unit), coupling })),
  };
}

/** In vague widths, the furthest that each column of `steps` moves any of the block's parameters. */
export function furthestMoves({ parameters }: Block, steps: Matrix): number[] {
  return Array.from({ length: steps.columns }, (_, axis) =>
    Math.max(0, ...parameters.map((one, row) => Math.abs(steps.get(row, axis)) / vagueWidth(one))),
  );
}

/** The same for each shared axis, among all the panel's numbers. */
export function furthestSharedMoves({ shared, units }: Position): number[] {
  return units.reduce(
    (most, unit) => furthestMoves(unit, unit.coupling).map((move, i) => Math.max(move, most[i])),
    furthestMoves(shared, shared.axes),
  );
}

/** In vague widths, a bound on how far any number moves with one standard error along a direction. */
export function strideOf(position: Position): (direction: Direction) => number {
  const common = furthestSharedMoves(position);
  const moves = position.units.map((unit) => furthestMoves(unit, unit.axes));
  return ({ shared, own, unit }) => {
    const sizes = { shared: shared.map(Math.abs), own: own.map(Math.abs), unit };
    return overlap(sizes, { shared: common, own: moves[unit], unit }) / lengthOf(sizes);
  };
}
