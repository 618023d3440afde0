/** Takes starts through some iterations, storing their traces and checkpoints as they come. */

import type { Checkpoint, Reports } from "../../engine/addon.ts";
import { withinProgress, threadsOf } from "../../engine/execution.ts";
import type { Prepared } from "../../engine/prepare.ts";
import { search, type SearchOptions, swarmBytes } from "../../methods/search/search.ts";
import type { Problem } from "../../common/problem.ts";
import {
  checkpointIteration,
  deleteCheckpoint,
  findCheckpoint,
  saveCheckpoint,
} from "../../project/checkpoints.ts";
import { hasTrace, insertTraces } from "../../project/results.ts";
import { addSearchSeconds } from "../../project/runs.ts";
import { noteHeight } from "../report/best-so-far.ts";
import { saveLosses } from "../report/losses.ts";
import { mean, sum } from "../../common/moments.ts";
import { type Context, inBatches } from "./stage.ts";

/** Swarms that wait their turn are held in memory, up to this much. */
const WAITING_BYTES = 30e6;

export interface Iterations extends Pick<SearchOptions, "hold"> {
  first: number;
  last: number;
  /** The iteration after which the swarms are not needed. */
  end: number;
  /** For a start that has no checkpoint within these iterations. */
  begin: (start: number) => Checkpoint;
  onFailure: (start: number, failure: Problem) => void;
}

export async function iterate(
  context: Context,
  starts: number[],
  iterations: Iterations,
): Promise<void> {
  const { project, run, analysis, saveEvery } = context;
  const { first, last, end, hold, begin, onFailure } = iterations;
  const nextOf = (start: number): number => checkpointIteration(project, run, start) ?? 0;
  const waiting = starts.filter(
    (start) => !hasTrace(project, run, start, end) && nextOf(start) <= last,
  );
  // Time is counted as it passes, since the search may never return.
  let [began, counted] = [0, 0];
  const countUpTo = (seconds: number): void => {
    addSearchSeconds(project, run, seconds - counted);
    counted = seconds;
  };
  const store = project.transaction(
    ({ traces, losses, checkpoints }: Reports, explain: Prepared["explain"]) => {
      countUpTo((performance.now() - began) / 1000);
      insertTraces(project, run, traces);
      for (const { unitLogliks } of traces) noteHeight(project, run, "perturbed", sum(unitLogliks));
      for (const {
        start,
        iteration,
        losses: { particles, first },
      } of losses) {
        saveLosses(project, run, first.unit, {
          start,
          iteration,
          particles,
          first: explain(first),
        });
      }
      for (const checkpoint of checkpoints) {
        if (checkpoint.iteration > end) deleteCheckpoint(project, run, checkpoint.start);
        else saveCheckpoint(project, run, checkpoint);
      }
    },
  );
  const threads = threadsOf(context.execution);
  const size = threads * Math.max(Math.floor(WAITING_BYTES / swarmBytes(analysis) / threads), 1);

  for (const [{ execution }, batch] of inBatches(context, waiting, size, starts.length)) {
    const from = batch.map(
      (start) =>
        (nextOf(start) >= first ? findCheckpoint(project, run, start) : undefined) ?? begin(start),
    );
    const done = mean(from.map(({ iteration }) => (iteration - first) / (last - first + 1)));
    [began, counted] = [performance.now(), 0];
    const { result, seconds } = await search(
      analysis,
      from,
      {
        lastIteration: last,
        hold,
        saveEvery,
        onReports: (...reported) => store.immediate(...reported),
      },
      withinProgress(execution, done, 1),
    );
    const save = project.transaction(() => {
      countUpTo(seconds);
      for (const [index, failure] of result.entries()) {
        if (failure) onFailure(batch[index], failure);
      }
    });
    save.immediate();
  }
}
