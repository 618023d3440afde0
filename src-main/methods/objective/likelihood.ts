/** The log-likelihood as an objective: by particle filters, or exactly for a model with no random draws. */

import { hash } from "node:crypto";
import { sum } from "../../common/moments.ts";
import { median } from "../../common/quantile.ts";
import { TILE } from "../../engine/addon.ts";
import { type Execution, runJob } from "../../engine/execution.ts";
import type { Prepared } from "../../engine/prepare.ts";
import { type Analysis, heldValue } from "../../input/analysis/analysis.ts";
import { intervalsOf } from "../../input/data/panel.ts";
import { isDeterministic } from "../../input/language/traits.ts";
import { observedState } from "../likelihood/likelihood.ts";
import { bindSwarm, bindValues } from "../parameters/bind.ts";
import { layoutOf, pointLength, toUnitValues } from "../parameters/layout.ts";
import { toNaturalColumns } from "../parameters/scales.ts";
import { BATCH_WORK, stepsByUnit } from "../work.ts";
import { withoutBias } from "./halves.ts";
import type { Halves, Objective, Question } from "./objective.ts";

/** Gives what was stored under the key, or else computes and stores it. */
export type Remember = <Value>(key: string, compute: () => Promise<Value>) => Promise<Value>;

/** One of the engine's two ways to give each observation's conditional log-likelihood. */
interface Source {
  compiled: Prepared;
  job: "exact" | "conditionals";
  particlesFor: (points: number, particles: number) => number;
  requestOf: (questions: Omit<Question<never>, "answer">[], stream: number[]) => object;
  halvesOf: (next: () => Float64Array) => Halves;
}

/** The points fill the vector lanes that particles would. */
function exactly(analysis: Analysis): Source {
  return {
    compiled: bindSwarm(analysis, layoutOf(analysis)),
    job: "exact",
    particlesFor: (points) => TILE * Math.ceil(points / TILE),
    requestOf: (questions) => ({ tasks: questions.map(({ unit, points }) => ({ unit, points })) }),
    halvesOf: (next, only = next()) => [only, only],
  };
}

function byFilters(analysis: Analysis): Source {
  const [{ settings }, layout] = [analysis, layoutOf(analysis)];
  const example = new Float64Array(pointLength(layout)).fill(0.5);
  const compiled = bindValues(analysis, toUnitValues(layout, example));
  const readers = compiled.inputs.map((parameter) => {
    const column = layout.columns.findIndex(({ name }) => name === parameter.name);
    return (values: number[]) => heldValue(parameter) ?? values[column];
  });
  const order = observedState(analysis.model);
  return {
    compiled,
    job: "conditionals",
    particlesFor: (points, particles) => 2 * points * particles,
    requestOf: (questions, stream) => ({
      seed: settings.seed,
      order,
      filters: questions.flatMap(({ unit, particles, points }) =>
        points.flatMap((point) => {
          const values = toNaturalColumns(settings, layout.columns, point);
          const inputs = readers.map((read) => read(values));
          return [0, 1].map((half) => ({ unit, particles, inputs, stream: [...stream, half] }));
        }),
      ),
    }),
    halvesOf: (next) => withoutBias([next(), next()]),
  };
}

/**
 * What is built on an objective is a function of its answers alone. So work that was cut short is simply begun
 * again, and is given the answers that `remember` has kept. `onProgress` is told the particle-steps done.
 */
export function likelihoodObjective(
  analysis: Analysis,
  stream: number[],
  remember: Remember,
  execution: Execution,
): Objective {
  const { model, panel } = analysis;
  const [isExact, steps] = [isDeterministic(model), stepsByUnit(analysis)];
  const source = isExact ? exactly(analysis) : byFilters(analysis);
  const costOf: Objective["costOf"] = (unit, points, particles) =>
    steps[unit] * source.particlesFor(points, particles);
  const workOf = ({ unit, points, particles }: Question<unknown>): number =>
    costOf(unit, points.length, particles);
  let [spent, asked] = [0, 0];

  async function askBatch<Answer>(topic: string, batch: Question<Answer>[]): Promise<Answer[]> {
    // The engine reads its panel anew for each job, so it is given only these units.
    const placed = batch.map((question, unit) => ({ ...question, unit }));
    const units = batch.map(({ unit }) => panel.units[unit]);
    const request = JSON.stringify(source.requestOf(placed, [...stream, asked]));
    const work = sum(batch.map(workOf));
    const onProgress = (done: number): void => execution.onProgress?.(spent + done * work);
    const key = hash("sha256", topic + request + String(batch.map(({ unit }) => unit)));
    const answers = await remember(key, async () => {
      const { json, jsonOf } = source.compiled;
      const { result } = await runJob({ ...execution, onProgress }, (job) =>
        job[source.job](units.length === panel.units.length ? json : jsonOf(units), request),
      );
      let place = 0;
      return batch.map(({ points, answer }, u) => {
        const next = (): Float64Array => result.subarray(place, (place += units[u].times.length));
        return answer(points.map(() => source.halvesOf(next)));
      });
    });
    spent += work;
    return answers;
  }

  return {
    layout: layoutOf(analysis),
    isExact,
    timeStep: model.step?.length ?? median(intervalsOf(panel.units[0].times)) ?? 1,
    costOf,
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
