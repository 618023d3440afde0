/** A stored run, in pieces small enough to send for a panel of any size. */

import { sum } from "../../common/moments.ts";
import { fail, type Problem } from "../../common/problem.ts";
import type { Analysis, Estimated } from "../../input/analysis/analysis.ts";
import { isSpread } from "../../input/analysis/pools.ts";
import { nameOfScale } from "../../input/language/domain.ts";
import type { SourceText } from "../../input/language/model.ts";
import {
  combineReplicates,
  type Loglik,
  replicatesOfUnit,
  type WithPrior,
} from "../../methods/likelihood/replicates.ts";
import { derivedAt } from "../../methods/parameters/derived.ts";
import { layoutOf, valuesInUnit } from "../../methods/parameters/layout.ts";
import {
  findBest,
  getNumbers,
  listEstimates,
  rank,
  type StoredEstimate,
} from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { listRestarts, listStarts, type Restart, tracesAfter } from "../../project/results.ts";
import { getAnalysis, getRun } from "../../project/runs.ts";
import type { FitSettings } from "../../runs/fit/settings.ts";
import { commonSettings } from "../../runs/kind.ts";
import { judgeRun } from "../../runs/stored.ts";

const TRACES_AT_ONCE = 2000;

/** Stands for the run's combined estimate, wherever a start's number is asked for. */
const COMBINED = 0;

export interface Column {
  name: string;
  label?: string;
  isShared: boolean;
  /** Absent for a median, a spread or a derived value, which have no role of their own to change. */
  role?: Estimated["role"];
}

export interface RankedStart extends WithPrior {
  start: number;
  se: number | null;
  /** Why it failed, or what its evaluation warned of. */
  problems: Problem[];
  kind?: StoredEstimate["kind"];
  /** The last time that it was dropped. */
  restart?: Restart;
}

export interface RunDetail {
  /** The estimated parameters. Every list of values is in this order. */
  columns: Column[];
  /** The derived values that are reported as estimates are. */
  derived: Column[];
  units: string[];
  observed: string[];
  /** The best first. */
  starts: RankedStart[];
  /** It is numbered 0. */
  combined?: RankedStart;
  /** The unit that the model's rates are per, where the times were dates. */
  timeUnit?: string;
  doubts: Problem[];
  verdict: string | null;
  settled: boolean;
  settings: FitSettings;
  model: SourceText;
  failure: Problem | null;
}

/** One start's estimate in one unit, with that unit's log-likelihood. */
export interface UnitEstimate extends Loglik {
  start: number;
  unit: string;
  values: number[];
}

export interface TracePage {
  points: { start: number; iteration: number; loglik: number; values: number[] }[];
  /** Where to ask from next time. */
  cursor: number;
  hasMore: boolean;
}

export function describeRun(project: Project, run: number): RunDetail {
  const analysis = getAnalysis(project, run);
  const { model, panel, settings } = analysis;
  const { columns, units } = layoutOf(analysis);
  const estimates = estimatesOf(project, run);
  const restarts = new Map(listRestarts(project, run).map((restart) => [restart.start, restart]));
  const dropped = new Set(
    listEstimates(project, run, "start").flatMap(({ start, kind }) =>
      kind === "dropped" ? [start] : [],
    ),
  );
  const describe = (start: number, failure: Problem | null): RankedStart => {
    const { loglik = null, log_prior, se = null, problems = [], kind } = estimates.get(start) ?? {};
    return {
      start,
      loglik,
      log_prior,
      se,
      problems: failure ? [failure] : problems,
      kind: dropped.has(start) ? "dropped" : kind,
      restart: restarts.get(start),
    };
  };
  const starts = listStarts(project, run).map(({ start, failure }) => describe(start, failure));
  const best = findBest(project, run, settings.search.iterations);
  const { warnings, verdict, isSettled = false } = judgeRun(project, run);
  return {
    columns: columns.map((one) => ({
      name: one.name,
      label: labelOf(one, columns) ?? model.parameters.find(({ name }) => name === one.name)?.label,
      isShared: one.role === "shared",
      role: one.pool ? undefined : one.role,
    })),
    derived: derivedColumns(analysis, best && getNumbers(project, run, best).point),
    units,
    observed: panel.columns,
    starts: rank(starts),
    combined: estimates.has(COMBINED) ? describe(COMBINED, null) : undefined,
    doubts: warnings,
    verdict,
    settled: isSettled,
    timeUnit: panel.calendar?.unit,
    settings: { ...settings, parameters: commonSettings(settings).parameters },
    model: model.source,
    failure: getRun(project, run).failure,
  };
}

/** Of a median or a spread. */
function labelOf(parameter: Estimated, columns: Estimated[]): string | undefined {
  const pooled = columns.find(({ name }) => name === parameter.pool);
  if (!pooled) return undefined;
  if (!isSpread(parameter)) return "Value of the typical unit";
  const scale = nameOfScale(pooled.domain);
  return `Standard deviation among units${scale && `, on the ${scale} scale`}`;
}

function derivedColumns(analysis: Analysis, point?: Float64Array): Column[] {
  return Array.from(
    Map.groupBy(point ? derivedAt(analysis, point) : [], ({ name }) => name),
    ([name, [{ unit }]]) => ({
      name,
      label: analysis.model.derived.find((one) => one.name === name)?.label,
      isShared: unit === undefined,
    }),
  );
}

/** By start. Those that failed are left out. */
function estimatesOf(project: Project, run: number): Map<number, StoredEstimate> {
  const { iterations } = getRun(project, run).settings.search;
  const all = [...listEstimates(project, run, "run"), ...listEstimates(project, run, "start")];
  return new Map(
    all
      .filter(({ iteration, loglik }) => iteration === iterations && loglik !== null)
      .map((estimate) => [estimate.purpose === "run" ? COMBINED : estimate.start, estimate]),
  );
}

/** By default, the best. */
export function pointOf(project: Project, run: number, start?: number): Float64Array {
  const estimate =
    (start === undefined
      ? findBest(project, run, getRun(project, run).settings.search.iterations)
      : estimatesOf(project, run).get(start)) ??
    fail(
      "no-estimate",
      `${start === undefined ? "Run" : `Start ${start} of run`} ${run} has no estimate.`,
      {},
      "It has failed or has yet to finish. Choose another from the project's runs.",
    );
  return getNumbers(project, run, estimate).point;
}

/** For one start in every unit, or for every start in one unit. Starts with no estimate are left out. */
export function listUnitEstimates(
  project: Project,
  run: number,
  only: { start?: number; unit?: string },
): UnitEstimate[] {
  const layout = layoutOf(getAnalysis(project, run));
  return [...estimatesOf(project, run)].flatMap(([start, estimate]) => {
    if (start !== (only.start ?? start)) return [];
    const { point, replicates } = getNumbers(project, run, estimate);
    return layout.units.flatMap((unit, u) => {
      if (unit !== (only.unit ?? unit)) return [];
      const own = replicatesOfUnit(replicates, layout.units.length, u);
      return [{ start, unit, values: valuesInUnit(layout, point, u), ...combineReplicates(own) }];
    });
  });
}

/** The panel's log-likelihood under perturbation, and the swarm's means in `unit`. */
export function pageTraces(project: Project, run: number, unit: string, cursor: number): TracePage {
  const analysis = getAnalysis(project, run);
  const layout = layoutOf(analysis);
  const u = layout.units.indexOf(unit);
  if (u < 0) fail("unknown-unit", `Run ${run} has no unit \`${unit}\`.`);
  const page: TracePage = { points: [], cursor, hasMore: false };
  for (const trace of tracesAfter(
    project,
    run,
    analysis.settings.search.iterations,
    cursor,
    TRACES_AT_ONCE,
  )) {
    const { start, iteration, unitLogliks, means } = trace;
    page.points.push({
      start,
      iteration,
      loglik: sum(unitLogliks),
      values: valuesInUnit(layout, means, u),
    });
    page.cursor = trace.cursor;
  }
  return { ...page, hasMore: page.points.length === TRACES_AT_ONCE };
}
