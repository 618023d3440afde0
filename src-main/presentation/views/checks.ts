/** How the filter fares at a run's estimate, by unit and time. */

import { LRUCache } from "lru-cache";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { isObservedAt } from "../../input/data/panel.ts";
import type { Calendar } from "../../input/data/time.ts";
import { type Execution, withinProgress } from "../../engine/execution.ts";
import {
  countDistinct,
  diagnose,
  type Filtered,
  filteredNames,
  particlesToDiagnose,
} from "../../methods/likelihood/diagnose.ts";
import type { Problem } from "../../common/problem.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, getRun } from "../../project/runs.ts";
import { type Misfit, misfitsIn, mostSurprising, rankUnits, type UnitMisfit } from "./misfits.ts";
import { pointOf } from "./results.ts";

export type FilteredUnit = Filtered & { unit: string; times: number[]; is_observed: boolean[] };

export interface FilterCheck {
  particles: number;
  /** With the derived values that change, and the totals of arrays. */
  states: string[];
  /** For each of those, the members that it is of. */
  members: (string | null)[];
  calendar?: Calendar;
  units: FilteredUnit[];
  /** Over the whole panel, the most surprising first. */
  worst: Misfit[];
  worst_units: UnitMisfit[];
  /** For the units in which the filter failed. */
  problems: Problem[];
}

/** The app asks for one unit at a time. */
const checks = new LRUCache<string, FilterCheck>({ max: 2 });

function keyOf(project: Project, run: number, point: Float64Array): string {
  return JSON.stringify([project.name, getRun(project, run).created, run, [...point]]);
}

/** One that has been made already. */
export function findCheck(project: Project, run: number, start?: number): FilterCheck | undefined {
  return checks.get(keyOf(project, run, pointOf(project, run, start)));
}

/** By default, at the best estimate. */
export async function checkFilter(
  project: Project,
  run: number,
  start?: number,
  execution: Execution = {},
): Promise<FilterCheck> {
  const point = pointOf(project, run, start);
  const key = keyOf(project, run, point);
  const check = checks.get(key) ?? (await runFilter(getAnalysis(project, run), point, execution));
  checks.set(key, check);
  return check;
}

async function runFilter(
  analysis: Analysis,
  point: Float64Array,
  execution: Execution,
): Promise<FilterCheck> {
  const { panel } = analysis;
  const { calendar } = panel;
  const states = filteredNames(analysis);
  const elements = new Map(
    analysis.model.arrays.flatMap((array) =>
      array.elements.map(({ name, members }) => [name, members]),
    ),
  );
  const units: FilteredUnit[] = [];
  const worst: Misfit[] = [];
  const tails: [string, number[]][] = [];
  const problems: Problem[] = [];
  for (const [u, outcome] of (await diagnose(analysis, point, execution)).entries()) {
    if ("failure" in outcome) {
      problems.push({ ...outcome.failure, severity: "warning" });
      continue;
    }
    const [{ name: unit, times }, { foreseen, ...filtered }] = [panel.units[u], outcome];
    const is_observed = times.map((_, n) => isObservedAt(panel.units[u], n));
    units.push({ unit, times, is_observed, ...filtered });
    worst.push(...misfitsIn(panel, panel.units[u], filtered, foreseen));
    tails.push([unit, foreseen.map(({ tail }) => tail)]);
  }
  return {
    particles: particlesToDiagnose(analysis),
    states,
    members: states.map((name) => elements.get(name)?.join(", ") ?? null),
    calendar,
    units,
    worst: mostSurprising(worst),
    worst_units: rankUnits(tails),
    problems,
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
    mpif: await countDistinct(analysis, point, "mpif", withinProgress(execution, 0, 0.5)),
    pif: await countDistinct(analysis, point, "pif", withinProgress(execution, 0.5, 1)),
  };
}
