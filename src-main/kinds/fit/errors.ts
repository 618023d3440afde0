/** How much of a fit's work goes to its standard errors. Work is in passes. */

import type { Analysis } from "../../analysis/analysis.ts";
import { stepsOf } from "../../inference/work.ts";
import { modestWork } from "../../stages/errors.ts";
import type { Context } from "../../stages/stage.ts";
import { findClimbed, LAST } from "./automatic/climbed.ts";

/** What they may add to a search. One that was given a time has to set it aside, so it adds less. */
export const ERRORS_SHARE = { untimed: 1 / 5, timed: 1 / 7 };

/** About a second's work, in particle-steps, which even the briefest search can spare. */
const SPARE_STEPS = 1e8;

export function workForErrors(analysis: Analysis, searching: number): number {
  const share = ERRORS_SHARE[analysis.settings.search.time === undefined ? "untimed" : "timed"];
  const least = Math.min(modestWork(analysis), SPARE_STEPS / stepsOf(analysis));
  return Math.round(Math.max(share * searching, least));
}

/** A search that settles early has less to add to. */
export function allowedForErrors({ project, run, analysis }: Context): number {
  const last = findClimbed(project, run, LAST);
  return last ? Math.max(ERRORS_SHARE.untimed * last.spent, workForErrors(analysis, 0)) : Infinity;
}
