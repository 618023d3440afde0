/** The top of a herd panel's exact likelihood, by Newton steps on the estimation scale. */

import { inverse, Matrix } from "ml-matrix";
import type { Analysis } from "../../src-main/input/analysis/analysis.ts";
import { layoutOf, placeIn, valuesInUnit } from "../../src-main/methods/parameters/layout.ts";
import { toNaturalScale } from "../../src-main/input/language/domain.ts";
import { sum } from "../../src-main/common/moments.ts";
import { herdLoglik } from "../search/herds-exact.ts";

const STEP = 1e-3;

export interface Top {
  point: Float64Array;
  loglik: number;
  /** NaN where the likelihood does not curve downwards. */
  errors: number[];
}

/** The number at the place `held` stays as it is. */
export function exactTop(analysis: Analysis, start: Float64Array, held?: number): Top {
  const layout = layoutOf(analysis);
  const { columns, units } = layout;
  const inUnit = (u: number, values: number[]): number =>
    herdLoglik(
      analysis.panel.units[u].observations[0],
      Object.fromEntries(
        columns.map(({ name, domain }, j) => [name, toNaturalScale(values[j], domain)]),
      ),
    );
  const loglikAt = (at: Float64Array): number =>
    sum(units.map((_, u) => inUnit(u, valuesInUnit(layout, at, u))));
  let [point, loglik] = [start, loglikAt(start)];
  for (let damping = 1; ;) {
    const [slope, information] = [
      Matrix.zeros(point.length, 1),
      Matrix.zeros(point.length, point.length),
    ];
    for (const u of units.keys()) {
      const values = valuesInUnit(layout, point, u);
      const at = (j: number, k: number, a: number, b: number): number =>
        inUnit(
          u,
          values.map((x, i) => x + STEP * (a * Number(i === j) + b * Number(i === k))),
        );
      const free = [...columns.keys()].filter((j) => placeIn(layout, j, u) !== held);
      for (const j of free) {
        const row = placeIn(layout, j, u);
        slope.set(row, 0, slope.get(row, 0) + (at(j, j, 1, 0) - at(j, j, -1, 0)) / (2 * STEP));
        for (const k of free.filter((other) => other <= j)) {
          const column = placeIn(layout, k, u);
          const bend = at(j, k, 1, -1) + at(j, k, -1, 1) - at(j, k, 1, 1) - at(j, k, -1, -1);
          const total = information.get(row, column) + bend / (4 * STEP ** 2);
          information.set(row, column, total).set(column, row, total);
        }
      }
    }
    const damped = (amount: number): Matrix =>
      inverse(Matrix.eye(point.length).mul(amount).add(information));
    const before = loglik;
    for (; loglik === before && damping < 1e6; damping *= 4) {
      const step = damped(damping).mmul(slope);
      const tried = point.map((x, place) => x + step.get(place, 0));
      const height = loglikAt(tried);
      if (height > loglik) [point, loglik] = [tried, height];
    }
    if (loglik - before < 1e-4) {
      return { point, loglik, errors: damped(1e-6).diag().map(Math.sqrt) };
    }
    damping = Math.max(damping / 16, 1e-3);
  }
}
