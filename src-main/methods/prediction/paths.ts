/** Whole paths that set out from each unit's states, one unit at a time, so that memory holds no more than that. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { tracesOf } from "../../input/analysis/derived.ts";
import type { UnitValues } from "../../input/analysis/values.ts";
import { compile } from "../../engine/compile/compile.ts";
import { type Plan, SCENARIO } from "../../engine/compile/plan.ts";
import { type Execution, runJob } from "../../engine/execution.ts";
import { BYTES_PER_NUMBER, requireMemory } from "../../engine/memory.ts";
import { bindValues } from "../parameters/bind.ts";
import type { Shown } from "../simulation/shown.ts";
import { withoutGaps } from "../simulation/simulate.ts";
import { isDeterministic } from "../../input/language/traits.ts";
import { type Problem, ProblemError, warning } from "../../common/problem.ts";
import { listNames } from "../../common/wording.ts";
import { sum } from "../../common/moments.ts";
import { type Unit, usualInterval } from "../../input/data/panel.ts";
import type { Grid } from "./grid.ts";
import { addTo } from "./summary.ts";

export interface Sizes {
  paths: number;
  /** Of the parameters. Each has a filter of its own. */
  draws: number;
  particles: number;
}

export interface Departure {
  /** The paths have the unit's times after this one, up to `last`. */
  after: number;
  last: number;
  isSmoothed: boolean;
  /** Scenarios by their number, where 0 changes nothing, and when each begins. */
  branches: [scenario: number, from: number][];
}

/** To the unit's times in so many periods after the end of the period `origin`, if it has any before and after. */
export function departureAt(
  unit: Unit,
  origin: number,
  { horizonOf }: Grid,
  horizon: number,
): Departure | undefined {
  const interval = usualInterval([unit]);
  const [after, last] = [origin, origin + horizon].map((limit) =>
    unit.times.findLastIndex((time) => horizonOf(time, interval) <= limit),
  );
  return after >= 0 && last > after
    ? { after, last, isSmoothed: false, branches: [[0, 0]] }
    : undefined;
}

export interface Paths {
  /** Each path's value of a series at the unit's nth time. Undefined between a column's batches. */
  at: (departure: number, branch: number, n: number, series: Shown) => Float64Array | undefined;
  /** For each departure, how many different states its paths may set out from. */
  distinct: number[];
  /** The share of the draws in which some observation was impossible. */
  impossible: number;
}

export type Projector = (
  u: number,
  filtered: number,
  departures: Departure[],
  execution: Execution,
) => Promise<Paths>;

export function requirePaths(analysis: Analysis, departures: Departure[], paths: number): void {
  const width = analysis.panel.columns.length + tracesOf(analysis).length;
  const rows = sum(departures.map(({ after, last, branches }) => (last - after) * branches.length));
  requireMemory(3 * rows * width * paths * BYTES_PER_NUMBER, "paths, periods or scenarios");
}

/** The analysis's units have all the times that the paths need. */
export function projectorOf(
  analysis: Analysis,
  draws: UnitValues[],
  sizes: Sizes,
  changes?: Plan["changes"],
): Projector {
  const { model, panel, settings } = analysis;
  const { jsonOf, explain, inputsAt } = bindValues(analysis, draws[0], (plan) => {
    const bindings = new Map(plan.bindings);
    const first = [...bindings.values()].filter(({ kind }) => kind === "input").length;
    [SCENARIO.number, SCENARIO.from].forEach((name, index) =>
      bindings.set(name, { kind: "input", index: first + index }),
    );
    return compile({ ...plan, bindings, changes });
  });
  const inputs = draws.map(inputsAt);
  const paths = Math.ceil(sizes.paths / draws.length);
  const width = panel.columns.length + tracesOf(analysis).length;
  const particles = isDeterministic(model) ? 1 : sizes.particles;
  return async (u, filtered, departures, execution) => {
    const [unit, drawn] = [panel.units[u], withoutGaps(model, panel.units[u])];
    const lengths = departures.map(({ after, last }) => (last - after) * width * paths);
    const firsts = departures.map(
      (_, index) =>
        1 +
        departures.length +
        sum(departures.slice(0, index).map(({ branches }, d) => branches.length * lengths[d])),
    );
    requirePaths(analysis, departures, paths * draws.length);
    const request = {
      seed: settings.seed,
      particles,
      paths,
      filtered,
      departures,
      draws: inputs.map((own) => [...own[u], 0, 0]),
    };
    const { result } = await runJob(execution, (job) =>
      job.project(jsonOf([unit, drawn]), JSON.stringify(request)),
    );
    if ("fault" in result) throw new ProblemError([explain(result.fault)]);
    return {
      at(departure, branch, n, { places, isObserved }) {
        if (isObserved && places.some((place) => drawn.observations[place][n] === null)) {
          return undefined;
        }
        const row =
          firsts[departure] +
          branch * lengths[departure] +
          (n - departures[departure].after - 1) * width * paths;
        const values = new Float64Array(paths * draws.length);
        for (const [draw, own] of result.value.entries()) {
          for (const place of places) {
            addTo(
              values.subarray(draw * paths, (draw + 1) * paths),
              own.subarray(row + place * paths),
            );
          }
        }
        return values;
      },
      distinct: departures.map((_, index) => sum(result.value.map((own) => own[1 + index]))),
      impossible: result.value.filter((own) => own[0] > 0).length / draws.length,
    };
  };
}

/** `shares` are by unit. */
export function warnOfImpossible(shares: Map<string, number>): Problem[] {
  const units = [...shares].flatMap(([unit, share]) => (share > 0 ? [unit] : []));
  if (units.length === 0) return [];
  const worst = Math.max(...units.map((unit) => shares.get(unit) ?? 0));
  const which = worst < 1 ? ` under up to ${Math.ceil(100 * worst)}% of the parameter draws` : "";
  const message = `In ${listNames(units)}, no particle explained some observation${which}, and it was passed over.`;
  return [
    warning(
      "impossible-observation",
      message,
      {},
      "Use more particles, and look at the filter's checks.",
    ),
  ];
}
