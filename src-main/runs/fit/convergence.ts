/** Signs that a fit's estimate should not yet be trusted, each with the next thing to try. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { finiteStart } from "../../input/analysis/walks.ts";
import { nameOfTarget } from "../../methods/parameters/hold.ts";
import { warnOfEulerStep } from "../../methods/likelihood/euler-step.ts";
import { layoutOf, parametersOfPoint } from "../../methods/parameters/layout.ts";
import { finalCooling } from "../../methods/search/search.ts";
import { toEstimationScale } from "../../input/language/domain.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { formatEstimate, listNames } from "../../common/wording.ts";
import { findBest, getNumbers, rankStarts, type StoredEstimate } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { listRestarts, listTraces } from "../../project/results.ts";
import { getAnalysis, getRun } from "../../project/runs.ts";
import { mean, sum } from "../../common/moments.ts";
import type { Judgement } from "../report/report.ts";

/** A difference in log-likelihood of about this much bears on a comparison of models. */
const MATERIAL = 2;

/** Each parameter that a search must place costs it a little, however well it has converged. */
const SHORTFALL_PER_UNIT = 0.03;

/** A trace is judged by its quarters, and each needs a few iterations. */
const FEWEST_ITERATIONS = 8;

/** On a log or logit scale, this far outside the start range is twenty times nearer to the boundary. */
const OUTSIDE = 3;

export function judgeSearch(project: Project, run: number): Judgement {
  const { settings, warnings: whileRunning } = getRun(project, run);
  const { iterations } = settings.search;
  const best = findBest(project, run, iterations);
  if (!best) return { warnings: [], verdict: null };
  const analysis = getAnalysis(project, run);
  const material = MATERIAL + SHORTFALL_PER_UNIT * analysis.panel.units.length;
  const ranked = rankStarts(project, run, iterations);
  const [leader] = ranked;
  const restart = listRestarts(project, run).findLast(({ start }) => start === leader.start);
  const trace = listTraces(
    project,
    run,
    leader.start,
    (restart?.iteration ?? 0) + 1,
    iterations,
  ).map(({ unitLogliks }) => sum(unitLogliks));
  const cooling =
    finalCooling(settings.search) /
    finalCooling({ ...settings.search, iterations: iterations - trace.length / 4 });
  const warnings = [
    ...warnOfDisagreement(ranked, material),
    ...warnOfTrace(trace, leader.loglik ?? NaN, cooling, material),
    ...warnOfEstimate(analysis, getNumbers(project, run, best).point),
    ...warnOfNoise(best),
  ];
  return { warnings, verdict: verdictOf([...whileRunning, ...warnings], ranked.length) };
}

function verdictOf(warnings: Problem[], starts: number): string {
  if (warnings.length > 0) return "Do not rely on this estimate yet.";
  return starts > 1
    ? "The best starts agree and the trace has levelled off. To measure how far the top still is, search with no sizes given."
    : "The trace has levelled off, but one start cannot show that this is the highest peak.";
}

function warnOfDisagreement([first, ...others]: StoredEstimate[], material: number): Problem[] {
  const second = others.at(0);
  const gap = (first.loglik ?? NaN) - (second?.loglik ?? NaN);
  if (!(gap > material + 3 * Math.hypot(first.se ?? 0, second?.se ?? 0))) return [];
  const message = `The two best starts are ${gap.toFixed(1)} log units apart, so the search may not have found the peak.`;
  return [
    warning(
      "starts-disagree",
      message,
      {},
      "Search with more starts and iterations, or fix a parameter that the data say little about.",
    ),
  ];
}

/** `loglik` is the estimate's own, and `cooling` what the walks shrank by in the last quarter. */
export function warnOfTrace(
  trace: number[],
  loglik: number,
  cooling: number,
  material: number,
): Problem[] {
  if (trace.length < FEWEST_ITERATIONS) {
    return [
      warning(
        "few-iterations",
        "There were too few iterations to tell whether the search had levelled off.",
        {},
        "Give it more iterations.",
      ),
    ];
  }
  const length = Math.floor(trace.length / 4);
  const levels = [4, 3, 2, 1].map((back) => mean(trace.slice(-back * length).slice(0, length)));
  const late = trace.slice(-2 * length);
  const steps = late.slice(1).map((value, index) => value - late[index]);
  // Of the difference between two quarters' means. The spread of the steps is blind to a steady trend.
  const noise = Math.sqrt(mean(steps.map((step) => (step - mean(steps)) ** 2)) / length);
  // Perturbation lowers the trace in proportion to its variance, so cooling alone makes it rise.
  const fromCooling = Math.max(loglik - levels[3], 0) * (1 / cooling ** 2 - 1);
  const [gain, fall] = [levels[3] - levels[2], Math.max(...levels) - levels[3]];
  if (gain - fromCooling > material + 3 * noise) {
    return [
      warning(
        "still-climbing",
        `The best start's trace is still climbing: it gained ${gain.toFixed(1)} in the last quarter.`,
        {},
        "Give it more iterations.",
      ),
    ];
  }
  if (fall <= material + 3 * noise) return [];
  const suggestion =
    "The model fits better while its parameters wander, so it may lack a source of variation. Try more process noise, or make a shared parameter specific.";
  return [
    warning(
      "peaked-and-fell",
      `The best start's trace peaked, and then fell by ${fall.toFixed(1)}.`,
      {},
      suggestion,
    ),
  ];
}

export function warnOfBoundaries(analysis: Analysis, point: Float64Array): Problem[] {
  const layout = layoutOf(analysis);
  const strays = parametersOfPoint(layout).flatMap((parameter, index) => {
    const { name, domain, role } = parameter;
    if (domain === "real") return [];
    const [x, [floor, ceiling]] = [toEstimationScale(point[index], domain), finiteStart(parameter)];
    if (x > floor - OUTSIDE && x < ceiling + OUTSIDE) return [];
    const unit =
      role === "specific"
        ? layout.units[Math.floor((index - layout.shared.length) / layout.specific.length)]
        : undefined;
    return [`${nameOfTarget({ parameter: name, unit })} = ${formatEstimate(point[index])}`];
  });
  if (strays.length === 0) return [];
  const message = `The search ran far outside the start range, towards a boundary: ${listNames(strays)}.`;
  return [
    warning(
      "at-boundary",
      message,
      {},
      "Profile it. If the data cannot tell it from the boundary, fix it there or drop it from the model.",
    ),
  ];
}

export function warnOfNoise({ se }: StoredEstimate): Problem[] {
  if (se !== null && se <= MATERIAL) return [];
  const size =
    se === null ? "an unknown Monte Carlo error" : `a Monte Carlo error of ${se.toFixed(1)}`;
  const message = `The log-likelihood has ${size}, which can hide a difference between starts or runs.`;
  return [
    warning(
      "noisy-evaluation",
      message,
      {},
      `Evaluate again with more ${se === null ? "replicates" : "particles"}.`,
    ),
  ];
}

/** What its values alone show, however it was found. */
export function warnOfEstimate(analysis: Analysis, point: Float64Array): Problem[] {
  return [...warnOfBoundaries(analysis, point), ...warnOfEulerStep(analysis, point)];
}
