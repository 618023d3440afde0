import type { Target } from "../../methods/parameters/hold.ts";
import { fail } from "../../common/problem.ts";
import type { Run } from "../../project/runs.ts";
import type { Resized } from "../kind.ts";

export interface Smoothing {
  level: number;
  span: number;
  scale: "natural" | "estimation";
}

export interface Design extends Target, Smoothing {
  /** The estimate that every search starts from. */
  fit: { run: number; point: number[]; loglik: number; se: number | null };
  /** Each start's value. Null is one that the pilot points will place. */
  values: (number | null)[];
  /** How many of the first starts are pilot points, which serve only to find the range. */
  scouts: number;
  /** How many different values the pilot points place. */
  points: number;
  searches: number;
  /** Present when its points are found by climbs, which choose their own values as they go. */
  climbs?: Climbs;
  /** Present when its low points are climbed to again at the end: the passes for each. */
  repairs?: number;
}

export interface Climbs {
  /** What the first points may take, in passes, with their evaluations. */
  work: number;
  /** Present when only the held parameter's unit is filtered. */
  isAlone?: true;
  /** Present when the points are to be evenly spread: over the range, if one was given. */
  grid?: { range?: [number, number] };
  /** The values of each later addition. */
  added: number[][];
  /** The work that the fit was given, for a search that goes on from here. */
  fitted?: number;
  /** Whether an evaluation may take more particles where its replicates are far apart. */
  mayRaise: boolean;
}

/** A slice has the same, with no iterations. */
export interface ProfileSettings extends Resized {
  profile: Design;
  /** Present when a finished run was given more points. */
  extends?: { run: number; after: [] };
}

export function designOf({ id, kind, settings }: Run): Design {
  if (kind !== "profile" && kind !== "slice") fail("bad-setting", `Run ${id} is not a profile.`);
  return (settings as ProfileSettings).profile;
}
