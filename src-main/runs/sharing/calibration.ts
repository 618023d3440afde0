/** The stage that finds what the likelihood ratio would be if the parameter were truly shared. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { isDeterministic } from "../../input/language/traits.ts";
import { measureNullRatio, type NullPanel, type NullRatio } from "../../methods/bias/null-ratio.ts";
import { isRatioSuggested } from "../../methods/bias/suggested.ts";
import type { Objective } from "../../methods/objective/objective.ts";
import { countParameters, layoutOf } from "../../methods/parameters/layout.ts";
import { normalsOf, withPulls } from "../../methods/parameters/priors.ts";
import { toEstimationPoint } from "../../methods/parameters/scales.ts";
import { TUNING } from "../../methods/tuning.ts";
import { stepsOf } from "../../methods/work.ts";
import { findBest, getNumbers } from "../../project/estimates.ts";
import { findNote, saveNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import { leastWork, spareWork } from "../errors/work.ts";
import type { Contrast } from "../fit/settings.ts";
import { commit } from "../stages/answers.ts";
import { STREAMS } from "../stages/objective.ts";
import { simulationsIn, unlessFaulty } from "../stages/simulations.ts";
import type { Context, Stage } from "../stages/stage.ts";
import { earlierAnalysis } from "./stage.ts";

/** Of two analyses that differ in one role: the one with fewer numbers, the other, and by how many. */
function nested(
  one: Analysis,
  other: Analysis,
): { shared: Analysis; specific: Analysis; df: number } {
  const [shared, specific] = [one, other].sort((a, b) => countParameters(a) - countParameters(b));
  return { shared, specific, df: countParameters(specific) - countParameters(shared) };
}

/** In passes. Each is climbed with both roles. */
function leastPanel(analysis: Analysis): number {
  const kind = isDeterministic(analysis.model) ? "exact" : "noisy";
  return 2 * TUNING.bias.measurements[kind] * leastWork(analysis);
}

/** In passes, beside a refit that has the `whole` work. Long series need none. */
export function workForCalibration(
  one: Analysis,
  other: Analysis,
  whole: number,
  isLimited: boolean,
): number {
  const { specific, df } = nested(one, other);
  const { share, rounds } = TUNING.bias;
  const spare = isLimited
    ? 0
    : Math.min(spareWork(specific), 2 * rounds.most * leastPanel(specific));
  const work = Math.round(Math.max((share * whole) / (1 + share), spare));
  return isRatioSuggested(specific, df) && work >= leastPanel(specific) ? work : 0;
}

export function calibrationStage(contrast: Contrast, work: number): Stage {
  return {
    name: "Calibrating the test",
    starts: [1],
    reads: "estimates",
    work: { search: 0, evaluation: work },
    run: (context) => calibrate(context, contrast, work),
  };
}

/** Null if it could not be found. */
export function findNullRatio(project: Project, run: number): NullRatio | null | undefined {
  return findNote(project, run, "contrast", "null ratio") as NullRatio | null | undefined;
}

async function calibrate(context: Context, contrast: Contrast, work: number): Promise<void> {
  const { project, run, analysis } = context;
  const best = findBest(project, run, analysis.settings.search.iterations);
  if (!best || findNullRatio(project, run) !== undefined) return;
  const { shared, specific, df } = nested(analysis, earlierAnalysis(analysis, contrast));
  const estimate = shared === analysis ? getNumbers(project, run, best).point : contrast.point;
  const point = toEstimationPoint(layoutOf(shared), Float64Array.from(estimate));
  const { panelAt, likelihoodOf, left } = simulationsIn(context, STREAMS.calibration, work);
  const withPriors = (objective: Objective, own: Analysis): Objective =>
    withPulls(objective, own, normalsOf(own.settings.parameters));
  const simulate = async (): Promise<NullPanel> => {
    const { simulated, truth } = await panelAt(shared, point);
    const apart = { ...specific, panel: simulated.panel };
    const likelihood = likelihoodOf(apart);
    return {
      shared: withPriors(likelihoodOf(simulated), simulated),
      specific: withPriors(likelihood, apart),
      likelihood,
      truth,
    };
  };
  const least = leastPanel(specific) * stepsOf(analysis);
  const found = await unlessFaulty(measureNullRatio(simulate, df, least, left));
  commit(project, () => saveNote(project, run, "contrast", "null ratio", found ?? null));
}
