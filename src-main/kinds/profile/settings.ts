import type { Settings } from "../../analysis/analysis.ts";
import type { Target } from "../../inference/hold.ts";
import { fail } from "../../problems/problem.ts";
import type { Run } from "../../project/runs.ts";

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
}

/** A slice has the same, with no iterations. */
export interface ProfileSettings extends Settings {
  profile: Design;
  /** Present when a finished run was given more points. */
  extends?: { run: number; after: [] };
}

export function designOf({ id, kind, settings }: Run): Design {
  if (kind !== "profile" && kind !== "slice") fail("bad-setting", `Run ${id} is not a profile.`);
  return (settings as ProfileSettings).profile;
}
