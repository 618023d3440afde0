import type { Analysis } from "../../input/analysis/analysis.ts";
import { tracesOf } from "../../input/analysis/derived.ts";
import type { UnitValues } from "../../input/analysis/values.ts";
import type { Unit } from "../../input/data/panel.ts";
import { type Execution, runJob } from "../../engine/execution.ts";
import { BYTES_PER_NUMBER, requireMemory } from "../../engine/memory.ts";
import type { Prepared } from "../../engine/prepare.ts";
import type { Model } from "../../input/language/model.ts";
import { ProblemError } from "../../common/problem.ts";
import { sum } from "../../common/moments.ts";
import { bindValues, type Bound } from "../parameters/bind.ts";

export interface SimulatedRow {
  unit: string;
  /** Counts from 1. */
  replicate: number;
  time: number;
  /** The observed columns, then the states and derived values. NaN is a column between its batches, or a derived value that has none. */
  values: Float64Array;
}

/** For each unit, its rows' values one after another, and how many make a row. */
export interface Simulations {
  units: Float64Array[];
  width: number;
  replicates: number;
}

/** The program's inputs in each unit, or for each replicate a point on the estimation scale. */
type Request = { seed: number; replicates: number } & (
  { inputs: number[][] } | { points: number[][] }
);

/** For each unit, what a program emits and then its states, row after row. */
async function runRequest(
  { json, explain }: Prepared,
  request: Request,
  execution: Execution,
): Promise<Float64Array[]> {
  const { result } = await runJob(execution, (job) => job.simulate(json, JSON.stringify(request)));
  if ("fault" in result) throw new ProblemError([explain(result.fault)]);
  return result.value;
}

export function runSimulation(
  bound: Bound,
  values: UnitValues,
  { seed, replicates }: { seed: number; replicates: number },
  execution: Execution,
): Promise<Float64Array[]> {
  return runRequest(bound, { seed, replicates, inputs: bound.inputsAt(values) }, execution);
}

export function batchedColumns({ observed, states }: Model): boolean[] {
  return observed.map(({ name }) => states.some(({ resetBy }) => resetBy?.includes(name)));
}

/** The engine draws only what is observed. A simulation has no gaps, but for those that divide counts into batches. */
export function withoutGaps(model: Model, unit: Unit): Unit {
  const batched = batchedColumns(model);
  const observations = unit.observations.map((column, index) =>
    batched[index] && column.some((value) => value !== null) ? column : column.map(() => 0),
  );
  return { ...unit, observations };
}

interface Simulator<Compiled> {
  width: number;
  compiled: Compiled;
  run: (request: Request, execution: Execution) => Promise<Float64Array[]>;
}

/** Compiled once by `bind`, for so many replicates in all. */
export function simulatorOf<Compiled extends Prepared>(
  analysis: Analysis,
  held: number,
  bind: (gapless: Analysis) => Compiled,
): Simulator<Compiled> {
  const { model, panel } = analysis;
  const width = model.observed.length + tracesOf(analysis).length;
  const cells = held * width * sum(panel.units.map(({ times }) => times.length));
  requireMemory(2 * cells * BYTES_PER_NUMBER, "replicates or units");
  const batched = batchedColumns(model);
  const units = panel.units.map((unit) => withoutGaps(model, unit));
  const compiled = bind({ ...analysis, panel: { ...panel, units } });
  const run = async (request: Request, execution: Execution): Promise<Float64Array[]> => {
    const simulated = await runRequest(compiled, request, execution);
    for (const [u, { observations, times }] of units.entries()) {
      for (const [index, column] of observations.entries()) {
        const { isUndrawn } = model.observed[index];
        if (!isUndrawn && !batched[index]) continue;
        for (let row = 0; row < request.replicates * times.length; row++) {
          if (isUndrawn || column[row % times.length] === null) {
            simulated[u][row * width + index] = NaN;
          }
        }
      }
    }
    return simulated;
  };
  return { width, compiled, run };
}

/** Simulates each unit at its own times. Its rows go by replicate, then time. */
export async function simulateUnits(
  analysis: Analysis,
  values: UnitValues,
  replicates: number,
  execution: Execution,
): Promise<Simulations> {
  const { width, compiled, run } = simulatorOf(analysis, replicates, (gapless) =>
    bindValues(gapless, values),
  );
  const { seed } = analysis.settings;
  const units = await run({ seed, replicates, inputs: compiled.inputsAt(values) }, execution);
  return { units, width, replicates };
}

/** The same, a row at a time. */
export async function simulate(
  analysis: Analysis,
  values: UnitValues,
  replicates: number,
  execution: Execution,
): Promise<Iterable<SimulatedRow>> {
  return rowsOf(analysis, await simulateUnits(analysis, values, replicates, execution));
}

export function rowsOf(
  analysis: Analysis,
  { units, width, replicates }: Simulations,
): Iterable<SimulatedRow> {
  return {
    *[Symbol.iterator]() {
      for (const [u, { name, times }] of analysis.panel.units.entries()) {
        for (let row = 0; row < replicates * times.length; row++) {
          const replicate = Math.floor(row / times.length) + 1;
          yield {
            unit: name,
            replicate,
            time: times[row % times.length],
            values: units[u].subarray(row * width, (row + 1) * width),
          };
        }
      }
    },
  };
}
