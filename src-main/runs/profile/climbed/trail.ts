/**
 * The points that a profile has climbed to, each stored as a start. A route that was cut short is begun
 * again, and takes no filters for the points that it had reached.
 */

import type { Position } from "../../../methods/climb/position.ts";
import type { Hold } from "../../../methods/parameters/hold.ts";
import type { Visit, Visited } from "../../../methods/profile/route.ts";
import {
  getNumbers,
  insertEstimate,
  listEstimates,
  type StoredEstimate,
} from "../../../project/estimates.ts";
import { findNote, saveNote } from "../../../project/notes.ts";
import type { Project } from "../../../project/open.ts";
import { failStart, insertStart } from "../../../project/results.ts";
import { evaluationWork } from "../../stages/evaluate.ts";
import { type Context, partOf } from "../../stages/stage.ts";
import type { Ground } from "./ground.ts";
import type { Climber, Origin } from "./visit.ts";

/** What is kept of a point beside its estimate. */
export interface Step {
  /** 0 for the first points, and one more for each addition. */
  phase: number;
  from?: number;
  shortfall: number;
  /** It served only to find the way. */
  isScout: boolean;
}

export interface Stop extends Visited {
  value: number;
  /** The ground's. */
  point: Float64Array;
  position?: Position;
}

export function findStep(project: Project, run: number, start: number): Step | undefined {
  return findNote(project, run, "climb", String(start)) as Step | undefined;
}

export function stopAt(
  { project, run }: Context,
  estimate: StoredEstimate,
  hold: Hold,
  narrow = (point: Float64Array): Float64Array => point,
): Stop {
  const { start, loglik, se } = estimate;
  const { from, shortfall = 0 } = findStep(project, run, start) ?? {};
  const point = narrow(getNumbers(project, run, estimate).point);
  const value = hold.valueIn(point);
  return {
    start,
    from,
    shortfall,
    value,
    point,
    x: hold.scale.to(value),
    loglik: loglik ?? -Infinity,
    se,
  };
}

/** Where a visit begins. The ridge is extended from two steps back, which halves the noise in its direction. */
export function originOf(stops: Stop[], { x, from }: Visit): Origin {
  const own = stops.find((stop) => stop === from) ?? stops[0];
  const before = (stop?: Stop): Stop | undefined => stops.find(({ start }) => start === stop?.from);
  const behind = [before(before(own)), before(own)].find(
    (stop) => stop && Math.abs(stop.x - own.x) > Math.abs(x - own.x) / 3,
  );
  return { point: own.point, position: own.position, behind: behind?.point };
}

/** Climbs to a value, and stores the point as `start`. It gives the passes that it took, with its evaluation. */
export async function visit(
  context: Context,
  ground: Ground,
  climber: Climber,
  {
    start,
    value,
    origin,
    work,
    ...step
  }: Omit<Step, "shortfall"> & { start: number; value: number; origin: Origin; work: number },
): Promise<{ stop: Stop; spent: number }> {
  const { project, run, analysis } = context;
  const evaluation = evaluationWork(analysis, "start");
  const share = work / (work + evaluation);
  const reached = await climber.reach(partOf(context, 0, share), start, value, origin, work);
  const stored = (): StoredEstimate | undefined =>
    listEstimates(project, run, "start").find((estimate) => estimate.start === start);
  if (!stored()) {
    const outcome = await ground.evaluate(partOf(context, share, 1), start, reached.point);
    const [point, iteration] = [ground.widen(reached.point), analysis.settings.search.iterations];
    const store = project.transaction(() => {
      insertStart(project, run, start, point);
      saveNote(project, run, "climb", String(start), { ...step, shortfall: reached.shortfall });
      insertEstimate(
        project,
        run,
        { purpose: "start", start, iteration, kind: "climbed" },
        point,
        outcome,
      );
      if ("failure" in outcome) failStart(project, run, start, outcome.failure);
    });
    store.immediate();
  }
  const estimate = stored();
  if (!estimate) throw new Error(`Run ${run} has lost the estimate of start ${start}.`);
  const stop = {
    ...stopAt(context, estimate, climber.hold, ground.narrow),
    position: reached.position,
  };
  return { stop, spent: reached.spent + evaluation };
}
