import { layoutOf } from "../../methods/parameters/layout.ts";
import type { Problem } from "../../common/problem.ts";
import { getNumbers, rankStarts, type StoredEstimate } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis } from "../../project/runs.ts";
import { describeErrors } from "./report.ts";
import { warnOfErrors, warnOfRivals } from "./warnings.ts";
import type { Errors } from "../../methods/errors/errors.ts";

/** In log units: about the cut-off of a 95% interval. */
const ALMOST_AS_GOOD = 2;

export function judgeErrors(
  project: Project,
  run: number,
  best: StoredEstimate,
  errors: Errors,
): Problem[] {
  const analysis = getAnalysis(project, run);
  const pointOf = (estimate: StoredEstimate): Float64Array =>
    getNumbers(project, run, estimate).point;
  const rivals = rankStarts(project, run, best.iteration).filter(
    ({ loglik, se }) =>
      Number(best.loglik) - Number(loglik) + Math.hypot(se ?? 0, best.se ?? 0) < ALMOST_AS_GOOD,
  );
  return [
    ...warnOfErrors(layoutOf(analysis), errors),
    ...warnOfRivals(analysis, describeErrors(analysis, pointOf(best), errors), rivals.map(pointOf)),
  ];
}
