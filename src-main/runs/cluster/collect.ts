/** Brings a folder's results into the project, as far as they go. */

import { existsSync } from "node:fs";
import { sum } from "../../common/moments.ts";
import { attempt, fail, type Problem, warning } from "../../common/problem.ts";
import { listRanges } from "../../common/wording.ts";
import type { Project } from "../../project/open.ts";
import { setProgress } from "../../project/queue.ts";
import { listRuns } from "../../project/runs.ts";
import { unpack } from "../../project/task-results.ts";
import { conclude } from "../queue/work.ts";
import {
  type Manifest,
  progressOf,
  readManifest,
  resultFile,
  type StageProgress,
} from "./folder.ts";

export interface Collected {
  run: number;
  stages: StageProgress[];
  /** What is missing, or cannot be read. */
  problems: Problem[];
}

export function collect(project: Project, folder: string): Collected {
  return project.transaction(() => merge(project, folder, readManifest(folder))).immediate();
}

function merge(project: Project, folder: string, manifest: Manifest): Collected {
  const { run } = manifest;
  const stored = listRuns(project).find(
    ({ id, created }) => id === run && created === manifest.created,
  );
  if (!stored) {
    const message = `This project does not have the run that \`${folder}\` was made from.`;
    fail("other-project", message, { file: project.name }, "Collect it into a new project.");
  }
  const stages = progressOf(folder, manifest);
  if (stored.status === "finished" || stored.status === "failed") {
    return { run, stages: stages.map((stage) => ({ ...stage, missing: [] })), problems: [] };
  }
  if (stored.status !== "cluster") {
    const message = `Run ${run} has been taken back from the cluster, and is ${stored.status}.`;
    fail("not-on-cluster", message, { file: project.name }, "Collect it into a new project.");
  }

  const problems: Problem[] = [];
  const take = (file: string): boolean =>
    existsSync(file) && attempt(problems, () => (unpack(project, run, file), true)) === true;
  // A stage counts only on top of all that came before it, so that the run can be finished here.
  let isWhole = true;
  for (const [index, stage] of stages.entries()) {
    if (!isWhole) break;
    stage.missing = [];
    for (let task = 1; task <= stage.tasks; task++) {
      if (take(resultFile(folder, index + 1, task, "done"))) continue;
      stage.missing.push(task);
      take(resultFile(folder, index + 1, task, "saved"));
    }
    isWhole = stage.missing.length === 0;
  }
  setProgress(project, run, shareDone(manifest, stages), null);
  if (isWhole) conclude(project, run);
  return { run, stages, problems: [...problems, ...describeMissing(stages)] };
}

export function shareDone(manifest: Manifest, stages: StageProgress[]): number {
  const secondsOf = (count: (stage: StageProgress) => number): number =>
    sum(stages.map((stage, index) => count(stage) * manifest.stages[index].seconds));
  return 1 - secondsOf(({ missing }) => missing.length) / secondsOf(({ tasks }) => tasks);
}

function describeMissing(stages: StageProgress[]): Problem[] {
  const lacks = stages.flatMap(({ missing }, index) =>
    missing.length > 0
      ? [`${missing.length > 1 ? "tasks" : "task"} ${listRanges(missing)} of stage ${index + 1}`]
      : [],
  );
  if (lacks.length === 0) return [];
  const suggestion = "Collect again later, submit the folder again, or resume the run here.";
  return [warning("missing-result", `Still missing: ${lacks.join("; ")}.`, {}, suggestion)];
}
