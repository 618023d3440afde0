/** The estimate with its bias taken out, and what that does to each standard error. */

import { climbBriefly } from "../climb/climb.ts";
import { climbFrom } from "../climb/state.ts";
import { vagueWidths } from "../errors/information.ts";
import { compare, winnerOf } from "../objective/compare.ts";
import { inexperienced } from "../objective/effort.ts";
import {
  dampingOf,
  type Direction,
  directionAlong,
  type Frame,
  moved,
  scalesAt,
  sharedChange,
  slopeOfNumber,
  withInformation,
  withoutShared,
} from "../objective/frame.ts";
import type { Objective, WorkLeft } from "../objective/objective.ts";
import type { DerivedNumber } from "../parameters/derived.ts";
import { type Layout, placeIn } from "../parameters/layout.ts";
import type { Bias } from "./bias.ts";

/** On the estimation scale, with axes of one standard error. */
export interface Framed {
  point: Float64Array;
  frame: Frame;
}

/** Each unit's own values climb to their top at the corrected shared ones. */
export async function withoutBias(
  objective: Objective,
  { point, frame }: Framed,
  { step, turn }: Bias,
  left: WorkLeft,
): Promise<Framed> {
  const { layout } = objective;
  const [p, q] = [layout.shared.length, layout.specific.length];
  const followed = moved(layout, point, sharedChange(frame, step));
  // Near a boundary, the information can lead a unit astray.
  const guesses = [followed, point.map((value, place) => (place < p ? followed[place] : value))];
  const heights = await compare(objective, inexperienced(objective).particles, guesses);
  const winners = heights.map((own) => guesses[winnerOf(own)]);
  const start = followed.map((x, j) => (j < p ? x : winners[Math.floor((j - p) / q)][j]));
  const top = await climbBriefly(
    objective,
    climbFrom(objective, start, withoutShared(frame)),
    left,
  );

  // A climb's axes take each number to be known to within its scale, and a standard error does not.
  const [wide, narrow] = [vagueWidths(layout, top.point), scalesAt(layout, top.point)];
  const units = top.frame.units.map(({ axes }, u) => {
    const [added, taken] = [wide, narrow].map((widths) =>
      dampingOf(axes, widths.subarray(placeIn(layout, p, u))),
    );
    const isMeasured = top.regions[u + 1].shortfall < Infinity;
    return {
      axes: isMeasured ? withInformation(axes, added.sub(taken)) : axes,
      coupling: frame.units[u].coupling.mmul(turn),
    };
  });
  return { point: top.point, frame: { shared: frame.shared.mmul(turn), units } };
}

/** Of each number of the point, and then of each derived value. */
export function directionsAt(
  layout: Layout,
  { point, frame }: Framed,
  derived: DerivedNumber[],
): Direction[] {
  const of = (column: number, u: number): Direction =>
    directionAlong(frame, slopeOfNumber(layout, point, column, u), u);
  return [
    ...layout.shared.map((_, column) => of(column, 0)),
    ...layout.units.flatMap((_, u) =>
      layout.specific.map((_, j) => of(layout.shared.length + j, u)),
    ),
    ...derived.map(({ unit = 0, gradient }) => directionAlong(frame, gradient(), unit)),
  ];
}
