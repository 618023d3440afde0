/** A profile's points so far, and the interval that they give. */

import { holdOf, nameOfTarget } from "../../inference/hold.ts";
import { type Problem, warning } from "../../problems/problem.ts";
import { countOf, formatEstimate } from "../../problems/wording.ts";
import { listEstimates, rank } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { listStarts, type StoredStart } from "../../project/results.ts";
import { getAnalysis, getRun } from "../../project/runs.ts";
import { type Curves, type Mcap, mcap } from "../../statistics/mcap.ts";
import { nearTheTop, placeValues } from "./design.ts";
import { warnOfDrift } from "./drift.ts";
import { designOf, type Design, type Smoothing } from "./settings.ts";

export interface SearchPoint {
  value: number;
  loglik: number;
  se: number | null;
  start: number;
}

/** Every field is public. A slice has no interval, so those fields are null. */
export interface ProfileReport extends Mcap, Pick<Design, "parameter" | "scale"> {
  unit: string | null;
  /** As `name[unit]`. */
  target: string;
  fit: { run: number; value: number; loglik: number; se: number | null };
  /** The best search at each value, in order. */
  points: SearchPoint[];
  /** Those that the interval rests on: all but the tails far below the top. */
  smoothed: SearchPoint[];
  searches: SearchPoint[];
  /** The pilot points, which served only to find the range. */
  scouts: SearchPoint[];
  /** Present where a search has clearly beaten the fit. */
  better: SearchPoint | null;
}

export function reportProfile(
  project: Project,
  run: number,
  smoothing: Partial<Smoothing> = {},
): { report: ProfileReport; curves?: Curves } {
  const analysis = getAnalysis(project, run);
  const stored = getRun(project, run);
  const [{ kind, ended }, profile] = [stored, designOf(stored)];
  const { level = profile.level, span = profile.span, scale = profile.scale } = smoothing;
  const hold = holdOf(analysis, profile);
  const evaluated = listEstimates(project, run, "start");
  const values = placeValues(hold, profile, evaluated);
  const all = evaluated.flatMap(({ start, loglik, se }) =>
    loglik === null ? [] : [{ value: values[start - 1], loglik, se, start }],
  );
  const searches = all.filter(({ start }) => start > profile.scouts);
  const points = [...Map.groupBy(searches, ({ value }) => value).values()]
    .map((own) => rank(own)[0])
    .sort((a, b) => a.value - b.value);
  const smoothed = kind === "slice" ? [] : nearTheTop(points, span);
  const { interval, curves } = mcap(smoothed, {
    level,
    span,
    scale: scale === "estimation" ? hold.scale : undefined,
  });

  const { point, ...fit } = profile.fit;
  const top = rank(all).at(0);
  // The best of many searches is flattered by about two standard errors.
  const better =
    top && top.loglik - fit.loglik > 1 + 3 * Math.hypot(top.se ?? 0, fit.se ?? 0) ? top : null;
  const problems: Problem[] = [];
  if (kind === "profile" && ended) {
    const used = searches.filter(({ value }) => smoothed.some((point) => point.value === value));
    for (const problem of interval.problems) problems.push({ ...problem, severity: "warning" });
    problems.push(...warnOfDrift(project, run, analysis, hold, used));
  }
  if (better) problems.push(offer(better, fit, kind === "slice"));
  const failed = listStarts(project, run).filter(
    ({ start, failure }) => failure && start > profile.scouts,
  );
  problems.push(...describeFailures(failed, values));
  const report = {
    parameter: profile.parameter,
    unit: profile.unit ?? null,
    target: nameOfTarget(profile),
    scale,
    ...interval,
    problems,
    fit: { ...fit, value: hold.valueIn(point) },
    points,
    smoothed,
    searches,
    scouts: all.filter(({ start }) => start <= profile.scouts),
    better,
  };
  return { report, curves };
}

function offer(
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

function describeFailures(failed: StoredStart[], values: number[]): Problem[] {
  const first = failed.at(0);
  if (!first?.failure) return [];
  const message = `${countOf(failed.length, "start")} failed, the first at ${formatEstimate(values[first.start - 1])}. ${first.failure.message}`;
  return [{ ...first.failure, severity: "warning", message }];
}
