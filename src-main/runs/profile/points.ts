/** The points that a profile has climbed to, each stored as a start. */

import { sum } from "../../common/moments.ts";
import { climb } from "../../methods/climb/climb.ts";
import { allowanceFor } from "../../methods/climb/highest.ts";
import { type Climb, guessing, shortfallOf } from "../../methods/climb/state.ts";
import { pairedError, penalized, replicatesOfUnit } from "../../methods/likelihood/replicates.ts";
import { compare, overPanel, winnerOf } from "../../methods/objective/compare.ts";
import type { Objective } from "../../methods/objective/objective.ts";
import type { Hold } from "../../methods/parameters/hold.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { logPriorAt } from "../../methods/parameters/priors.ts";
import { guessesAt, holding, type Reached, type Tangent } from "../../methods/profile/held.ts";
import { TUNING } from "../../methods/tuning.ts";
import { stepsOf } from "../../methods/work.ts";
import { getNumbers, insertEstimate, listEstimates, rank } from "../../project/estimates.ts";
import { findNote, saveNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import { failStart, insertStart } from "../../project/results.ts";
import { commit } from "../stages/answers.ts";
import { evaluationWork } from "../stages/evaluate.ts";
import {
  keepClimb,
  naturalPoint,
  objectiveIn,
  resumeClimb,
  scaledPoint,
} from "../stages/objective.ts";
import { type Context, partOf } from "../stages/stage.ts";
import type { Given } from "./given.ts";
import type { Scope } from "./scope.ts";

/** What is kept of a point beside its estimate. */
export interface Step {
  /** 0 for the first points, and one more for each addition. */
  phase: number;
  from?: number;
  /** Null if its climb had too little work to measure that. */
  shortfall: number | null;
  /** It served only to find the way. */
  isScout: boolean;
  /** In particle-steps. */
  spent?: number;
}

export interface Stop extends Reached {
  value: number;
}

/** Where to climb to, from a point on the estimation scale, and with how many particle-steps. */
export interface Order extends Pick<Step, "phase" | "from" | "isScout"> {
  value: number;
  origin: Float64Array;
  work: number;
}

/** A profile on its way. */
export interface Walk {
  scope: Scope;
  hold: Hold;
  tangent: Tangent;
  fit: Given;
  stops: Stop[];
}

export function findStep(project: Project, run: number, start: number): Step | undefined {
  return findNote(project, run, "climb", String(start)) as Step | undefined;
}

export function findStop(context: Context, hold: Hold, start: number): Stop | undefined {
  const { project, run } = context;
  const estimate = listEstimates(project, run, "start").find((one) => one.start === start);
  if (!estimate) return undefined;
  const { from, shortfall } = findStep(project, run, start) ?? {};
  const value = hold.valueIn(getNumbers(project, run, estimate).point);
  const [x, point] = [hold.scale.to(value), scaledPoint(context, estimate)];
  const height = { loglik: penalized(estimate).loglik ?? -Infinity, se: estimate.se };
  return { start, from, shortfall: shortfall ?? Infinity, value, point, x, ...height };
}

/** It knows how near its top the point before it was, so that a noisy round does not undo what better ones did. */
function beginClimb(context: Context, walk: Walk, order: Order, objective: Objective): Climb {
  const [{ hold, tangent, stops, fit }, { value, origin, phase, from }] = [walk, order];
  const begun = resumeClimb(context, `${phase} ${from}`, objective, origin, tangent.frame);
  if (!fit.shortfalls) return begun;
  if (stops.length === 0) return guessing(begun, fit.shortfalls, 0);
  const before = stops.find(({ start }) => start === from);
  if (!before || before.shortfall === Infinity) return begun;
  const dropAt = (x: number): number => ((x - stops[0].x) / tangent.error) ** 2 / 2;
  const fall = Math.abs(dropAt(hold.scale.to(value)) - dropAt(before.x));
  const carried = Math.max(before.shortfall - sum(fit.shortfalls), 0);
  return guessing(begun, fit.shortfalls, carried + TUNING.step.leftOver * fall);
}

/** A climb with the parameter held, from the best of a few guesses. It is stored as the next start. */
export async function climbTo(context: Context, walk: Walk, order: Order): Promise<void> {
  const { project, run, analysis } = context;
  const [{ scope, hold, tangent, stops }, { value, origin, work, ...step }] = [walk, order];
  const [start, x] = [stops.length + 1, hold.scale.to(value)];
  const evaluation = evaluationWork(analysis) * stepsOf(scope.filtered);
  const share = work / (work + evaluation);
  const whole = objectiveIn(partOf(context, 0, share), [start], work / stepsOf(analysis));
  const objective = holding(scope.objectiveOf(whole), hold.request, x);
  const guesses = guessesAt(objective.layout, tangent, stops, x, step.from) ?? [origin];
  const begun = beginClimb(context, walk, order, objective);
  const heights = overPanel(await compare(objective, begun.experience.particles, guesses));
  const end = objective.spent() + work;
  const goal = {
    tolerance: allowanceFor(layoutOf(scope.filtered), TUNING.climb.tolerances.profile),
    left: () => end - objective.spent(),
    roundShare: 1 / TUNING.profile.rounds,
  };
  const top = await climb(objective, { ...begun, point: guesses[winnerOf(heights)] }, goal);
  keepClimb(context, `${step.phase} ${start}`, top);

  const point = hold.impose(naturalPoint(context, top.point), value);
  const outcome = await scope.evaluate(partOf(context, share, 1), point);
  const noted = { ...step, shortfall: shortfallOf(top), spent: objective.spent() + evaluation };
  const { iterations: iteration } = analysis.settings.search;
  const key = { purpose: "start", start, iteration, kind: "climbed" } as const;
  commit(project, () => {
    insertStart(project, run, start, point);
    saveNote(project, run, "climb", String(start), noted);
    insertEstimate(project, run, key, point, outcome, logPriorAt(analysis, point));
    if ("failure" in outcome) failStart(project, run, start, outcome.failure);
  });
}

/** By start. The points share their random numbers, and the error that they have in common does not bear on the interval. */
export function ownErrors(project: Project, run: number, units: number): Map<number, number> {
  const ranked = rank(listEstimates(project, run, "start")).filter(({ loglik }) => loglik !== null);
  const all = ranked.map((estimate) => getNumbers(project, run, estimate).replicates);
  const errors = (ranked.length > 1 ? ranked : []).map(({ start }, index): [number, number] => {
    const each = Array.from({ length: units }, (_, u) => {
      const of = (place: number): number[] => replicatesOfUnit(all[place], units, u);
      return (pairedError(of(index), of(index > 0 ? 0 : 1)) ?? NaN) ** 2;
    });
    return [start, Math.sqrt(sum(each) / 2)];
  });
  return new Map(errors.filter(([, error]) => !Number.isNaN(error)));
}
