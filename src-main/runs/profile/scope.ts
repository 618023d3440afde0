/** What a profile climbs on: the whole panel, or one unit with the others as a prior. */

import { sum } from "../../common/moments.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { measureInformation } from "../../methods/errors/information.ts";
import {
  estimateLikelihoods,
  type LikelihoodOutcome,
} from "../../methods/likelihood/likelihood.ts";
import { raiseParticles } from "../../methods/likelihood/spread.ts";
import { firstFrame, type Frame, only, restoreFrame } from "../../methods/objective/frame.ts";
import { type Objective, withPrior } from "../../methods/objective/objective.ts";
import { layoutOf, toUnitValues, valuesInUnit } from "../../methods/parameters/layout.ts";
import { logPriorsAt } from "../../methods/parameters/priors.ts";
import { toEstimationPoint } from "../../methods/parameters/scales.ts";
import { inOneUnit, measureOthers } from "../../methods/profile/others.ts";
import { objectiveIn, STREAMS } from "../stages/objective.ts";
import { type Context, partOf } from "../stages/stage.ts";
import { stepsOf } from "../../methods/work.ts";
import { getGiven, type Scored } from "./given.ts";
import type { ProfileSettings } from "./settings.ts";

export interface Scope {
  /** Of the units that are filtered. */
  filtered: Analysis;
  /** The fit's axes in those. */
  frame: Frame;
  /** From the whole panel's. */
  objectiveOf: (whole: Objective) => Objective;
  /** An estimate's log-likelihood, as it counts here. */
  loglikOf: (estimate: Scored) => number;
  /** Of a point on the natural scale. */
  evaluate: (context: Context, point: Float64Array) => Promise<LikelihoodOutcome>;
}

export function unitAlone(analysis: Analysis, unit?: number): Analysis {
  if (unit === undefined) return analysis;
  return { ...analysis, panel: { ...analysis.panel, units: [analysis.panel.units[unit]] } };
}

/** With a `unit`, it is alone. `work` is the particle-steps for each measurement that has to come first. */
export async function scopeOf(context: Context, work: number, unit?: number): Promise<Scope> {
  const { axes, best } = getGiven(context.project, context.run);
  const [layout, filtered] = [layoutOf(context.analysis), unitAlone(context.analysis, unit)];
  const fitted = toEstimationPoint(layout, Float64Array.from(best.point));
  const objective = objectiveIn(
    partOf(context, 0, 0),
    STREAMS.errors,
    work / stepsOf(context.analysis),
  );
  const isKept = [true, ...layout.units.map((_, u) => u === (unit ?? u))];
  let frame = only(axes ? restoreFrame(layout, axes) : firstFrame(layout, fitted), isKept);
  // The fit may have been too brief to measure them.
  const left = (): number => work - objective.spent();
  if (!axes) frame = (await measureInformation(objective, fitted, frame, left))?.frame ?? frame;
  if (unit === undefined) {
    const evaluate: Scope["evaluate"] = (part, point) => evaluateIn(part, filtered, point);
    const loglikOf = ({ logliks }: Scored): number => sum(logliks);
    return { filtered, frame, objectiveOf: (all) => all, loglikOf, evaluate };
  }

  const others = (await measureOthers(inOneUnit(objective, unit), fitted, frame, work))[unit];
  const rest = sum(best.logliks) - best.logliks[unit];
  const priorOfOthers = (point: Float64Array): number =>
    sum(logPriorsAt(context.analysis, (u) => valuesInUnit(layout, point, u)).with(unit, 0));
  const priorAtFit = priorOfOthers(Float64Array.from(best.point));
  /** In the others' log-likelihood. Their quadratic has their priors too. */
  const changeAt = (given: ArrayLike<number>): number => {
    const point = Float64Array.from(given);
    return others([...toEstimationPoint(layout, point)]) - priorOfOthers(point) + priorAtFit;
  };
  return {
    filtered,
    frame,
    objectiveOf: (all) =>
      withPrior(inOneUnit(all, unit), (values, u) => (u === unit ? others(values) : 0)),
    loglikOf: ({ logliks, point }) => rest + logliks[unit] + changeAt(point),
    async evaluate(part, point) {
      const own = Float64Array.from(valuesInUnit(layout, point, unit));
      const [found, change] = [await evaluateIn(part, filtered, own), changeAt(point)];
      if ("failure" in found) return found;
      const units = best.logliks.map((atFit, u) => {
        const loglik = atFit + change / (best.logliks.length - 1);
        const replicates = found.units[0].replicates.map(() => loglik);
        return u === unit ? found.units[0] : { loglik, se: 0, replicates };
      });
      return { ...found, loglik: found.loglik + rest + change, units };
    },
  };
}

/** An interval rests on the differences between points, which common random numbers make less noisy. */
async function evaluateIn(
  { execution }: Context,
  analysis: Analysis,
  point: Float64Array,
): Promise<LikelihoodOutcome> {
  const values = toUnitValues(layoutOf(analysis), point);
  const request = { values, stream: STREAMS.profileEvaluation, isCoupled: true };
  const [outcome] = (await estimateLikelihoods(analysis, [request], execution, "faults")).result;
  // There are many points, so each may take only as much again for more particles.
  const allowance = Number((analysis.settings as ProfileSettings).profile.climbs?.mayRaise);
  return raiseParticles(analysis, request, outcome, execution, { tolerance: "faults", allowance });
}
