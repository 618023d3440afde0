/** The stage that gives a run's best estimate its standard errors. */

import type { Model } from "../../input/language/model.ts";
import { allExpressions, subexpressions } from "../../input/language/walk.ts";
import { type Errors, errorsOf } from "../../methods/errors/errors.ts";
import { measureInformation } from "../../methods/errors/information.ts";
import {
  firstFrame,
  restoreFrame,
  type StoredFrame,
  storeFrame,
} from "../../methods/objective/frame.ts";
import { derivedAt } from "../../methods/parameters/derived.ts";
import { normalsOf } from "../../methods/parameters/priors.ts";
import { findBest, getNumbers } from "../../project/estimates.ts";
import { findNote, saveNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import { commit } from "../stages/answers.ts";
import { scaledPoint, taskIn } from "../stages/objective.ts";
import type { Context, Stage } from "../stages/stage.ts";

/** No start has this number, so these filters have random numbers of their own. */
const STREAM = [0, 0];

/** `work` is what is planned, in passes. `allowed` may set a limit once the earlier stages have ended. */
export function errorsStage(work: number, allowed?: (context: Context) => number): Stage {
  return {
    name: "Measuring standard errors",
    starts: [1],
    reads: "estimates",
    work: { search: 0, evaluation: work },
    run: (context) => measureErrors(context, work, allowed?.(context) ?? Infinity),
  };
}

async function measureErrors(context: Context, work: number, allowed: number): Promise<void> {
  const { project, run, analysis } = context;
  const best = findBest(project, run, analysis.settings.search.iterations);
  if (!best || findErrors(project, run) !== undefined) return;
  const { objective, left } = taskIn(context, STREAM, work, allowed);
  const { layout } = objective;
  const [point, climbed] = [scaledPoint(context, best), findAxes(project, run)];
  const frame = climbed ? restoreFrame(layout, climbed) : firstFrame(layout, point);
  const found = await measureInformation(objective, point, frame, left);
  const derived = derivedAt(analysis, getNumbers(project, run, best).point);
  const priors = normalsOf(analysis.settings.parameters);
  const errors = found && errorsOf(layout, point, found, rounds(analysis.model), derived, priors);
  commit(project, () => {
    saveNote(project, run, "errors", "best", errors ?? null);
    if (found) saveNote(project, run, "axes", "measured", storeFrame(found.frame));
  });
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
export function findAxes(project: Project, run: number): StoredFrame | undefined {
  return (findNote(project, run, "axes", "measured") ??
    findNote(project, run, "axes", "climbed") ??
    findNote(project, run, "given", "axes")) as StoredFrame | undefined;
}
