/** Pools at values that were given, which may differ between units and stand in for fixed values and formulas. */

import jStat from "jstat";
import { fail } from "../../common/problem.ts";
import {
  type Analysis,
  isEstimated,
  type Parameter,
  withSettings,
} from "../../input/analysis/analysis.ts";
import { medianOf, pooledAmong, spreadOf } from "../../input/analysis/pools.ts";
import { completeValues, type UnitValues } from "../../input/analysis/values.ts";
import { toEstimationScale, toNaturalScale } from "../../input/language/domain.ts";
import { movedInUnit } from "../objective/frame.ts";
import { layoutOf } from "../parameters/layout.ts";
import { uniform } from "../parameters/starts.ts";
import { type Pools, poolsOf } from "./pools.ts";

/** In spreads. */
const FAR = 8;

export interface Placed {
  /** Each parameter that has a value is a column of every unit. */
  analysis: Analysis;
  pools: Pools;
  /** Each unit's columns, on the estimation scale. A pooled value that was not given is at its median. */
  byUnit: number[][];
}

export function placeValues(asked: Analysis, given: UnitValues): Placed {
  const values = completeValues(asked, given);
  const parameters = asked.settings.parameters.map((one): Parameter => {
    const { name, simplex = [name] } = one;
    if (one.role === "pooled") return one;
    if (!values.has(name)) return isEstimated(one) ? { ...one, role: "fixed", value: 0 } : one;
    const isHeld = one.role === "fixed" && !simplex.some((member) => given.has(member));
    return isHeld ? one : { start: [0, 1], walk: 0, isInitial: false, ...one, role: "specific" };
  });
  const analysis = withSettings(asked, { parameters });
  const [layout, pools] = [layoutOf(analysis), poolsOf(analysis)];
  const byUnit = layout.units.map((_, u) => {
    const scaled = layout.columns.map(({ name, domain }) =>
      toEstimationScale(values.get(name)?.[u] ?? NaN, domain),
    );
    const inside = movedInUnit(layout, scaled, Array<number>(scaled.length).fill(0));
    const { medians, spreads } = pools.at(inside, u);
    for (const [k, column] of pools.columns.entries()) {
      const { name } = layout.columns[column];
      if (!Number.isFinite(medians[k])) {
        const message = `\`${medianOf(name)}\` is not inside the domain of \`${name}\` in \`${layout.units[u]}\`.`;
        fail("bad-value", message, {}, "Give it, or what its formula reads, another value.");
      }
      // A value that the pool rules out is no place to look from.
      const isNear = given.has(name) && Math.abs(inside[column] - medians[k]) < FAR * spreads[k];
      if (!isNear) inside[column] = medians[k];
    }
    return inside;
  });
  return { analysis, pools, byUnit };
}

/** With the pooled values of each unit's `columns` in place of any that were given. */
export function withPooledValues(
  { analysis, pools }: Placed,
  given: UnitValues,
  columns: number[][],
): UnitValues {
  const layout = layoutOf(analysis);
  const pooled = pools.columns.map((column): [string, number[]] => {
    const { name, domain } = layout.columns[column];
    return [name, columns.map((own) => toNaturalScale(own[column], domain))];
  });
  return new Map([...given, ...pooled]);
}

function lackingUnits({ settings }: Analysis, given: UnitValues): string[] {
  return pooledAmong(settings.parameters)
    .map(({ name }) => name)
    .filter((name) => !given.has(name));
}

/** For a simulation: each unit draws a pooled value that it was not given. */
export function withPoolsDrawn(analysis: Analysis, given: UnitValues): UnitValues {
  if (given.size === 0 || lackingUnits(analysis, given).length === 0) return given;
  const placed = placeValues(analysis, given);
  const { columns, units } = layoutOf(placed.analysis);
  const drawn = placed.byUnit.map((values, u) => {
    const { medians, spreads } = placed.pools.at(values, u);
    return values.map((value, column) => {
      const k = placed.pools.columns.indexOf(column);
      if (k < 0) return value;
      const chance = uniform([analysis.settings.seed, "pool", units[u], columns[column].name]);
      return jStat.normal.inv(chance, medians[k], spreads[k]);
    });
  });
  return new Map([...withPooledValues(placed, given, drawn), ...given]);
}

/** For what follows a unit's own data, which a pool alone says too little of. */
export function requireUnitValues(analysis: Analysis, given: UnitValues): void {
  const name = lackingUnits(analysis, given).find((one) =>
    [medianOf(one), spreadOf(one)].some((other) => given.has(other)),
  );
  if (name === undefined) return;
  const message = `\`${name}\` is pooled, and the table does not give each unit's own value.`;
  fail("missing-column", message, {}, "Give a fit's `estimates.csv`, or the fit itself.");
}
