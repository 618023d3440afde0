/** Points that have been evaluated. */

import type { LikelihoodOutcome } from "../methods/likelihood/likelihood.ts";
import { penalized, type WithPrior } from "../methods/likelihood/replicates.ts";
import type { Problem } from "../common/problem.ts";
import { fromBlob, toBlob } from "./blobs.ts";
import type { Project } from "./open.ts";

export interface EstimateKey {
  /** A `trial` serves only to choose. The others are reported: for a `start`, or as the `run`'s own. */
  purpose: "trial" | "start" | "run";
  start: number;
  iteration: number;
  kind: "final" | "averaged" | "refined" | "combined" | "given" | "climbed" | "dropped";
}

export interface StoredEstimate extends EstimateKey, WithPrior {
  /** Null if the evaluation failed, and then `problems` has the reason. */
  loglik: number | null;
  se: number | null;
  problems: Problem[];
}

export interface EstimateNumbers {
  /** On the natural scale. */
  point: Float64Array;
  /** Unit by unit, each replicate's log-likelihood. It is empty if the evaluation failed. */
  replicates: Float64Array;
}

export function insertEstimate(
  project: Project,
  run: number,
  key: EstimateKey,
  point: Float64Array,
  outcome: LikelihoodOutcome,
  logPrior?: number,
): void {
  const result =
    "failure" in outcome
      ? { loglik: null, se: null, replicates: null, problems: JSON.stringify([outcome.failure]) }
      : {
          loglik: outcome.loglik,
          se: outcome.se,
          replicates: toBlob(Float64Array.from(outcome.units.flatMap((unit) => unit.replicates))),
          problems: JSON.stringify(outcome.warnings),
        };
  const insert = project.prepare(`
    INSERT INTO estimates (run, purpose, start, iteration, kind, loglik, log_prior, se, problems, point, replicates)
    VALUES (@run, @purpose, @start, @iteration, @kind, @loglik, @logPrior, @se, @problems, @point, @replicates)`);
  insert.run({ ...key, run, point: toBlob(point), logPrior: logPrior ?? null, ...result });
}

export function listEstimates(
  project: Project,
  run: number,
  purpose: EstimateKey["purpose"],
): StoredEstimate[] {
  const select = project.prepare<
    [number, string],
    Omit<StoredEstimate, "problems" | "log_prior"> & { problems: string; log_prior: number | null }
  >(`
    SELECT purpose, start, iteration, kind, loglik, log_prior, se, problems FROM estimates
    WHERE run = ? AND purpose = ? ORDER BY start, iteration, kind`);
  return select.all(run, purpose).map(({ log_prior, ...row }) => ({
    ...row,
    ...(log_prior !== null && { log_prior }),
    problems: JSON.parse(row.problems) as Problem[],
  }));
}

export function deleteEstimates(
  project: Project,
  run: number,
  purpose: EstimateKey["purpose"],
): void {
  project.prepare("DELETE FROM estimates WHERE run = ? AND purpose = ?").run(run, purpose);
}

export function getNumbers(
  project: Project,
  run: number,
  { purpose, start, iteration, kind }: EstimateKey,
): EstimateNumbers {
  const select = project.prepare<unknown[], { point: Buffer; replicates: Buffer | null }>(`
    SELECT point, replicates FROM estimates
    WHERE run = ? AND purpose = ? AND start = ? AND iteration = ? AND kind = ?`);
  const row = select.get(run, purpose, start, iteration, kind);
  if (!row) throw new Error(`Run ${run} has lost the ${kind} estimate of start ${start}.`);
  return { point: fromBlob(row.point), replicates: fromBlob(row.replicates ?? Buffer.alloc(0)) };
}

/** The starts that have an estimate after the last of `iterations`, the best first. */
export function rankStarts(project: Project, run: number, iterations: number): StoredEstimate[] {
  return rank(
    listEstimates(project, run, "start").filter(
      ({ iteration, loglik }) => iteration === iterations && loglik !== null,
    ),
  );
}

/** The run's own estimate, or if it has none, its best start's. */
export function findBest(
  project: Project,
  run: number,
  iterations: number,
): StoredEstimate | undefined {
  return (
    listEstimates(project, run, "run").find(({ loglik }) => loglik !== null) ??
    rankStarts(project, run, iterations).at(0)
  );
}

/** The highest first, with any priors counted, and those with no log-likelihood last. */
export function rank<Entry extends WithPrior>(entries: Entry[]): Entry[] {
  const loglikOf = (entry: Entry): number => penalized(entry).loglik ?? -Number.MAX_VALUE;
  return entries.toSorted((a, b) => loglikOf(b) - loglikOf(a));
}

const COLUMNS =
  "purpose, start, iteration, kind, loglik, log_prior, se, problems, point, replicates";

/** With the failures of the starts that have none. */
export function copyEstimates(project: Project, from: number, to: number): void {
  const failures = `UPDATE starts SET failure = old.failure FROM starts AS old
    WHERE starts.run = ? AND old.run = ? AND old.start = starts.start`;
  project.prepare(failures).run(to, from);
  copyOfPurposes(project, from, to, ["trial", "start", "run"]);
}

export function copyOfPurposes(
  project: Project,
  from: number,
  to: number,
  purposes: EstimateKey["purpose"][],
): void {
  const copy = project.prepare(
    `INSERT INTO estimates (run, ${COLUMNS}) SELECT ?, ${COLUMNS} FROM estimates WHERE run = ? AND purpose = ?`,
  );
  for (const purpose of purposes) copy.run(to, from, purpose);
}

/** A start that went no further is reported by its last trial. */
export function reportTrial(
  project: Project,
  run: number,
  { start, iteration, kind }: EstimateKey,
  last: number,
): void {
  const insert = project.prepare(`
    INSERT OR IGNORE INTO estimates (run, ${COLUMNS})
    SELECT run, 'start', start, @last, 'dropped', loglik, log_prior, se, problems, point, replicates FROM estimates
    WHERE run = @run AND purpose = 'trial' AND start = @start AND iteration = @iteration AND kind = @kind`);
  insert.run({ run, start, iteration, kind, last });
}
