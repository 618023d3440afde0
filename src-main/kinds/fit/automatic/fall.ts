/** With few particles, a climb can follow the filter's noise downhill. */

import { sameHeight } from "../../../climb/summit.ts";
import { layoutOf } from "../../../inference/layout.ts";
import {
  deleteEstimates,
  listEstimates,
  rankStarts,
  type StoredEstimate,
} from "../../../project/estimates.ts";
import { saveNote } from "../../../project/notes.ts";
import type { Context } from "../../../stages/stage.ts";
import { type Climbed, findClimbed, LAST } from "./climbed.ts";

/** If the last climb ended clearly below a start, that start becomes the run's estimate. Says whether it did. */
export function undoFall({
  project,
  run,
  analysis,
}: Pick<Context, "project" | "run" | "analysis">): boolean {
  const [leader, ...others] = rankStarts(project, run, analysis.settings.search.iterations);
  const below = (other?: StoredEstimate): number => (leader.loglik ?? NaN) - (other?.loglik ?? NaN);
  const top = listEstimates(project, run, "run").at(0);
  const last = findClimbed(project, run, LAST);
  const fall = below(top);
  const margin = sameHeight(layoutOf(analysis)) + 2 * Math.hypot(leader.se ?? 0, top?.se ?? 0);
  if (!last || !(fall > margin)) return false;
  const gap = others.length > 0 ? below(others[0]) : undefined;
  const undo = project.transaction(() => {
    deleteEstimates(project, run, "run");
    saveNote(project, run, "climb", LAST, { ...last, otherPeaks: [], gap, fall } satisfies Climbed);
  });
  undo.immediate();
  return true;
}
