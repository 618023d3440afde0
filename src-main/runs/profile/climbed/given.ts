/** What a profile by climbs takes from its fit. It keeps a copy, so the fit may be deleted. */

import type { Axes } from "../../../methods/climb/axes.ts";
import type { Hold } from "../../../methods/parameters/hold.ts";
import { layoutOf, parametersOfPoint } from "../../../methods/parameters/layout.ts";
import type { Recast } from "../../../methods/parameters/targets.ts";
import { getNumbers, rankStarts, type StoredEstimate } from "../../../project/estimates.ts";
import { findNote, saveNote } from "../../../project/notes.ts";
import type { Project } from "../../../project/open.ts";
import { getAnalysis } from "../../../project/runs.ts";
import { findAxes } from "../../errors/stage.ts";
import { combineReplicates, replicatesOfUnit } from "../../../methods/likelihood/replicates.ts";
import { measurerOf } from "../../errors/kind.ts";

/** So many of the best, and the two that lie furthest apart among those within so many log units. */
const RIVALS = { best: 6, within: 5 };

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

export function takeFrom(
  project: Project,
  run: number,
  best: StoredEstimate,
  { valueIn }: Hold,
  recast?: Recast,
): Given {
  const layout = layoutOf(getAnalysis(project, run));
  const { units } = layout;
  const scored = (estimate: StoredEstimate): Scored => {
    const { point, replicates } = getNumbers(project, run, estimate);
    const logliks = units.map(
      (_, u) => combineReplicates(replicatesOfUnit(replicates, units.length, u)).loglik,
    );
    return { point: recast?.convert(point) ?? [...point], logliks, se: estimate.se };
  };
  const ranked = rankStarts(project, run, best.iteration);
  const near = ranked
    .filter(({ loglik }) => Number(loglik) > Number(best.loglik) - RIVALS.within)
    .map((estimate) => ({ estimate, value: valueIn(scored(estimate).point) }))
    .sort((a, b) => a.value - b.value)
    .map(({ estimate }) => estimate);
  const own = scored(best);
  // A parameter with no walk keeps the value that its start drew, and another value is another model.
  const isOfSameModel = ({ point }: Scored): boolean =>
    parametersOfPoint(layout).every(
      ({ walk }, place) =>
        walk > 0 || Math.abs(point[place] - own.point[place]) <= 1e-9 * Math.abs(point[place]),
    );
  return {
    axes: recast ? undefined : findAxes(project, measurerOf(project, run)),
    best: own,
    rivals: [...new Set([...ranked.slice(0, RIVALS.best), ...near.slice(0, 1), ...near.slice(-1)])]
      .map(scored)
      .filter(isOfSameModel),
  };
}

export function saveGiven(project: Project, run: number, given: Given): void {
  saveNote(project, run, "given", "fit", given);
}

export function getGiven(project: Project, run: number): Given {
  return findNote(project, run, "given", "fit") as Given;
}
