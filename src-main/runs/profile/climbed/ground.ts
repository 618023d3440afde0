/** What a profile climbs on: the whole panel, or one unit with a quadratic for the others. */

import type { Analysis } from "../../../input/analysis/analysis.ts";
import { withAxes } from "../../../methods/climb/axes.ts";
import { moved, type Position, positionAt, times } from "../../../methods/climb/position.ts";
import type { Surface } from "../../../methods/climb/surface.ts";
import { TILE } from "../../../engine/addon.ts";
import { layoutOf, toUnitValues, valuesInUnit } from "../../../methods/parameters/layout.ts";
import {
  estimateLikelihoods,
  type LikelihoodOutcome,
} from "../../../methods/likelihood/likelihood.ts";
import { toEstimationPoint, toNaturalPoint } from "../../../methods/parameters/scales.ts";
import { raiseParticles } from "../../../methods/likelihood/spread.ts";
import { stepsOf } from "../../../methods/work.ts";
import { measureOthers, withOthers } from "../../../methods/profile/others.ts";
import { modestWork } from "../../errors/stage.ts";
import { type Context, partOf } from "../../stages/stage.ts";
import { surfaceIn } from "../../stages/terrain.ts";
import { sum } from "../../../common/moments.ts";
import { measureCurvature } from "../../../methods/errors/measure.ts";
import { onwardPosition } from "../../../methods/errors/onward.ts";
import type { ProfileSettings } from "../settings.ts";
import type { Given, Scored } from "./given.ts";

const FIRST_PARTICLES = 4 * TILE;

/** For more particles, in evaluations. There are many points, so each has little. */
const ALLOWANCE = 1;

/** An interval rests on the differences between points, which common random numbers make less noisy. */
const COMMON = { stream: [0, 3], isCoupled: true };

/** Points are on the natural scale. */
export interface Ground {
  /** Of the units that are filtered. */
  analysis: Analysis;
  /** The fit's estimate in those, with its axes. */
  position: Position;
  /** Progress is out of `work` passes. */
  surfaceIn: (context: Context, start: number, work: number) => Surface;
  /** From a point of the whole panel, and back. */
  narrow: (point: ArrayLike<number>) => Float64Array;
  widen: (point: Float64Array) => Float64Array;
  /** As it counts here. */
  loglikOf: (estimate: Scored) => number;
  evaluate: (context: Context, start: number, point: Float64Array) => Promise<LikelihoodOutcome>;
}

export function unitAlone(analysis: Analysis, unit: number): Analysis {
  return { ...analysis, panel: { ...analysis.panel, units: [analysis.panel.units[unit]] } };
}

/** With its axes, if those are known. */
export function fitPosition(analysis: Analysis, { axes, best }: Given): Position {
  const layout = layoutOf(analysis);
  const point = toEstimationPoint(layout, Float64Array.from(best.point));
  const position = positionAt(layout, point, FIRST_PARTICLES);
  return axes ? withAxes(position, axes) : position;
}

export async function wholePanel(context: Context, given: Given): Promise<Ground> {
  return {
    analysis: context.analysis,
    position: await measured(context, fitPosition(context.analysis, given), given),
    surfaceIn: (part, start, work) => surfaceIn(part, [start], work),
    narrow: (point) => Float64Array.from(point),
    widen: (point) => point,
    loglikOf: ({ logliks }) => sum(logliks),
    evaluate: evaluateOne,
  };
}

/** `work` is the passes for measuring the unit's part in the shared parameters. */
export async function oneUnit(
  whole: Context,
  given: Given,
  unit: number,
  work: number,
): Promise<Ground> {
  const [layout, analysis] = [layoutOf(whole.analysis), unitAlone(whole.analysis, unit)];
  const alone = (context: Context): Context => ({ ...context, analysis });
  const fit = fitPosition(whole.analysis, given);
  const position = await measured(alone(whole), { ...fit, units: [fit.units[unit]] }, given);
  const particles = TILE * Math.ceil(work / (TILE * (4 * layout.shared.length + 2)));
  const others = await measureOthers(surfaceIn(alone(partOf(whole, 0, 0)), [0, 1], work), {
    ...position,
    units: [{ ...position.units[0], particles }],
  });
  const { logliks } = given.best;
  const rest = sum(logliks) - logliks[unit];
  const valuesOf = (point: Float64Array): number[] => [
    ...toEstimationPoint(layoutOf(analysis), point),
  ];
  return {
    analysis,
    position,
    surfaceIn: (part, start, passes) => withOthers(surfaceIn(alone(part), [start], passes), others),
    narrow: (point) => Float64Array.from(valuesInUnit(layout, Float64Array.from(point), unit)),
    widen(point) {
      const along = others.along(valuesOf(point));
      const following = fit.units.flatMap((block) => moved(block, times(block.coupling, along)));
      const all = Float64Array.from([...fit.shared.values, ...following]);
      const widened = toNaturalPoint(analysis.settings, layout, all);
      const first = layout.shared.length;
      widened.set(point.subarray(0, first));
      widened.set(point.subarray(first), first + unit * layout.specific.length);
      return widened;
    },
    loglikOf: (estimate) =>
      rest +
      estimate.logliks[unit] +
      others.change(
        valuesOf(Float64Array.from(valuesInUnit(layout, Float64Array.from(estimate.point), unit))),
      ),
    async evaluate(context, start, point) {
      const own = await evaluateOne(alone(context), start, point);
      if ("failure" in own) return own;
      const change = others.change(valuesOf(point));
      const units = logliks.map((atFit, u) => {
        const loglik = atFit + change / (logliks.length - 1);
        const replicates = own.units[0].replicates.map(() => loglik);
        return u === unit ? own.units[0] : { loglik, se: 0, replicates };
      });
      return { ...own, loglik: own.loglik + rest + change, units };
    },
  };
}

/** A fit from before standard errors, or too brief for them, has no axes. */
async function measured(context: Context, position: Position, { axes }: Given): Promise<Position> {
  if (axes) return position;
  const work = modestWork(context.analysis);
  const surface = surfaceIn(partOf(context, 0, 0), [0, 0], work);
  const found = await measureCurvature(surface, position, work * stepsOf(context.analysis));
  const { shared, units } = found ? onwardPosition(found) : position;
  return {
    shared: { ...shared, isScaled: true },
    units: units.map((unit) => ({ ...unit, isScaled: true })),
  };
}

async function evaluateOne(
  { analysis, execution }: Context,
  start: number,
  point: Float64Array,
): Promise<LikelihoodOutcome> {
  const { search, profile } = analysis.settings as ProfileSettings;
  const request = {
    values: toUnitValues(layoutOf(analysis), point),
    ...(profile.climbs ? COMMON : { stream: [start, search.iterations] }),
  };
  const { result } = await estimateLikelihoods(analysis, [request], execution, "faults");
  const allowance = profile.climbs?.mayRaise ? ALLOWANCE : 0;
  return raiseParticles(analysis, request, result[0], execution, {
    tolerance: "faults",
    allowance,
  });
}
