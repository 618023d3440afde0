/** What a profile by climbs takes from its fit. It keeps a copy, so the fit may be deleted. */

import type { Axes } from "../../../climb/axes.ts";
import { layoutOf } from "../../../inference/layout.ts";
import { getNumbers, rankStarts, type StoredEstimate } from "../../../project/estimates.ts";
import { findNote, saveNote } from "../../../project/notes.ts";
import type { Project } from "../../../project/open.ts";
import { getAnalysis } from "../../../project/runs.ts";
import { findAxes } from "../../../stages/errors.ts";
import { combineReplicates, replicatesOfUnit } from "../../../statistics/replicates.ts";
import { measurerOf } from "../../uncertainty/kind.ts";

const MOST_RIVALS = 6;

export interface Scored {
  point: number[];
  /** Each unit's. */
  logliks: number[];
  se: number | null;
}

export interface Given {
  axes?: Axes;
  best: Scored;
  /** The fit's best starts, which may stand on other hills. */
  rivals: Scored[];
}

export function takeFrom(project: Project, run: number, best: StoredEstimate): Given {
  const { units } = layoutOf(getAnalysis(project, run));
  const scored = (estimate: StoredEstimate): Scored => {
    const { point, replicates } = getNumbers(project, run, estimate);
    const logliks = units.map(
      (_, u) => combineReplicates(replicatesOfUnit(replicates, units.length, u)).loglik,
    );
    return { point: [...point], logliks, se: estimate.se };
  };
  return {
    axes: findAxes(project, measurerOf(project, run)),
    best: scored(best),
    rivals: rankStarts(project, run, best.iteration).slice(0, MOST_RIVALS).map(scored),
  };
}

export function saveGiven(project: Project, run: number, given: Given): void {
  saveNote(project, run, "given", "fit", given);
}

export function getGiven(project: Project, run: number): Given {
  return findNote(project, run, "given", "fit") as Given;
}
