import type { Execution } from "../../engine/execution.ts";
import type { Prospects } from "../../runs/stored.ts";
import type { EngineFlags } from "./options.ts";
import { ProgressBar } from "./progress.ts";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Runs work under a progress bar. Ctrl-C stops it, as does closing the terminal. */
export async function execute<Result>(
  label: string,
  { threads, instructionSet }: EngineFlags,
  work: (execution: Execution) => Promise<Result>,
  prospects?: () => Prospects,
): Promise<Result> {
  const bar = new ProgressBar(label, process.stderr);
  const controller = new AbortController();
  const stop = (): void => controller.abort();
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  try {
    const onProgress = (done: number): void => bar.update(done, prospects?.());
    return await work({ threads, instructionSet, signal: controller.signal, onProgress });
  } finally {
    bar.clear();
    // Once stopping, keep listening: one Ctrl-C can arrive twice, the second time by way of the launcher.
    if (!controller.signal.aborted) for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
}

/** It keeps listening afterwards, so that a second Ctrl-C does not cut short the tidying up. */
export function untilStopped(): Promise<unknown> {
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) process.on(signal, resolve);
  });
}
