/** One point of a profile: a climb with the parameter held, from the best of a few guesses. */

import { climb } from "../../../methods/climb/climb.ts";
import { type Position, promiseOf, reachOf } from "../../../methods/climb/position.ts";
import { type Hold, holdOf, type Target } from "../../../methods/parameters/hold.ts";
import { layoutOf, pointLength } from "../../../methods/parameters/layout.ts";
import { toEstimationPoint } from "../../../methods/parameters/scales.ts";
import { stepsOf } from "../../../methods/work.ts";
import {
  atBestGuess,
  forClimbing,
  heldSurface,
  holding,
  tangentOf,
} from "../../../methods/profile/held.ts";
import type { Context } from "../../stages/stage.ts";
import { naturalPoint } from "../../stages/terrain.ts";
import type { Ground } from "./ground.ts";

/** A climb from near by needs few rounds, so each has this much of its work. */
const ROUND_SHARE = 0.3;

/** The shortfall at which it stops, in log units: so much, and so much more for each estimated number. */
const TOLERANCE = { least: 0.02, perNumber: 0.001 };

/** Where a climb begins. Points are the ground's. */
export interface Origin {
  point: Float64Array;
  /** A point further back along the same ridge. */
  behind?: Float64Array;
  /** Where the climb to `point` ended, for its axes. */
  position?: Position;
}

export interface Reached {
  point: Float64Array;
  position: Position;
  shortfall: number;
  /** In passes. */
  spent: number;
}

export interface Climber {
  hold: Hold;
  /** The parameter's standard error, as far as a step may trust it. */
  error: number;
  /** `work` is in passes, and `start` names its random numbers. */
  reach: (
    context: Context,
    start: number,
    value: number,
    origin: Origin,
    work: number,
  ) => Promise<Reached>;
}

export function climberOn(ground: Ground, target: Target): Climber {
  const { analysis } = ground;
  const [layout, hold] = [layoutOf(analysis), holdOf(analysis, target)];
  const free = forClimbing(ground.position);
  const [{ error, change }, held] = [tangentOf(free, hold.request), holding(free, hold.request)];
  const xOf = (point: Float64Array): number => hold.scale.to(hold.valueIn(point));
  const guessesAt = (x: number, { point, behind }: Origin): Float64Array[] => {
    const [here, distance] = [toEstimationPoint(layout, point), x - xOf(point)];
    if (distance === 0) return [here];
    const guesses = [here.map((value, place) => value + distance * change[place]), here];
    if (!behind) return guesses;
    const [back, share] = [
      toEstimationPoint(layout, behind),
      distance / (xOf(point) - xOf(behind)),
    ];
    return [here.map((value, place) => value + share * (value - back[place])), ...guesses];
  };
  return {
    hold,
    error: error || 0.1 * reachOf(hold.parameter),
    async reach(context, start, value, origin, work) {
      const x = hold.scale.to(value);
      const surface = heldSurface(ground.surfaceIn(context, start, work), hold.request, x);
      const position = await atBestGuess(surface, origin.position ?? held, guessesAt(x, origin));
      await climb(surface, position, {
        tolerance: TOLERANCE.least + TOLERANCE.perNumber * pointLength(layout),
        work: work * stepsOf(analysis),
        roundShare: ROUND_SHARE,
        rescues: 1,
      });
      return {
        point: hold.impose(naturalPoint({ analysis }, position), value),
        position,
        shortfall: Math.min(promiseOf(position), Number.MAX_SAFE_INTEGER),
        spent: surface.spent() / stepsOf(analysis),
      };
    },
  };
}
