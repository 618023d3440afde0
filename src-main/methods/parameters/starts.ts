import { hash } from "node:crypto";
import jStat from "jstat";
import { median } from "../../common/quantile.ts";
import type { Estimated, Settings } from "../../input/analysis/analysis.ts";
import { withPoolsOfValues } from "../../input/analysis/pools.ts";
import { withSharesScaled } from "../../input/analysis/simplex.ts";
import type { UnitValues } from "../../input/analysis/values.ts";
import { isInsideDomain } from "../../input/language/domain.ts";
import { type Layout, placeIn } from "./layout.ts";

/** A start's point on the natural scale. Each number depends only on the names of what it is for. */
export function drawStart(
  { seed, parameters }: Settings,
  { shared, specific, units }: Layout,
  start: number,
): Float64Array {
  const draw = (estimated: Estimated[], unit: string | null): number[] => {
    const values = estimated.map(
      ({ name, start: [low, high] }) => low + (high - low) * uniform([seed, start, unit, name]),
    );
    return withSharesScaled(parameters, estimated, values);
  };
  return Float64Array.from([
    ...draw(shared, null),
    ...units.flatMap((unit) => draw(specific, unit)),
  ]);
}

/**
 * A point from `values` that may be of another fit. A shared parameter begins at the units' median, which one unit
 * at a boundary does not move. One that has no value, or none that a search could move from, is drawn.
 */
export function startFromValues(
  settings: Settings,
  layout: Layout,
  written: UnitValues,
): Float64Array {
  const values = withPoolsOfValues(settings.parameters, written);
  const drawn = drawStart(settings, layout, 1);
  const take = (estimated: Estimated[], first: number, unit?: number): number[] => {
    const taken = estimated.map(({ name, domain }, j) => {
      const given = values.get(name) ?? [];
      const value = unit === undefined ? median(given) : given.at(unit);
      return value !== undefined && isInsideDomain(value, domain) ? value : drawn[first + j];
    });
    return withSharesScaled(settings.parameters, estimated, taken);
  };
  const { shared, specific, units } = layout;
  return Float64Array.from([
    ...take(shared, 0),
    ...units.flatMap((_, u) => take(specific, placeIn(layout, shared.length, u), u)),
  ]);
}

/** Strictly between 0 and 1. */
export function uniform(key: unknown[]): number {
  return (hash("sha256", JSON.stringify(key), "buffer").readUIntBE(0, 6) + 0.5) / 2 ** 48;
}

export function normal(key: unknown[]): number {
  return jStat.normal.inv(uniform(key), 0, 1);
}
