/** How much work standard errors get, in passes. */

import { countCarried } from "../../engine/compile/plan-for.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { isDeterministic } from "../../input/language/traits.ts";
import { LEAST_ROUNDS } from "../../methods/errors/information.ts";
import { leastMeasurement } from "../../methods/objective/differences.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { countNodes } from "../../methods/pooling/quadrature.ts";
import { TUNING } from "../../methods/tuning.ts";
import { stepsOf } from "../../methods/work.ts";

function leastWork(analysis: Analysis): number {
  const { length } = layoutOf(analysis).columns;
  return leastMeasurement(length, isDeterministic(analysis.model), countNodes(analysis));
}

/** With the fewest particles, enough to find the axes and then measure along them. */
export function modestWork(analysis: Analysis): number {
  return TUNING.errors.brief.most * leastWork(analysis);
}

/** A share of what the search has. Even the briefest can spare about a second, which the size of a particle bears on. */
export function workForErrors(analysis: Analysis, searching: number): number {
  const carried = countCarried(analysis) + layoutOf(analysis).columns.length;
  const spare = TUNING.errors.spare / (stepsOf(analysis) * carried);
  return Math.round(
    Math.max(TUNING.errors.share * searching, Math.min(modestWork(analysis), spare)),
  );
}

/** Their part of a fit's `whole` work: at most twice their usual share, and none if that is too little to measure them. */
export function setAsideFrom(analysis: Analysis, whole: number): number {
  const { share } = TUNING.errors;
  const work = Math.min(
    workForErrors(analysis, whole / (1 + share)),
    Math.round(2 * share * whole),
  );
  return work < LEAST_ROUNDS * leastWork(analysis) ? 0 : work;
}
