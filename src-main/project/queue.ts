/** The order in which runs wait, and every change of a run's status. */

import { fail, type Problem } from "../common/problem.ts";
import { freeCheckpoints } from "./checkpoints.ts";
import { isLocked, takeLock } from "./lock.ts";
import { freeNotes } from "./notes.ts";
import type { Project } from "./open.ts";
import { getRun, listRuns, type Request, type Run, type RunStatus } from "./runs.ts";

export function hasEnded({ status }: Pick<Run, "status">): boolean {
  return status === "finished" || status === "failed" || status === "cancelled";
}

/** The runs that have not ended, in their order. One that is running comes first. */
export function listQueue(project: Project): Run[] {
  return listRuns(project, "unfinished").sort((a, b) => a.position - b.position);
}

export function nextInQueue(project: Project): number | undefined {
  return listQueue(project).find(({ status }) => status === "queued")?.id;
}

/** Places count from 1. Nothing goes ahead of a run that is running. */
export function moveRun(project: Project, run: number, place: number): void {
  const move = project.transaction(() => {
    if (requireUnfinished(project, run).status === "running") return;
    const others = listQueue(project).filter(({ id }) => id !== run);
    const ahead = Math.max(place - 1, others.at(0)?.status === "running" ? 1 : 0);
    const update = project.prepare("UPDATE runs SET position = ? WHERE id = ?");
    others
      .map(({ id }) => id)
      .toSpliced(ahead, 0, run)
      .forEach((id, position) => update.run(position, id));
  });
  move.immediate();
}

/** A run that is running obeys a moment later, once it has saved. */
export function request(project: Project, run: number, wanted: Request): void {
  const change = project.transaction(() => {
    const current = requireUnfinished(project, run);
    if (current.status !== "running") setStatus(project, run, wanted);
    else if (wanted !== "queued" || current.request !== null) askWorker(project, run, wanted);
  });
  change.immediate();
}

/** The list may be a moment old, so runs that have ended since are passed over, unless all have. */
export function requestAll(project: Project, runs: number[], wanted: Request): void {
  const change = project.transaction(() => {
    const unfinished = runs.filter((run) => !hasEnded(getRun(project, run)));
    for (const run of unfinished.length > 0 ? unfinished : runs) request(project, run, wanted);
  });
  change.immediate();
}

export function requireUnfinished(project: Project, id: number): Run {
  const run = getRun(project, id);
  if (hasEnded(run)) {
    const what = run.status === "cancelled" ? "was cancelled" : `has ${run.status}`;
    fail("run-ended", `Run ${id} ${what}.`, { file: project.name }, "It can be run again.");
  }
  return run;
}

function askWorker(project: Project, run: number, wanted: Request): void {
  project.prepare("UPDATE runs SET request = ? WHERE id = ?").run(wanted, run);
}

export function requestOf(project: Project, run: number): Request | null {
  const select = project.prepare<[number], Request | null>("SELECT request FROM runs WHERE id = ?");
  return select.pluck().get(run) ?? null;
}

export function setStatus(
  project: Project,
  run: number,
  status: RunStatus,
  failure?: Problem,
): void {
  const ended = hasEnded({ status }) ? new Date().toISOString() : null;
  const update = project.prepare(`
    UPDATE runs SET status = ?, ended = ?, failure = ?, request = NULL, seconds_left = NULL
    WHERE id = ?`);
  const change = project.transaction(() => {
    update.run(status, ended, failure ? JSON.stringify(failure) : null, run);
    if (ended) {
      freeNotes(project, run);
      freeCheckpoints(project, run);
    }
  });
  change.immediate();
}

/** Makes a queued run this process's own, unless another is at work. Gives the way to let it go. */
export function claim(project: Project, run: number): (() => void) | undefined {
  let release: (() => void) | undefined;
  const take = project.transaction(() => {
    if (isLocked(project.name) || !listQueue(project).some(isClaimable)) return;
    release = takeLock(project);
    project.exec("UPDATE runs SET status = 'interrupted', request = NULL WHERE status = 'running'");
    moveRun(project, run, 1);
    setStatus(project, run, "running");
  });
  const isClaimable = ({ id, status }: Run): boolean => id === run && status === "queued";
  try {
    take.immediate();
  } catch (thrown) {
    release?.();
    throw thrown;
  }
  return release;
}

export function setProgress(
  project: Project,
  run: number,
  done: number,
  secondsLeft: number | null,
): void {
  project
    .prepare("UPDATE runs SET done = ?, seconds_left = ? WHERE id = ?")
    .run(done, secondsLeft, run);
}

/** Null stands for all of them. */
export function getCores(project: Project): number | null {
  return project.prepare<[], number | null>("SELECT cores FROM queue").pluck().get() ?? null;
}

/** A run that is running saves, and carries on with that many. */
export function setCores(project: Project, cores: number | null): void {
  const change = project.transaction(() => {
    if (cores === getCores(project)) return;
    project.prepare("UPDATE queue SET cores = ?").run(cores);
    for (const { id, status, request } of listQueue(project)) {
      if (status === "running" && request === null) askWorker(project, id, "queued");
    }
  });
  change.immediate();
}
