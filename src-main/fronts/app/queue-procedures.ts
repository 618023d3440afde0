/** The procedures that start runs, and manage them here or on a cluster. */

import { randomInt } from "node:crypto";
import { z } from "zod";
import { LIMITS } from "../../input/analysis/schema.ts";
import { collect } from "../../runs/cluster/collect.ts";
import { planForCluster, sendToCluster } from "../../runs/cluster/create.ts";
import { cancel, submit } from "../../runs/cluster/slurm.ts";
import { statusOf } from "../../runs/cluster/status.ts";
import { planEvaluation } from "../../runs/evaluation.ts";
import { planContinuation, planMore, planRefit } from "../../runs/fit/plans.ts";
import type { Plan } from "../../runs/kind.ts";
import { planRepeat } from "../../runs/stored.ts";
import { isLocked } from "../../project/lock.ts";
import type { Project } from "../../project/open.ts";
import { moveRun, requestAll, setCores } from "../../project/queue.ts";
import { enqueue } from "../../runs/queue/enqueue.ts";
import { planSearch } from "../../runs/queue/time-limit.ts";
import { planDraft } from "../../presentation/views/costs.ts";
import { describeQueue, summariseEnding } from "../../presentation/views/queue.ts";
import { draftAnalysis } from "../../workspace/resolve.ts";
import { id, inProject, path, procedure } from "./procedure.ts";
import { draftOf } from "./projects.ts";
import type { Workers } from "./workers.ts";

export function begin(project: Project, plan: Plan, workers: Workers): number {
  const run = enqueue(project, plan);
  workers.wake(project.name);
  return run;
}

/** A time is what one core of this computer would take. */
function planTasks(project: Project): Promise<Plan> {
  return planSearch(draftAnalysis(project, draftOf(project)).analysis, { threads: 1 });
}

function newSeed(): number {
  return randomInt(2, 1e6);
}

const clusterOptions = {
  cores: id.max(1024),
  hours: id.max(10_000),
  partition: z.string(),
  account: z.string(),
};

export const queueProcedures = {
  startSearch: inProject({}, async (project, _, workers) =>
    begin(project, await planDraft(project, draftOf(project)), workers),
  ),
  repeatRun: inProject(
    { run: id, how: z.enum(["same", "new-seed", "continue"]) },
    (project, { run, how }, workers) => {
      const plan =
        how === "continue"
          ? planContinuation(project, run, newSeed())
          : planRepeat(project, run, how === "same" ? undefined : newSeed());
      return begin(project, plan, workers);
    },
  ),
  refitRun: inProject({ run: id }, (project, { run }, workers) =>
    begin(
      project,
      planRefit(project, run, draftAnalysis(project, draftOf(project)).analysis, newSeed()),
      workers,
    ),
  ),
  extendRun: inProject({ run: id, iterations: id }, (project, { run, iterations }, workers) =>
    begin(project, planMore(project, run, iterations), workers),
  ),
  evaluateRun: inProject(
    { run: id, particles: id.max(LIMITS.particles), replicates: id.max(LIMITS.replicates) },
    (project, input, workers) => begin(project, planEvaluation(project, input.run, input), workers),
  ),

  queue: inProject({}, (project, _, workers) => ({
    ...describeQueue(project),
    ...workers.stateOf(project.name),
  })),
  ending: inProject({ run: id }, (project, { run }) => summariseEnding(project, run)),
  requestRuns: inProject(
    { runs: z.array(id), status: z.enum(["queued", "paused", "cancelled"]) },
    (project, { runs, status }, workers) => {
      requestAll(project, runs, status);
      if (status !== "queued") return;
      // The one run that is resumed is the one that should start.
      if (runs.length === 1 && !isLocked(project.name)) moveRun(project, runs[0], 1);
      workers.wake(project.name);
    },
  ),
  moveRun: inProject({ run: id, place: id }, (project, { run, place }) =>
    moveRun(project, run, place),
  ),
  setCores: inProject({ cores: id.nullable() }, (project, { cores }) => setCores(project, cores)),

  sendToCluster: inProject({ run: id.optional(), ...clusterOptions }, async (project, input) =>
    input.run
      ? sendToCluster(project, input.run, input)
      : planForCluster(project, await planTasks(project), input),
  ),
  clusterStatus: procedure({ folder: path }, ({ folder }) => statusOf(folder)),
  submitToCluster: procedure({ folder: path }, ({ folder }) => submit(folder)),
  cancelOnCluster: procedure({ folder: path }, ({ folder }) => cancel(folder)),
  collect: inProject({ folder: path }, (project, { folder }) => collect(project, folder)),
};
