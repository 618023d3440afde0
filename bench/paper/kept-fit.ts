/** What a profile and the variants take from the 20 towns' fit. It is kept, so that they need not wait for its hours. */

import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { sum } from "../../src-main/common/moments.ts";
import type { Analysis } from "../../src-main/input/analysis/analysis.ts";
import { findBest, insertEstimate } from "../../src-main/project/estimates.ts";
import { findNote, saveNote } from "../../src-main/project/notes.ts";
import type { Project } from "../../src-main/project/open.ts";
import { setStatus } from "../../src-main/project/queue.ts";
import { addSeconds, getRun } from "../../src-main/project/runs.ts";
import { LAST } from "../../src-main/runs/fit/climbed.ts";
import { planFit } from "../../src-main/runs/fit/plans.ts";
import { type Scored, takeFrom } from "../../src-main/runs/profile/given.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";

const FILE = path.join(import.meta.dirname, "measles-fit.json");

const NOTES = [
  ["climb", LAST],
  ["errors", "best"],
  ["axes", "measured"],
] as const;

interface Kept extends Scored {
  seconds: number | null;
  notes: unknown[];
}

export function keepFit(project: Project, run: number): void {
  const { seconds, settings } = getRun(project, run);
  const best = findBest(project, run, settings.search.iterations);
  if (!best) throw new Error("The fit has no estimate.");
  const notes = NOTES.map(([topic, name]) => findNote(project, run, topic, name));
  const kept: Kept = { ...takeFrom(project, run, best).best, seconds, notes };
  const rounded = (_: string, value: unknown): unknown =>
    typeof value === "number" ? Number(value.toPrecision(7)) : value;
  writeFileSync(FILE, `${JSON.stringify(kept, rounded)}\n`);
}

/** As a finished run with no starts. Gives its number. */
export function restoreFit(project: Project, analysis: Analysis): number {
  const { point, logliks, se, seconds, notes } = JSON.parse(readFileSync(FILE, "utf8")) as Kept;
  const plan = planFit(analysis);
  const [run, { iterations }] = [enqueue(project, plan), plan.analysis.settings.search];
  const key = { purpose: "run", start: 1, iteration: iterations, kind: "combined" } as const;
  const units = logliks.map((loglik) => ({ loglik, se: null, replicates: [loglik] }));
  const outcome = { loglik: sum(logliks), se, units, warnings: [] };
  insertEstimate(project, run, key, Float64Array.from(point), outcome);
  NOTES.forEach(([topic, name], place) => saveNote(project, run, topic, name, notes[place]));
  addSeconds(project, run, "kept", seconds ?? 0, true);
  setStatus(project, run, "finished");
  return run;
}
