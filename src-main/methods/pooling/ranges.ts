import { NORMAL_95 } from "../../common/moments.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { pooledAmong } from "../../input/analysis/pools.ts";
import { toNaturalScale } from "../../input/language/domain.ts";
import { layoutOf, placeIn, valuesInUnit } from "../parameters/layout.ts";
import { toEstimationPoint } from "../parameters/scales.ts";
import { poolsOf } from "./pools.ts";

/** For the place of each pooled value in a point, where 95% of such units have theirs. All is on the natural scale. */
export function rangesOfPools(
  analysis: Analysis,
  point: Float64Array,
): Map<number, { median: number; lower: number; upper: number }> {
  if (pooledAmong(analysis.settings.parameters).length === 0) return new Map();
  const [layout, pools] = [layoutOf(analysis), poolsOf(analysis)];
  const scaled = toEstimationPoint(layout, point);
  const ranges = layout.units.flatMap((_, u) => {
    const { medians, spreads } = pools.at(valuesInUnit(layout, scaled, u), u);
    return pools.columns.map((column, k) => {
      const [lower, median, upper] = [-NORMAL_95, 0, NORMAL_95].map((z) =>
        toNaturalScale(medians[k] + z * spreads[k], layout.columns[column].domain),
      );
      return [placeIn(layout, column, u), { median, lower, upper }] as const;
    });
  });
  return new Map(ranges);
}
