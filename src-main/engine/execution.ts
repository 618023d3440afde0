import { availableParallelism } from "node:os";
import { fail } from "../common/problem.ts";
import { listNames } from "../common/wording.ts";
import { type Job, loadAddon, type Timed } from "./addon.ts";

const POLL_MILLISECONDS = 100;

/** How to run work. Of these, only the instruction set bears on the results. */
export interface Execution {
  threads?: number;
  instructionSet?: string;
  signal?: AbortSignal;
  /** Told from time to time what share of the work is done, from 0 to 1. */
  onProgress?: (done: number) => void;
}

export class Stopped extends Error {
  constructor() {
    super("Stopped.");
  }
}

export function threadsOf({ threads }: Execution): number {
  return threads ?? availableParallelism();
}

export function instructionSetOf({ instructionSet }: Execution): string {
  const available = loadAddon().instructionSets();
  if (instructionSet === undefined || available.includes(instructionSet)) {
    return instructionSet ?? available[0];
  }
  const message = `This processor does not have the instruction set \`${instructionSet}\`.`;
  return fail(
    "instruction-set",
    message,
    {},
    `Give \`--instruction-set\` as ${listNames(available, "or")}.`,
  );
}

/** The same execution, for the stage of some work that takes it from `from` to `to` done. */
export function withinProgress(execution: Execution, from: number, to: number): Execution {
  return { ...execution, onProgress: (done) => execution.onProgress?.(from + done * (to - from)) };
}

/** The same execution, whose share done never falls, and is at least `most`. */
export function withoutFalls(execution: Execution, most = 0): Execution {
  return {
    ...execution,
    onProgress: (done) => execution.onProgress?.((most = Math.max(most, done))),
  };
}

/** Runs a job to its end. `poll` is called as it goes, and once after it has ended or been stopped. */
export async function runJob<Result>(
  execution: Execution,
  begin: (job: Job) => Promise<Timed<Result> | null>,
  poll?: (job: Job) => void,
): Promise<Timed<Result>> {
  const { signal, onProgress } = execution;
  const job = new (loadAddon().Job)(threadsOf(execution), instructionSetOf(execution));
  const stop = (): void => {
    job.stop();
  };
  const report = (): void => {
    poll?.(job);
    onProgress?.(job.progress());
  };
  const { promise: failedReport, reject } = Promise.withResolvers<never>();
  const timer = setInterval(() => void Promise.try(report).catch(reject), POLL_MILLISECONDS);
  signal?.addEventListener("abort", stop);
  if (signal?.aborted) stop();
  try {
    const finished = await Promise.race([begin(job), failedReport]);
    report();
    if (!finished || signal?.aborted) throw new Stopped();
    return finished;
  } finally {
    job.abandon();
    clearInterval(timer);
    signal?.removeEventListener("abort", stop);
  }
}
