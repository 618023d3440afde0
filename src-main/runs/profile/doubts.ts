/** Why a profile's interval may be wrong, beyond what the shape of its points shows. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { estimatesBehind } from "../../methods/parameters/derived.ts";
import { warnOfSpread } from "../../methods/likelihood/spread.ts";
import { namesRead } from "../../input/language/walk.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { countOf, formatEstimate } from "../../common/wording.ts";
import { UNFINISHED } from "../../methods/profile/route.ts";
import { listEstimates } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import type { StoredStart } from "../../project/results.ts";
import { spreadIn } from "../report/spread.ts";
import type { Mcap } from "../../methods/profile/mcap.ts";
import { findStep } from "./climbed/trail.ts";
import type { SearchPoint } from "./report.ts";

/** An end is too near if the point just outside it is too low: because its climb stopped short, or its filters did. */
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
  const problems = warnOfSpread([...new Set(spread)], "the profile at an end of the interval");
  const shortfallOf = (start: number): number => findStep(project, run, start)?.shortfall ?? 0;
  if (outside.every(({ start }) => shortfallOf(start) <= shortfallOf(1) + UNFINISHED)) {
    return problems;
  }
  const message =
    "The climbs at an end of the interval stopped while the other parameters were still adjusting, so it may be too narrow.";
  return [
    warning(
      "still-moving",
      message,
      {},
      "Profile again with more time. Unless it is given one, a profile takes its time from its fit's.",
    ),
    ...problems,
  ];
}

export function offer(
  { value, loglik }: SearchPoint,
  fit: { run: number; loglik: number },
  isSlice: boolean,
): Problem {
  const message = `At ${formatEstimate(value)}, the log-likelihood is ${(loglik - fit.loglik).toFixed(1)} higher than that of run ${fit.run}, which had not reached the peak.`;
  return warning(
    "better-estimate",
    message,
    {},
    isSlice ? `Give run ${fit.run} more iterations.` : "Continue from this run's best estimate.",
  );
}

/** A point's evaluation may have fewer particles than the fit's, and is then lower by about its variance. */
export function warnOfLowTop(
  top: SearchPoint | undefined,
  fit: { run: number; loglik: number; se: number | null },
): Problem[] {
  const [gap, error] = [
    fit.loglik - (top?.loglik ?? Infinity),
    Math.hypot(top?.se ?? 0, fit.se ?? 0),
  ];
  if (gap <= 1 + 3 * error + error ** 2) return [];
  const message = `The best point is ${gap.toFixed(1)} below the estimate of run ${fit.run}, so the profile has not reached the top.`;
  return [
    warning(
      "below-fit",
      message,
      {},
      "Do not report this interval. Profile for longer, over a range that holds the estimate.",
    ),
  ];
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
  const times = derived
    ? estimatesBehind(analysis, namesRead([derived.value])).filter(({ isEventTime }) => isEventTime)
    : [];
  return times
    .slice(0, 1)
    .map(({ name }) =>
      warning(
        "event-time",
        `\`${parameter}\` depends on \`${name}\`, which the data give only to within a step. The interval leaves that out, and is too narrow by up to what one step changes.`,
        {},
        "Shorten `step` until that is small.",
      ),
    );
}
