/** Sees stored runs through, and prints what they came to. */

import type { Plan } from "../../runs/kind.ts";
import { kindOf, prospectsOf, reportRun } from "../../runs/stored.ts";
import type { Project } from "../../project/open.ts";
import { getRun } from "../../project/runs.ts";
import type { Printout } from "../../runs/report/report.ts";
import { enqueue } from "../../runs/queue/enqueue.ts";
import { attend } from "../../runs/queue/work.ts";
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

/** All are queued first, so that `resume` can carry on with those that a pause leaves. The JSON has them as `runs`. */
export async function carryOutPlans(
  project: Project,
  file: string,
  plans: Plan[],
  flags: RunFlags,
): Promise<void> {
  const { instructionSet, threads } = flags;
  const runs = plans.map((plan) => enqueue(project, { ...plan, instructionSet }, threads));
  for (const run of flags.queue ? [] : runs) {
    if (!(await seeThrough(project, file, run, flags))) break;
  }
  const results = runs.map((run) => resultOf(project, file, run, flags));
  if (flags.json) printJson({ runs: results.map(({ fields }) => fields), project: file });
  else print(...results.flatMap(({ paragraphs }) => paragraphs));
  for (const [index, { problems }] of results.entries()) {
    printProblems(
      problems.map((one) => ({ ...one, message: `Run ${runs[index]}: ${one.message}` })),
    );
  }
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
  for (const { code, message } of stored.warnings) if (code === "short-time") printNews(message);
  await execute(
    `Run ${run}`,
    flags,
    (execution) => attend(project, run, execution, onWaiting),
    () => prospectsOf(project, stored),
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
  const { problems, fields, paragraphs } = resultOf(project, file, run, flags, more);
  printProblems(problems);
  if (flags.json) printJson(fields);
  else print(...paragraphs);
}

function resultOf(
  project: Project,
  file: string,
  run: number,
  flags: OutputFlags,
  more: object = {},
): Required<Printout> {
  const report = reportRun(project, run);
  const printout = kindOf(getRun(project, run)).print(project, report, { ...flags, file });
  return { ...printout, fields: { ...report, ...more, ...printout.fields, project: file } };
}
