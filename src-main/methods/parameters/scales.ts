import type { Estimated, Settings } from "../../input/analysis/analysis.ts";
import { withSharesScaled } from "../../input/analysis/simplex.ts";
import {
  kindOfDomain,
  rangeOf,
  toEstimationScale,
  toNaturalScale,
} from "../../input/language/domain.ts";
import type { Domain } from "../../input/language/syntax.ts";
import { within } from "../../common/moments.ts";
import { type Layout, parametersOfPoint } from "./layout.ts";

/**
 * How far a walk may go on the estimation scale. Within these bounds a double on the natural scale is
 * strictly inside its domain, and its square is finite.
 */
const BOUNDS = { real: 1e130, positive: 300, fraction: 30, simplex: 300 };

export function boundsOf(domain: Domain): [number, number] {
  const [low, high] = rangeOf(domain);
  // A narrow range far from 0 has few doubles in it.
  const room = kindOfDomain(domain) === "fraction" ? (high - low) / Math.max(-low, high) : 1;
  const bound = BOUNDS[kindOfDomain(domain)] + Math.log(Math.min(room, 1));
  return [-bound, bound];
}

/** Of a point on the natural scale. */
export function toEstimationPoint(layout: Layout, point: Float64Array): Float64Array {
  const parameters = parametersOfPoint(layout);
  return point.map((value, index) => {
    const { domain } = parameters[index];
    return within(toEstimationScale(value, domain), ...boundsOf(domain));
  });
}

/** The way back, as the compiled program takes it for each particle. */
export function toNaturalColumns(
  { parameters }: Settings,
  estimated: Estimated[],
  values: ArrayLike<number>,
): number[] {
  const unscaled = estimated.map(({ domain }, index) => toNaturalScale(values[index], domain));
  return withSharesScaled(parameters, estimated, unscaled);
}

export function toNaturalPoint(
  settings: Settings,
  { shared, specific, units }: Layout,
  point: Float64Array,
): Float64Array {
  return Float64Array.from([
    ...toNaturalColumns(settings, shared, point),
    ...units.flatMap((_, u) =>
      toNaturalColumns(settings, specific, point.subarray(shared.length + u * specific.length)),
    ),
  ]);
}
