/** One whole fit, as the command line makes it. */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { type Analysis, isEstimated } from "../../src-main/input/analysis/analysis.ts";
import { sizeWalks } from "../../src-main/input/analysis/walks.ts";
import { reportRun } from "../../src-main/runs/stored.ts";
import { ProblemError } from "../../src-main/common/problem.ts";
import { withProject } from "../../src-main/project/open.ts";
import { listTraces } from "../../src-main/project/results.ts";
import type { Estimate } from "../../src-main/runs/report/report.ts";
import type { Uncertain } from "../../src-main/runs/errors/report.ts";
import { sum } from "../../src-main/common/moments.ts";
import { fit } from "../../test/support/fit.ts";

export interface Fitted {
  best: Estimate;
  starts: Estimate[];
  isSettled: boolean;
  uncertainty: Uncertain[];
  /** Each start's perturbed log-likelihood, by iteration. */
  traces: number[][];
}

export async function fitStudy(analysis: Analysis): Promise<Fitted> {
  const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));
  try {
    return await withProject(path.join(folder, "study.panelfit"), "create", async (project) => {
      const { run, best, starts, failure, settled, uncertainty } = reportRun(
        project,
        await fit(project, analysis, {}),
      );
      if (!best) throw new ProblemError(failure ? [failure] : []);
      const traces = starts.map(({ start }) =>
        listTraces(project, run, start, 1, analysis.settings.search.iterations).map(
          ({ unitLogliks }) => sum(unitLogliks),
        ),
      );
      return {
        best,
        starts: starts.filter((start) => start.status === "finished"),
        isSettled: settled,
        uncertainty: uncertainty.filter(({ derived }) => !derived),
        traces,
      };
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** As if its file gave no `walk`. */
export function withoutWalks(analysis: Analysis): Analysis {
  const { panel, settings } = analysis;
  const unwalked = settings.parameters.map((parameter) =>
    isEstimated(parameter) ? { ...parameter, isWalkChosen: true as const } : parameter,
  );
  return {
    ...analysis,
    settings: { ...settings, parameters: sizeWalks(unwalked, panel.units, "refined") },
  };
}
