/** A search for the maximum from several starts. */

import { layoutOf } from "../../inference/layout.ts";
import { drawStart } from "../../inference/starts.ts";
import { countOf, formatDuration } from "../../problems/wording.ts";
import { judgeSearch } from "../../results/convergence.ts";
import { printEstimates } from "../../results/estimates-text.ts";
import { evaluationStage } from "../../stages/estimates.ts";
import type { RunKind } from "../kind.ts";
import { finishingStages } from "./finishing.ts";
import { searchStages } from "./searching.ts";
import type { FitSettings } from "./settings.ts";

export const FIT = {
  name: "fit",
  stages: (analysis) => [
    ...searchStages(analysis),
    evaluationStage(analysis),
    ...finishingStages(analysis),
  ],
  describe({ search, continues, extends: extended }) {
    const method =
      search.method.toUpperCase() + (search.algorithm === "paper" ? " as in the paper" : "");
    return {
      size: [method, ...sizesOf(search)].join(" · "),
      origin: extended
        ? `carries on no. ${extended.run}`
        : continues && `from the best of no. ${continues.run}`,
      startsFrom: continues?.run,
    };
  },
  print(_, report, { file }) {
    const { seed, search } = report.settings;
    const algorithm = search.algorithm === "paper" ? "as in the paper" : "refined";
    const time =
      report.search_seconds === null ? "" : `, in ${formatDuration(report.search_seconds)}`;
    const method = `${search.method.toUpperCase()}, ${algorithm}: ${sizesOf(search).join(", ")}, seed ${seed}${time}`;
    return printEstimates(report, file, method);
  },
  judge: judgeSearch,
  drawStart: (analysis, start) =>
    analysis.settings.continues
      ? Float64Array.from(analysis.settings.continues.point)
      : drawStart(analysis.settings, layoutOf(analysis), start),
} satisfies RunKind<FitSettings>;

function sizesOf({ starts, iterations, particles }: FitSettings["search"]): string[] {
  return [
    countOf(starts, "start"),
    countOf(iterations, "iteration"),
    countOf(particles, "particle"),
  ];
}
