/**
 * The stage that walks along a profile, outwards from the fit's estimate. One that was cut short begins again,
 * and takes no filters for the points that it had reached.
 */

import { sum, within } from "../../common/moments.ts";
import { TILE } from "../../engine/addon.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { holdOf, limitsOf } from "../../methods/parameters/hold.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { logPriorAt } from "../../methods/parameters/priors.ts";
import { toEstimationPoint } from "../../methods/parameters/scales.ts";
import { bestAtEach, cutoffOf, highest } from "../../methods/profile/heights.ts";
import { tangentAt } from "../../methods/profile/held.ts";
import {
  isUnexplored,
  nextRepair,
  nextVisit,
  type Route,
  visitAt,
} from "../../methods/profile/route.ts";
import { TUNING } from "../../methods/tuning.ts";
import { stepsOf } from "../../methods/work.ts";
import { listEstimates } from "../../project/estimates.ts";
import { findNote, saveNote } from "../../project/notes.ts";
import { leastRoundOf } from "../fit/budget.ts";
import { workLeft } from "../stages/clock.ts";
import { evaluationWork } from "../stages/evaluate.ts";
import { type Context, partOf, type Stage } from "../stages/stage.ts";
import { rangeOfScouts, spreadValues } from "./design.ts";
import { getGiven } from "./given.ts";
import { climbTo, findStep, findStop, type Stop } from "./points.ts";
import { type Scope, scopeOf, unitAlone } from "./scope.ts";
import type { Climbs, Design, ProfileSettings } from "./settings.ts";

/** A walk that only scouts for a grid takes longer steps. */
function stepsFor({ climbs }: Design): number {
  return TUNING.profile.steps / (climbs?.grid ? 2 : 1);
}

/** Each side has a step to spare, and so has the estimate. */
export function expectedVisits(design: Design): number {
  return 2 * stepsFor(design) + 3 + (design.climbs?.grid ? design.points : 1);
}

/** In passes: one round of a climb, with three guesses before it and the evaluation after. */
export function leastVisit(analysis: Analysis): number {
  return leastRoundOf(analysis) + 6 * TILE + evaluationWork(analysis);
}

/** Its first points are one phase, and each addition is another. */
export function walkingStage(analysis: Analysis<ProfileSettings>, climbs: Climbs): Stage {
  const { profile } = analysis.settings;
  const alone = climbs.isAlone ? holdOf(analysis, profile).request.unit : undefined;
  const perVisit = (climbs.work * stepsOf(unitAlone(analysis, alone))) / expectedVisits(profile);
  const visits = [expectedVisits(profile), ...climbs.added.map(({ length }) => length)];
  return {
    name: "Profiling",
    starts: [1],
    work: { search: 0, evaluation: (perVisit * sum(visits)) / stepsOf(analysis) },
    async run(context) {
      const scope = await scopeOf(context, perVisit, alone);
      for (const [phase, count] of visits.entries()) {
        if (findNote(context.project, context.run, "climb", `phase ${phase}`)) continue;
        const [from, to] = [phase, phase + 1].map((end) => sum(visits.slice(0, end)) / sum(visits));
        await walkPhase(partOf(context, from, to), scope, phase, count, count * perVisit);
        saveNote(context.project, context.run, "climb", `phase ${phase}`, true);
      }
    },
  };
}

/** `work` is in particle-steps, for about so many `visits`. */
async function walkPhase(
  context: Context,
  scope: Scope,
  phase: number,
  visits: number,
  work: number,
): Promise<void> {
  const { project, run, analysis } = context;
  const { profile, limit } = analysis.settings as ProfileSettings;
  const { grid, added = [] } = profile.climbs ?? {};
  const [layout, hold] = [layoutOf(analysis), holdOf(analysis, profile)];
  const scaled = (point: number[]): Float64Array =>
    toEstimationPoint(layout, Float64Array.from(point));
  const tangent = tangentAt(layout, scaled(profile.fit.point), scope.frame, hold.request);
  const [stops, wanted] = [[] as Stop[], new Set<number>()];
  for (const { start } of listEstimates(project, run, "start")) {
    const [step, stop] = [findStep(project, run, start), findStop(context, hold, start)];
    if (!step || !stop || step.phase >= phase) continue;
    stops.push(stop);
    if (!step.isScout) wanted.add(stop.value);
  }

  const least = leastVisit(analysis) * stepsOf(scope.filtered);
  const besides = least - leastRoundOf(analysis) * stepsOf(scope.filtered);
  const estimate = hold.valueIn(profile.fit.point);
  const ends = grid?.range && [
    Math.min(grid.range[0], estimate),
    Math.max(grid.range[1], estimate),
  ];
  const [low, high] = ends?.map(hold.scale.to) ?? limitsOf(hold, estimate);
  // With little time, longer steps still reach both ends.
  const afforded = within(work / least / visits, 1 / 3, 1);
  const [cutoff, steps] = [cutoffOf(profile.level), afforded * stepsFor(profile)];
  const walk = { scope, hold, tangent, stops, fit: getGiven(project, run) };
  const route: Route = { error: tangent.error, cutoff, bounds: [low, high], steps };
  let [spent, toCome] = [0, afforded * visits];
  const left = workLeft(context, `phase ${phase}`, work / stepsOf(analysis), () => spent);

  /** Gives false if the time is up. Whatever is left is shared out as if a few visits were still to come. */
  const go = async (value: number, origin: Float64Array, from?: number): Promise<boolean> => {
    const [start, available] = [stops.length + 1, left()];
    if (limit && available < least && start > 1) return false;
    const share = Math.max(available / Math.max(toCome--, TUNING.profile.rounds), least);
    const part = partOf(context, Math.min(spent / work, 1), Math.min((spent + share) / work, 1));
    const isScout = grid !== undefined && !wanted.has(value);
    const order = { value, origin, from, phase, isScout, work: share - besides };
    if (!findStop(context, hold, start)) await climbTo(part, walk, order);
    stops.push(findStop(context, hold, start) as Stop);
    spent += findStep(project, run, start)?.spent ?? share;
    return true;
  };
  const follow = async (choose: typeof nextVisit): Promise<void> => {
    while (stops.length < TUNING.profile.mostPoints + wanted.size) {
      const next = choose(stops, route);
      if (!next) return;
      const value = stops.find(({ x }) => x === next.x)?.value ?? hold.scale.from(next.x);
      if (!(await go(value, stops[next.from.start - 1].point, next.from.start))) return;
    }
  };

  // Another of the fit's starts may stand on a hill of its own.
  const { best, rivals } = walk.fit;
  for (const one of phase === 0 ? [best, ...rivals] : []) {
    const value = hold.valueIn(one.point);
    const loglik = scope.loglikOf(one) + (logPriorAt(analysis, Float64Array.from(one.point)) ?? 0);
    const height = { x: hold.scale.to(value), loglik, se: one.se };
    const isInside = height.x > low && height.x < high;
    if (one !== best && !(isInside && isUnexplored(height, stops, route))) continue;
    if (await go(value, scaled(one.point))) await follow(nextVisit);
  }
  const range = grid?.range ?? rangeOfScouts(hold, bestAtEach(stops), cutoff);
  const values = [grid ? spreadValues(hold, profile.scale, range, profile.points) : [], ...added][
    phase
  ];
  for (const value of values) wanted.add(value);
  // The nearest to the top first, so that each has a neighbour to begin from.
  const distance = (value: number): number => Math.abs(hold.scale.to(value) - highest(stops).x);
  for (const value of values.toSorted((a, b) => distance(a) - distance(b))) {
    const { start } = visitAt(stops, hold.scale.to(value)).from;
    await go(value, stops[start - 1].point, start);
  }
  await follow(nextRepair);
}
