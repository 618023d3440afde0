import { existsSync, readFileSync } from "node:fs";
import { freemem, totalmem } from "node:os";
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { fail } from "../common/problem.ts";

export const BYTES_PER_NUMBER = 8;

/** A system finds this much by swapping, however busy it is. */
const SURELY_FREE = 1e9;

/** Chromium's allocator ends the process when it is asked for 2 GiB at once. */
const LARGEST_IN_ELECTRON = 2.1e9;

const WORTH_COLLECTING = 50e6;

/** Two copies of the particles' columns and weights, and their ancestors. */
export function filterBytes(columns: number, particles: number): number {
  return particles * BYTES_PER_NUMBER * (2 * (columns + 1) + 1);
}

/**
 * Running out of memory ends a process without a word, so work that cannot fit is refused first. `largest` is
 * the most that it needs in one piece.
 */
export function requireMemory(bytes: number, whatToLower: string, largest = bytes / 2): void {
  // A container or a cluster's job may be allowed less than the computer has.
  const whole = Math.min(totalmem(), process.constrainedMemory() || Infinity, addressSpaceLeft());
  // macOS counts as taken what it would give up at once.
  const free = process.platform === "darwin" ? whole : Math.max(freemem(), SURELY_FREE);
  const needs = `This needs about ${Math.ceil(bytes / 1e9).toLocaleString("en")} GB of memory`;
  const refuse = (message: string, alternative = ""): never =>
    fail("too-large", message, {}, `Use fewer ${whatToLower}${alternative}.`);
  if (bytes > whole) refuse(`${needs}, which is more than Panelfit can have here.`);
  if (bytes > free) refuse(`${needs}, which is more than is free.`, ", or close other programs");
  if (process.versions.electron && largest > LARGEST_IN_ELECTRON) {
    refuse(
      `${needs}, in larger pieces than the desktop app can have.`,
      ", or use the command line",
    );
  }
}

/** Reading a large table leaves garbage, which would otherwise stay beside the swarms for as long as the engine works. */
export function releaseGarbage(): void {
  if (getHeapStatistics().used_heap_size < WORTH_COLLECTING) return;
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc") as NonNullable<typeof globalThis.gc>;
  collect({ type: "major", flavor: "last-resort" });
}

/** Under `ulimit -v`, which some clusters set on their login nodes. */
function addressSpaceLeft(): number {
  if (process.platform !== "linux" || !existsSync("/proc/self/limits")) return Infinity;
  const numberAfter = (file: string, label: RegExp): number =>
    Number(label.exec(readFileSync(`/proc/self/${file}`, "utf8"))?.[1] ?? NaN);
  const limit = numberAfter("limits", /Max address space\s+(\d+)/);
  return Number.isNaN(limit)
    ? Infinity
    : limit - 1024 * (numberAfter("status", /VmSize:\s+(\d+)/) || 0);
}
