/** What a run keeps of its climbs, as the evidence for its verdict. */

import type { Analysis } from "../../../input/analysis/analysis.ts";
import { isMeasured, type Position, promiseOf } from "../../../methods/climb/position.ts";
import type { Surface } from "../../../methods/climb/surface.ts";
import { stepsOf } from "../../../methods/work.ts";
import { findNote } from "../../../project/notes.ts";
import type { Project } from "../../../project/open.ts";

/** What a climb has shown. It is noted under its start, or as `LAST`. */
export interface Climbed {
  /** The log-likelihood that it expected still to gain. Null if it had too little work to measure that. */
  shortfall: number | null;
  /** In passes. That of the last is the whole search's. */
  spent: number;
  /** The units in which another climb ended on another peak. */
  otherPeaks: string[];
  /** How far below it the second best of the earlier climbs ended. */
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

export function noteOn(analysis: Analysis, surface: Surface, position: Position): Climbed {
  const shortfall = promiseOf(position);
  return {
    shortfall: Number.isFinite(shortfall) && isMeasured(position) ? shortfall : null,
    spent: surface.spent() / stepsOf(analysis),
    otherPeaks: [],
  };
}
