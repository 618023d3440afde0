/** One task on a cluster's node. It works on a copy of the run on the node's own disk. */

import { chmodSync, copyFileSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fail, messageOf } from "../../common/problem.ts";
import { type Execution, Stopped } from "../../engine/execution.ts";
import { type Project, withProject } from "../../project/open.ts";
import { markOf, pack, unpack } from "../../project/task-results.ts";
import { VERSION } from "../../project/version.ts";
import { contextOf, stagesOf } from "../queue/work.ts";
import { runStage } from "../stages/run.ts";
import type { Context, Stage } from "../stages/stage.ts";
import { FILES, MOST_ELEMENTS, type Part, readManifest, resultFile, writeWhole } from "./folder.ts";

/** Does the tasks of one element of a stage's array, unless they are done. */
export async function runElement(
  folder: string,
  stage: number,
  element: number,
  execution: Execution,
): Promise<void> {
  const { version, run, stages, cores } = readManifest(folder);
  if (version !== VERSION) {
    const message = `This folder needs Panelfit ${version}, and this is ${VERSION}.`;
    fail("other-version", message, { file: folder }, "See its README.txt.");
  }
  const tasks = stages.at(stage - 1)?.tasks ?? 0;
  if (element > tasks) {
    fail("unknown-task", `There is no task ${element} of stage ${stage}.`, { file: folder });
  }
  for (let task = element; task <= tasks; task += MOST_ELEMENTS) {
    if (existsSync(resultFile(folder, stage, task, "done"))) continue;
    await withCopy(path.join(folder, FILES.run), (project) => {
      const threads = execution.threads ?? cores;
      return runTask(contextOf(project, run, { ...execution, threads }), folder, stage, task);
    });
  }
}

async function withCopy(file: string, use: (project: Project) => Promise<void>): Promise<void> {
  const scratch = mkdtempSync(path.join(tmpdir(), "panelfit-"));
  const copy = path.join(scratch, FILES.run);
  try {
    try {
      copyFileSync(file, copy);
      chmodSync(copy, 0o600);
    } catch (thrown) {
      fail("bad-folder", `This cannot be copied to the node: ${messageOf(thrown)}`, { file });
    }
    await withProject(copy, "check", (project) => {
      // If the node fails, the copy is lost anyway.
      project.pragma("synchronous = OFF");
      return use(project);
    });
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

async function runTask(
  context: Context,
  folder: string,
  stage: number,
  task: number,
): Promise<void> {
  const { project, run } = context;
  const stages = stagesOf(context);
  const { starts, startOf } = stages[stage - 1];
  const own = (part: Part): string => resultFile(folder, stage, task, part);
  for (const file of inputsOf(stages, folder, stage, task)) unpack(project, run, file);
  const since = markOf(project);
  const start = startOf?.(context, task) ?? starts[task - 1];
  if (existsSync(own("saved"))) unpack(project, run, own("saved"));

  let saved = performance.now();
  const save = (): void => {
    writeWhole(own("saved"), pack(project, run, start, since, true));
    saved = performance.now();
  };
  const onProgress = (done: number): void => {
    if (performance.now() - saved > 1000 * context.saveEvery) save();
    context.execution.onProgress?.(done);
  };
  try {
    await runStage(
      stages[stage - 1],
      { ...context, execution: { ...context.execution, onProgress } },
      [starts[task - 1]],
      `${stage}-${task}`,
    );
  } catch (thrown) {
    if (thrown instanceof Stopped) save();
    throw thrown;
  }
  writeWhole(own("done"), pack(project, run, start, since, false));
  rmSync(own("saved"), { force: true });
}

/** The results of earlier stages that a task needs: all its own start's, and some of the others'. */
function inputsOf(stages: Stage[], folder: string, stage: number, task: number): string[] {
  const { reads, starts } = stages[stage - 1];
  const files = stages.slice(0, stage - 1).flatMap((earlier, index) => {
    const isRead = reads === "estimates" && earlier.work.evaluation > 0;
    return earlier.starts.flatMap((start, place) =>
      isRead || start === starts[task - 1]
        ? [resultFile(folder, index + 1, place + 1, "done")]
        : [],
    );
  });
  const missing = files.find((file) => !existsSync(file));
  if (missing) {
    const message = `Stage ${stage} needs this result, which is missing.`;
    fail("missing-result", message, { file: missing }, "Submit the folder again.");
  }
  return files;
}
