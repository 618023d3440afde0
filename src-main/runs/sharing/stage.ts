/** The stage that puts an earlier fit on the same footing as its refit: at its top, and with the same filters. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { climb } from "../../methods/climb/climb.ts";
import { positionAt } from "../../methods/climb/position.ts";
import { TILE } from "../../engine/addon.ts";
import { layoutOf, toUnitValues } from "../../methods/parameters/layout.ts";
import { estimateLikelihoods } from "../../methods/likelihood/likelihood.ts";
import { toEstimationPoint } from "../../methods/parameters/scales.ts";
import { spreadUnits } from "../../methods/likelihood/spread.ts";
import { stepsOf } from "../../methods/work.ts";
import type { Problem } from "../../common/problem.ts";
import { findNote, saveNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import { evaluationWork } from "../stages/evaluate.ts";
import { type Context, partOf, type Stage } from "../stages/stage.ts";
import { naturalPoint, surfaceIn } from "../stages/terrain.ts";
import type { Loglik } from "../../methods/likelihood/replicates.ts";
import { toleranceOf } from "../fit/automatic/climbing.ts";
import type { Contrast } from "../fit/settings.ts";

/** No start has the number 0, and standard errors have other random numbers. */
const STREAM = [0, 2];

/** With the units in which it is only a lower bound. */
export type Earlier = (Loglik & { spread: string[] }) | { failure: Problem };

export function earlierAnalysis(analysis: Analysis, { parameters }: Contrast): Analysis {
  return { ...analysis, settings: { ...analysis.settings, parameters } };
}

export function contrastStage(analysis: Analysis, contrast: Contrast): Stage {
  return {
    name: "Scoring the earlier fit",
    starts: [1],
    work: { search: contrast.work, evaluation: evaluationWork(analysis, "run") },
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
  const share = work / (work + evaluationWork(analysis, "run"));
  const position = positionAt(
    layout,
    toEstimationPoint(layout, Float64Array.from(point)),
    4 * TILE,
  );
  await climb(surfaceIn(partOf(context, 0, share), STREAM, work), position, {
    tolerance: toleranceOf(analysis, "last"),
    work: work * stepsOf(analysis),
  });
  const request = { values: toUnitValues(layout, naturalPoint(context, position)), stream: STREAM };
  const { execution } = partOf(context, share, 1);
  const [outcome] = (await estimateLikelihoods(analysis, [request], execution, "faults")).result;
  const earlier: Earlier =
    "failure" in outcome
      ? outcome
      : {
          loglik: outcome.loglik,
          se: outcome.se,
          spread: spreadUnits(
            Float64Array.from(outcome.units.flatMap((unit) => unit.replicates)),
            layout.units,
          ),
        };
  saveNote(project, run, "contrast", "earlier", earlier);
}
