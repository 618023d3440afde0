/** Standard errors for an earlier run's estimate, which then has them too. */

import { fail } from "../../common/problem.ts";
import { TUNING } from "../../methods/tuning.ts";
import { findBest, getNumbers } from "../../project/estimates.ts";
import { saveNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import { hasEnded } from "../../project/queue.ts";
import { listStarts } from "../../project/results.ts";
import { getAnalysis, listRuns, requireFinished } from "../../project/runs.ts";
import { generousWork } from "../fit/budget.ts";
import {
  commonSettings,
  type Limit,
  type Plan,
  type Resized,
  type RunKind,
  warnOfShortTime,
} from "../kind.ts";
import { printUncertainty } from "../report/estimates-text.ts";
import { evaluateGiven, evaluationWork } from "../stages/evaluate.ts";
import { intervalStages } from "./stage.ts";
import { findAxes, findErrors } from "./stored.ts";
import { dividing, type IntervalWork, modestWork, workForIntervals } from "./work.ts";

interface UncertaintySettings extends Resized {
  /** The run whose estimate it is, and the most work, in passes. */
  measures: IntervalWork & { run: number };
}

export const UNCERTAINTY: RunKind<UncertaintySettings> = {
  name: "uncertainty",
  stages: (analysis) => [
    {
      name: "Scoring",
      starts: [1],
      work: { search: 0, evaluation: evaluationWork(analysis) },
      run: (context, starts) =>
        evaluateGiven(context, starts, () => listStarts(context.project, context.run)[0].point),
    },
    ...intervalStages(analysis.settings.measures),
  ],
  describe: ({ measures }) => ({
    size: "Standard errors",
    origin: `of the estimate of no. ${measures.run}`,
    measures: measures.run,
  }),
  print: (_, report, { file }) =>
    printUncertainty(report, file, `The standard errors of run ${report.settings.measures.run}`),
  judge: () => ({ warnings: [], verdict: null }),
};

export function planUncertainty(project: Project, asked: number, limit?: Limit): Plan {
  const { kind, settings: own } = requireFinished(project, asked, "given standard errors");
  if ("profile" in own) {
    const message = `Run ${asked} is a ${kind}, and not a fit.`;
    fail("no-estimate", message, {}, "Ask for those of its fit.");
  }
  const run = kind === UNCERTAINTY.name ? (own as UncertaintySettings).measures.run : asked;
  const best =
    findBest(project, asked, own.search.iterations) ??
    fail("no-estimate", `Run ${asked} has no estimate.`);
  const stored = getAnalysis(project, asked);
  const [common, modest] = [commonSettings(own), modestWork(stored)];
  const generous = generousWork(stored);
  const parts = limit
    ? dividing(stored, limit.work)
    : {
        ...workForIntervals(stored, generous),
        work: Math.max(TUNING.errors.ownShare * generous, modest),
      };
  const { work } = parts;
  const settings: UncertaintySettings = {
    ...common,
    search: { ...common.search, starts: 1, iterations: 0 },
    evaluate: { ...own.evaluate, at: [0] },
    measures: { run, ...parts },
    ...(limit && { limit }),
  };
  const axes = findAxes(project, measurerOf(project, run));
  return {
    kind: UNCERTAINTY,
    analysis: { ...stored, settings },
    pointOf: () => getNumbers(project, asked, best).point,
    warnings: work < modest ? [warnOfShortTime("standard errors", modest / work)] : [],
    inherit: (heir) => axes && saveNote(project, heir, "given", "axes", axes),
  };
}

/** The latest run that has measured the standard errors of this one's estimate, which may be itself. */
export function measurerOf(project: Project, run: number): number {
  const later = listRuns(project).findLast(
    ({ id, kind, status, settings }) =>
      kind === UNCERTAINTY.name &&
      status === "finished" &&
      (settings as UncertaintySettings).measures.run === run &&
      findErrors(project, id),
  );
  return later?.id ?? run;
}

/** A run that is yet to finish measuring them. */
export function awaitedMeasurer(project: Project, run: number): number | undefined {
  return listRuns(project).find(
    (other) =>
      other.kind === UNCERTAINTY.name &&
      !hasEnded(other) &&
      (other.settings as UncertaintySettings).measures.run === run,
  )?.id;
}
