/** The walks of parameters that were given none. */

import type { Unit } from "../data/panel.ts";
import { kindOfDomain, toEstimationScale } from "../language/domain.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { sum } from "../../common/moments.ts";
import { type Estimated, isEstimated, type Parameter } from "./analysis.ts";
import type { AnalysisFile } from "./file.ts";
import type { SearchSettings } from "./schema.ts";

/** Users of pomp expect these. A parameter that is perturbed once for each unit needs a longer step. */
const USUAL = { walk: 0.02, initialWalk: 0.2 };

/** As multiples of those, the longest that pass without remark. */
const LONG = { walk: 25, initialWalk: 10 };

/** With nothing to guide it, a swarm would spread over this share of the start range in one pass. */
const SPREAD_PER_PASS = 0.1;

/** Resampling keeps a swarm from building up spread over more steps than about this. */
const MOST_STEPS = 5000;

/** On a log or logit scale, a range may be one point, or reach to infinity. */
const WIDTHS = { least: 1, most: 4 };

type Unwalked = Omit<Estimated, "walk">;

export function usualWalk(parameter: Unwalked): number {
  const scale = parameter.domain === "real" ? widthOf(parameter) : 1;
  return scale * (parameter.isInitial ? USUAL.initialWalk : USUAL.walk);
}

export function warnOfLongWalks(parameters: Parameter[], { locate }: AnalysisFile): Problem[] {
  const rounded = (value: number): number => Number(value.toPrecision(2));
  return parameters.filter(isEstimated).flatMap((parameter) => {
    const { name, walk, domain, isInitial } = parameter;
    if (walk <= usualWalk(parameter) * (isInitial ? LONG.initialWalk : LONG.walk)) return [];
    const step =
      domain === "real"
        ? `moves it by ${rounded(walk / widthOf(parameter))} times the width of its start range`
        : `multiplies or divides ${kindOfDomain(domain) === "fraction" ? "its odds" : "it"} by about ${rounded(Math.exp(walk))}`;
    const message = `The walk of \`${name}\` is so long that a search cannot settle: each step ${step}.`;
    const suggestion = `Leave the walk out, or try ${rounded(usualWalk(parameter))}.`;
    return [warning("long-walk", message, locate("parameters", name, "walk"), suggestion)];
  });
}

/** Gives the chosen walks their size for a panel. */
export function sizeWalks(
  parameters: Parameter[],
  units: Pick<Unit, "times">[],
  algorithm: SearchSettings["algorithm"],
): Parameter[] {
  if (algorithm === "paper" || units.length === 0) return parameters;
  const observations = sum(units.map(({ times }) => times.length));
  return parameters.map((parameter) => {
    if (!isEstimated(parameter) || !parameter.isWalkChosen) return parameter;
    const inPanel = parameter.isInitial ? units.length : observations;
    const steps = parameter.role === "shared" ? inPanel : inPanel / units.length;
    const walk = (SPREAD_PER_PASS * widthOf(parameter)) / Math.sqrt(Math.min(steps, MOST_STEPS));
    return { ...parameter, walk: Number(walk.toPrecision(3)) };
  });
}

/** Of the start range, on the estimation scale. */
export function widthOf({ domain, start: [low, high] }: Unwalked): number {
  if (domain === "real") return high - low || Math.abs(low) || 1;
  const width = toEstimationScale(high, domain) - toEstimationScale(low, domain);
  return Math.min(Math.max(width, WIDTHS.least), WIDTHS.most);
}

/** The start range on the estimation scale, by default the domain's. An end at the domain's edge is drawn in. */
export function finiteStart(
  { domain, start }: Unwalked,
  toScale = (value: number): number => toEstimationScale(value, domain),
): [number, number] {
  const [low, high] = start.map((end) => toScale(end));
  const inner = (other: number): number => (Number.isFinite(other) ? other : 0);
  return [
    Number.isFinite(low) ? low : Math.min(inner(high), 0) - WIDTHS.most,
    Number.isFinite(high) ? high : Math.max(inner(low), 0) + WIDTHS.most,
  ];
}
