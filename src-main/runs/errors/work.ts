/** How much work a fit's intervals get, in passes. */

import { sum } from "../../common/moments.ts";
import { countCarried } from "../../engine/compile/plan-for.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { isDeterministic } from "../../input/language/traits.ts";
import { isBiasSuggested, observationsForEach } from "../../methods/bias/suggested.ts";
import { LEAST_ROUNDS } from "../../methods/errors/information.ts";
import { leastMeasurement } from "../../methods/objective/differences.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { countNodes } from "../../methods/pooling/quadrature.ts";
import { TUNING } from "../../methods/tuning.ts";
import { stepsOf } from "../../methods/work.ts";

/** For the standard errors, the bias of shared parameters, and the ends of specific ones' intervals. */
export interface IntervalWork {
  work: number;
  bias?: number;
  ends?: number;
}

type Part = keyof IntervalWork;

interface Need {
  /** Of the search's work. */
  share: number;
  /** In measurements with the fewest particles: what is of any use, and what is enough to do it well. */
  least: number;
  modest: number;
}

/** A part that the analysis has no use for is absent. */
function needsOf(analysis: Analysis): Map<Part, Need> {
  const { errors, bias, ends } = TUNING;
  const isExact = isDeterministic(analysis.model);
  const needs = new Map<Part, Need>([
    ["work", { share: errors.share, least: LEAST_ROUNDS, modest: errors.brief.most }],
  ]);
  if (analysis.settings.search.algorithm === "paper") return needs;
  if (isBiasSuggested(analysis)) {
    const panel = bias.measurements[isExact ? "exact" : "noisy"];
    const panels = Math.max(bias.rounds.planned, bias.units.inAll / analysis.panel.units.length);
    needs.set("bias", { share: bias.share, least: 2 * panel, modest: 2 * panels * panel });
  }
  if (observationsForEach(analysis) < (isExact ? Infinity : ends.longSeries)) {
    const least = 2 * ends.measurements * layoutOf(analysis).specific.length;
    needs.set("ends", { share: ends.share, least, modest: ends.mostSteps * least });
  }
  return needs;
}

export function leastWork(analysis: Analysis): number {
  const { length } = layoutOf(analysis).columns;
  return leastMeasurement(length, isDeterministic(analysis.model), countNodes(analysis));
}

/** With the fewest particles, enough to find the axes and then measure along them. */
export function modestWork(analysis: Analysis): number {
  return TUNING.errors.brief.most * leastWork(analysis);
}

/** Even the briefest run can spare about a second, which the size of a particle bears on. */
export function spareWork(analysis: Analysis): number {
  const carried = countCarried(analysis) + layoutOf(analysis).columns.length;
  return TUNING.errors.spare / (stepsOf(analysis) * carried);
}

/** A part with too little to be of use has none. */
function byPart(analysis: Analysis, workOf: (need: Need, part: Part) => number): IntervalWork {
  const parts = [...needsOf(analysis)].flatMap(([part, need]) => {
    const work = Math.round(workOf(need, part));
    return work < need.least * leastWork(analysis) ? [] : [[part, work] as const];
  });
  return { work: 0, ...Object.fromEntries(parts) };
}

export function wholeOf({ work, bias = 0, ends = 0 }: IntervalWork): number {
  return work + bias + ends;
}

/** Shares of what the search has, but never more than the `most`. */
export function workForIntervals(
  analysis: Analysis,
  searching: number,
  most?: IntervalWork,
): IntervalWork {
  const [least, spare] = [leastWork(analysis), spareWork(analysis)];
  return byPart(analysis, ({ share, modest }, part) =>
    Math.min(
      Math.max(share * searching, Math.min(modest * least, spare)),
      most ? (most[part] ?? 0) : Infinity,
    ),
  );
}

function shareOfAll(analysis: Analysis): number {
  return sum([...needsOf(analysis).values()].map(({ share }) => share));
}

/** Their part of a fit's `whole` work, which for standard errors may be up to twice their usual share. */
export function setAsideFrom(analysis: Analysis, whole: number): IntervalWork {
  const searching = whole / (1 + shareOfAll(analysis));
  const most = byPart(
    analysis,
    ({ share }, part) => share * (part === "work" ? 2 * whole : searching),
  );
  return workForIntervals(analysis, searching, most);
}

/** For a run that does nothing else. Standard errors have what the other parts cannot use. */
export function dividing(analysis: Analysis, whole: number): IntervalWork {
  const parts = byPart(analysis, ({ share }) => (share * whole) / shareOfAll(analysis));
  return { ...parts, work: whole - wholeOf({ ...parts, work: 0 }) };
}
