/** Where a climb stands, and what it has learned on the way. */

import { sum } from "../../common/moments.ts";
import { type Experience, inexperienced } from "../objective/effort.ts";
import { firstFrame, type Frame } from "../objective/frame.ts";
import type { Objective } from "../objective/objective.ts";

/** Of one block of parameters. */
export interface Region {
  /** How far a step may move any of its numbers, in their scales. */
  radius: number;
  /** The log-likelihood that it is expected still to gain. */
  shortfall: number;
  /** Until that has been measured, what it is thought to be, if anything is known. */
  guess?: number;
  /** Each axis's share of that, if they are not alike. */
  shares?: number[];
  /** The length of its last step, in standard errors, and what that promised. */
  stride?: number;
  gain?: number;
}

export interface Climb {
  /** On the estimation scale. */
  point: Float64Array;
  frame: Frame;
  experience: Experience;
  /** The shared block's, and then each unit's. */
  regions: Region[];
}

/** Nothing is known of its distance to the top. */
export function climbFrom(
  objective: Objective,
  point: Float64Array,
  frame = firstFrame(objective.layout, point),
  experience = inexperienced(objective),
): Climb {
  const regions = [frame.shared, ...frame.units.map(({ axes }) => axes)].map(({ columns }) => ({
    radius: 1,
    shortfall: columns > 0 ? Infinity : 0,
  }));
  return { point, frame, experience, regions };
}

/** With a guess at each block's shortfall: what it was near by, and its share of some `more`. */
export function guessing(climb: Climb, shortfalls: number[], more: number): Climb {
  const each = more / climb.regions.filter(({ shortfall }) => shortfall > 0).length;
  const regions = climb.regions.map((one, block) => ({ ...one, guess: shortfalls[block] + each }));
  return { ...climb, regions };
}

export function shortfallOf({ regions }: Climb): number {
  return sum(regions.map(({ shortfall }) => shortfall));
}
