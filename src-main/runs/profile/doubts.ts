/** Why a profile's interval may be wrong, beyond what the shape of its points shows. */

import { type Problem, warning } from "../../common/problem.ts";
import { countOf, formatEstimate } from "../../common/wording.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { namesRead } from "../../input/language/walk.ts";
import { warnOfSpread } from "../../methods/likelihood/spread.ts";
import { isClearlyAbove } from "../../methods/objective/compare.ts";
import { estimatesBehind } from "../../methods/parameters/derived.ts";
import { cutoffOf } from "../../methods/profile/heights.ts";
import type { Mcap } from "../../methods/profile/mcap.ts";
import { describePlaces } from "../../methods/profile/misfit.ts";
import { unfinished } from "../../methods/profile/route.ts";
import { listEstimates } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import type { StoredStart } from "../../project/results.ts";
import { spreadIn } from "../report/spread.ts";
import type { SearchPoint } from "./settings.ts";

/** An end is too near if the point just outside it is only a lower bound. */
export function warnOfEnds(
  project: Project,
  run: number,
  points: SearchPoint[],
  { lower, upper }: Mcap,
): Problem[] {
  const outside = [
    points.findLast(({ value }) => value <= (lower ?? -Infinity)),
    points.find(({ value }) => value >= (upper ?? Infinity)),
  ].filter((point) => point !== undefined);
  const spread = listEstimates(project, run, "start")
    .filter(({ start, loglik }) =>
      outside.some((one) => one.start === start && one.loglik === loglik),
    )
    .flatMap((estimate) => spreadIn(project, run, estimate));
  return warnOfSpread([...new Set(spread)], "the profile at an end of the interval");
}

/** Points that may be too low by more than the others are. */
export function warnOfUnfinished(points: SearchPoint[], level: number): Problem[] {
  const known = points.map((point) => ({ ...point, shortfall: point.shortfall ?? Infinity }));
  const short = points.length > 0 ? unfinished(known, cutoffOf(level)) : [];
  if (short.length === 0) return [];
  const most = Math.max(...short.map(({ shortfall }) => shortfall));
  const amount = Number.isFinite(most)
    ? `up to about ${most.toFixed(1)} log units`
    : "an unknown amount";
  const message = `The other parameters were still adjusting at ${describePlaces(short)}, where the profile is too low by ${amount}. The interval may be too narrow.`;
  const advice =
    "Profile again with more time. Unless it is given one, a profile takes its time from its fit's.";
  return [warning("still-moving", message, {}, advice)];
}

export function offer(
  { value, loglik }: SearchPoint,
  fit: { run: number; loglik: number },
  isSlice: boolean,
): Problem {
  const message = `At ${formatEstimate(value)}, the log-likelihood is ${(loglik - fit.loglik).toFixed(1)} higher than that of run ${fit.run}, which had not reached the peak.`;
  const advice = isSlice
    ? `Give run ${fit.run} more iterations.`
    : "Continue from this run's best estimate.";
  return warning("better-estimate", message, {}, advice);
}

/** A point's evaluation may have fewer particles than the fit's, and is then lower by about its variance. */
export function warnOfLowTop(
  top: SearchPoint | undefined,
  fit: { run: number; loglik: number; se: number | null },
): Problem[] {
  if (!top || !isClearlyAbove(fit, top, 1 + (top.se ?? 0) ** 2 + (fit.se ?? 0) ** 2)) return [];
  const gap = fit.loglik - top.loglik;
  const message = `The best point is ${gap.toFixed(1)} below the estimate of run ${fit.run}, so the profile has not reached the top.`;
  const advice =
    "Do not report this interval. Profile for longer, over a range that holds the estimate.";
  return [warning("below-fit", message, {}, advice)];
}

export function describeFailures(failed: StoredStart[], values: number[]): Problem[] {
  const first = failed.at(0);
  if (!first?.failure) return [];
  const message = `${countOf(failed.length, "start")} failed, the first at ${formatEstimate(values[first.start - 1])}. ${first.failure.message}`;
  return [{ ...first.failure, severity: "warning", message }];
}

/** The likelihood is level within a step, but a derived value is not, and the search does not roam there. */
export function warnOfStairs(analysis: Analysis, parameter: string): Problem[] {
  const derived = analysis.model.derived.find(({ name }) => name === parameter);
  const behind = derived ? estimatesBehind(analysis, namesRead([derived.value])) : [];
  const time = behind.find(({ isEventTime }) => isEventTime);
  if (!time) return [];
  const message = `\`${parameter}\` depends on \`${time.name}\`, which the data give only to within a step. The interval leaves that out, and is too narrow by up to what one step changes.`;
  return [warning("event-time", message, {}, "Shorten `step` until that is small.")];
}
