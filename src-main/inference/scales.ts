import type { Estimated, Settings } from "../analysis/analysis.ts";
import { withSharesScaled } from "../analysis/simplex.ts";
import { toEstimationScale, toNaturalScale } from "../language/domain.ts";
import type { Domain } from "../language/syntax.ts";
import { type Layout, parametersOfPoint } from "./layout.ts";

/**
 * How far a walk may go on the estimation scale. Within these bounds a double on the natural scale is
 * strictly inside its domain, and its square is finite.
 */
const BOUNDS: Record<Domain, number> = { real: 1e130, positive: 300, fraction: 30, simplex: 300 };

export function boundsOf(domain: Domain): [number, number] {
  return [-BOUNDS[domain], BOUNDS[domain]];
}

/** Of a point on the natural scale. */
export function toEstimationPoint(layout: Layout, point: Float64Array): Float64Array {
  const parameters = parametersOfPoint(layout);
  return point.map((value, index) => {
    const { domain } = parameters[index];
    return Math.min(Math.max(toEstimationScale(value, domain), -BOUNDS[domain]), BOUNDS[domain]);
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
