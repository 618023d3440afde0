/** The app's worker processes: one for each project that has runs to do. */

import { type ChildProcess, fork } from "node:child_process";
import path from "node:path";
import { error, type Problem } from "../../common/problem.ts";
import { withProject } from "../../project/open.ts";
import { setStatus } from "../../project/queue.ts";
import { getRun } from "../../project/runs.ts";
import type { FromWorker, WorkerEvents } from "./messages.ts";

const WORKER = path.join(import.meta.dirname, `worker${path.extname(import.meta.filename)}`);

interface Worker {
  child: ChildProcess;
  ended: Promise<void>;
  /** It may already have found the queue empty, so another must look when it has gone. */
  isWokenAgain: boolean;
}

export class Workers {
  /** Stops the filters that requests run in this process, which would hold up closing. */
  readonly requests = new AbortController();
  private readonly events: WorkerEvents;
  private readonly workers = new Map<string, Worker>();
  /** Kept here, since a project on a full disk cannot take them. */
  private readonly failures = new Map<string, Problem[]>();
  private isClosing = false;

  constructor(events: WorkerEvents = {}) {
    this.events = events;
  }

  stateOf(file: string): { hasWorker: boolean; problems: Problem[] } {
    return { hasWorker: this.workers.has(file), problems: this.failures.get(file) ?? [] };
  }

  /** Sees to it that the project's queued runs get done. */
  wake(file: string): void {
    if (this.isClosing) return;
    const running = this.workers.get(file);
    if (running) {
      running.isWokenAgain = true;
      return;
    }
    this.failures.delete(file);
    const child = fork(WORKER, [file], {
      detached: true,
      stdio: ["ignore", "ignore", "ignore", "ipc"],
      execArgv: [],
      env: { ...process.env, ELECTRON_RUN_AS_NODE: "1" },
    });
    const ended = this.watch(file, child).then((shouldGoOn) => {
      this.workers.delete(file);
      if (shouldGoOn || worker.isWokenAgain) this.wake(file);
      this.events.onSearching?.(this.workers.size > 0);
    });
    const worker: Worker = { child, ended, isWokenAgain: false };
    this.workers.set(file, worker);
    this.events.onSearching?.(true);
  }

  /** Pauses the runs in hand, and waits until they have saved. */
  async close(): Promise<void> {
    this.isClosing = true;
    const workers = [...this.workers.values()];
    for (const { child } of workers) child.send("pause", () => undefined);
    await Promise.all(workers.map(({ ended }) => ended));
  }

  /** Until it has gone. Gives true if one run brought it down, and the rest deserve their turn. */
  private async watch(file: string, child: ChildProcess): Promise<boolean> {
    let run: number | undefined;
    const report = (problems: Problem[]): void => {
      this.failures.set(file, problems);
      const title = `Work on ${path.parse(file).name} has stopped`;
      this.events.onEnding?.({ title, text: problems[0].message });
    };
    child.on("message", (message: FromWorker) => {
      run = message.kind === "begun" ? message.run : undefined;
      if (message.kind === "failed") report(message.problems);
      if (message.kind === "left" && message.ending) this.events.onEnding?.(message.ending);
    });
    const cause = await new Promise<string | number | null>((resolve) => {
      child.on("close", (code, signal) => resolve(signal ?? code));
      child.on("error", ({ message }) => resolve(message));
    });
    if (cause === 0 || (this.isClosing && run === undefined)) return false;

    const message = `The process that does the searching ended unexpectedly (${String(cause)}).`;
    const suggestion =
      "What it had saved is safe. If memory ran short, use fewer cores, and resume.";
    const crash = error("worker-ended", message, {}, suggestion);
    report([crash]);
    return run !== undefined && (await blame(file, run, crash));
  }
}

function blame(file: string, run: number, crash: Problem): Promise<boolean> {
  const record = withProject(file, "write", (project) => {
    const note = project.transaction(() => {
      if (getRun(project, run).status === "interrupted") {
        setStatus(project, run, "interrupted", crash);
      }
    });
    note.immediate();
    return true;
  });
  return record.catch(() => false);
}
