import type { Analysis } from "../../src-main/analysis/analysis.ts";
import type { Execution } from "../../src-main/engine/execution.ts";
import { planFit } from "../../src-main/kinds/fit/plans.ts";
import { reportRun } from "../../src-main/kinds/stored.ts";
import type { Project } from "../../src-main/project/open.ts";
import type { RunReport } from "../../src-main/results/report.ts";
import { enqueue } from "../../src-main/runs/enqueue.ts";
import { planSearch } from "../../src-main/runs/time-limit.ts";
import { attend } from "../../src-main/runs/work.ts";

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
