/** A search for the maximum from several starts. */

import { countOf, formatDuration } from "../../common/wording.ts";
import { secondsIn } from "../../input/analysis/duration.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { drawStart } from "../../methods/parameters/starts.ts";
import { TUNING } from "../../methods/tuning.ts";
import { intervalStages } from "../errors/stage.ts";
import { type IntervalWork, workForIntervals } from "../errors/work.ts";
import type { RunKind } from "../kind.ts";
import { printEstimates } from "../report/estimates-text.ts";
import { calibrationStage } from "../sharing/calibration.ts";
import { formatSharing, reportSharing, warnOfNoAnswer } from "../sharing/report.ts";
import { contrastStage } from "../sharing/stage.ts";
import type { Context } from "../stages/stage.ts";
import { findClimbed, LAST } from "./climbed.ts";
import { climbingStages } from "./climbing.ts";
import { racingStages, sizedStages } from "./exploring.ts";
import type { FitSettings } from "./settings.ts";
import { judgeFit } from "./verdict.ts";

const DIRECT = "Newton steps";

export const FIT = {
  name: "fit",
  stages(analysis) {
    const { search, budget, uncertainty, contrast } = analysis.settings;
    return [
      ...(budget ? racingStages(analysis, budget) : sizedStages(analysis)),
      ...(search.algorithm === "paper" ? [] : climbingStages(analysis)),
      ...(contrast ? [contrastStage(analysis, contrast)] : []),
      ...(contrast?.calibration ? [calibrationStage(contrast, contrast.calibration)] : []),
      ...(uncertainty ? intervalStages(uncertainty, allowedForIntervals) : []),
    ];
  },
  describe(settings) {
    const { search, continues, budget, contrast } = settings;
    const method = budget?.isDirect
      ? DIRECT
      : search.method.toUpperCase() + (search.algorithm === "paper" ? " as in the paper" : "");
    return {
      size: [method, ...sizesOf(settings)].join(" · "),
      mayEndEarly: search.algorithm === "paper" ? undefined : true,
      origin: originOf(settings),
      contrasts: contrast && { fit: contrast.run, parameter: contrast.parameter },
      startsFrom: budget ? undefined : continues?.run,
    };
  },
  print(project, report, { file }) {
    const { seed, search, budget } = report.settings;
    const algorithm = search.algorithm === "paper" ? "as in the paper" : "then Newton steps";
    const time = report.seconds === null ? "" : `, in ${formatDuration(report.seconds)}`;
    const name = budget?.isDirect
      ? `${DIRECT}, since the model has no random draws`
      : `${search.method.toUpperCase()}, ${algorithm}`;
    const method = `${name}: ${sizesOf(report.settings).join(", ")}, seed ${seed}${time}`;
    const { problems, paragraphs } = printEstimates(report, file, method);
    const sharing = reportSharing(project, report.run);
    if (!sharing) return { problems, paragraphs };
    return {
      problems: [...problems, ...sharing.problems],
      fields: { sharing },
      paragraphs: [...paragraphs, formatSharing(sharing), sharing.answer],
    };
  },
  judge(project, run) {
    const judgement = judgeFit(project, run);
    return { ...judgement, warnings: [...judgement.warnings, ...warnOfNoAnswer(project, run)] };
  },
  drawStart(analysis, start) {
    const { continues, budget } = analysis.settings;
    return continues && (start === 1 || !budget)
      ? Float64Array.from(continues.point)
      : drawStart(analysis.settings, layoutOf(analysis), start);
  },
} satisfies RunKind<FitSettings>;

/** In proportion to the search, which may have settled early. A refit's are no easier than its first fit's were. */
function allowedForIntervals({ project, run, analysis }: Context): IntervalWork {
  const { continues }: FitSettings = analysis.settings;
  const { spent = Infinity } = findClimbed(project, run, LAST) ?? {};
  return workForIntervals(analysis, spent / (continues?.fitted ? TUNING.search.refitShare : 1));
}

function originOf({ continues, extends: extended, contrast }: FitSettings): string | undefined {
  if (extended) return `carries on no. ${extended.run}`;
  if (continues?.run === undefined) return continues && "from given values";
  const change = contrast ? `, with the role of ${contrast.parameter} changed` : "";
  return `from the best of no. ${continues.run}${change}`;
}

function sizesOf({
  search: { starts, iterations, particles, time },
  budget,
}: FitSettings): string[] {
  const sizes = budget
    ? [time ? `up to ${formatDuration(secondsIn(time) ?? NaN)}` : "until settled"]
    : [countOf(iterations, "iteration"), countOf(particles, "particle")];
  return [countOf(starts, "start"), ...sizes];
}
