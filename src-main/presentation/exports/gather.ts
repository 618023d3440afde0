/** All that is exported about a run, worked out once. */

import type { Problem } from "../../common/problem.ts";
import { type Execution, withinProgress } from "../../engine/execution.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import type { UnitValues } from "../../input/analysis/values.ts";
import { allValues } from "../../methods/parameters/all-values.ts";
import type { Smoothing } from "../../methods/profile/mcap.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, listRuns, requireFinished } from "../../project/runs.ts";
import type { Description } from "../../runs/kind.ts";
import { reportProfile } from "../../runs/profile/report.ts";
import type { RunReport } from "../../runs/report/report.ts";
import type { Sharing } from "../../runs/sharing/report.ts";
import { descriptionOf, reportRun } from "../../runs/stored.ts";
import { checkFilter, type FilterCheck } from "../views/checks.ts";
import { compareRuns, type Comparison } from "../views/compare.ts";
import { pointOf } from "../views/results.ts";
import { listSharings } from "../views/uncertainty.ts";

export interface Gathered {
  analysis: Analysis;
  fit: RunReport;
  description: Description;
  point: Float64Array;
  values: UnitValues;
  /** The run's own, or else the latest of each parameter that were made from it. */
  profiles: (ReturnType<typeof reportProfile> & { run: number })[];
  /** The run's own, or else the latest for each parameter that were asked of it. */
  sharings: Sharing[];
  filter: FilterCheck;
  comparison: Comparison;
  /** Why any table or figure could not be made. Their makers add to it. */
  omissions: Problem[];
}

export async function gather(
  project: Project,
  run: number,
  smoothing: Partial<Smoothing>,
  execution: Execution,
): Promise<Gathered> {
  const stored = requireFinished(project, run, "exported");
  const analysis = getAnalysis(project, run);
  const point = pointOf(project, run);
  const description = descriptionOf(stored);
  const sources = description.holds
    ? [stored]
    : listRuns(project).filter(
        (other) =>
          other.kind === "profile" &&
          other.status === "finished" &&
          descriptionOf(other).startsFrom === run,
      );
  const profiles = sources.map(({ id }) => ({ run: id, ...reportProfile(project, id, smoothing) }));
  return {
    analysis,
    fit: reportRun(project, run),
    description,
    point,
    values: await allValues(analysis, point),
    profiles: [...new Map(profiles.map((profile) => [profile.report.target, profile])).values()],
    sharings: listSharings(project, run),
    filter: await checkFilter(project, run, undefined, withinProgress(execution, 0, 0.5)),
    comparison: await compareRuns(project, [run], withinProgress(execution, 0.5, 0.7)),
    omissions: [],
  };
}
