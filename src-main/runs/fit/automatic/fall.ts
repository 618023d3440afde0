/** With few particles, a climb can follow the filter's noise downhill. */

import { sameHeight } from "../../../methods/climb/summit.ts";
import { layoutOf } from "../../../methods/parameters/layout.ts";
import {
  deleteEstimates,
  listEstimates,
  rankStarts,
  type StoredEstimate,
} from "../../../project/estimates.ts";
import { saveNote } from "../../../project/notes.ts";
import type { Context } from "../../stages/stage.ts";
import { type Climbed, findClimbed, LAST } from "./climbed.ts";

/** How far an estimate is below the `leader`, if that is more than chance and the `same` height allow. */
export function clearFall(
  leader: StoredEstimate,
  estimate: StoredEstimate | undefined,
  same: number,
): number | undefined {
  const fall = (leader.loglik ?? NaN) - (estimate?.loglik ?? NaN);
  return fall > same + 2 * Math.hypot(leader.se ?? 0, estimate?.se ?? 0) ? fall : undefined;
}

/** If the last climb ended clearly below a start, that start becomes the run's estimate. Says whether it did. */
export function undoFall({
  project,
  run,
  analysis,
}: Pick<Context, "project" | "run" | "analysis">): boolean {
  const [leader, ...others] = rankStarts(project, run, analysis.settings.search.iterations);
  const top = listEstimates(project, run, "run").at(0);
  const last = findClimbed(project, run, LAST);
  const fall = clearFall(leader, top, sameHeight(layoutOf(analysis)));
  if (!last || fall === undefined) return false;
  const gap = others.length > 0 ? (leader.loglik ?? NaN) - (others[0].loglik ?? NaN) : undefined;
  const undo = project.transaction(() => {
    deleteEstimates(project, run, "run");
    saveNote(project, run, "climb", LAST, { ...last, otherPeaks: [], gap, fall } satisfies Climbed);
  });
  undo.immediate();
  return true;
}
