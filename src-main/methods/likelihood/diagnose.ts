/** How the filter and the search fare at one estimate. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { tracesOf } from "../../input/analysis/derived.ts";
import type { SearchSettings } from "../../input/analysis/schema.ts";
import type { Reports } from "../../engine/addon.ts";
import { type Execution, runJob } from "../../engine/execution.ts";
import { columnsOf } from "../../engine/reports.ts";
import type { Derived } from "../../input/language/model.ts";
import { nameOnly } from "../../input/language/syntax.ts";
import { type Problem, ProblemError } from "../../common/problem.ts";
import { bindValues } from "../parameters/bind.ts";
import { layoutOf, placeIn, toUnitValues } from "../parameters/layout.ts";
import { checkEvaluation } from "./likelihood.ts";
import { search, startAt } from "../search/search.ts";

export const STATE_PROBABILITIES = [0.05, 0.25, 0.5, 0.75, 0.95];

/** Each has a number for each of the unit's times. */
export interface Filtered {
  /** Given the observations before it. */
  loglik: number[];
  ess: number[];
  /** How many of the first particles still have descendants. */
  lineages: number[];
  /** For each of `filteredNames`, and each of `STATE_PROBABILITIES`. */
  states: number[][][];
}

/** One observation, against what the model expected from the data before it. */
export interface Foreseen {
  n: number;
  column: number;
  /** Twice the chance of one as far out on its side. It is at least 2 over the particles. */
  tail: number;
  /** The 2.5%, 50% and 97.5% points. */
  expected: number[];
}

/** The numbers that the engine gives for each column. */
const OF_COLUMN = 5;

/** A total's quantiles cannot be had from its members', so each array of states gets a derived one. */
export function withTotals(analysis: Analysis): Analysis {
  const { model } = analysis;
  const totals = model.arrays
    .filter(({ role }) => role === "state")
    .map(({ name, elements }): Derived => {
      const args = elements.map((element) => nameOnly(element.name));
      return { name, value: { kind: "builtin", name: "sum", args, span: args[0].span } };
    });
  return { ...analysis, model: { ...model, derived: [...model.derived, ...totals] } };
}

/** The states, the derived values that change, and the arrays' totals. */
export function filteredNames(analysis: Analysis): string[] {
  return tracesOf(withTotals(analysis));
}

/** The evaluation's, or as many as it takes to tell how far out an observation is. */
export function particlesToDiagnose({ settings }: Analysis): number {
  return Math.max(settings.evaluate.particles, 2000);
}

/** One filter in each unit. */
export async function diagnose(
  analysis: Analysis,
  point: Float64Array,
  execution: Execution,
): Promise<((Filtered & { foreseen: Foreseen[] }) | { failure: Problem })[]> {
  checkEvaluation(analysis, 1, execution);
  const { model, panel, settings } = analysis;
  const traces = filteredNames(analysis);
  const values = toUnitValues(layoutOf(analysis), point);
  const { json, explain, inputsAt } = bindValues(withTotals(analysis), values);
  const request = {
    seed: settings.seed,
    particles: particlesToDiagnose(analysis),
    probabilities: STATE_PROBABILITIES,
    inputs: inputsAt(values),
  };
  const { result } = await runJob(execution, (job) => job.diagnose(json, JSON.stringify(request)));
  const count = STATE_PROBABILITIES.length;
  const first = 3 + count * traces.length;
  const width = first + OF_COLUMN * panel.columns.length;
  return result.map((outcome, u) => {
    if ("fault" in outcome) return { failure: explain(outcome.fault) };
    const column = (index: number): number[] =>
      panel.units[u].times.map((_, n) => outcome.value[n * width + index]);
    const states = traces.map((_, state) =>
      STATE_PROBABILITIES.map((_, index) => column(3 + count * state + index)),
    );
    const foreseen = panel.units[u].observations.flatMap((values, index) =>
      values.flatMap((value, n) => {
        if (value === null || model.observed[index].isUndrawn) return [];
        const at = n * width + first + OF_COLUMN * index;
        const [atMost, atLeast, ...expected] = outcome.value.subarray(at, at + OF_COLUMN);
        const tail = (2 * (Math.min(atMost, atLeast) + 1)) / (request.particles + 1);
        return [{ n, column: index, tail: Math.min(tail, 1), expected }];
      }),
    );
    return { loglik: column(0), ess: column(1), lineages: column(2), states, foreseen };
  });
}

/** After one pass from the point, how many distinct values each unit's first specific parameter has left. */
export async function countDistinct(
  analysis: Analysis,
  point: Float64Array,
  method: SearchSettings["method"],
  execution: Execution,
): Promise<number[]> {
  const settings = { ...analysis.settings, search: { ...analysis.settings.search, method } };
  const layout = layoutOf(analysis);
  if (layout.specific.length === 0) return [];
  const distinct: number[] = [];
  const onReports = ({ checkpoints }: Reports): void => {
    for (const checkpoint of checkpoints) {
      for (const column of columnsOf(checkpoint, settings.search.particles)) {
        distinct.push(new Set(column).size);
      }
    }
  };
  const { result } = await search(
    { ...analysis, settings },
    [startAt(layout, 1, point)],
    {
      lastIteration: 1,
      saveEvery: Number.MAX_VALUE,
      onReports,
    },
    execution,
  );
  if (result[0]) throw new ProblemError([result[0]]);
  const column =
    layout.shared.length +
    Math.max(
      layout.specific.findIndex(({ isInitial, walk }) => !isInitial && walk > 0),
      0,
    );
  return layout.units.map((_, u) => distinct[placeIn(layout, column, u)]);
}
