/** Ties an objective, and the climbs on it, to a stored run. */

import type { Execution } from "../../engine/execution.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { allowanceFor } from "../../methods/climb/highest.ts";
import { type Climb, climbFrom } from "../../methods/climb/state.ts";
import type { Experience } from "../../methods/objective/effort.ts";
import {
  type Frame,
  restoreFrame,
  type StoredFrame,
  storeFrame,
} from "../../methods/objective/frame.ts";
import { likelihoodObjective } from "../../methods/objective/likelihood.ts";
import type { Objective, WorkLeft } from "../../methods/objective/objective.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { normalsOf, withPulls } from "../../methods/parameters/priors.ts";
import { toEstimationPoint, toNaturalPoint } from "../../methods/parameters/scales.ts";
import { marginalOf } from "../../methods/pooling/objective.ts";
import { TUNING } from "../../methods/tuning.ts";
import { stepsOf } from "../../methods/work.ts";
import { type EstimateKey, getNumbers } from "../../project/estimates.ts";
import { answerKey, keep, recall, rememberIn } from "./answers.ts";
import { workLeft } from "./clock.ts";
import type { Context } from "./stage.ts";

/** No start has the number 0, so each of these tasks has random numbers of its own. */
export const STREAMS = {
  errors: [0, 0],
  earlierFit: [0, 2],
  profileEvaluation: [0, 3],
  lastClimb: [0, 4],
  bias: [0, 5],
  ends: [0, 6],
  calibration: [0, 7],
};

/** The log-likelihood with any pooled values integrated out, and any priors. Its random numbers are those of the `stream`. */
export function objectiveIn(
  context: Context,
  stream: number[],
  work: number,
  left?: WorkLeft,
): Objective {
  const { analysis } = context;
  const plan = { stream, planned: left ?? (() => Math.max(work, 1) * stepsOf(analysis)) };
  const likelihood = likelihoodObjective(analysis, plan, rememberIn(context), outOf(context, work));
  return withPulls(
    marginalOf(likelihood, analysis),
    analysis,
    normalsOf(analysis.settings.parameters),
  );
}

/** For an objective, which tells the particle-steps that it has spent, out of so many passes of `work`. */
export function outOf({ analysis, execution }: Context, work: number): Execution {
  const steps = Math.max(work, 1) * stepsOf(analysis);
  return {
    ...execution,
    onProgress: (spent) => execution.onProgress?.(Math.min(spent / steps, 1)),
  };
}

/** What is left of so many passes of `work`, or of the run's time, but never of more than `most`. */
export function leftIn(
  context: Context,
  stream: number[],
  work: number,
  most: number,
  spent: () => number,
): WorkLeft {
  const inTime = workLeft(context, stream.join(), Math.min(work, most), spent);
  const allowed = most * stepsOf(context.analysis);
  return () => Math.min(inTime(), allowed - spent());
}

/** The run's objective, with what is left of its work. */
export function taskIn(
  context: Context,
  stream: number[],
  work: number,
  most = Infinity,
): { objective: Objective; left: WorkLeft } {
  const left = leftIn(context, stream, work, most, () => objective.spent());
  const objective = objectiveIn(context, stream, work, left);
  return { objective, left };
}

export function toleranceOf(analysis: Analysis, aim: keyof typeof TUNING.climb.tolerances): number {
  return allowanceFor(layoutOf(analysis), TUNING.climb.tolerances[aim]);
}

export function naturalPoint({ analysis }: Context, point: Float64Array): Float64Array {
  return toNaturalPoint(analysis.settings, layoutOf(analysis), point);
}

/** On the estimation scale. */
export function scaledPoint(
  { project, run, analysis }: Context,
  estimate: EstimateKey,
): Float64Array {
  return toEstimationPoint(layoutOf(analysis), getNumbers(project, run, estimate).point);
}

/** Until the run ends, so that another climb can go on from where this one stopped. */
export function keepClimb(context: Context, name: string, { frame, experience }: Climb): void {
  keep(context, "answer", answerKey(context, name), { frame: storeFrame(frame), experience });
}

/** From a point on the estimation scale, with what the climb of that name had learned, if it was kept. */
export function resumeClimb(
  context: Context,
  name: string,
  objective: Objective,
  point: Float64Array,
  frame?: Frame,
): Climb {
  const kept = recall(context, "answer", answerKey(context, name)) as
    { frame: StoredFrame; experience: Experience } | undefined;
  if (!kept) return climbFrom(objective, point, frame);
  return climbFrom(objective, point, restoreFrame(objective.layout, kept.frame), kept.experience);
}
