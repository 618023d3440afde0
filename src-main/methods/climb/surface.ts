/** The log-likelihood as a climb sees it: unit by unit, through filters, with the work counted. */

import { hash } from "node:crypto";
import { type Analysis, heldValue } from "../../input/analysis/analysis.ts";
import { intervalsOf } from "../../input/data/panel.ts";
import { type Execution, runJob } from "../../engine/execution.ts";
import { bindValues } from "../parameters/bind.ts";
import { type Layout, layoutOf, pointLength, toUnitValues } from "../parameters/layout.ts";
import { observedState } from "../likelihood/likelihood.ts";
import { toNaturalColumns } from "../parameters/scales.ts";
import { BATCH_WORK, stepsByUnit } from "../work.ts";
import { isDeterministic } from "../../input/language/traits.ts";
import { sum } from "../../common/moments.ts";
import { median } from "../../common/quantile.ts";

/** Every value is filtered twice, with independent random numbers. Their difference measures the noise. */
export type Halves = [Float64Array, Float64Array];

/** What the engine gives where no particle explains an observation. */
const IMPOSSIBLE = -700;

/**
 * Where only one half explains an observation, the two together have half its likelihood. Their mean is made
 * that, since one chance failure would otherwise outweigh all of a panel's slopes.
 */
function pooled(first: Float64Array, second: Float64Array): Halves {
  const mended = (own: Float64Array, other: Float64Array): Float64Array =>
    own.map((value, n) =>
      value === IMPOSSIBLE && other[n] > IMPOSSIBLE ? other[n] - 2 * Math.LN2 : value,
    );
  return [mended(first, second), mended(second, first)];
}

/** Filters in one unit. Those of one half share their random numbers, so that their differences are less noisy. */
export interface Question<Answer> {
  unit: number;
  particles: number;
  /** Each has the layout's columns, on the estimation scale. */
  points: number[][];
  /** From each point's conditional log-likelihoods, to finite numbers in plain JSON. */
  answer: (logliks: Halves[]) => Answer;
}

/** Gives what was stored under the key, or else computes and stores it. */
export type Remember = <Value>(key: string, compute: () => Promise<Value>) => Promise<Value>;

export interface Surface {
  layout: Layout;
  /** What a particle costs in each unit. */
  steps: number[];
  /** How long a stair of an event's time is. */
  stair: number;
  /** A column that it answers for at one value, whatever it is asked, in one unit or in all. */
  held?: { column: number; unit?: number };
  /** In particle-steps. */
  spent: () => number;
  /** `topic` names the form of the answers. */
  ask: <Answer>(topic: string, questions: Question<Answer>[]) => Promise<Answer[]>;
}

/**
 * A climb is a function of its answers alone. So one that was cut short is simply begun again, and is
 * given the answers that `remember` has kept. `onProgress` is told the work done, in particle-steps.
 */
export function surfaceOf(
  analysis: Analysis,
  stream: number[],
  remember: Remember,
  execution: Execution,
): Surface {
  const { panel, settings } = analysis;
  const layout = layoutOf(analysis);
  const steps = stepsByUnit(analysis);
  const example = new Float64Array(pointLength(layout)).fill(0.5);
  const { json, jsonOf, inputs } = bindValues(analysis, toUnitValues(layout, example));
  const readers = inputs.map((parameter) => {
    const column = layout.columns.findIndex(({ name }) => name === parameter.name);
    return (values: number[]) => heldValue(parameter) ?? values[column];
  });
  const inputsAt = (point: number[]): number[] => {
    const values = toNaturalColumns(settings, layout.columns, point);
    return readers.map((read) => read(values));
  };
  const order = observedState(analysis.model);
  const workOf = ({ unit, particles, points }: Question<unknown>): number =>
    2 * points.length * particles * steps[unit];
  // Work is counted as asked for all the same, so that a climb takes the same course with any model.
  const isExact = isDeterministic(analysis.model);
  let [spent, asked] = [0, 0];

  async function askBatch<Answer>(topic: string, batch: Question<Answer>[]): Promise<Answer[]> {
    // The engine reads its panel anew each time, which on a large one takes as long as the filters.
    const units = [...new Set(batch.map(({ unit }) => unit))];
    const isPart = 4 * units.length < panel.units.length;
    const places = new Map(units.map((unit, place) => [unit, isPart ? place : unit]));
    const filters = batch.flatMap(({ unit, particles, points }) =>
      points.map(inputsAt).flatMap((values) =>
        (isExact ? [0] : [0, 1]).map((half) => ({
          unit: places.get(unit),
          particles: isExact ? 1 : particles,
          inputs: values,
          stream: [...stream, asked, half],
        })),
      ),
    );
    const request = JSON.stringify({ seed: settings.seed, order, filters });
    const work = sum(batch.map(workOf));
    const onProgress = (done: number): void => execution.onProgress?.(spent + done * work);
    const answers = await remember(hash("sha256", topic + request + String(units)), async () => {
      const model = isPart ? jsonOf(units.map((unit) => panel.units[unit])) : json;
      const { result } = await runJob({ ...execution, onProgress }, (job) =>
        job.conditionals(model, request),
      );
      let place = 0;
      const next = (unit: number): Float64Array =>
        result.subarray(place, (place += panel.units[unit].times.length));
      const halves = (unit: number, first = next(unit)): Halves =>
        isExact ? [first, first] : pooled(first, next(unit));
      return batch.map(({ unit, points, answer }) => answer(points.map(() => halves(unit))));
    });
    spent += work;
    return answers;
  }

  return {
    layout,
    steps,
    stair: analysis.model.step?.length ?? median(intervalsOf(panel.units[0].times)) ?? 1,
    spent: () => spent,
    async ask<Answer>(topic: string, questions: Question<Answer>[]) {
      asked++;
      let answers: Answer[] = [];
      for (let first = 0; first < questions.length;) {
        let [end, work] = [first, 0];
        while (end < questions.length && work < BATCH_WORK) work += workOf(questions[end++]);
        answers = answers.concat(await askBatch(topic, questions.slice(first, end)));
        first = end;
      }
      return answers;
    },
  };
}
