/** How the filter fares at a run's estimate, by unit and time. */

import { LRUCache } from "lru-cache";
import type { Analysis } from "../analysis/analysis.ts";
import { isObservedAt } from "../data/panel.ts";
import { type Calendar, dateOf } from "../data/time.ts";
import type { Execution } from "../engine/execution.ts";
import { countDistinct, diagnose, type Filtered } from "../inference/diagnose.ts";
import type { Problem } from "../problems/problem.ts";
import type { Project } from "../project/open.ts";
import { getAnalysis, getRun } from "../project/runs.ts";
import { pointOf } from "./results.ts";

const MOST_LISTED = 15;

export interface Misfit {
  unit: string;
  time: number;
  date: string | null;
  /** One for each observed column. */
  observed: (number | null)[];
  loglik: number;
  ess: number;
}

export type FilteredUnit = Filtered & { unit: string; times: number[]; is_observed: boolean[] };

export interface FilterCheck {
  particles: number;
  states: string[];
  calendar?: Calendar;
  units: FilteredUnit[];
  /** Over the whole panel, the lowest conditional log-likelihood first. */
  worst: Misfit[];
  /** For the units in which the filter failed. */
  problems: Problem[];
}

/** The app asks for one unit at a time. */
const checks = new LRUCache<string, FilterCheck>({ max: 2 });

/** By default, at the best estimate. */
export async function checkFilter(
  project: Project,
  run: number,
  start?: number,
  execution: Execution = {},
): Promise<FilterCheck> {
  const point = pointOf(project, run, start);
  const key = JSON.stringify([project.name, getRun(project, run).created, run, [...point]]);
  const check = checks.get(key) ?? (await runFilter(getAnalysis(project, run), point, execution));
  checks.set(key, check);
  return check;
}

async function runFilter(
  analysis: Analysis,
  point: Float64Array,
  execution: Execution,
): Promise<FilterCheck> {
  const { model, panel, settings } = analysis;
  const outcomes = await diagnose(analysis, point, execution);
  const lowest = (misfits: Misfit[]): Misfit[] =>
    misfits.sort((a, b) => a.loglik - b.loglik).slice(0, MOST_LISTED);
  const worst = outcomes.flatMap((outcome, u) => {
    if ("failure" in outcome) return [];
    const { name: unit, times, observations } = panel.units[u];
    const rows = times.map((time, n) => ({
      unit,
      time,
      date: null,
      observed: observations.map((column) => column[n]),
      loglik: outcome.loglik[n],
      ess: outcome.ess[n],
    }));
    return lowest(rows.filter((_, n) => isObservedAt(panel.units[u], n)));
  });
  return {
    particles: settings.evaluate.particles,
    states: model.states.map(({ name }) => name),
    calendar: panel.calendar,
    units: outcomes.flatMap((outcome, u) => {
      if ("failure" in outcome) return [];
      const { name: unit, times } = panel.units[u];
      const observed = times.map((_, n) => isObservedAt(panel.units[u], n));
      return [{ unit, times, is_observed: observed, ...outcome }];
    }),
    worst: lowest(worst).map((misfit) => ({
      ...misfit,
      date: dateOf(misfit.time, panel.calendar),
    })),
    problems: outcomes.flatMap((outcome) =>
      "failure" in outcome ? [{ ...outcome.failure, severity: "warning" as const }] : [],
    ),
  };
}

export interface Depletion {
  particles: number;
  /** For each unit in the order of the pass. Both are empty where no parameter is specific. */
  mpif: number[];
  pif: number[];
}

export async function checkDepletion(
  project: Project,
  run: number,
  start?: number,
  execution: Execution = {},
): Promise<Depletion> {
  const [analysis, point] = [getAnalysis(project, run), pointOf(project, run, start)];
  return {
    particles: analysis.settings.search.particles,
    mpif: await countDistinct(analysis, point, "mpif", execution),
    pif: await countDistinct(analysis, point, "pif", execution),
  };
}
