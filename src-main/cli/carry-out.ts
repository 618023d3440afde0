/** Sees stored runs through, and prints what they came to. */

import type { Plan } from "../kinds/kind.ts";
import { kindOf, outlookOf, reportRun } from "../kinds/stored.ts";
import type { Project } from "../project/open.ts";
import { getRun } from "../project/runs.ts";
import { enqueue } from "../runs/enqueue.ts";
import { attend } from "../runs/work.ts";
import { execute } from "./execute.ts";
import type { EngineFlags, OutputFlags } from "./options.ts";
import { EXIT, print, printJson, printNews, printProblems } from "./output.ts";

export interface RunFlags extends EngineFlags, OutputFlags {
  queue?: boolean;
}

export async function carryOutPlan(
  project: Project,
  file: string,
  plan: Plan,
  flags: RunFlags,
): Promise<void> {
  const instructionSet = flags.instructionSet ?? plan.instructionSet;
  const run = enqueue(project, { ...plan, instructionSet }, flags.threads);
  if (!flags.queue) await seeThrough(project, file, run, flags);
  printRun(project, file, run, flags);
}

/** Gives false if it was paused or cancelled. */
export async function seeThrough(
  project: Project,
  file: string,
  run: number,
  flags: EngineFlags,
): Promise<boolean> {
  let hasWaited = false;
  const onWaiting = (): void => {
    if (!hasWaited) printNews(`Run ${run} is waiting its turn in the queue.`);
    hasWaited = true;
  };
  const stored = getRun(project, run);
  await execute(
    `Run ${run}`,
    flags,
    (execution) => attend(project, run, execution, onWaiting),
    () => outlookOf(project, stored),
  );
  const { status } = getRun(project, run);
  if (status === "paused") printNews(`Saved. To carry on: panelfit resume "${file}" ${run}`);
  if (status !== "finished") process.exitCode = status === "failed" ? EXIT.badInput : EXIT.stopped;
  return status === "finished" || status === "failed";
}

/** `more` has further fields for the JSON. */
export function printRun(
  project: Project,
  file: string,
  run: number,
  flags: OutputFlags,
  more: object = {},
): void {
  const report = reportRun(project, run);
  const printout = kindOf(getRun(project, run)).print(project, report, { ...flags, file });
  printProblems(printout.problems);
  if (flags.json) printJson({ ...report, ...more, ...printout.fields, project: file });
  else print(...printout.paragraphs);
}
