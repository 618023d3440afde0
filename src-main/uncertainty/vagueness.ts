/** A little information about every parameter, so that a direction which the data leave flat has a finite length. */

import { Matrix } from "ml-matrix";
import type { Estimated } from "../analysis/analysis.ts";
import { type Block, type Position, reachOf } from "../climb/position.ts";
import { type Arrow, inFrame } from "./arrow.ts";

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
