/** What other studies say of some parameters: a normal density on the estimation scale, counted once for each estimated number. */

import { NORMAL_95, sum } from "../../common/moments.ts";
import { type Analysis, isEstimated, type Parameter } from "../../input/analysis/analysis.ts";
import { medianOf, pooledAmong, spreadOf } from "../../input/analysis/pools.ts";
import { shareLeft } from "../../input/analysis/simplex.ts";
import { completeValues, type UnitValues } from "../../input/analysis/values.ts";
import { binary, onEstimationScale } from "../../input/language/build.ts";
import { betweenDomain, toEstimationScale } from "../../input/language/domain.ts";
import { type Expression, nameOnly } from "../../input/language/syntax.ts";
import { type Objective, withPrior } from "../objective/objective.ts";
import { evaluatorsOf } from "./expressions.ts";
import { layoutOf, valuesInUnit } from "./layout.ts";
import { toNaturalColumns } from "./scales.ts";
import { normal } from "./starts.ts";

/** No name in a model can clash with it. */
const TIMES = "@times";

/** Draws a parameter towards a centre. */
interface Pull {
  isShared: boolean;
  /** How many standard deviations it is above that. */
  deviate: Expression;
}

export interface Normal extends Pull {
  name: string;
  /** On the estimation scale. */
  sd: number;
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
    const offset = binary(onEstimationScale(name, domain), "-", (low + high) / 2);
    const role = isEstimated(parameter) ? parameter.role : parameter.estimatedAs;
    return [{ name, isShared: role === "shared", sd, deviate: binary(offset, "/", sd) }];
  });
}

/** While a search explores, a pool is one more prior, whose spread stays as it began. A spread that moved would shrink to 0. */
export function pullsOf(parameters: Parameter[]): Pull[] {
  const pools = pooledAmong(parameters).map(({ name, domain }) => {
    const [own, median] = [name, medianOf(name)].map((one) => onEstimationScale(one, domain));
    const deviate = binary(binary(own, "-", median), "/", nameOnly(spreadOf(name)));
    return { isShared: false, deviate };
  });
  return [...normalsOf(parameters), ...pools];
}

/** Each unit takes an equal part of a shared parameter's prior, so that the objective stays a sum over units. */
function shareOf({ panel }: Analysis, { isShared }: Pull): number {
  return isShared ? 1 / panel.units.length : 1;
}

/** Up to a constant, from a unit's columns on the natural scale. */
function logDensityOf(
  analysis: Analysis,
  pulls: Pull[],
): (values: number[], unit: number) => number {
  const evaluate = evaluatorsOf(analysis)(pulls.map(({ deviate }) => deviate));
  return (values, unit) =>
    -sum(evaluate(values, unit).map((z, k) => shareOf(analysis, pulls[k]) * z * z)) / 2;
}

export function hasPriors({ parameters }: { parameters: Parameter[] }): boolean {
  return normalsOf(parameters).length > 0;
}

export function withPulls(objective: Objective, analysis: Analysis, pulls: Pull[]): Objective {
  if (pulls.length === 0) return objective;
  const [at, { columns }] = [logDensityOf(analysis, pulls), objective.layout];
  return withPrior(objective, (values, unit) =>
    at(toNaturalColumns(analysis.settings, columns, values), unit),
  );
}

/**
 * For a panel that was simulated at the `truth`, which may have copies of the units. Other studies are data too, so
 * each prior's centre is drawn again about the truth.
 */
export function withPriorsRedrawn(
  objective: Objective,
  analysis: Analysis,
  truth: Float64Array,
): Objective {
  const [{ settings, panel }, { layout }] = [analysis, objective];
  const normals = normalsOf(settings.parameters);
  if (normals.length === 0) return objective;
  const evaluate = evaluatorsOf(analysis)(normals.map(({ deviate }) => deviate));
  const deviatesAt = (values: number[], unit: number): number[] =>
    evaluate(toNaturalColumns(settings, layout.columns, values), unit % panel.units.length).map(
      (z, k) => z * Math.sqrt(shareOf(analysis, normals[k])),
    );
  const centres = layout.units.map((name, u) =>
    deviatesAt(valuesInUnit(layout, truth, u), u).map(
      (z, k) => z + normal([settings.seed, "prior", name, k]),
    ),
  );
  return withPrior(
    objective,
    (values, u) => -sum(deviatesAt(values, u).map((z, k) => (z - centres[u][k]) ** 2)) / 2,
  );
}

/** Each unit's part of the log density. `valuesIn` gives a unit's columns, on the natural scale. */
export function logPriorsAt(analysis: Analysis, valuesIn: (unit: number) => number[]): number[] {
  const normals = normalsOf(analysis.settings.parameters);
  const at = logDensityOf(analysis, normals);
  const widths = normals.map((one) => shareOf(analysis, one) * Math.log(2 * Math.PI * one.sd ** 2));
  return analysis.panel.units.map((_, u) => at(valuesIn(u), u) - sum(widths) / 2);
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
  const pulls = pullsOf(settings.parameters);
  if (pulls.length === 0) return analysis;
  const inPanel = sum(panel.units.map(({ times }) => times.length));
  const terms = pulls.map(({ isShared, deviate }) => {
    const whole = binary(binary(deviate, "*", deviate), "/", -2);
    const value = binary(whole, "/", isShared ? inPanel : nameOnly(TIMES));
    return { kind: "term", value, span: value.span } as const;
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
