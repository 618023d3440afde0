/** What a run keeps of its climbs, as the evidence for its verdict. */

import { findNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";

/** What a climb has shown. It is noted as `LAST`. An earlier one is noted under its start, and needs only `spent`. */
export interface Climbed {
  /** The log-likelihood that it expected still to gain. Null if it had too little work to measure that. */
  shortfall: number | null;
  /** Each block's part of that. */
  shortfalls?: number[];
  /** In passes. That of the last is the whole search's. */
  spent: number;
  /** The units in which another climb ended on another peak. */
  otherPeaks: string[];
  /** How far below it the second best of the independent climbs ended. */
  gap?: number;
  /** How far below the best start it ended, if it was given up for that. */
  fall?: number;
}

export const LAST = "last";

export function findClimbed(
  project: Project,
  run: number,
  name: number | typeof LAST,
): Climbed | undefined {
  return findNote(project, run, "climb", String(name)) as Climbed | undefined;
}
