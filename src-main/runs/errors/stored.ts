/** What a run keeps of its intervals. */

import type { Ends } from "../../methods/errors/ends.ts";
import type { Errors } from "../../methods/errors/errors.ts";
import type { StoredFrame } from "../../methods/objective/frame.ts";
import { findNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";

/** The largest that the specific parameters give a shared one. Both numbers are in its standard errors. */
export interface StoredBias {
  column: number;
  size: number;
  /** The Monte Carlo error. */
  error: number;
  /** Present if the bias matters. */
  corrected?: {
    /** On the natural scale. */
    point: number[];
    /** What each standard error is multiplied by: those of the point's numbers, and then of the derived values. */
    widening: number[];
    correlations: number[][];
  };
}

/** The later two are null where they could not be found, and absent where they were not sought. */
export interface Intervals extends Errors {
  bias?: StoredBias | null;
  /** By places in the point. */
  ends?: Partial<Record<number, Ends>> | null;
}

/** Null if the run had too little work for them. */
export function findErrors(project: Project, run: number): Intervals | null | undefined {
  const [errors, bias, ends] = ["best", "bias", "ends"].map((name) =>
    findNote(project, run, "errors", name),
  );
  return (errors && { ...errors, bias, ends }) as Intervals | null | undefined;
}

/** At the run's best estimate: those of its standard errors, or else of its last climb or an earlier run. */
export function findAxes(project: Project, run: number): StoredFrame | undefined {
  return (findNote(project, run, "axes", "measured") ??
    findNote(project, run, "axes", "climbed") ??
    findNote(project, run, "given", "axes")) as StoredFrame | undefined;
}

/** Those of its standard errors, at the corrected estimate if it has one. */
export function findFinalAxes(project: Project, run: number): StoredFrame | undefined {
  return (findNote(project, run, "axes", "corrected") ??
    findNote(project, run, "axes", "measured")) as StoredFrame | undefined;
}
