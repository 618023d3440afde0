/** A verdict that rests on how far the top is, and on whether independent climbs came to it. */

import { sameHeight } from "../../../methods/climb/summit.ts";
import { layoutOf, pointLength } from "../../../methods/parameters/layout.ts";
import { type Problem, warning } from "../../../common/problem.ts";
import { listNames } from "../../../common/wording.ts";
import {
  findBest,
  getNumbers,
  rankStarts,
  type StoredEstimate,
} from "../../../project/estimates.ts";
import type { Project } from "../../../project/open.ts";
import { getAnalysis, getRun } from "../../../project/runs.ts";
import { warnOfEstimate, warnOfNoise } from "../convergence.ts";
import type { Judgement } from "../../report/report.ts";
import { type Climbed, findClimbed, LAST } from "./climbed.ts";
import { clearFall } from "./fall.ts";

/** In log units: so much, and so much more for each estimated number. */
const NEAR_TOP = { least: 0.4, perNumber: 0.002 };

const UNRELIABLE = "Do not rely on this estimate yet.";
const MORE_TIME = "Give the search more time, or continue from its best estimate.";

export function judgeClimbs(project: Project, run: number): Judgement {
  const analysis = getAnalysis(project, run);
  const { iterations } = analysis.settings.search;
  const best = findBest(project, run, iterations);
  const last = findClimbed(project, run, LAST);
  if (!best || getRun(project, run).status !== "finished") return { warnings: [], verdict: null };
  if (!last) {
    const message =
      "Every climb ended where the likelihood could not be evaluated, so this is the estimate of a start that was dropped.";
    return { warnings: [warning("still-climbing", message, {}, MORE_TIME)], verdict: UNRELIABLE };
  }
  const layout = layoutOf(analysis);
  const [near, same] = [
    NEAR_TOP.least + NEAR_TOP.perNumber * pointLength(layout),
    sameHeight(layout),
  ];
  const climbs = rankStarts(project, run, iterations).filter(({ kind }) => kind === "climbed");

  const short = warnOfShortfall(last, best, climbs[0], near, same);
  const alone = warnOfGap(last.gap ?? Infinity, same);
  const warnings = [
    ...short,
    ...alone,
    ...warnOfNoise(best),
    ...warnOfPeaks(last.otherPeaks),
    ...warnOfEstimate(analysis, getNumbers(project, run, best).point),
  ];
  if (short.length > 0) return { warnings, verdict: UNRELIABLE };
  const left = `further steps promise under ${Math.floor(10 * (last.shortfall ?? NaN) + 1) / 10} log units`;
  return alone.length > 0
    ? {
        warnings,
        verdict: `The estimate is at the top of its own peak, where ${left}. There may be a higher peak.`,
      }
    : {
        warnings,
        isSettled: true,
        verdict: `The search has settled: ${left}, and an independent start climbed to the same height.`,
      };
}

function warnOfShortfall(
  { shortfall, fall: undone }: Climbed,
  best: StoredEstimate,
  leader: StoredEstimate,
  near: number,
  same: number,
): Problem[] {
  if (undone !== undefined) {
    const message = `The last climb ended ${undone.toFixed(1)} log units below the best start, so this is that start's estimate. The filters were probably too noisy to climb by.`;
    return [warning("still-climbing", message, {}, MORE_TIME)];
  }
  const fall = clearFall(leader, best, same);
  const message =
    best.purpose !== "run"
      ? "The last climb ended where the likelihood could not be evaluated, so this is the estimate from before it."
      : shortfall === null
        ? "The search could not measure how far the top is. It had too little time, or the likelihood has an edge there."
        : shortfall > near
          ? `The search ended while further steps still promised about ${shortfall.toFixed(1)} log units.`
          : fall !== undefined
            ? `The last climb ended ${fall.toFixed(1)} log units below where it began.`
            : undefined;
  return message ? [warning("still-climbing", message, {}, MORE_TIME)] : [];
}

function warnOfGap(gap: number, same: number): Problem[] {
  if (gap <= same) return [];
  const next = Number.isFinite(gap)
    ? `: compared with it directly, the next best is about ${gap.toFixed(1)} log units lower`
    : "";
  return [
    warning(
      "starts-disagree",
      `No independent start climbed as high as the best${next}.`,
      {},
      MORE_TIME,
    ),
  ];
}

function warnOfPeaks(units: string[]): Problem[] {
  if (units.length === 0) return [];
  const message = `Starts ended on different peaks in ${listNames(units)}. The estimate has the highest that was found in each.`;
  return [
    warning(
      "several-peaks",
      message,
      {},
      "Continue from the best estimate to look for higher ones.",
    ),
  ];
}
