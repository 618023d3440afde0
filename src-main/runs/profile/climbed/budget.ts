/** How a profile by climbs shares out its work, which is in passes. */

import type { Analysis } from "../../../input/analysis/analysis.ts";
import type { EvaluateSettings } from "../../../input/analysis/schema.ts";
import { leastRound } from "../../../methods/climb/effort.ts";
import { TILE } from "../../../engine/addon.ts";
import { layoutOf } from "../../../methods/parameters/layout.ts";
import { STEPS } from "../../../methods/profile/route.ts";
import { evaluationWork } from "../../stages/evaluate.ts";
import { within } from "../../../common/moments.ts";
import { MOST_PARTICLES } from "../../fit/automatic/budget.ts";
import type { Design } from "../settings.ts";

/** A profile may take this many times the work of its fit's search. */
export const TIMES_FIT = 1.7;

/** Climbs from near by end close to their tops, so it is the evaluations that make a profile noisy. */
const EVALUATION_SHARE = 0.45;

const FEWEST_ROUNDS = 3;

/** Whatever is left is shared out as if at least this many visits were still to come. */
const FEWEST_LEFT = 4;

export function expectedVisits({ climbs, points }: Pick<Design, "climbs" | "points">): number {
  return climbs?.grid ? 2 * STEPS.scouting + 3 + points : 2 * STEPS.fine + 4;
}

export function leastClimb(analysis: Analysis): number {
  return FEWEST_ROUNDS * leastRound(layoutOf(analysis).columns.length);
}

/** For the next climb, with so much work and so many visits `left`. None has more than twice the `usual`. */
export function climbingWork(
  analysis: Analysis,
  work: number,
  left: number,
  usual: number,
): number {
  const share = Math.min(work / Math.max(left, FEWEST_LEFT), 2 * usual);
  return Math.max(share - evaluationWork(analysis, "start"), leastClimb(analysis));
}

export function evaluationFor(
  asked: EvaluateSettings,
  perVisit: number,
): Pick<EvaluateSettings, "particles" | "replicates"> {
  if (!asked.automatic) return asked;
  const { replicates } = asked;
  const affordable = within((EVALUATION_SHARE * perVisit) / replicates, TILE, MOST_PARTICLES);
  return { particles: Number(affordable.toPrecision(2)), replicates };
}
