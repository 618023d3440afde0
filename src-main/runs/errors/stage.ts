/** The stage that gives a run's best estimate its standard errors. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { type Axes, axesOf, withAxes } from "../../methods/climb/axes.ts";
import { positionAt } from "../../methods/climb/position.ts";
import { TILE } from "../../engine/addon.ts";
import { derivedAt } from "../../methods/parameters/derived.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { stepsOf } from "../../methods/work.ts";
import type { Model } from "../../input/language/model.ts";
import { allExpressions, subexpressions } from "../../input/language/walk.ts";
import { findBest, getNumbers } from "../../project/estimates.ts";
import { findNote, saveNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import { type Errors, errorsOf } from "../../methods/errors/errors.ts";
import { LEAST_ROUNDS, measureCurvature } from "../../methods/errors/measure.ts";
import { onwardPosition } from "../../methods/errors/onward.ts";
import { leastWork } from "../../methods/errors/round.ts";
import type { Context, Stage } from "../stages/stage.ts";
import { estimationPoint, surfaceIn } from "../stages/terrain.ts";

/** No start has this number, so these filters have random numbers of their own. */
const STREAM = [0, 0];

/** With the fewest particles, this many rounds can find the axes and then measure along them. */
const FEWEST_ROUNDS = 6;

/** In passes. */
export function modestWork(analysis: Analysis): number {
  return FEWEST_ROUNDS * leastWork(1, layoutOf(analysis).columns.length);
}

export function leastUsefulWork(analysis: Analysis): number {
  return LEAST_ROUNDS * leastWork(1, layoutOf(analysis).columns.length);
}

/** `work` is the most, in passes. `allowed` may lower it once the earlier stages have ended. */
export function errorsStage(work: number, allowed?: (context: Context) => number): Stage {
  return {
    name: "Measuring standard errors",
    starts: [1],
    reads: "estimates",
    work: { search: 0, evaluation: work },
    run: (context) => measureErrors(context, Math.min(work, allowed?.(context) ?? work)),
  };
}

async function measureErrors(context: Context, work: number): Promise<void> {
  const { project, run, analysis } = context;
  const best = findBest(project, run, analysis.settings.search.iterations);
  if (!best || findErrors(project, run) !== undefined) return;
  const surface = surfaceIn(context, STREAM, work, false);
  const fresh = positionAt(surface.layout, estimationPoint(context, best), TILE);
  const climbed = findAxes(project, run);
  const start = climbed ? withAxes(fresh, climbed) : fresh;
  const curvature = await measureCurvature(surface, start, work * stepsOf(analysis));
  const store = project.transaction(() => {
    saveNote(
      project,
      run,
      "errors",
      "best",
      curvature
        ? errorsOf(
            curvature,
            rounds(analysis.model),
            derivedAt(analysis, getNumbers(project, run, best).point),
          )
        : null,
    );
    if (curvature) saveNote(project, run, "axes", "measured", axesOf(onwardPosition(curvature)));
  });
  store.immediate();
}

function rounds({ initial, step, observe }: Model): boolean {
  return allExpressions([...initial, ...(step?.body ?? []), ...observe])
    .flatMap(subexpressions)
    .some((part) => part.kind === "call" && ["round", "floor", "ceil"].includes(part.name));
}

/** Null if the run had too little work for them. */
export function findErrors(project: Project, run: number): Errors | null | undefined {
  return findNote(project, run, "errors", "best") as Errors | null | undefined;
}

/** At the run's best estimate: those of its standard errors, or else of its last climb or an earlier run. */
export function findAxes(project: Project, run: number): Axes | undefined {
  return (findNote(project, run, "axes", "measured") ??
    findNote(project, run, "axes", "climbed") ??
    findNote(project, run, "given", "axes")) as Axes | undefined;
}
