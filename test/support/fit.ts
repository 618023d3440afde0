import type { Analysis } from "../../src-main/input/analysis/analysis.ts";
import type { Execution } from "../../src-main/engine/execution.ts";
import { planFit } from "../../src-main/runs/fit/plans.ts";
import { reportRun } from "../../src-main/runs/stored.ts";
import type { Project } from "../../src-main/project/open.ts";
import type { RunReport } from "../../src-main/runs/report/report.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { planSearch } from "../../src-main/runs/queue/time-limit.ts";
import { attend } from "../../src-main/runs/queue/work.ts";

/** Queues a fit, sees it to its end, and gives its number. */
export async function fit(
  project: Project,
  analysis: Analysis,
  execution: Execution,
): Promise<number> {
  const { instructionSet, threads } = execution;
  const run = enqueue(
    project,
    { ...(await planSearch(analysis, execution)), instructionSet },
    threads,
  );
  await attend(project, run, execution);
  return run;
}

/** The same with so many passes of work, whatever the machine. Gives its report. */
export async function fitWithin(
  project: Project,
  analysis: Analysis,
  work?: number,
  execution: Execution = {},
): Promise<RunReport> {
  const run = enqueue(project, planFit(analysis, work), execution.threads);
  await attend(project, run, execution);
  return reportRun(project, run);
}
