import { availableParallelism } from "node:os";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { emptyColumns } from "../../input/data/panel.ts";
import { type Execution, instructionSetOf } from "../../engine/execution.ts";
import { checkEvaluation } from "../../methods/likelihood/likelihood.ts";
import { checkSearch } from "../../methods/search/search.ts";
import type { Plan } from "../kind.ts";
import { fail } from "../../common/problem.ts";
import type { Project } from "../../project/open.ts";
import { getCores } from "../../project/queue.ts";
import { insertStart } from "../../project/results.ts";
import { addWarnings, insertRun } from "../../project/runs.ts";
import { VERSION } from "../../project/version.ts";
import { allStarts } from "../stages/stage.ts";

/** The project may have come from a computer with more cores. */
export function coresOf(project: Project): number {
  return Math.min(getCores(project) ?? Infinity, availableParallelism());
}

/** Refuses a run that has nothing to fit, or that would not fit in this computer's memory. */
export function checkRun(analysis: Analysis, execution: Execution): void {
  if (emptyColumns(analysis.panel).length === analysis.panel.columns.length) {
    fail(
      "no-observations",
      "There is nothing to fit: every observation is missing.",
      {},
      "Check the data file.",
    );
  }
  instructionSetOf(execution);
  if (analysis.settings.search.iterations > 0) checkSearch(analysis, execution);
  checkEvaluation(analysis, 1, execution);
}

/** Stores a new run at the end of the queue, and gives its number. */
export function enqueue(project: Project, plan: Plan, threads = coresOf(project)): number {
  const { kind, analysis, pointOf, inherit } = plan;
  checkRun(analysis, { instructionSet: plan.instructionSet, threads });
  const store = project.transaction(() => {
    const instructionSet = instructionSetOf(plan);
    const run = insertRun(project, analysis, { kind: kind.name, version: VERSION, instructionSet });
    for (const start of allStarts(analysis)) insertStart(project, run, start, pointOf(start));
    addWarnings(project, run, plan.warnings ?? []);
    inherit?.(run);
    return run;
  });
  return store.immediate();
}
