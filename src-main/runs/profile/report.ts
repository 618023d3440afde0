/** A profile's points so far, and the interval that they give. */

import type { Problem } from "../../common/problem.ts";
import { penalized } from "../../methods/likelihood/replicates.ts";
import { holdOf, limitsOf, nameOfTarget } from "../../methods/parameters/hold.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { isMateriallyAbove } from "../../methods/profile/heights.ts";
import {
  type Found,
  intervalOf,
  type IntervalOptions,
  type Side,
} from "../../methods/profile/interval.ts";
import type { Curves, Mcap, Smoothing } from "../../methods/profile/mcap.ts";
import type { Valued } from "../../methods/profile/misfit.ts";
import { listEstimates, rank, type StoredEstimate } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { listStarts } from "../../project/results.ts";
import { getAnalysis, getRun } from "../../project/runs.ts";
import { corrected, type Place } from "./correction.ts";
import {
  describeFailures,
  offer,
  warnOfEnds,
  warnOfLowTop,
  warnOfStairs,
  warnOfUnfinished,
} from "./doubts.ts";
import { warnOfDrift } from "./drift.ts";
import { findStep, ownErrors } from "./points.ts";
import { type Design, designOf, type SearchPoint } from "./settings.ts";

const NOTES = {
  interpolated:
    "No smooth fits these points within their errors, so the ends are interpolated between them.",
  alone:
    "Only this unit was filtered. The others count through a quadratic in the shared parameters.",
  corrected:
    "The estimate and interval are corrected for the bias that each unit's own parameters give the plain likelihood, as the fit's were.",
  biased:
    "Each unit's own parameters may bias this likelihood, and the fit has not measured that. Measure its standard errors, and profile it again.",
};

type Evaluated = Pick<StoredEstimate, "loglik" | "log_prior" | "se">;

/** Every field is public. A slice has no interval, so those fields are null. */
export interface ProfileReport extends Mcap, Pick<Design, "parameter" | "scale"> {
  unit: string | null;
  /** As `name[unit]`. */
  target: string;
  fit: Omit<Design["fit"], "point"> & { value: number };
  /** The best search at each value, in order. */
  points: SearchPoint[];
  /** Present where the estimate and the ends are corrected for bias: those of the points themselves. */
  uncorrected?: Place;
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
  /** The points that served only to find the range. */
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
  const { point, ...fit } = profile.fit;
  const estimate = hold.valueIn(point);
  const starts = listStarts(project, run);
  const { climbs } = profile;
  const values = climbs ? starts.map(({ point }) => hold.valueIn(point)) : profile.values;
  const isScout = ({ start }: { start: number }): boolean =>
    climbs ? (findStep(project, run, start)?.isScout ?? false) : start <= profile.scouts;
  const pointOf = (start: number, { loglik, log_prior, se }: Evaluated): SearchPoint => {
    const shortfall = findStep(project, run, start)?.shortfall ?? null;
    return { value: values[start - 1], loglik: Number(loglik), log_prior, se, start, shortfall };
  };
  const possible = listEstimates(project, run, "start").filter(({ loglik }) => loglik !== null);
  const all = possible.map((estimate) => pointOf(estimate.start, estimate));
  const [scouts, searches] = [all.filter(isScout), all.filter((point) => !isScout(point))];
  const points = [...Map.groupBy(searches, ({ value }) => value).values()]
    .map((own) => rank(own)[0])
    .sort((a, b) => a.value - b.value);
  const impossible = starts
    .filter(({ failure }) => failure?.code === "impossible-observation")
    .map(({ start }) => pointOf(start, { loglik: -Infinity, se: null }));
  const paired = climbs && ownErrors(project, run, analysis.panel.units.length);
  const placed = (own: SearchPoint[]): (Valued & { source: SearchPoint })[] =>
    (kind === "slice" ? [] : own).map((source) => {
      const se = paired?.get(source.start) ?? source.se;
      return { ...penalized(source), x: hold.scale.to(source.value), se, source };
    });
  const options: IntervalOptions = {
    level,
    span,
    scale: scale === "estimation" ? hold.scale : undefined,
    back: hold.scale.from,
    limits: hold.parameter.domain === "real" ? [-Infinity, Infinity] : limitsOf(hold, estimate),
  };
  const found = intervalOf(placed(searches), placed([...scouts, ...impossible]), options);
  const { interval, curves, method, atLimit } = found;
  const [smoothed, low] = [found.used, found.low].map((own) => own.map(({ source }) => source));

  const top = rank(all).at(0);
  const better = top && isMateriallyAbove(penalized(top), penalized(fit)) ? top : null;
  const problems: Problem[] = [];
  if (kind === "profile" && ended) {
    const used = searches.filter(({ value }) => smoothed.some((point) => point.value === value));
    for (const problem of interval.problems) problems.push({ ...problem, severity: "warning" });
    problems.push(
      ...(climbs
        ? warnOfUnfinished(points.map(penalized), level)
        : warnOfDrift(project, run, analysis, hold, used)),
      ...warnOfEnds(project, run, smoothed, interval),
      ...warnOfLowTop(top && penalized(top), penalized(fit)),
      ...warnOfStairs(analysis, profile.parameter),
    );
  }
  if (better) problems.push(offer(penalized(better), penalized(fit), kind === "slice"));
  const failed = starts.filter((start) => start.failure && !isScout(start));
  problems.push(...describeFailures(failed, values));
  const isApproximate = climbs?.isAlone === true && layoutOf(analysis).shared.length > 0;
  const { correction } = profile;
  const ofBias =
    correction === undefined || interval.mle === null
      ? []
      : [NOTES[correction ? "corrected" : "biased"]];
  const report = {
    parameter: profile.parameter,
    unit: profile.unit ?? null,
    target: nameOfTarget(profile),
    scale,
    ...(correction ? corrected(interval, hold, scale, correction) : interval),
    interval_method: method,
    at_limit: atLimit,
    is_approximate: isApproximate,
    notes: [
      ...(method === "interpolation" ? [NOTES.interpolated] : []),
      ...(isApproximate ? [NOTES.alone] : []),
      ...ofBias,
    ],
    problems,
    fit: { ...fit, value: estimate },
    points,
    smoothed,
    low,
    searches,
    scouts,
    better,
  };
  return { report, curves };
}
