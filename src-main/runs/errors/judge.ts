import type { Problem } from "../../common/problem.ts";
import { penalized } from "../../methods/likelihood/replicates.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { TUNING } from "../../methods/tuning.ts";
import { getNumbers, rankStarts, type StoredEstimate } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis } from "../../project/runs.ts";
import { describeErrors } from "./report.ts";
import type { Intervals } from "./stored.ts";
import { warnOfErrors, warnOfRivals } from "./warnings.ts";

export function judgeErrors(
  project: Project,
  run: number,
  best: StoredEstimate,
  errors: Intervals,
): Problem[] {
  const analysis = getAnalysis(project, run);
  const pointOf = (estimate: StoredEstimate): Float64Array =>
    getNumbers(project, run, estimate).point;
  const floor = Number(penalized(best).loglik) - TUNING.verdict.valley;
  const rivals = rankStarts(project, run, best.iteration)
    .map(penalized)
    .filter(({ loglik, se }) => Number(loglik) - Math.hypot(se ?? 0, best.se ?? 0) > floor);
  return [
    ...warnOfErrors(layoutOf(analysis), errors),
    ...warnOfRivals(
      analysis,
      describeErrors(analysis, pointOf(best), { ...errors, bias: null }),
      rivals.map(pointOf),
    ),
  ];
}
