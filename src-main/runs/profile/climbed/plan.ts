/** Sizes a profile by climbs from what its fit took. */

import type { Analysis } from "../../../input/analysis/analysis.ts";
import type { EvaluateSettings } from "../../../input/analysis/schema.ts";
import type { Hold } from "../../../methods/parameters/hold.ts";
import { layoutOf } from "../../../methods/parameters/layout.ts";
import { warning } from "../../../common/problem.ts";
import type { Project } from "../../../project/open.ts";
import { findErrors } from "../../errors/stage.ts";
import { directionOf, lengthOf } from "../../../methods/errors/direction.ts";
import { findClimbed, LAST } from "../../fit/automatic/climbed.ts";
import { wholeWork, workOf } from "../../fit/plans.ts";
import type { FitSettings } from "../../fit/settings.ts";
import { commonSettings, type Plan } from "../../kind.ts";
import { measurerOf } from "../../errors/kind.ts";
import { PROFILE } from "../kind.ts";
import type { Climbs, Design, ProfileSettings } from "../settings.ts";
import { evaluationFor, expectedVisits, leastClimb, TIMES_FIT } from "./budget.ts";
import { type Given, saveGiven } from "./given.ts";
import { fitPosition } from "./ground.ts";

/** A quadratic stands in for the other units only if they are this many, and no more of the variance comes through them. */
const ALONE = { fewestOthers: 4, mostThroughShared: 0.8 };

export interface ClimbOptions {
  grid?: Climbs["grid"];
  /** In passes through the whole panel. */
  work?: number;
  evaluate?: Partial<EvaluateSettings>;
  seed?: number;
}

export function planClimbs(
  project: Project,
  analysis: Analysis<FitSettings>,
  given: Given,
  design: Design,
  hold: Hold,
  options: ClimbOptions,
): Plan {
  const { run, point } = design.fit;
  const { settings } = analysis;
  const common = commonSettings(settings);
  const isAlone = mayBeAlone(project, run, analysis, hold, given);
  const searched = findClimbed(project, run, LAST)?.spent ?? workOf(analysis);
  const units = isAlone ? analysis.panel.units.length : 1;
  const wanted = options.work === undefined ? TIMES_FIT * searched : options.work * units;
  const climbs: Climbs = {
    work: wanted,
    ...(isAlone && { isAlone }),
    grid: options.grid,
    added: [],
    fitted: wholeWork(settings),
    mayRaise: common.evaluate.automatic === true && options.evaluate?.particles === undefined,
  };
  const visits = expectedVisits({ ...design, climbs });
  const usual = evaluationFor(common.evaluate, wanted / visits);
  const { particles = usual.particles, replicates = usual.replicates } = options.evaluate ?? {};
  const work = Math.round(
    Math.max(wanted, visits * (leastClimb(analysis) + particles * replicates)),
  );
  const planned: ProfileSettings = {
    ...common,
    seed: options.seed ?? settings.seed,
    search: { ...common.search, starts: 1 },
    evaluate: { particles, replicates, at: [common.search.iterations] },
    asked: { search: common.search, evaluate: common.evaluate },
    profile: { ...design, climbs: { ...climbs, work } },
  };
  const message = `The time is too short for even the least profile, which takes about ${(work / wanted).toPrecision(2)} times as long.`;
  const isShort = options.work !== undefined && work > 1.25 * wanted;
  return {
    kind: PROFILE,
    analysis: { ...analysis, settings: planned },
    pointOf: () => Float64Array.from(point),
    warnings: isShort ? [warning("short-time", message, {}, "Give it more time.")] : [],
    inherit: (heir) => saveGiven(project, heir, given),
  };
}

function mayBeAlone(
  project: Project,
  run: number,
  analysis: Analysis,
  { request: { column, unit } }: Hold,
  given: Given,
): boolean {
  const { shared, units } = layoutOf(analysis);
  if (unit === undefined || units.length === 1) return false;
  if (shared.length === 0) return true;
  const measured = findErrors(project, measurerOf(project, run));
  if (!measured || !given.axes || units.length <= ALONE.fewestOthers) return false;
  const isSound = (place: number): boolean =>
    (typeof measured.errors[place] === "number" || measured.errors[place] === "held") &&
    !measured.offPeak.includes(place);
  const direction = directionOf(fitPosition(analysis, given), column, unit);
  return (
    [...shared.keys()].every(isSound) &&
    Math.hypot(...direction.shared) ** 2 <= ALONE.mostThroughShared * lengthOf(direction) ** 2
  );
}
