/** The log-likelihood as an objective: by particle filters, or exactly for a model with no random draws. */

import { hash } from "node:crypto";
import { sum } from "../../common/moments.ts";
import { type Execution, runJob } from "../../engine/execution.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { isObservedAt, usualInterval } from "../../input/data/panel.ts";
import { isDeterministic } from "../../input/language/traits.ts";
import { layoutOf } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";
import { BATCH_WORK, stepsByUnit } from "../work.ts";
import { distancesOf } from "./frame.ts";
import { afterQuestion, appraised, chooseGuides, UNAPPRAISED, wideningOf } from "./guidance.ts";
import { carryOver, widened } from "./halves.ts";
import type { Objective, Question } from "./objective.ts";
import { byFilters, exactly, type Task } from "./sources.ts";

/** Gives what was stored under the key, or else computes and stores it. */
export type Remember = <Value>(key: string, compute: () => Promise<Value>) => Promise<Value>;

/** Those that a question gets, and the particle-steps that they take. */
type Filters = Pick<Task, "ownGuides"> & { work: number };

type Planned<Answer> = Question<Answer> & Filters;

/**
 * What is built on an objective is a function of its answers alone. So work that was cut short is simply begun
 * again, and is given the answers that `remember` has kept. `planned` says about how many particle-steps it
 * is yet to be asked for, and `onProgress` is told those done.
 */
export function likelihoodObjective(
  analysis: Analysis,
  { stream, planned }: { stream: number[]; planned: () => number },
  remember: Remember,
  execution: Execution,
): Objective {
  const { model, panel, settings } = analysis;
  const [isExact, steps, layout] = [
    isDeterministic(model),
    stepsByUnit(analysis),
    layoutOf(analysis),
  ];
  const source = isExact ? exactly(analysis) : byFilters(analysis);
  const outlooks = steps.map(() => UNAPPRAISED);
  let [spent, asked] = [0, 0];

  function plan(unit: number, distances: number[], particles: number): Filters {
    const { ownGuides, work = source.particlesFor(distances.length, particles) } =
      chooseGuides(outlooks[unit], distances, particles) ?? {};
    return { ownGuides, work: steps[unit] * work };
  }

  /** The engine reads its panel anew for each job, so it is given only the questions' units, and they are renumbered. */
  function inOwnUnits<Some extends { unit: number }, Value>(
    topic: string,
    questions: Some[],
    requestOf: (placed: Some[]) => object,
    run: (json: string, request: string) => Promise<Value>,
  ): Promise<Value> {
    const units = questions.map(({ unit }) => unit);
    const request = JSON.stringify(requestOf(questions.map((one, unit) => ({ ...one, unit }))));
    const { json, jsonOf } = source.compiled;
    return remember(hash("sha256", topic + request + String(units)), () =>
      run(units.length === steps.length ? json : jsonOf(units.map((u) => panel.units[u])), request),
    );
  }

  /** In the units that have had enough work since they were last appraised. */
  async function appraise(questions: Question<unknown>[]): Promise<void> {
    const { siteOf } = source;
    const due = questions.filter(({ unit }) => outlooks[unit].spent >= outlooks[unit].due);
    if (!siteOf || due.length === 0) return;
    const each = (planned() + spent) / sum(questions.map(({ unit }) => steps[unit]));
    const found = await inOwnUnits(
      "appraisal",
      due,
      (placed) => ({
        seed: settings.seed,
        particles: TUNING.guide.ofPlanned * each,
        sites: placed.map((one) => siteOf(one, [...stream, asked, 0, 0])),
      }),
      async (json, request) =>
        (
          await runJob({ ...execution, onProgress: undefined }, (job) =>
            job.appraise(json, request),
          )
        ).result,
    );
    for (const [place, { unit }] of due.entries()) {
      outlooks[unit] = appraised(outlooks[unit], found[place], each);
      spent += steps[unit] * (found[place]?.learning ?? 0);
    }
  }

  async function askBatch<Answer>(topic: string, batch: Planned<Answer>[]): Promise<Answer[]> {
    const work = sum(batch.map((one) => one.work));
    const onProgress = (done: number): void => execution.onProgress?.(spent + done * work);
    const requestOf = (placed: Planned<Answer>[]): object =>
      source.requestOf(placed, [...stream, asked]);
    const answers = await inOwnUnits(topic, batch, requestOf, async (json, request) => {
      const { result } = await runJob({ ...execution, onProgress }, (job) =>
        job[source.job](json, request),
      );
      let place = 0;
      return batch.map((one) => {
        const next = (): Float64Array =>
          result.subarray(place, (place += panel.units[one.unit].times.length));
        const read = one.points.map(() => source.read(next, one));
        const [parts, conditionals] = [0, 1].map((kind) => read.map((both) => both[kind]));
        if (!one.ownGuides) return { answer: one.answer(parts, conditionals) };
        const ratios = carryOver(parts);
        const times = wideningOf(afterQuestion(outlooks[one.unit], 0, ratios));
        return {
          answer: one.answer(
            parts.map((own) => widened(own, times)),
            conditionals,
          ),
          ratios,
        };
      });
    });
    for (const [place, { unit, work: own }] of batch.entries()) {
      outlooks[unit] = afterQuestion(
        outlooks[unit],
        own / steps[unit],
        answers[place].ratios ?? [],
      );
    }
    spent += work;
    return answers.map(({ answer }) => answer);
  }

  return {
    layout,
    isExact,
    observations: panel.units.map(
      (unit) => unit.times.filter((_, n) => isObservedAt(unit, n)).length,
    ),
    timeStep: model.step?.length ?? usualInterval(panel.units.slice(0, 1)) ?? 1,
    costOf: (unit, points, particles) => plan(unit, Array<number>(points).fill(0), particles).work,
    spent: () => spent,
    async ask<Answer>(topic: string, questions: Question<Answer>[]) {
      asked++;
      await appraise(questions);
      const all = questions.map((one) => ({
        ...one,
        ...plan(
          one.unit,
          isExact ? one.points.map(() => 0) : distancesOf(layout, one.points),
          one.particles,
        ),
      }));
      let answers: Answer[] = [];
      for (let first = 0; first < all.length;) {
        let [end, work] = [first, 0];
        while (end < all.length && work < BATCH_WORK) work += all[end++].work;
        answers = answers.concat(await askBatch(topic, all.slice(first, end)));
        first = end;
      }
      return answers;
    },
  };
}
