/** What is said of many paths. */

import { mean } from "../../common/moments.ts";

/** Those that forecast hubs ask for. */
export const HUB_QUANTILES = [
  0.01,
  0.025,
  ...Array.from({ length: 19 }, (_, index) => (index + 1) / 20),
  0.975,
  0.99,
];

/** A value that is not a number on some path has none. */
export interface Spread {
  mean: number | null;
  /** By probability. */
  quantiles: Record<string, number | null>;
}

/** Each quantile is one of the values, so that of a count is a count. */
export function spreadOf(values: Float64Array, probabilities: number[]): Spread {
  const sorted = values.toSorted();
  const average = mean(sorted);
  const at = (p: number): number | null =>
    Number.isFinite(average) ? sorted[Math.max(Math.ceil(p * sorted.length - 1e-9) - 1, 0)] : null;
  return {
    mean: Number.isFinite(average) ? average : null,
    quantiles: Object.fromEntries(probabilities.map((p) => [p, at(p)])),
  };
}

/** Each once. */
export function ascending(probabilities: number[]): number[] {
  return [...new Set(probabilities)].sort((a, b) => a - b);
}

/** With only some of its quantiles. */
export function narrowed<Row extends Spread>(row: Row, probabilities: number[]): Row {
  return { ...row, quantiles: Object.fromEntries(probabilities.map((p) => [p, row.quantiles[p]])) };
}

export function addTo(total: Float64Array, values: Float64Array, sign = 1): Float64Array {
  for (let path = 0; path < total.length; path++) total[path] += sign * values[path];
  return total;
}
