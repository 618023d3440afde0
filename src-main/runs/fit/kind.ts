/** A search for the maximum from several starts. */

import { secondsIn } from "../../input/analysis/duration.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { drawStart } from "../../methods/parameters/starts.ts";
import { countOf, formatDuration } from "../../common/wording.ts";
import { getRun } from "../../project/runs.ts";
import { judgeSearch } from "./convergence.ts";
import { printEstimates } from "../report/estimates-text.ts";
import { errorsStage } from "../errors/stage.ts";
import { evaluationStage } from "../stages/estimates.ts";
import type { RunKind } from "../kind.ts";
import { climbingStages } from "./automatic/climbing.ts";
import { judgeClimbs } from "./automatic/evidence.ts";
import { racingStages } from "./automatic/racing.ts";
import { allowedForErrors } from "./errors.ts";
import { finishingStages } from "./finishing.ts";
import { searchStages } from "./searching.ts";
import type { FitSettings } from "./settings.ts";
import { formatSharing, reportSharing, warnOfNoAnswer } from "../sharing/report.ts";
import { contrastStage } from "../sharing/stage.ts";

const DIRECT = "Newton steps";

export const FIT = {
  name: "fit",
  stages(analysis) {
    const { budget, uncertainty, contrast } = analysis.settings;
    return [
      ...(budget
        ? [...racingStages(analysis, budget), ...climbingStages(analysis, budget)]
        : [...searchStages(analysis), evaluationStage(analysis), ...finishingStages(analysis)]),
      ...(contrast ? [contrastStage(analysis, contrast)] : []),
      ...(uncertainty ? [errorsStage(uncertainty.work, allowedForErrors)] : []),
    ];
  },
  describe(settings) {
    const { search, continues, extends: extended, budget, contrast } = settings;
    const method = budget?.isDirect
      ? DIRECT
      : search.method.toUpperCase() + (search.algorithm === "paper" ? " as in the paper" : "");
    return {
      size: [method, ...sizesOf(settings)].join(" · "),
      mayEndEarly: budget && true,
      origin: extended
        ? `carries on no. ${extended.run}`
        : continues &&
          `from the best of no. ${continues.run}${contrast ? `, with the role of ${contrast.parameter} changed` : ""}`,
      contrasts: contrast && { fit: contrast.run, parameter: contrast.parameter },
      startsFrom: budget ? undefined : continues?.run,
    };
  },
  print(project, report, { file }) {
    const { seed, search, budget } = report.settings;
    const algorithm =
      search.algorithm === "paper" ? "as in the paper" : budget ? "then Newton steps" : "refined";
    const time =
      report.search_seconds === null ? "" : `, in ${formatDuration(report.search_seconds)}`;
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
    const { budget }: FitSettings = getRun(project, run).settings;
    const judgement = budget ? judgeClimbs(project, run) : judgeSearch(project, run);
    return { ...judgement, warnings: [...judgement.warnings, ...warnOfNoAnswer(project, run)] };
  },
  drawStart(analysis, start) {
    const { continues, budget } = analysis.settings;
    return continues && (start === 1 || !budget)
      ? Float64Array.from(continues.point)
      : drawStart(analysis.settings, layoutOf(analysis), start);
  },
} satisfies RunKind<FitSettings>;

function sizesOf({
  search: { starts, iterations, particles, time },
  budget,
}: FitSettings): string[] {
  const sizes = budget
    ? [time ? `up to ${formatDuration(secondsIn(time) ?? NaN)}` : "until settled"]
    : [countOf(iterations, "iteration"), countOf(particles, "particle")];
  return [countOf(starts, "start"), ...sizes];
}
