/** The stage that walks along a profile, outwards from the fit's estimate. */

import type { Analysis } from "../../../input/analysis/analysis.ts";
import { holdOf } from "../../../methods/parameters/hold.ts";
import { stepsOf } from "../../../methods/work.ts";
import { bestAtEach, cutoffOf, highest } from "../../../methods/profile/heights.ts";
import {
  type Aim,
  isUnexplored,
  nextRepair,
  nextVisit,
  STEPS,
  type Visit,
  visitAt,
} from "../../../methods/profile/route.ts";
import { listEstimates } from "../../../project/estimates.ts";
import { findNote, saveNote } from "../../../project/notes.ts";
import { evaluationWork } from "../../stages/evaluate.ts";
import { type Context, partOf, type Stage } from "../../stages/stage.ts";
import { limitsOf, proposeRange, spreadValues } from "../design.ts";
import type { Climbs, Design, ProfileSettings } from "../settings.ts";
import { climbingWork, expectedVisits } from "./budget.ts";
import { getGiven } from "./given.ts";
import { type Ground, oneUnit, unitAlone, wholePanel } from "./ground.ts";
import { findStep, originOf, type Stop, stopAt, visit } from "./trail.ts";
import { type Climber, climberOn, type Origin } from "./visit.ts";

/** Beyond those that were asked for, however the profile looks. */
const MOST_VISITS = 80;

/** One phase of a profile on its way. */
interface Walk {
  stops: Stop[];
  climber: Climber;
  aim: Aim;
  /** Its points, where they are given. Any other is then a scout. */
  wanted?: Set<number>;
  go: (value: number, origin: Origin, from?: number) => Promise<void>;
}

export function climbingStage(analysis: Analysis<ProfileSettings>, climbs: Climbs): Stage {
  const { profile } = analysis.settings;
  const { unit } = holdOf(analysis, profile).request;
  const alone = climbs.isAlone ? unit : undefined;
  const share = alone === undefined ? 1 : stepsOf(unitAlone(analysis, alone)) / stepsOf(analysis);
  const perVisit = climbs.work / expectedVisits(profile);
  const works = [climbs.work, ...climbs.added.map(({ length }) => length * perVisit)];
  const total = works.reduce((a, b) => a + b);
  return {
    name: "Profiling",
    starts: [1],
    work: { search: 0, evaluation: share * total },
    async run(context) {
      const { project, run } = context;
      const given = getGiven(project, run);
      const ground = await (alone === undefined
        ? wholePanel(context, given)
        : oneUnit(context, given, alone, perVisit));
      let before = 0;
      for (const [phase, work] of works.entries()) {
        const part = partOf(context, before / total, (before += work) / total);
        if (findNote(project, run, "climb", `phase ${phase}`)) continue;
        const walk = beginWalk(part, ground, profile, phase, work);
        if (phase === 0) await explore(context, ground, profile, walk);
        await fill(walk, phase === 0 ? gridOf(profile, walk) : climbs.added[phase - 1]);
        saveNote(project, run, "climb", `phase ${phase}`, true);
      }
    },
  };
}

function beginWalk(
  context: Context,
  ground: Ground,
  profile: Design,
  phase: number,
  work: number,
): Walk {
  const { project, run, analysis } = context;
  const climber = climberOn(ground, profile);
  const { hold, error } = climber;
  const { grid, added = [] } = profile.climbs ?? {};
  const stepOf = (start: number): ReturnType<typeof findStep> => findStep(project, run, start);
  const stops = listEstimates(project, run, "start")
    .filter(({ start }) => (stepOf(start)?.phase ?? phase) < phase)
    .map((estimate) => stopAt(context, estimate, hold, ground.narrow));
  const estimate = hold.valueIn(ground.narrow(profile.fit.point));
  const [low, high] = grid?.range
    ? [Math.min(grid.range[0], estimate), Math.max(grid.range[1], estimate)].map(hold.scale.to)
    : limitsOf(hold, estimate);
  const expected = phase === 0 ? expectedVisits(profile) : added[phase - 1].length;
  let [spent, visits] = [0, 0];
  const walk: Walk = {
    stops,
    climber,
    aim: {
      error,
      cutoff: cutoffOf(profile.level),
      bounds: [low, high],
      steps: grid ? STEPS.scouting : STEPS.fine,
    },
    wanted:
      grid && new Set(stops.flatMap(({ start, value }) => (stepOf(start)?.isScout ? [] : [value]))),
    async go(value, origin, from) {
      const allowed = climbingWork(analysis, work - spent, expected - visits++, work / expected);
      const [now, next] = [spent, spent + allowed + evaluationWork(analysis, "start")].map(
        (passes) => Math.min(passes / work, 1),
      );
      const isScout = walk.wanted ? !walk.wanted.has(value) : false;
      const request = {
        start: stops.length + 1,
        value,
        origin,
        work: allowed,
        phase,
        from,
        isScout,
      };
      const done = await visit(partOf(context, now, next), ground, climber, request);
      stops.push(done.stop);
      spent += done.spent;
    },
  };
  return walk;
}

/** Outwards from the estimate, and from any other of the fit's that stands on a hill of its own. */
async function explore(
  { project, run }: Context,
  ground: Ground,
  profile: Design,
  walk: Walk,
): Promise<void> {
  const {
    stops,
    aim,
    climber: { hold },
  } = walk;
  const centre = ground.narrow(profile.fit.point);
  await walk.go(hold.valueIn(centre), { point: centre });
  await follow(walk, nextVisit);
  for (const rival of getGiven(project, run).rivals) {
    const point = ground.narrow(rival.point);
    const value = hold.valueIn(point);
    const height = { x: hold.scale.to(value), loglik: ground.loglikOf(rival), se: rival.se };
    const isInBounds = height.x > aim.bounds[0] && height.x < aim.bounds[1];
    if (!isInBounds || !isUnexplored(height, stops, aim)) continue;
    await walk.go(value, { point });
    await follow(walk, nextVisit);
  }
}

function gridOf({ climbs, scale, points }: Design, { stops, climber: { hold } }: Walk): number[] {
  if (!climbs?.grid) return [];
  return spreadValues(
    hold,
    scale,
    climbs.grid.range ?? proposeRange(hold, bestAtEach(stops)),
    points,
  );
}

/** The nearest to the top first, so that each has a neighbour to begin from. */
async function fill(walk: Walk, values: number[]): Promise<void> {
  const {
    stops,
    climber: { hold },
  } = walk;
  const top = highest(stops);
  const distance = (value: number): number => Math.abs(hold.scale.to(value) - top.x);
  for (const value of values) walk.wanted?.add(value);
  for (const value of values.toSorted((a, b) => distance(a) - distance(b))) {
    const next = visitAt(stops, hold.scale.to(value));
    await walk.go(value, originOf(stops, next), next.from.start);
  }
  await follow(walk, nextRepair);
}

async function follow(
  walk: Walk,
  choose: (stops: Stop[], aim: Aim) => Visit | undefined,
): Promise<void> {
  const {
    stops,
    aim,
    climber: { hold },
  } = walk;
  const most = MOST_VISITS + (walk.wanted?.size ?? 0);
  for (let next; stops.length < most && (next = choose(stops, aim));) {
    const { x, from } = next;
    const value = stops.find((stop) => stop.x === x)?.value ?? hold.scale.from(x);
    await walk.go(value, originOf(stops, next), from.start);
  }
}
