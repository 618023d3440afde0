/** Works through a run's stages, and counts the time that they take. */

import { sum } from "../../common/moments.ts";
import { releaseGarbage } from "../../engine/memory.ts";
import { addSeconds, getRun } from "../../project/runs.ts";
import { storeAnswers } from "./answers.ts";
import { begunNow } from "./clock.ts";
import { type Context, partOf, type Stage, workOfStage } from "./stage.ts";

/** It is counted as it passes, since a stage may never return. */
const COUNT_MILLISECONDS = 2000;

/** `label` tells this task from the run's others. */
export async function runStage(
  stage: Stage,
  context: Context,
  starts: number[],
  label: string,
): Promise<void> {
  const { project, run, execution } = context;
  releaseGarbage();
  let counted = performance.now();
  const count = (): void => {
    addSeconds(project, run, label, (performance.now() - counted) / 1000, stage.work.search > 0);
    counted = performance.now();
  };
  const onProgress = (done: number): void => {
    if (performance.now() - counted > COUNT_MILLISECONDS) count();
    execution.onProgress?.(done);
  };
  try {
    await stage.run({ ...context, execution: { ...execution, onProgress } }, starts);
  } finally {
    storeAnswers(project);
    count();
  }
}

export async function runStages(context: Context, stages: Stage[]): Promise<void> {
  const [before, began] = [getRun(context.project, context.run).seconds ?? 0, performance.now()];
  const seconds = (): number => before + (performance.now() - began) / 1000;
  const timed = { ...context, clock: { seconds, start: 0, end: 1 } };
  const works = stages.map(workOfStage);
  const doneBefore = (index: number): number => sum(works.slice(0, index)) / sum(works);
  for (const [index, stage] of stages.entries()) {
    const part = partOf(timed, doneBefore(index), doneBefore(index + 1));
    await runStage(stage, begunNow(part), stage.starts, String(index + 1));
  }
}
