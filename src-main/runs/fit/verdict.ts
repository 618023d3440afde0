/** The one judge of convergence: how far the top is, and whether independent starts came to it. */

import { warning } from "../../common/problem.ts";
import { listNames } from "../../common/wording.ts";
import { allowanceFor } from "../../methods/climb/highest.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { TUNING } from "../../methods/tuning.ts";
import { findBest, getNumbers, rankStarts, type StoredEstimate } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, getRun } from "../../project/runs.ts";
import type { Judgement } from "../report/report.ts";
import { type Climbed, findClimbed, LAST } from "./climbed.ts";
import type { FitSettings } from "./settings.ts";
import { warnOfEstimate, warnOfNoise, warnOfStarts } from "./signs.ts";

const UNRELIABLE = "Do not rely on this estimate yet.";
const MORE_TIME = "Give the search more time, or continue from its best estimate.";

/** Where no climb has measured them, as in the paper's algorithm, the traces and the starts' evaluations stand in. */
export function judgeFit(project: Project, run: number): Judgement {
  const analysis = getAnalysis(project, run);
  const { budget, search }: FitSettings = analysis.settings;
  const { status, warnings: whileRunning } = getRun(project, run);
  const best = findBest(project, run, search.iterations);
  if (!best || (budget && status !== "finished")) return { warnings: [], verdict: null };
  const last = status === "finished" ? findClimbed(project, run, LAST) : undefined;
  const { point } = getNumbers(project, run, best);
  const ofEstimate = [...warnOfNoise(best), ...warnOfEstimate(analysis, point)];
  if (!budget && (last?.shortfall ?? null) === null) {
    const warnings = [...warnOfStarts(project, run, analysis), ...ofEstimate];
    const levelled =
      rankStarts(project, run, search.iterations).length > 1
        ? "The best starts agree and the trace has levelled off. To measure how far the top still is, search with no sizes given."
        : "The trace has levelled off, but one start cannot show that this is the highest peak.";
    return { warnings, verdict: whileRunning.length + warnings.length > 0 ? UNRELIABLE : levelled };
  }

  const allowed = (aim: "nearTop" | "sameHeight"): number =>
    allowanceFor(layoutOf(analysis), TUNING.verdict[aim]);
  const { shortfall = null, gap = Infinity, otherPeaks = [] } = last ?? {};
  const short = describeShortfall(last, best, allowed("nearTop"));
  const isAlone = gap > allowed("sameHeight");
  const next = Number.isFinite(gap)
    ? `: compared with it directly, the next best is about ${gap.toFixed(1)} log units lower`
    : "";
  const peaks = `Starts ended on different peaks in ${listNames(otherPeaks)}. The estimate has the highest that was found in each.`;
  const alone = `No independent start climbed as high as the best${next}.`;
  const further = "Continue from the best estimate to look for higher ones.";
  const warnings = [
    ...(short ? [warning("still-climbing", short, {}, MORE_TIME)] : []),
    ...(isAlone ? [warning("starts-disagree", alone, {}, MORE_TIME)] : []),
    ...(otherPeaks.length > 0 ? [warning("several-peaks", peaks, {}, further)] : []),
    ...ofEstimate,
  ];
  if (short) return { warnings, verdict: UNRELIABLE };
  const left = `further steps promise under ${Math.floor(10 * Number(shortfall) + 1) / 10} log units`;
  const verdict = isAlone
    ? `The estimate is at the top of its own peak, where ${left}. There may be a higher peak.`
    : `The search has settled: ${left}, and an independent start climbed to the same height.`;
  return { warnings, verdict, isSettled: !isAlone };
}

/** Nothing, if it is `near` enough to its top. */
function describeShortfall(
  last: Climbed | undefined,
  best: StoredEstimate,
  near: number,
): string | undefined {
  if (last?.fall !== undefined) {
    return `The last climb ended ${last.fall.toFixed(1)} log units below the best start, so this is that start's estimate. The filters were probably too noisy to climb by.`;
  }
  if (!last || best.purpose !== "run") {
    return "The last climb ended where the likelihood could not be evaluated, so this is an estimate from before it.";
  }
  const { shortfall } = last;
  if (shortfall === null) return "The search had too little time to measure how far the top is.";
  if (shortfall <= near) return undefined;
  return `The search ended while further steps still promised about ${shortfall.toFixed(1)} log units.`;
}
