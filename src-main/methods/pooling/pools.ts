/** The normal distribution of each unit's pooled values, and the normal guess at them that its data then leave. */

import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import { sum } from "../../common/moments.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { medianOf, pooledAmong, spreadOf } from "../../input/analysis/pools.ts";
import { onEstimationScale } from "../../input/language/build.ts";
import { nameOnly } from "../../input/language/syntax.ts";
import { scaleOf } from "../objective/frame.ts";
import { dot, tabulate } from "../objective/matrices.ts";
import { evaluatorsOf } from "../parameters/expressions.ts";
import { layoutOf } from "../parameters/layout.ts";
import { toNaturalColumns } from "../parameters/scales.ts";
import { TUNING } from "../tuning.ts";

/** At one point of one unit. Each list has a number for each pooled parameter, on the estimation scale. */
export interface Pool {
  medians: number[];
  spreads: number[];
  /** How many spreads the unit's values are above the medians. */
  deviates: number[];
}

export interface Pools {
  /** Those of the layout that are pooled. */
  columns: number[];
  at: (values: number[], unit: number) => Pool;
}

export function poolsOf(analysis: Analysis): Pools {
  const [layout, pooled] = [layoutOf(analysis), pooledAmong(analysis.settings.parameters)];
  const columns = pooled.map((one) => layout.columns.indexOf(one));
  const evaluate = evaluatorsOf(analysis)([
    ...pooled.map(({ name, domain }) => onEstimationScale(medianOf(name), domain)),
    ...pooled.map(({ name }) => nameOnly(spreadOf(name))),
  ]);
  return {
    columns,
    at(values, unit) {
      const found = evaluate(toNaturalColumns(analysis.settings, layout.columns, values), unit);
      const medians = found.slice(0, pooled.length);
      const spreads = pooled.map((one, k) =>
        Math.max(
          found[pooled.length + k],
          TUNING.pooling.leastSpread * scaleOf(one, values[columns[k]]),
        ),
      );
      const deviates = columns.map((column, k) => (values[column] - medians[k]) / spreads[k]);
      return { medians, spreads, deviates };
    },
  };
}

/** With the data's `curvature` in the pooled values, the root of the precision that their deviates have. */
export function rootOf({ spreads }: Pool, curvature: Matrix): Matrix {
  const { length } = spreads;
  const precision = tabulate(
    length,
    length,
    (j, k) =>
      Number(j === k) + spreads[j] * spreads[k] * curvature.get(Math.min(j, k), Math.max(j, k)),
  );
  return new CholeskyDecomposition(precision).lowerTriangularMatrix;
}

/** In deviates, an axis of one standard deviation for each pooled parameter. They are uncorrelated. */
export function axesOf(root: Matrix): number[][] {
  return root.rows === 1 ? [[1 / root.get(0, 0)]] : inverse(root).to2DArray();
}

/** What Laplace's method adds to the log-likelihood at the unit's values, to integrate them out. */
export function laplaceOf({ deviates }: Pool, root: Matrix): number {
  return -dot(deviates, deviates) / 2 - sum(root.diag().map(Math.log));
}

/** A change of a unit's columns that moves its deviates by `step`. */
export function changeOf(pools: Pools, pool: Pool, step: number[], length: number): number[] {
  const change = Array<number>(length).fill(0);
  pools.columns.forEach((column, k) => (change[column] = pool.spreads[k] * step[k]));
  return change;
}
