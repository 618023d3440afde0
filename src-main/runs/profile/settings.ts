import { fail } from "../../common/problem.ts";
import type { Target } from "../../methods/parameters/hold.ts";
import type { Smoothing } from "../../methods/profile/mcap.ts";
import type { Run } from "../../project/runs.ts";
import type { Resized } from "../kind.ts";
import type { Correction } from "./correction.ts";

export interface Design extends Target, Smoothing {
  /** The estimate that every search starts from. */
  fit: { run: number; point: number[]; loglik: number; log_prior?: number; se: number | null };
  /** Each start's value, on a grid. */
  values: number[];
  /** How many of the first of those served only to find the range. Stored runs may have some. */
  scouts: number;
  /** How many different values a grid has. */
  points: number;
  searches: number;
  /** Present when its points are found by climbs, which choose their own values as they go. */
  climbs?: Climbs;
  /** Present if the fit was corrected for bias. Null if it may have a bias that was not measured. */
  correction?: Correction | null;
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

export interface SearchPoint {
  value: number;
  loglik: number;
  /** Present if any parameter has a prior. The interval is then from the sum of the two. */
  log_prior?: number;
  se: number | null;
  start: number;
  /** The log-likelihood that its climb expected still to gain. Null where that was not measured. */
  shortfall: number | null;
}
