/** A profile's points so far, and the interval that they give. */

import { holdOf, nameOfTarget } from "../../methods/parameters/hold.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import type { Problem } from "../../common/problem.ts";
import { type Found, intervalOf, type Side } from "../../methods/profile/interval.ts";
import { listEstimates, rank } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { listStarts } from "../../project/results.ts";
import { getAnalysis, getRun } from "../../project/runs.ts";
import type { Curves, Mcap } from "../../methods/profile/mcap.ts";
import { ownErrors } from "./climbed/paired.ts";
import { findStep } from "./climbed/trail.ts";
import { limitsOf, placeValues } from "./design.ts";
import { describeFailures, offer, warnOfEnds, warnOfLowTop, warnOfStairs } from "./doubts.ts";
import { warnOfDrift } from "./drift.ts";
import { designOf, type Design, type Smoothing } from "./settings.ts";

const NOTES = {
  interpolated:
    "No smooth fits these points within their errors, so the ends are interpolated between them.",
  alone:
    "Only this unit was filtered. The others count through a quadratic in the shared parameters.",
};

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
  /** `mcap` where a smooth fits the points, and `interpolation` between them where none does. */
  interval_method: Found<never>["method"];
  /** The open sides on which the points go as far as the parameter can. */
  at_limit: Side[];
  /** Whether other units count only through a quadratic in the shared parameters. */
  is_approximate: boolean;
  /** How the interval was had, where that is not the usual way. */
  notes: string[];
  /** Those that the interval rests on. */
  smoothed: SearchPoint[];
  /** Those that were left out, since they lie far below their neighbours. */
  low: SearchPoint[];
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
  const starts = listStarts(project, run);
  const { climbs } = profile;
  const values = climbs
    ? starts.map(({ point }) => hold.valueIn(point))
    : placeValues(hold, profile, evaluated);
  const isScout = ({ start }: { start: number }): boolean =>
    climbs ? (findStep(project, run, start)?.isScout ?? false) : start <= profile.scouts;
  const all = evaluated.flatMap(({ start, loglik, se }) =>
    loglik === null ? [] : [{ value: values[start - 1], loglik, se, start }],
  );
  const [scouts, searches] = [all.filter(isScout), all.filter((point) => !isScout(point))];
  const points = [...Map.groupBy(searches, ({ value }) => value).values()]
    .map((own) => rank(own)[0])
    .sort((a, b) => a.value - b.value);
  const impossible = starts
    .filter(({ failure }) => failure?.code === "impossible-observation")
    .map(({ start }) => ({ value: values[start - 1], loglik: -Infinity, se: null, start }));
  const paired = climbs && ownErrors(project, run, analysis.panel.units.length, evaluated);
  const placed = (own: SearchPoint[]): (SearchPoint & { x: number; source: SearchPoint })[] =>
    kind === "slice"
      ? []
      : own.map((source) => ({
          ...source,
          x: hold.scale.to(source.value),
          se: paired?.get(source.start) ?? source.se,
          source,
        }));
  const { interval, curves, method, atLimit, ...found } = intervalOf(
    placed(searches),
    placed([...scouts, ...impossible]),
    {
      level,
      span,
      scale: scale === "estimation" ? hold.scale : undefined,
      back: hold.scale.from,
      limits:
        hold.parameter.domain === "real"
          ? [-Infinity, Infinity]
          : limitsOf(hold, hold.valueIn(profile.fit.point)),
    },
  );
  const [smoothed, low] = [found.used, found.low].map((own) => own.map(({ source }) => source));

  const { point, ...fit } = profile.fit;
  const top = rank(all).at(0);
  // The best of many searches is flattered by about two standard errors.
  const better =
    top && top.loglik - fit.loglik > 0.5 + 2 * Math.hypot(top.se ?? 0, fit.se ?? 0) ? top : null;
  const problems: Problem[] = [];
  if (kind === "profile" && ended) {
    const used = searches.filter(({ value }) => smoothed.some((point) => point.value === value));
    for (const problem of interval.problems) problems.push({ ...problem, severity: "warning" });
    problems.push(
      ...(climbs ? [] : warnOfDrift(project, run, analysis, hold, used)),
      ...warnOfEnds(project, run, smoothed, interval),
      ...warnOfLowTop(top, fit),
      ...warnOfStairs(analysis, profile.parameter),
    );
  }
  if (better) problems.push(offer(better, fit, kind === "slice"));
  const failed = starts.filter((start) => start.failure && !isScout(start));
  problems.push(...describeFailures(failed, values));
  const isApproximate = climbs?.isAlone === true && layoutOf(analysis).shared.length > 0;
  const report = {
    parameter: profile.parameter,
    unit: profile.unit ?? null,
    target: nameOfTarget(profile),
    scale,
    ...interval,
    interval_method: method,
    at_limit: atLimit,
    is_approximate: isApproximate,
    notes: [
      ...(method === "interpolation" ? [NOTES.interpolated] : []),
      ...(isApproximate ? [NOTES.alone] : []),
    ],
    problems,
    fit: { ...fit, value: hold.valueIn(point) },
    points,
    smoothed,
    low,
    searches,
    scouts,
    better,
  };
  return { report, curves };
}
