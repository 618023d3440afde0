/** Fits and profiles, with what they took. */

import type { Analysis } from "../../src-main/input/analysis/analysis.ts";
import type { Target } from "../../src-main/methods/parameters/hold.ts";
import type { Project } from "../../src-main/project/open.ts";
import { setStatus } from "../../src-main/project/queue.ts";
import { PARTS } from "../../src-main/runs/errors/stage.ts";
import { planFit } from "../../src-main/runs/fit/plans.ts";
import { planProfile, type Reach } from "../../src-main/runs/profile/plans.ts";
import { type ProfileReport, reportProfile } from "../../src-main/runs/profile/report.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { attend, conclude, contextOf, stagesOf } from "../../src-main/runs/queue/work.ts";
import type { RunReport } from "../../src-main/runs/report/report.ts";
import { runStages } from "../../src-main/runs/stages/run.ts";
import { reportRun } from "../../src-main/runs/stored.ts";

export interface Fitted {
  report: RunReport;
  /** Of the search, its standard errors, their correction for bias, and the units' intervals. */
  seconds: Record<"search" | "errors" | "bias" | "ends", number>;
}

async function secondsOf(work: () => Promise<void>): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

/** `work` is in passes. */
export async function timedFit(
  project: Project,
  analysis: Analysis,
  work?: number,
): Promise<Fitted> {
  const run = enqueue(project, planFit(analysis, work));
  setStatus(project, run, "paused");
  const context = contextOf(project, run, {});
  const stages = stagesOf(context);
  const first = stages.findIndex(({ name }) => name === PARTS.work.name);
  const timed = ({ name }: { name: string }): Promise<number> =>
    secondsOf(() =>
      runStages(
        context,
        stages.filter((stage) => stage.name === name),
      ),
    );
  const seconds = {
    search: await secondsOf(() => runStages(context, stages.slice(0, first))),
    errors: await timed(PARTS.work),
    bias: await timed(PARTS.bias),
    ends: await timed(PARTS.ends),
  };
  conclude(project, run);
  return { report: reportRun(project, run), seconds };
}

export async function timedProfile(
  project: Project,
  { report }: Fitted,
  options: Target & Reach,
): Promise<ProfileReport & { seconds: number }> {
  const run = enqueue(project, planProfile(project, report.run, options));
  const seconds = await secondsOf(() => attend(project, run, {}));
  return { ...reportProfile(project, run).report, seconds };
}
