/** What a run will take, from a brief trial of the real model on part of the real data. */

import { sum } from "../../common/moments.ts";
import type { Problem } from "../../common/problem.ts";
import type { Trace } from "../../engine/addon.ts";
import { type Execution, threadsOf } from "../../engine/execution.ts";
import { type Analysis, isEstimated, type Parameter } from "../../input/analysis/analysis.ts";
import type { Panel } from "../../input/data/panel.ts";
import { isDeterministic } from "../../input/language/traits.ts";
import { estimateLikelihoods, evaluationBytes } from "../../methods/likelihood/likelihood.ts";
import { layoutOf, toUnitValues } from "../../methods/parameters/layout.ts";
import { drawStart } from "../../methods/parameters/starts.ts";
import { search, searchBytes, startAt } from "../../methods/search/search.ts";
import { stepsOf } from "../../methods/work.ts";
import type { Plan } from "../kind.ts";
import { evaluationWork } from "../stages/evaluate.ts";
import type { Stage } from "../stages/stage.ts";

const TRIAL = { units: 24, particles: 1000, seconds: 0.3 };

/** Of the way through each start range. */
const CALM_SHARES = [0.5, 0.1, 0.01, 0.9];

/** Seconds of the clock for each particle and step of one filter, with the threads all at work. */
export type Pace = { search: number; evaluation: number; threads: number } | { failure: Problem };

export interface Cost {
  /** Null if the trial failed. */
  seconds: number | null;
  /** Of the particles, which is what the settings govern. */
  bytes: number;
}

export function concurrentStarts({ settings }: Analysis, execution: Execution): number {
  return Math.min(settings.search.starts, threadsOf(execution));
}

/** Values at which the model fails say nothing of its pace, so calmer ones are tried in their place. */
export async function measurePace(
  analysis: Analysis,
  execution: Execution,
  seconds?: number,
): Promise<Pace> {
  const first = await tryFromStarts(analysis, execution, seconds);
  for (const share of "failure" in first ? CALM_SHARES : []) {
    const parameters = analysis.settings.parameters.map((one): Parameter => {
      if (!isEstimated(one)) return one;
      const value = one.start[0] + share * (one.start[1] - one.start[0]);
      return { ...one, start: one.simplex ? one.start : [value, value], walk: one.walk * 1e-6 };
    });
    const pace = await tryFromStarts(
      { ...analysis, settings: { ...analysis.settings, parameters } },
      execution,
      seconds,
    );
    if (!("failure" in pace)) return pace;
  }
  return first;
}

export async function tryFromStarts(
  analysis: Analysis,
  execution: Execution,
  wanted = 0,
): Promise<Pace> {
  const enough = Math.max(wanted, TRIAL.seconds);
  const longest = analysis.panel.units.reduce((most, { times }) => Math.max(most, times.length), 0);
  // The trial grows until it is long enough to time.
  for (let size = 2; ;) {
    const iterations = Math.ceil(size / longest);
    const trial = trialOf(analysis, size, iterations, execution);
    const layout = layoutOf(trial);
    const starts = Array.from({ length: concurrentStarts(analysis, execution) }, (_, index) =>
      startAt(layout, index + 1, drawStart(trial.settings, layout, index + 1)),
    );
    let last: Trace | undefined;
    const { result, seconds } = await search(
      trial,
      starts,
      { onReports: ({ traces }) => (last = traces.at(-1)) },
      execution,
    );
    const failures = result.filter((failure) => failure !== undefined);
    if (!last || failures.length === starts.length) return { failure: failures[0] };
    if (seconds < enough / 2) {
      size = Math.ceil(size * Math.min(enough / seconds, 20));
      continue;
    }
    const work = TRIAL.particles * stepsOf(trial);
    const searchPace = seconds / (work * iterations * (starts.length - failures.length));
    const point = { values: toUnitValues(layout, last.means), stream: [] };
    const evaluated = await estimateLikelihoods(trial, [point], execution);
    const evaluation =
      "failure" in evaluated.result[0]
        ? searchPace
        : evaluated.seconds / (evaluationWork(trial) * stepsOf(trial));
    const threads = threadsOf(execution);
    // With no random draws, a lane takes as long with a point of its own as with a particle.
    return {
      search: searchPace,
      evaluation: isDeterministic(analysis.model) ? searchPace : evaluation,
      threads,
    };
  }
}

/** The run itself may fare better, since the trial has few starts. */
export function warnOfTrial(pace: Pace): Problem[] {
  if (!("failure" in pace)) return [];
  const message = `A brief trial failed. ${pace.failure.message}`;
  return [{ ...pace.failure, severity: "warning", message }];
}

export function bytesOf(analysis: Analysis, stages: Stage[], execution: Execution): number {
  const { settings } = analysis;
  const particles = Math.max(
    settings.search.particles,
    ...stages.map((stage) => stage.particles ?? 0),
  );
  const largest = {
    ...analysis,
    settings: { ...settings, search: { ...settings.search, particles } },
  };
  return Math.max(searchBytes(largest, execution), evaluationBytes(analysis, 1, execution));
}

export function costOf({ kind, analysis }: Plan, pace: Pace, execution: Execution): Cost {
  const stages = kind.stages(analysis);
  const bytes = bytesOf(analysis, stages, execution);
  if ("failure" in pace) return { seconds: null, bytes };
  const seconds = stages.map((stage) => stage.starts.length * secondsOfTask(analysis, stage, pace));
  return { seconds: sum(seconds), bytes };
}

export function secondsOfTask(analysis: Analysis, { work }: Stage, pace: Stage["work"]): number {
  return stepsOf(analysis) * (pace.search * work.search + pace.evaluation * work.evaluation);
}

/** Units from all through the panel, each cut to its first `length` times. */
function trialOf(
  { model, panel, settings }: Analysis,
  length: number,
  iterations: number,
  execution: Execution,
): Analysis {
  const count = Math.min(TRIAL.units, panel.units.length);
  const units: Panel["units"] = Array.from({ length: count }, (_, index) => {
    const unit = panel.units[Math.floor(((index + 0.5) * panel.units.length) / count)];
    return {
      ...unit,
      times: unit.times.slice(0, length),
      observations: unit.observations.map((column) => column.slice(0, length)),
    };
  });
  const { particles } = TRIAL;
  return {
    model,
    panel: { ...panel, units },
    settings: {
      ...settings,
      search: { ...settings.search, particles, iterations },
      evaluate: { particles, replicates: iterations * threadsOf(execution), at: [] },
    },
  };
}
