/** One number of a point, held at a value while the rest is searched. */

import type { Analysis, Estimated } from "../../input/analysis/analysis.ts";
import { shareLeft } from "../../input/analysis/simplex.ts";
import { rangeOf, toEstimationScale, toNaturalScale } from "../../input/language/domain.ts";
import { fail } from "../../common/problem.ts";
import { suggest } from "../../common/wording.ts";
import { sum } from "../../common/moments.ts";
import { layoutOf, placeIn } from "./layout.ts";

/** A shared parameter, or one unit's specific parameter. */
export interface Target {
  parameter: string;
  unit?: string;
}

export interface Hold {
  parameter: Estimated;
  /** As the engine takes it: a unit, the layout's column, and those of the rest of its simplex. */
  request: { unit?: number; column: number; others: number[] };
  valueIn: (point: ArrayLike<number>) => number;
  /** The other members of a simplex share what is left. */
  impose: (point: ArrayLike<number>, value: number) => Float64Array;
  /** Its values lie strictly between these. */
  range: [number, number];
  /** Onto the whole real line, and back. */
  scale: { to: (value: number) => number; from: (x: number) => number };
}

export function nameOfTarget({ parameter, unit }: Target): string {
  return unit === undefined ? parameter : `${parameter}[${unit}]`;
}

export function holdOf(analysis: Pick<Analysis, "settings" | "panel">, target: Target): Hold {
  const layout = layoutOf(analysis);
  const names = layout.columns.map(({ name }) => name);
  const column = names.indexOf(target.parameter);
  if (column < 0) {
    fail(
      "unknown-parameter",
      `\`${target.parameter}\` is not among the estimated parameters.`,
      {},
      suggest(target.parameter, names),
    );
  }
  const parameter = layout.columns[column];
  const unit = findUnit(layout.units, parameter, target.unit);
  const { simplex } = parameter;
  const others = names.flatMap((name, index) =>
    index !== column && simplex?.includes(name) ? [index] : [],
  );
  const [place, ...rest] = [column, ...others].map((index) => placeIn(layout, index, unit ?? 0));
  const total = simplex
    ? shareLeft(analysis.settings.parameters.filter(({ name }) => simplex.includes(name)))
    : 1;
  const domain = simplex ? "fraction" : parameter.domain;
  return {
    parameter,
    request: { unit, column, others },
    valueIn: (point) => point[place],
    impose(point, value) {
      const held = Float64Array.from(point);
      const shared = sum(rest.map((other) => point[other]));
      for (const other of rest) held[other] *= (total - value) / shared;
      return held.fill(value, place, place + 1);
    },
    range: simplex ? [0, total] : rangeOf(domain),
    scale: {
      to: (value) => toEstimationScale(value / total, domain),
      from: (x) => total * toNaturalScale(x, domain),
    },
  };
}

function findUnit(
  units: string[],
  { name, role }: Estimated,
  unit: string | undefined,
): number | undefined {
  if (role === "shared") {
    return unit === undefined
      ? undefined
      : fail(
          "unknown-unit",
          `\`${name}\` is shared, so it has no unit.`,
          {},
          "Leave the unit out.",
        );
  }
  if (unit === undefined && units.length > 1) {
    fail(
      "unknown-unit",
      `\`${name}\` has a value in each unit.`,
      {},
      `Say which, as in \`${name}[${units[0]}]\`.`,
    );
  }
  const index = unit === undefined ? 0 : units.indexOf(unit.normalize());
  return index >= 0
    ? index
    : fail(
        "unknown-unit",
        `There is no unit \`${String(unit)}\`.`,
        {},
        suggest(String(unit), units),
      );
}
