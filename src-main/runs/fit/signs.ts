/** Signs that a fit's estimate should not yet be trusted, each with the next thing to try. */

import { mean, sum } from "../../common/moments.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { formatEstimate, listNames } from "../../common/wording.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { isSpread } from "../../input/analysis/pools.ts";
import { finiteStart } from "../../input/analysis/walks.ts";
import { toEstimationScale } from "../../input/language/domain.ts";
import { warnOfEulerStep } from "../../methods/likelihood/euler-step.ts";
import { penalized } from "../../methods/likelihood/replicates.ts";
import { isClearlyAbove } from "../../methods/objective/compare.ts";
import { nameOfTarget } from "../../methods/parameters/hold.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { finalCooling } from "../../methods/search/search.ts";
import { TUNING } from "../../methods/tuning.ts";
import { rankStarts, type StoredEstimate } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { listRestarts, listTraces } from "../../project/results.ts";
import { numbersOf } from "../errors/report.ts";

/** A trace is judged by its quarters, and each needs a few iterations. */
const FEWEST_ITERATIONS = 8;

/** For a search with no climb: whether its best starts differ, and whether the best one's trace has levelled off. */
export function warnOfStarts(
  project: Project,
  run: number,
  { settings, panel }: Analysis,
): Problem[] {
  const { iterations } = settings.search;
  const [least, perUnit] = TUNING.verdict.material;
  const material = least + perUnit * panel.units.length;
  const ranked = rankStarts(project, run, iterations);
  const [leader] = ranked;
  const restart = listRestarts(project, run).findLast(({ start }) => start === leader.start);
  const traces = listTraces(project, run, leader.start, (restart?.iteration ?? 0) + 1, iterations);
  const trace = traces.map(({ unitLogliks }) => sum(unitLogliks));
  const cooling =
    finalCooling(settings.search) /
    finalCooling({ ...settings.search, iterations: iterations - trace.length / 4 });
  return [
    ...warnOfDisagreement(ranked, material),
    ...warnOfTrace(trace, leader.loglik ?? NaN, cooling, material),
  ];
}

function warnOfDisagreement(ranked: StoredEstimate[], material: number): Problem[] {
  const [first, second] = ranked
    .map(penalized)
    .map(({ loglik, se }) => ({ loglik: Number(loglik), se }));
  if (ranked.length < 2 || !isClearlyAbove(first, second, material)) return [];
  const gap = first.loglik - second.loglik;
  const message = `The two best starts are ${gap.toFixed(1)} log units apart, so the search may not have found the peak.`;
  const advice =
    "Search with more starts and iterations, or fix a parameter that the data say little about.";
  return [warning("starts-disagree", message, {}, advice)];
}

/** `loglik` is the estimate's own, and `cooling` what the walks shrank by in the last quarter. */
export function warnOfTrace(
  trace: number[],
  loglik: number,
  cooling: number,
  material: number,
): Problem[] {
  if (trace.length < FEWEST_ITERATIONS) {
    const message = "There were too few iterations to tell whether the search had levelled off.";
    return [warning("few-iterations", message, {}, "Give it more iterations.")];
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
  const isMaterial = (change: number): boolean =>
    isClearlyAbove({ loglik: change, se: noise }, { loglik: material, se: 0 });
  if (isMaterial(gain - fromCooling)) {
    const message = `The best start's trace is still climbing: it gained ${gain.toFixed(1)} in the last quarter.`;
    return [warning("still-climbing", message, {}, "Give it more iterations.")];
  }
  if (!isMaterial(fall)) return [];
  const suggestion =
    "The model fits better while its parameters wander, so it may lack a source of variation. Try more process noise, or make a shared parameter specific.";
  const message = `The best start's trace peaked, and then fell by ${fall.toFixed(1)}.`;
  return [warning("peaked-and-fell", message, {}, suggestion)];
}

export function warnOfBoundaries(analysis: Analysis, point: Float64Array): Problem[] {
  const layout = layoutOf(analysis);
  const { outside } = TUNING.verdict;
  const strays = numbersOf(layout).flatMap(({ column, unit, place }) => {
    const { name, domain } = layout.columns[column];
    const [floor, ceiling] = finiteStart(layout.columns[column]);
    const x = toEstimationScale(point[place], domain);
    const isAboveFloor = x > floor - outside || isSpread(layout.columns[column]);
    if (domain === "real" || (isAboveFloor && x < ceiling + outside)) return [];
    const target = nameOfTarget({ parameter: name, unit: unit ?? undefined });
    return [`${target} = ${formatEstimate(point[place])}`];
  });
  if (strays.length === 0) return [];
  const message = `The search ran far outside the start range, towards a boundary: ${listNames(strays)}.`;
  const advice =
    "Profile it. If the data cannot tell it from the boundary, fix it there or drop it from the model.";
  return [warning("at-boundary", message, {}, advice)];
}

export function warnOfNoise({ se }: StoredEstimate): Problem[] {
  if (se !== null && se <= TUNING.verdict.material[0]) return [];
  const size =
    se === null ? "an unknown Monte Carlo error" : `a Monte Carlo error of ${se.toFixed(1)}`;
  const message = `The log-likelihood has ${size}, which can hide a difference between starts or runs.`;
  const advice = `Evaluate again with more ${se === null ? "replicates" : "particles"}.`;
  return [warning("noisy-evaluation", message, {}, advice)];
}

/** What its values alone show, however it was found. */
export function warnOfEstimate(analysis: Analysis, point: Float64Array): Problem[] {
  return [...warnOfBoundaries(analysis, point), ...warnOfEulerStep(analysis, point)];
}
