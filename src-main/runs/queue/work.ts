/** Takes runs from the queue, and works on them in this process. */

import { setTimeout as sleep } from "node:timers/promises";
import { error, type Problem, ProblemError, problemsIn, warning } from "../../common/problem.ts";
import { forecaster } from "../../common/time-left.ts";
import { loadAddon } from "../../engine/addon.ts";
import { type Execution, Stopped, withoutFalls } from "../../engine/execution.ts";
import { findBest } from "../../project/estimates.ts";
import { isLocked } from "../../project/lock.ts";
import { inUsersTerms, type Project } from "../../project/open.ts";
import {
  claim,
  hasEnded,
  nextInQueue,
  request,
  requestOf,
  setProgress,
  setStatus,
} from "../../project/queue.ts";
import { addWarnings, getAnalysis, getRun } from "../../project/runs.ts";
import { VERSION } from "../../project/version.ts";
import { runStages } from "../stages/run.ts";
import type { Context, Stage } from "../stages/stage.ts";
import { kindOf } from "../stored.ts";
import { coresOf } from "./enqueue.ts";

const POLL_MILLISECONDS = 100;

/** If nobody takes up the runs ahead for this many polls, nobody is going to. */
const PATIENCE_POLLS = 20;

/** Progress is stored no more often than the first, and if it is slow, as seldom as the second. */
const PROGRESS_MILLISECONDS = { least: 300, most: 10_000 };

/**
 * Sees a queued run through until it ends or is paused. This process works on it when its turn comes,
 * or else follows whichever other does. The execution's signal pauses it.
 */
export async function attend(
  project: Project,
  run: number,
  execution: Execution,
  onWaiting?: () => void,
): Promise<void> {
  for (let idlePolls = 0; ;) {
    const { status, failure, done } = getRun(project, run);
    if (status === "interrupted" && failure) throw new ProblemError([failure]);
    if (hasEnded({ status }) || status === "paused" || status === "cluster") return;
    if (execution.signal?.aborted) pause(project, run);
    else if (status === "interrupted") request(project, run, "queued");
    else if (status === "running") execution.onProgress?.(done);
    else {
      idlePolls = isLocked(project.name) ? 0 : idlePolls + 1;
      const isTurn = nextInQueue(project) === run || idlePolls > PATIENCE_POLLS;
      if (!isTurn || !(await workOn(project, run, execution))) onWaiting?.();
      else if (getRun(project, run).status !== "queued") return;
    }
    await sleep(POLL_MILLISECONDS);
  }
}

interface QueueEvents {
  onBegun: (run: number) => void;
  onLeft: (run: number) => void;
  onFailed: (problems: Problem[]) => void;
}

/** Works through the queue, waiting out any other process that is at work. */
export async function workThrough(
  project: Project,
  signal: AbortSignal,
  events: QueueEvents,
): Promise<void> {
  for (let run; !signal.aborted && (run = nextInQueue(project)) !== undefined;) {
    try {
      if (await workOn(project, run, { signal }, events.onBegun)) events.onLeft(run);
      else await sleep(POLL_MILLISECONDS);
    } catch (thrown) {
      // A fault of the project's would stop the next run too. One of this run's own need not.
      if (!(thrown instanceof ProblemError) || nextInQueue(project) === run) throw thrown;
      events.onFailed(thrown.problems);
    }
  }
}

/** All that working on a stored run takes. It notes whatever may make the numbers differ. */
export function contextOf(project: Project, run: number, execution: Execution): Context {
  const { version, instructionSet: own } = getRun(project, run);
  const available = loadAddon().instructionSets();
  const instructionSet = available.includes(own) ? own : available[0];
  if (version !== VERSION || instructionSet !== own) {
    const message = `This run was set up for Panelfit ${version} on ${own}, and was worked on by ${VERSION} on ${instructionSet}. Its results hold, but repeating it will give other random numbers.`;
    addWarnings(project, run, [warning("other-engine", message)]);
  }
  return {
    project,
    run,
    analysis: getAnalysis(project, run),
    execution: { ...execution, instructionSet },
    saveEvery: Number(process.env.PANELFIT_SAVE_SECONDS) || 60,
  };
}

export function stagesOf({
  project,
  run,
  analysis,
}: Pick<Context, "project" | "run" | "analysis">): Stage[] {
  return kindOf(getRun(project, run)).stages(analysis);
}

/** For a run whose stages have all ended. */
export function conclude(project: Project, id: number): void {
  const run = getRun(project, id);
  const kind = kindOf(run);
  const failure = kind.failure
    ? kind.failure(project, id)
    : findBest(project, id, run.settings.search.iterations)
      ? undefined
      : error("run-failed", "Every start failed.");
  setStatus(project, id, failure ? "failed" : "finished", failure);
}

/** Gives false if the run could not be claimed. */
async function workOn(
  project: Project,
  run: number,
  execution: Execution,
  onBegun?: (run: number) => void,
): Promise<boolean> {
  const release = claim(project, run);
  if (!release) return false;
  try {
    onBegun?.(run);
    const context = contextOf(project, run, obedient(project, run, execution));
    await runStages(context, stagesOf(context));
    conclude(project, run);
  } catch (thrown) {
    if (!(thrown instanceof Stopped)) {
      recordInterruption(project, run, thrown);
      throw thrown;
    }
    project
      .transaction(() => setStatus(project, run, requestOf(project, run) ?? "paused"))
      .immediate();
  } finally {
    release();
  }
  return true;
}

/** An execution that stores its progress, and stops when any process asks for it. */
function obedient(project: Project, run: number, execution: Execution): Execution {
  const asked = new AbortController();
  const forecast = forecaster();
  let stored = { done: -1, time: -Infinity };
  const storing: Execution = {
    threads: execution.threads ?? coresOf(project),
    signal: AbortSignal.any([asked.signal, ...(execution.signal ? [execution.signal] : [])]),
    onProgress(done) {
      // Saving may take a while, and a `resume` in that time must know that there is a pause to undo.
      if (execution.signal?.aborted && !asked.signal.aborted) pause(project, run);
      if (requestOf(project, run)) asked.abort();
      const [secondsLeft, time] = [forecast(done), performance.now()];
      const isNews = done - stored.done > 0.001;
      if (time - stored.time > PROGRESS_MILLISECONDS[isNews ? "least" : "most"]) {
        setProgress(project, run, done, secondsLeft);
        stored = { done, time };
      }
      execution.onProgress?.(done);
    },
  };
  // A resumed run may go back, and then leap over stored work, which says nothing of its pace.
  return withoutFalls(storing, getRun(project, run).done);
}

function pause(project: Project, run: number): void {
  const ask = project.transaction(() => {
    if (!hasEnded(getRun(project, run))) request(project, run, "paused");
  });
  ask.immediate();
}

function recordInterruption(project: Project, run: number, thrown: unknown): void {
  try {
    setStatus(project, run, "interrupted", problemsIn(inUsersTerms(thrown, project.name))[0]);
  } catch {
    // A full disk cannot take the reason either. The run reads as interrupted once its lock has gone.
  }
}
