/** Every kind of run, and what can be done with a stored run whatever its kind. */

import { fail } from "../common/problem.ts";
import { loadAddon } from "../engine/addon.ts";
import { warnOfSpread } from "../methods/likelihood/spread.ts";
import { findBest, getNumbers } from "../project/estimates.ts";
import { copyNotes } from "../project/notes.ts";
import type { Project } from "../project/open.ts";
import { listStarts } from "../project/results.ts";
import { getAnalysis, getRun, type Run } from "../project/runs.ts";
import { judgeErrors } from "./errors/judge.ts";
import { measurerOf, UNCERTAINTY } from "./errors/kind.ts";
import { describeErrors, NO_UNCERTAINTY, type Uncertainty } from "./errors/report.ts";
import { findErrors } from "./errors/stored.ts";
import { EVALUATION } from "./evaluation.ts";
import { FIT } from "./fit/kind.ts";
import type { Description, Plan, RunKind } from "./kind.ts";
import { BACKTEST } from "./prediction/backtest.ts";
import { FORECAST } from "./prediction/forecast.ts";
import { STATES } from "./prediction/states.ts";
import { PROFILE, SLICE } from "./profile/kind.ts";
import { bestSoFar } from "./report/best-so-far.ts";
import { warnOfLostParticles } from "./report/losses.ts";
import { type Judgement, reportEstimates, type RunReport } from "./report/report.ts";
import { spreadIn } from "./report/spread.ts";

const KINDS: RunKind[] = [FIT, EVALUATION, PROFILE, SLICE, UNCERTAINTY, FORECAST, STATES, BACKTEST];

export function kindOf({ id, kind }: Run): RunKind {
  return (
    KINDS.find(({ name }) => name === kind) ??
    fail(
      "bad-project",
      `Run ${id} is a ${kind}, which this version does not know.`,
      {},
      "Update Panelfit.",
    )
  );
}

export function descriptionOf(run: Run): Description {
  return kindOf(run).describe(run.settings);
}

/** What can be said of a run beside the share of its work that is done. */
export interface Prospects {
  /** The log-likelihood, for a kind that seeks the highest. */
  bestSoFar: number | null;
  mayEndEarly: boolean;
}

export function prospectsOf(project: Project, run: Run): Prospects {
  return {
    bestSoFar: kindOf(run).judge ? bestSoFar(project, run.id) : null,
    mayEndEarly: descriptionOf(run).mayEndEarly ?? false,
  };
}

export function judgeRun(project: Project, id: number): Judgement {
  const run = getRun(project, id);
  const {
    warnings = [],
    verdict = null,
    isSettled = false,
  } = kindOf(run).judge?.(project, id) ?? {};
  const errors = findErrors(project, measurerOf(project, id));
  const best = kindOf(run).judge && findBest(project, id, run.settings.search.iterations);
  return {
    warnings: [
      ...run.warnings,
      ...warnOfLostParticles(project, id),
      ...warnings,
      ...(best ? best.problems.filter(({ code }) => code === "long-step") : []),
      ...(best && run.status === "finished" ? warnOfSpread(spreadIn(project, id, best)) : []),
      ...(errors && best ? judgeErrors(project, id, best, errors) : []),
    ],
    verdict,
    isSettled,
  };
}

/** Of a finished run's best estimate, for a kind that has one in its own right. */
export function uncertaintyOf(project: Project, id: number): Uncertainty {
  const run = getRun(project, id);
  const best = findBest(project, id, run.settings.search.iterations);
  if (!best || !kindOf(run).judge || run.status !== "finished") return NO_UNCERTAINTY;
  const errors = findErrors(project, measurerOf(project, id));
  return describeErrors(getAnalysis(project, id), getNumbers(project, id, best).point, errors);
}

export function reportRun(project: Project, run: number): RunReport {
  return reportEstimates(project, run, judgeRun(project, run), uncertaintyOf(project, run));
}

/** With no seed it gives the same numbers again, if this processor can. */
export function planRepeat(project: Project, id: number, seed?: number): Plan {
  const run = getRun(project, id);
  const [kind, stored, starts] = [kindOf(run), getAnalysis(project, id), listStarts(project, id)];
  const pointOf = (start: number): Float64Array => starts[start - 1].point;
  const inherit = (heir: number): void => copyNotes(project, id, heir, "given");
  if (seed === undefined) {
    const instructionSet = loadAddon()
      .instructionSets()
      .find((name) => name === run.instructionSet);
    const again = (heir: number): void => {
      inherit(heir);
      copyNotes(project, id, heir, "clock");
    };
    return { kind, analysis: stored, pointOf, instructionSet, inherit: again };
  }
  const analysis = { ...stored, settings: { ...stored.settings, seed } };
  return {
    kind,
    analysis,
    pointOf: (start) => kind.drawStart?.(analysis, start) ?? pointOf(start),
    inherit,
  };
}
