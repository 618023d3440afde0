import type { Analysis } from "../../src-main/analysis/analysis.ts";
import type { Execution } from "../../src-main/engine/execution.ts";
import { planFit } from "../../src-main/kinds/fit/plans.ts";
import type { Project } from "../../src-main/project/open.ts";
import { enqueue } from "../../src-main/runs/enqueue.ts";
import { attend } from "../../src-main/runs/work.ts";

/** Queues a fit, sees it to its end, and gives its number. */
export async function fit(
  project: Project,
  analysis: Analysis,
  execution: Execution,
): Promise<number> {
  const { instructionSet, threads } = execution;
  const run = enqueue(project, { ...planFit(analysis), instructionSet }, threads);
  await attend(project, run, execution);
  return run;
}
