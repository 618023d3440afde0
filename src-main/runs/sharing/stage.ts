/** The stage that puts an earlier fit on the same footing as its refit: at its top, and with the same filters. */

import type { Problem } from "../../common/problem.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { climb } from "../../methods/climb/climb.ts";
import { climbFrom } from "../../methods/climb/state.ts";
import { estimateLikelihoods } from "../../methods/likelihood/likelihood.ts";
import type { Loglik } from "../../methods/likelihood/replicates.ts";
import { spreadUnits } from "../../methods/likelihood/spread.ts";
import { layoutOf, toUnitValues } from "../../methods/parameters/layout.ts";
import { toEstimationPoint } from "../../methods/parameters/scales.ts";
import { findNote, saveNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import type { Contrast } from "../fit/settings.ts";
import { commit } from "../stages/answers.ts";
import { evaluationWork } from "../stages/evaluate.ts";
import { naturalPoint, STREAMS, taskIn, toleranceOf } from "../stages/objective.ts";
import { type Context, partOf, type Stage } from "../stages/stage.ts";

/** With the units in which it is only a lower bound. */
export type Earlier = (Loglik & { spread: string[] }) | { failure: Problem };

export function earlierAnalysis(analysis: Analysis, { parameters }: Contrast): Analysis {
  return { ...analysis, settings: { ...analysis.settings, parameters } };
}

export function contrastStage(analysis: Analysis, contrast: Contrast): Stage {
  return {
    name: "Scoring the earlier fit",
    starts: [1],
    work: { search: contrast.work, evaluation: evaluationWork(analysis) },
    run: (context) =>
      score({ ...context, analysis: earlierAnalysis(analysis, contrast) }, contrast),
  };
}

export function findEarlier(project: Project, run: number): Earlier | undefined {
  return findNote(project, run, "contrast", "earlier") as Earlier | undefined;
}

async function score(context: Context, { point, work }: Contrast): Promise<void> {
  const { project, run, analysis } = context;
  if (findEarlier(project, run)) return;
  const layout = layoutOf(analysis);
  const share = work / (work + evaluationWork(analysis));
  const { objective, left } = taskIn(partOf(context, 0, share), STREAMS.earlierFit, work);
  const begun = climbFrom(objective, toEstimationPoint(layout, Float64Array.from(point)));
  const top =
    work > 0
      ? await climb(objective, begun, { tolerance: toleranceOf(analysis, "last"), left })
      : begun;
  const request = {
    values: toUnitValues(layout, naturalPoint(context, top.point)),
    stream: STREAMS.earlierFit,
  };
  const { execution } = partOf(context, share, 1);
  const [outcome] = (await estimateLikelihoods(analysis, [request], execution, "faults")).result;
  const replicates = "units" in outcome ? outcome.units.flatMap((unit) => unit.replicates) : [];
  const spread = (): string[] => spreadUnits(Float64Array.from(replicates), layout.units);
  const earlier: Earlier =
    "failure" in outcome ? outcome : { loglik: outcome.loglik, se: outcome.se, spread: spread() };
  commit(project, () => saveNote(project, run, "contrast", "earlier", earlier));
}
