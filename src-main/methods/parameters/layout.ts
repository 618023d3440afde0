import {
  type Analysis,
  type Estimated,
  isEstimated,
  simplexesOf,
} from "../../input/analysis/analysis.ts";
import type { UnitValues } from "../../input/analysis/values.ts";
import { observedUnits } from "../../input/data/panel.ts";

/** The order of the numbers in a point: the shared parameters, then each unit's specific ones. */
export interface Layout {
  shared: Estimated[];
  /** Those that have a value in each unit, pooled ones too. */
  specific: Estimated[];
  /** What a particle carries within one unit: the shared parameters, then the specific ones. */
  columns: Estimated[];
  units: string[];
}

export interface NamedPoint {
  shared: Record<string, number>;
  specific: Record<string, Record<string, number>>;
}

export function layoutOf({ settings, panel }: Pick<Analysis, "settings" | "panel">): Layout {
  const estimated = settings.parameters.filter(isEstimated);
  const shared = estimated.filter(({ role }) => role === "shared");
  const specific = estimated.filter(({ role }) => role !== "shared");
  return {
    shared,
    specific,
    columns: [...shared, ...specific],
    units: panel.units.map(({ name }) => name),
  };
}

export function pointLength({ shared, specific, units }: Layout): number {
  return shared.length + units.length * specific.length;
}

/** The members of a simplex count as one fewer than their number, a unit with no observation has none, and pooled values are integrated out. */
export function countParameters(analysis: Pick<Analysis, "settings" | "panel">): number {
  const { shared, specific } = layoutOf(analysis);
  const units = observedUnits(analysis.panel);
  const free = (parameters: Estimated[]): number =>
    parameters.length - simplexesOf(parameters).length;
  return free(shared) + units.length * free(specific.filter(({ role }) => role !== "pooled"));
}

/** What each number of a point is a value of. */
export function parametersOfPoint({ shared, specific, units }: Layout): Estimated[] {
  return [...shared, ...units.flatMap(() => specific)];
}

export function placeIn({ shared, specific }: Layout, column: number, u: number): number {
  return column < shared.length ? column : column + u * specific.length;
}

export function toUnitValues(layout: Layout, point: Float64Array): UnitValues {
  const { columns, units } = layout;
  return new Map(
    columns.map(({ name }, column) => [
      name,
      units.map((_, u) => point[placeIn(layout, column, u)]),
    ]),
  );
}

/** One unit's value of each of the layout's columns. */
export function valuesInUnit(layout: Layout, point: Float64Array, u: number): number[] {
  return layout.columns.map((_, column) => point[placeIn(layout, column, u)]);
}

export function namePoint({ shared, specific, units }: Layout, point: Float64Array): NamedPoint {
  const name = (parameters: Estimated[], offset: number): Record<string, number> =>
    Object.fromEntries(
      parameters.map((parameter, index) => [parameter.name, point[offset + index]]),
    );
  return {
    shared: name(shared, 0),
    specific: Object.fromEntries(
      units.map((unit, u) => [unit, name(specific, shared.length + u * specific.length)]),
    ),
  };
}
