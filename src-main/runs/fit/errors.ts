/** How much of a fit's work goes to its standard errors. Work is in passes. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { stepsOf } from "../../methods/work.ts";
import { leastUsefulWork, modestWork } from "../errors/stage.ts";
import type { Context } from "../stages/stage.ts";
import { findClimbed, LAST } from "./automatic/climbed.ts";

/** What they may add to a search. One that was given a time has to set it aside, so it adds less. */
const SHARES = { untimed: 1 / 5, timed: 1 / 7 };

/** About a second's work, in particle-steps, which even the briefest search can spare. */
const SPARE_STEPS = 1e8;

/** Of a fit that has only so much work, the most that they take. */
const MOST = 1 / 4;

export function workForErrors(analysis: Analysis, searching: number): number {
  const least = Math.min(modestWork(analysis), SPARE_STEPS / stepsOf(analysis));
  return Math.round(Math.max(shareFor(analysis) * searching, least));
}

/** Their part of a fit's `whole` work, and none if it would be too little to measure them. */
export function setAsideFrom(analysis: Analysis, whole: number): number {
  const wanted = workForErrors(analysis, whole / (1 + shareFor(analysis)));
  const work = Math.min(wanted, Math.round(MOST * whole));
  return work < leastUsefulWork(analysis) ? 0 : work;
}

function shareFor({ settings }: Analysis): number {
  return SHARES[settings.search.time === undefined ? "untimed" : "timed"];
}

/** A search that settles early has less to add to. */
export function allowedForErrors({ project, run, analysis }: Context): number {
  const last = findClimbed(project, run, LAST);
  return last ? Math.max(SHARES.untimed * last.spent, workForErrors(analysis, 0)) : Infinity;
}
