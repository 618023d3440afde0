/** Runs as the command line's JSON gives them. Every field is public, so the names must stay. */

import type { Problem } from "../../common/problem.ts";
import type { Settings } from "../../input/analysis/analysis.ts";
import type { Loglik, WithPrior } from "../../methods/likelihood/replicates.ts";
import { layoutOf, type NamedPoint, namePoint } from "../../methods/parameters/layout.ts";
import {
  findBest,
  getNumbers,
  listEstimates,
  type StoredEstimate,
} from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { listRestarts, listStarts, type Restart } from "../../project/results.ts";
import { getAnalysis, getRun, listRuns, type Run, type RunStatus } from "../../project/runs.ts";
import type { Uncertainty } from "../errors/report.ts";

export interface Estimate extends Loglik, NamedPoint, Pick<WithPrior, "log_prior"> {
  start: number;
  status: "finished";
  kind: StoredEstimate["kind"];
  /** The start's own, at each iteration that was evaluated. */
  evaluations: Pick<StoredEstimate, "iteration" | "loglik" | "se" | "problems">[];
  /** The brief evaluations that the start's estimates were chosen by. */
  trials: Pick<StoredEstimate, "kind" | "loglik" | "se">[];
  restarts: Omit<Restart, "start">[];
  /** What this estimate's evaluation warned of. */
  problems: Problem[];
}

export interface NoEstimate {
  start: number;
  /** A start is `dropped` if the search left it where the data were not yet possible. */
  status: "failed" | "dropped" | "unfinished";
  loglik: null;
  se: null;
  failure: Problem | null;
}

export interface RunSummary extends Pick<WithPrior, "log_prior"> {
  id: number;
  kind: string;
  status: RunStatus;
  title: string;
  name: string;
  note: string;
  created: string;
  ended: string | null;
  version: string;
  instruction_set: string;
  seed: number;
  method: string;
  algorithm: string;
  /** Of the best estimate. */
  loglik: number | null;
  se: number | null;
}

export interface RunReport<Own extends Settings = Settings>
  extends Omit<RunSummary, "id">, Uncertainty {
  run: number;
  best: Estimate | null;
  starts: (Estimate | NoEstimate)[];
  /** Of the whole run, and of its search alone. */
  seconds: number | null;
  search_seconds: number | null;
  settings: Own;
  /** The warnings of its judgement. */
  doubts: Problem[];
  /** On convergence, for a fit that has an estimate. */
  verdict: string | null;
  /** Whether there is evidence that the estimate is at the top of the highest peak. */
  settled: boolean;
  failure: Problem | null;
}

/** Whether a run's estimate can be relied on. */
export interface Judgement {
  warnings: Problem[];
  /** In a sentence. */
  verdict: string | null;
  isSettled?: boolean;
}

export interface Printout {
  problems: Problem[];
  /** What the JSON has beyond the run's report. */
  fields?: object;
  paragraphs: string[];
}

export function summariseRuns(project: Project): RunSummary[] {
  return listRuns(project).map((run) => summarise(project, run));
}

export function reportEstimates(
  project: Project,
  id: number,
  judgement: Judgement,
  uncertainty: Uncertainty,
): RunReport {
  const run = getRun(project, id);
  const { iterations } = run.settings.search;
  const layout = layoutOf(getAnalysis(project, id));
  const byStart = <Entry extends { start: number }>(
    entries: Entry[],
  ): ((start: number) => Entry[]) => {
    const groups = Map.groupBy(entries, ({ start }) => start);
    return (start) => groups.get(start) ?? [];
  };
  const evaluationsOf = byStart(listEstimates(project, id, "start"));
  const trialsOf = byStart(listEstimates(project, id, "trial"));
  const restartsOf = byStart(listRestarts(project, id));
  const describe = (estimate?: StoredEstimate): Estimate | null => {
    if (!estimate || estimate.loglik === null) return null;
    const { start, loglik, log_prior, se, kind, problems } = estimate;
    return {
      start,
      status: "finished",
      loglik,
      log_prior,
      se,
      ...namePoint(layout, getNumbers(project, id, estimate).point),
      kind,
      evaluations: evaluationsOf(start).map(({ iteration, loglik, se, problems }) => ({
        iteration,
        loglik,
        se,
        problems,
      })),
      trials: trialsOf(start).map(({ kind, loglik, se }) => ({ kind, loglik, se })),
      restarts: restartsOf(start).map(({ iteration, leader }) => ({ iteration, leader })),
      problems,
    };
  };
  const starts = listStarts(project, id).map(
    ({ start, failure }): Estimate | NoEstimate =>
      describe(evaluationsOf(start).find(({ iteration }) => iteration === iterations)) ?? {
        start,
        status: failure
          ? "failed"
          : evaluationsOf(start).some(({ kind }) => kind === "dropped")
            ? "dropped"
            : "unfinished",
        loglik: null,
        se: null,
        failure,
      },
  );
  const { id: runId, ...summary } = summarise(project, run);
  const best = describe(findBest(project, id, iterations));
  return {
    run: runId,
    ...summary,
    best,
    ...uncertainty,
    starts,
    seconds: run.seconds,
    search_seconds: run.searchSeconds,
    settings: run.settings,
    doubts: judgement.warnings,
    verdict: judgement.verdict,
    settled: judgement.isSettled ?? false,
    failure: run.failure,
  };
}

export function summarise(
  project: Project,
  { id, kind, status, created, ended, version, instructionSet, settings, name, note }: Run,
): RunSummary {
  const { title, seed, search } = settings;
  const { loglik = null, log_prior, se = null } = findBest(project, id, search.iterations) ?? {};
  return {
    id,
    kind,
    status,
    title,
    name,
    note,
    created,
    ended,
    version,
    instruction_set: instructionSet,
    seed,
    method: search.method,
    algorithm: search.algorithm,
    loglik,
    log_prior,
    se,
  };
}
