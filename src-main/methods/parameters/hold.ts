/** One number of a point, held at a value while the rest is searched. */

import type { Analysis, Estimated } from "../../input/analysis/analysis.ts";
import { shareLeft } from "../../input/analysis/simplex.ts";
import { finiteStart, widthOf } from "../../input/analysis/walks.ts";
import { rangeOf, toEstimationScale, toNaturalScale } from "../../input/language/domain.ts";
import { fail } from "../../common/problem.ts";
import { suggest } from "../../common/wording.ts";
import { sum } from "../../common/moments.ts";
import { TUNING } from "../tuning.ts";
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

/** The held number among a unit's columns on the estimation scale. A share's logit is its log less that of the others' total. */
export function onOwnScale({ column, others }: Hold["request"], values: number[]): number {
  return values[column] - Math.log(sum(others.map((other) => Math.exp(values[other]))) || 1);
}

/** On the logit scale, a fraction is still told from 1. */
const HIGHEST_LOGIT = 25;

/** On the estimation scale, how far a profile goes in search of its ends. */
export function limitsOf({ parameter, scale, range }: Hold, estimate: number): [number, number] {
  const centre = scale.to(estimate);
  if (parameter.domain === "real") {
    const distance = 1000 * widthOf(parameter);
    return [centre - distance, centre + distance];
  }
  const [low, high] = finiteStart(parameter, scale.to);
  const most = Number.isFinite(range[1]) ? Math.max(HIGHEST_LOGIT, centre) : Infinity;
  const [far, near] = [TUNING.profile.farPastRange, TUNING.verdict.outside];
  return [Math.min(low - far, centre - near), Math.min(Math.max(high + far, centre + near), most)];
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
