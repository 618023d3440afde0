/** Sizes a profile by climbs from what its fit took, or from its time. */

import { type Analysis, withSettings } from "../../input/analysis/analysis.ts";
import {
  directionAlong,
  lengthOf,
  restoreFrame,
  slopeOfNumber,
} from "../../methods/objective/frame.ts";
import { dot } from "../../methods/objective/matrices.ts";
import { holdOf } from "../../methods/parameters/hold.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { toEstimationPoint } from "../../methods/parameters/scales.ts";
import { countNodes } from "../../methods/pooling/quadrature.ts";
import { TUNING } from "../../methods/tuning.ts";
import type { Project } from "../../project/open.ts";
import { measurerOf } from "../errors/kind.ts";
import { findErrors } from "../errors/stored.ts";
import { evaluationWithin, leastRoundOf } from "../fit/budget.ts";
import { findClimbed, LAST } from "../fit/climbed.ts";
import { firstWork, workOf } from "../fit/plans.ts";
import type { FitSettings } from "../fit/settings.ts";
import { type Plan, warnOfShortTime } from "../kind.ts";
import type { Given } from "./given.ts";
import type { Climbs, ProfileSettings } from "./settings.ts";
import { expectedVisits, leastVisit } from "./walking.ts";

export function sizeClimbs(
  project: Project,
  fitted: Analysis<FitSettings>,
  analysis: Analysis<ProfileSettings>,
  given: Given,
  grid: Climbs["grid"],
): Pick<Plan, "analysis" | "warnings"> {
  const { profile, search, evaluate: sizes, limit } = analysis.settings;
  const { timesFit, evaluationShare, rounds } = TUNING.profile;
  const isAlone = mayBeAlone(project, analysis, given) || undefined;
  const searched = findClimbed(project, profile.fit.run, LAST)?.spent ?? workOf(fitted);
  const units = isAlone ? analysis.panel.units.length : 1;
  const wanted = limit ? limit.work * units : timesFit * searched;
  const [mayRaise, first] = [sizes.automatic === true, firstWork(fitted.settings)];
  const climbs = { work: wanted, isAlone, grid, added: [], fitted: first, mayRaise };
  const visits = expectedVisits({ ...profile, climbs });
  const share = (evaluationShare * wanted) / visits / countNodes(analysis);
  const evaluate = { ...evaluationWithin(sizes, share, share), at: [search.iterations] };
  const sized = withSettings(analysis, { search: { ...search, starts: 1 }, evaluate });
  const least = visits * leastVisit(sized);
  const ample = least + visits * (rounds - 1) * leastRoundOf(analysis);
  const work = Math.round(limit ? wanted : Math.max(wanted, ample));
  return {
    analysis: withSettings(sized, { profile: { ...profile, climbs: { ...climbs, work } } }),
    warnings: least > work ? [warnOfShortTime("a whole profile", least / work)] : [],
  };
}

function mayBeAlone(project: Project, analysis: Analysis<ProfileSettings>, given: Given): boolean {
  const { fewestOthers, mostThroughShared } = TUNING.profile.alone;
  const [layout, { profile }] = [layoutOf(analysis), analysis.settings];
  const { column, unit } = holdOf(analysis, profile).request;
  if (unit === undefined || layout.units.length === 1) return false;
  if (layout.shared.length === 0) return true;
  const { errors, offPeak } = findErrors(project, measurerOf(project, profile.fit.run)) ?? {};
  if (!errors || !given.axes || layout.units.length <= fewestOthers) return false;
  const isSound = (place: number): boolean =>
    (typeof errors[place] === "number" || errors[place] === "held") && !offPeak?.includes(place);
  const point = toEstimationPoint(layout, Float64Array.from(given.best.point));
  const slope = slopeOfNumber(layout, point, column, unit);
  const direction = directionAlong(restoreFrame(layout, given.axes), slope, unit);
  const throughShared = dot(direction.shared, direction.shared) / lengthOf(direction) ** 2;
  return [...layout.shared.keys()].every(isSound) && throughShared <= mostThroughShared;
}
