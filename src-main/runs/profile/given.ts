/** What a profile by climbs takes from its fit. It keeps a copy, so the fit may be deleted. */

import {
  combineReplicates,
  penalized,
  replicatesOfUnit,
} from "../../methods/likelihood/replicates.ts";
import type { StoredFrame } from "../../methods/objective/frame.ts";
import { layoutOf, parametersOfPoint } from "../../methods/parameters/layout.ts";
import type { Recast } from "../../methods/parameters/targets.ts";
import { cutoffOf, depthFor } from "../../methods/profile/heights.ts";
import { MCAP_DEFAULTS } from "../../methods/profile/mcap.ts";
import { getNumbers, rankStarts, type StoredEstimate } from "../../project/estimates.ts";
import { findNote } from "../../project/notes.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis } from "../../project/runs.ts";
import { measurerOf } from "../errors/kind.ts";
import { findAxes } from "../errors/stored.ts";
import { findClimbed, LAST } from "../fit/climbed.ts";

export interface Scored {
  point: number[];
  /** Each unit's. */
  logliks: number[];
  se: number | null;
}

export interface Given {
  axes?: StoredFrame;
  best: Scored;
  /** What its climb expected still to gain in each block. */
  shortfalls?: number[];
  /** The fit's best starts, which may stand on other hills. */
  rivals: Scored[];
}

export function takeFrom(
  project: Project,
  run: number,
  best: StoredEstimate,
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
  const floor = Number(penalized(best).loglik) - depthFor([best], cutoffOf(MCAP_DEFAULTS.level));
  const near = rankStarts(project, run, best.iteration).filter(
    (one) => Number(penalized(one).loglik) > floor,
  );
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
    shortfalls: best.purpose === "run" ? findClimbed(project, run, LAST)?.shortfalls : undefined,
    rivals: near.map(scored).filter(isOfSameModel),
  };
}

export function getGiven(project: Project, run: number): Given {
  return findNote(project, run, "given", "fit") as Given;
}
