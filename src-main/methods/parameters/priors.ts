/** What other studies say of some parameters: a normal density on the estimation scale, counted once for each estimated number. */

import { NORMAL_95, sum } from "../../common/moments.ts";
import { type Analysis, isEstimated, type Parameter } from "../../input/analysis/analysis.ts";
import { shareLeft } from "../../input/analysis/simplex.ts";
import { completeValues, type UnitValues } from "../../input/analysis/values.ts";
import {
  betweenDomain,
  kindOfDomain,
  rangeOf,
  toEstimationScale,
} from "../../input/language/domain.ts";
import {
  type BinaryOperator,
  type Domain,
  type Expression,
  nameOnly,
} from "../../input/language/syntax.ts";
import type { Prior } from "../objective/objective.ts";
import { evaluatorsOf, type InUnit } from "./expressions.ts";
import { layoutOf, valuesInUnit } from "./layout.ts";
import { toNaturalColumns } from "./scales.ts";

/** No name in a model can clash with it. */
const TIMES = "@times";

export interface Normal {
  name: string;
  isShared: boolean;
  /** On the estimation scale. */
  sd: number;
  /** How many of those the parameter is above the prior's centre. */
  deviate: Expression;
}

const { span } = nameOnly("");

function binary(
  left: Expression | number,
  operator: BinaryOperator,
  right: Expression | number,
): Expression {
  const of = (value: Expression | number): Expression =>
    typeof value === "number" ? { kind: "number", value, span } : value;
  return { kind: "binary", operator, left: of(left), right: of(right), span };
}

function onEstimationScale(value: Expression, domain: Domain): Expression {
  if (domain === "real") return value;
  const [low, high] = rangeOf(domain);
  const odds = binary(binary(value, "-", low), "/", binary(high, "-", value));
  const args = [kindOfDomain(domain) === "fraction" ? odds : value];
  return { kind: "call", name: "log", args, span };
}

export function normalsOf(parameters: Parameter[]): Normal[] {
  return parameters.flatMap((parameter) => {
    if (parameter.role === "fixed" || !parameter.prior) return [];
    const { name, simplex, prior } = parameter;
    const domain = simplex
      ? betweenDomain(0, shareLeft(parameters.filter((other) => simplex.includes(other.name))))
      : parameter.domain;
    const [low, high] = prior.map((end) => toEstimationScale(end, domain));
    const sd = (high - low) / (2 * NORMAL_95);
    const offset = binary(onEstimationScale(nameOnly(name), domain), "-", (low + high) / 2);
    const role = isEstimated(parameter) ? parameter.role : parameter.estimatedAs;
    return [{ name, isShared: role === "shared", sd, deviate: binary(offset, "/", sd) }];
  });
}

/** Each unit takes an equal part of a shared parameter's prior, so that the objective stays a sum over units. */
function deviatesOf(analysis: Analysis): { normals: Normal[]; shares: number[]; at: InUnit } {
  const normals = normalsOf(analysis.settings.parameters);
  const shares = normals.map(({ isShared }) => (isShared ? 1 / analysis.panel.units.length : 1));
  const evaluate = evaluatorsOf(analysis)(normals.map(({ deviate }) => deviate));
  const at: InUnit = (values, unit) =>
    evaluate(values, unit).map((z, k) => z * Math.sqrt(shares[k]));
  return { normals, shares, at };
}

export function hasPriors({ parameters }: { parameters: Parameter[] }): boolean {
  return normalsOf(parameters).length > 0;
}

/** For an objective. */
export function priorOf(analysis: Analysis): Prior {
  const [{ at }, { columns }] = [deviatesOf(analysis), layoutOf(analysis)];
  return (values, unit) =>
    -sum(at(toNaturalColumns(analysis.settings, columns, values), unit).map((z) => z * z)) / 2;
}

/** Each unit's part of the log density. `valuesIn` gives a unit's columns, on the natural scale. */
export function logPriorsAt(analysis: Analysis, valuesIn: (unit: number) => number[]): number[] {
  const { normals, shares, at } = deviatesOf(analysis);
  const constant = sum(normals.map(({ sd }, k) => shares[k] * Math.log(2 * Math.PI * sd * sd)));
  return analysis.panel.units.map(
    (_, u) => -(constant + sum(at(valuesIn(u), u).map((z) => z * z))) / 2,
  );
}

/** Of a point on the natural scale. Nothing, if no parameter has a prior. */
export function logPriorAt(analysis: Analysis, point: Float64Array): number | undefined {
  if (!hasPriors(analysis.settings)) return undefined;
  const layout = layoutOf(analysis);
  return sum(logPriorsAt(analysis, (u) => valuesInUnit(layout, point, u)));
}

/** The same at given values, with the model's defaults for the rest. Nothing, too, if a prior is left with no value. */
export function logPriorOfValues(analysis: Analysis, given: UnitValues): number | undefined {
  if (!hasPriors(analysis.settings)) return undefined;
  const [values, { columns }] = [completeValues(analysis, given), layoutOf(analysis)];
  const valuesIn = (u: number): number[] => columns.map(({ name }) => values.get(name)?.[u] ?? NaN);
  const total = sum(logPriorsAt(analysis, valuesIn));
  return Number.isNaN(total) ? undefined : total;
}

/** For an iterated filter: a model that weighs each particle by a part of the prior at each time, and by all of it in a pass. */
export function withPriorsInModel(analysis: Analysis): Analysis {
  const { model, panel, settings } = analysis;
  if (!hasPriors(settings)) return analysis;
  const inPanel = sum(panel.units.map(({ times }) => times.length));
  const terms = normalsOf(settings.parameters).map(({ isShared, deviate }) => {
    const whole = binary(binary(deviate, "*", deviate), "/", -2);
    const value = binary(whole, "/", isShared ? inPanel : nameOnly(TIMES));
    return { kind: "term", value, span } as const;
  });
  const units = panel.units.map((unit) => ({
    ...unit,
    covariates: [...unit.covariates, { values: [unit.times.length] }],
  }));
  const covariates = [...panel.covariates, { name: TIMES, interpolate: "constant" } as const];
  return {
    settings,
    model: { ...model, observe: [...model.observe, ...terms] },
    panel: { ...panel, covariates, units },
  };
}
