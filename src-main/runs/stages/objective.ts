/** Ties an objective, and the climbs on it, to a stored run. */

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
import { integrated } from "../../methods/pooling/objective.ts";
import { poolsOf } from "../../methods/pooling/pools.ts";
import { countNodes } from "../../methods/pooling/quadrature.ts";
import { TUNING } from "../../methods/tuning.ts";
import { stepsOf } from "../../methods/work.ts";
import { type EstimateKey, getNumbers } from "../../project/estimates.ts";
import { answerKey, keep, recall, rememberIn } from "./answers.ts";
import { workLeft } from "./clock.ts";
import type { Context } from "./stage.ts";

/** The log-likelihood with any pooled values integrated out, and any priors. */
export const objectiveIn: typeof likelihoodIn = (context, ...task) => {
  const [{ analysis }, likelihood] = [context, likelihoodIn(context, ...task)];
  const nodes = countNodes(analysis);
  const marginal = nodes > 1 ? integrated(likelihood, poolsOf(analysis), nodes) : likelihood;
  return withPulls(marginal, analysis, normalsOf(analysis.settings.parameters));
};

/** Of the data alone, at each unit's values. Its random numbers are those of the `stream`, and its progress is out of `work` passes. */
export function likelihoodIn(
  context: Context,
  stream: number[],
  work: number,
  left?: WorkLeft,
): Objective {
  const { analysis, execution } = context;
  const steps = Math.max(work, 1) * stepsOf(analysis);
  const onProgress = (spent: number): void => execution.onProgress?.(Math.min(spent / steps, 1));
  const plan = { stream, planned: left ?? (() => steps) };
  const watched = { ...execution, onProgress };
  return likelihoodObjective(analysis, plan, rememberIn(context), watched);
}

/** With what is left of so many passes of `work`, or of the run's time, but never of more than `most`. */
export function taskIn(
  context: Context,
  stream: number[],
  work: number,
  most = Infinity,
): { objective: Objective; left: WorkLeft } {
  const inTime = workLeft(context, stream.join(), Math.min(work, most), () => objective.spent());
  const allowed = most * stepsOf(context.analysis);
  const left = (): number => Math.min(inTime(), allowed - objective.spent());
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
