/** Gives the specific parameters of a run's best estimate the intervals of their own likelihoods. */

import { findEnds } from "../../methods/errors/ends.ts";
import type { Errors } from "../../methods/errors/errors.ts";
import { restoreFrame } from "../../methods/objective/frame.ts";
import { holdOf } from "../../methods/parameters/hold.ts";
import { type Layout, placeIn } from "../../methods/parameters/layout.ts";
import { toEstimationPoint } from "../../methods/parameters/scales.ts";
import { findBest, getNumbers } from "../../project/estimates.ts";
import { saveNote } from "../../project/notes.ts";
import { commit } from "../stages/answers.ts";
import { STREAMS, taskIn } from "../stages/objective.ts";
import type { Context } from "../stages/stage.ts";
import { findErrors, findFinalAxes } from "./stored.ts";

export async function profileUnits(context: Context, work: number, allowed: number): Promise<void> {
  const { project, run, analysis } = context;
  const best = findBest(project, run, analysis.settings.search.iterations);
  const [errors, axes] = [findErrors(project, run), findFinalAxes(project, run)];
  if (!best || !errors || !axes || errors.ends !== undefined) return;
  const { objective, left } = taskIn(context, STREAMS.ends, work, allowed);
  const { layout } = objective;
  const natural = errors.bias?.corrected?.point ?? getNumbers(project, run, best).point;
  const point = toEstimationPoint(layout, Float64Array.from(natural));
  const wanted = layout.specific.flatMap(({ name, role }) => {
    const hold = holdOf(analysis, { parameter: name, unit: layout.units[0] });
    const units = [...layout.units.keys()].filter(
      (u) => objective.observations[u] > 0 && isOnHill(layout, errors, hold.request.column, u),
    );
    return role === "specific" && units.length > 0 ? [{ hold, units }] : [];
  });
  const isWanted = wanted.length > 0 && left() > 0;
  const found = isWanted
    ? await findEnds(objective, point, restoreFrame(layout, axes), wanted, left)
    : [];
  const ends = found.flatMap((byUnit, k) =>
    [...byUnit].map(
      ([u, own]) => [placeIn(layout, wanted[k].hold.request.column, u), own] as const,
    ),
  );
  commit(project, () => saveNote(project, run, "errors", "ends", Object.fromEntries(ends)));
}

/** A few steps from the top can follow a hill, or a plateau of one number's own. A long ridge takes a whole profile. */
function isOnHill(layout: Layout, { errors, ties }: Errors, column: number, unit: number): boolean {
  const error = errors[placeIn(layout, column, unit)];
  if (typeof error === "number" || error === "noisy") return true;
  // Only other numbers could be caught on its roughness.
  if (error === "rough") {
    return layout.specific.length === 1 && !errors.slice(0, layout.shared.length).includes(error);
  }
  const isTangled = ties.some(
    ({ isFlat, columns, units }) => isFlat && columns.includes(column) && units.includes(unit),
  );
  return (error === "flat" || error === "boundary") && !isTangled;
}
