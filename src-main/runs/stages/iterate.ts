/** Takes starts through some iterations, storing their traces and checkpoints as they come. */

import { mean, sum } from "../../common/moments.ts";
import type { Checkpoint, Reports } from "../../engine/addon.ts";
import { threadsOf, withinProgress } from "../../engine/execution.ts";
import type { Prepared } from "../../engine/prepare.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { search, type SearchOptions, startAt, swarmBytes } from "../../methods/search/search.ts";
import {
  checkpointIteration,
  deleteCheckpoint,
  findCheckpoint,
  saveCheckpoint,
} from "../../project/checkpoints.ts";
import { failStart, hasTrace, insertTraces } from "../../project/results.ts";
import { noteHeight } from "../report/best-so-far.ts";
import { saveLosses } from "../report/losses.ts";
import { commit } from "./answers.ts";
import { type Context, inBatches, survivors } from "./stage.ts";

/** Swarms that wait their turn are held in memory, up to this much. */
const WAITING_BYTES = 30e6;

/** From iteration `after` + 1 to `last`. A start that has no checkpoint there begins at its point, on the natural scale. */
export async function iterate(
  context: Context,
  points: Map<number, Float64Array>,
  after: number,
  last: number,
  hold?: SearchOptions["hold"],
): Promise<void> {
  const { project, run, analysis, saveEvery } = context;
  const waiting = survivors(context, [...points.keys()]).filter(
    (start) => !hasTrace(project, run, start, last),
  );
  const begin = (start: number): Checkpoint =>
    ((checkpointIteration(project, run, start) ?? 0) > after &&
      findCheckpoint(project, run, start)) ||
    startAt(layoutOf(analysis), start, points.get(start) ?? new Float64Array(), after + 1);
  const store = project.transaction(
    ({ traces, losses, checkpoints }: Reports, explain: Prepared["explain"]) => {
      insertTraces(project, run, traces);
      for (const { unitLogliks } of traces) noteHeight(project, run, "perturbed", sum(unitLogliks));
      for (const { start, iteration, losses: lost } of losses) {
        const noted = { start, iteration, particles: lost.particles, first: explain(lost.first) };
        saveLosses(project, run, lost.first.unit, noted);
      }
      for (const checkpoint of checkpoints) {
        if (checkpoint.iteration > last) deleteCheckpoint(project, run, checkpoint.start);
        else saveCheckpoint(project, run, checkpoint);
      }
    },
  );
  const threads = threadsOf(context.execution);
  const size = threads * Math.max(Math.floor(WAITING_BYTES / swarmBytes(analysis) / threads), 1);

  for (const [{ execution }, batch] of inBatches(context, waiting, size, points.size)) {
    const from = batch.map(begin);
    const done = mean(from.map(({ iteration }) => (iteration - after - 1) / (last - after)));
    const options: SearchOptions = {
      lastIteration: last,
      hold,
      saveEvery,
      onReports: (...all) => store.immediate(...all),
    };
    const { result } = await search(analysis, from, options, withinProgress(execution, done, 1));
    commit(project, () => {
      result.forEach((failure, j) => failure && failStart(project, run, batch[j], failure));
    });
  }
}
