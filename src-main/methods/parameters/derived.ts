/** Derived values of parameters alone, which are reported as estimates are. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { derivedOf } from "../../input/analysis/derived.ts";
import { formulasOf, withDependencies } from "../../input/analysis/formulas.ts";
import { namesRead } from "../../input/language/walk.ts";
import { evaluatorsOf } from "./expressions.ts";
import { layoutOf, valuesInUnit } from "./layout.ts";
import { toEstimationPoint, toNaturalColumns } from "./scales.ts";

/** On the estimation scale, and as a share of a value that is far from 0. */
const STEP = 1e-5;

export interface DerivedNumber {
  name: string;
  /** Absent where it is the same in every unit. */
  unit?: number;
  value: number;
  /** Along each of the layout's columns, on the estimation scale. */
  gradient: () => number[];
}

/** Those that have not been made parameters of their own. */
export function constantsOf(analysis: Analysis): ReturnType<typeof derivedOf>["constant"] {
  const { parameters } = analysis.settings;
  return derivedOf(analysis).constant.filter(
    ({ name }) => !parameters.some((other) => other.name === name),
  );
}

/** The estimated parameters that an expression's names come to. */
export function estimatesBehind(
  analysis: Analysis,
  names: Iterable<string>,
): ReturnType<typeof layoutOf>["columns"] {
  const read = withDependencies(names, formulasOf(analysis));
  return layoutOf(analysis).columns.filter(({ name }) => read.has(name));
}

/** At a point on the natural scale. */
export function derivedAt(analysis: Analysis, point: Float64Array): DerivedNumber[] {
  const derived = constantsOf(analysis);
  if (derived.length === 0) return [];
  const { panel, settings } = analysis;
  const [layout, evaluatorOf] = [layoutOf(analysis), evaluatorsOf(analysis)];
  const scaled = toEstimationPoint(layout, point);
  return derived.flatMap(({ name, value: expression }): DerivedNumber[] => {
    const evaluate = evaluatorOf([expression]);
    const at = (u: number, values: number[]): number => evaluate(values, u)[0];
    const gradientIn = (u: number): number[] =>
      valuesInUnit(layout, scaled, u).map((x, column, all) => {
        const step =
          STEP * (layout.columns[column].domain === "real" ? Math.max(Math.abs(x), STEP) : 1);
        const [up, down] = [step, -step].map((by) =>
          at(u, toNaturalColumns(settings, layout.columns, all.with(column, x + by))),
        );
        return (up - down) / (2 * step);
      });
    const numbers = panel.units.map((_, unit) => ({
      name,
      unit,
      value: at(unit, valuesInUnit(layout, point, unit)),
      gradient: () => gradientIn(unit),
    }));
    const isOwn = estimatesBehind(analysis, namesRead([expression])).some(
      ({ role }) => role !== "shared",
    );
    return isOwn || new Set(numbers.map(({ value }) => value)).size > 1
      ? numbers
      : [{ ...numbers[0], unit: undefined }];
  });
}
