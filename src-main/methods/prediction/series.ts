/** The series that a forecast covers, and what can be added up of each. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { tracesOf } from "../../input/analysis/derived.ts";
import type { Unit } from "../../input/data/panel.ts";
import { type Shown, shownOf } from "../simulation/shown.ts";
import type { Expression } from "../../input/language/syntax.ts";
import { namesRead, operandsOf } from "../../input/language/walk.ts";

export interface Forecasted extends Shown {
  /** Whether its sum over units means anything, as that of a reproduction number does not. */
  addsOverUnits: boolean;
  /** Whether it is what happened within each period. */
  addsOverTime: boolean;
}

export function seriesOf(analysis: Analysis): Forecasted[] {
  const { model, panel } = analysis;
  const names = [...panel.columns, ...tracesOf(analysis)];
  const states = new Map(model.states.map((state) => [state.name, state]));
  const parameters = new Set(model.parameters.map(({ name }) => name));
  const isAmount = (part: Expression): boolean => {
    const operands = operandsOf(part);
    if (part.kind === "name") return states.has(part.name);
    if (part.kind === "builtin") return part.name === "sum" && operands.every(isAmount);
    if (part.kind !== "binary") return false;
    if (["+", "-"].includes(part.operator)) return operands.every(isAmount);
    const isFactor = (factor: Expression): boolean => namesRead([factor]).isSubsetOf(parameters);
    return part.operator === "*" && operands.some(isAmount) && operands.some(isFactor);
  };
  return shownOf(analysis, true).map((shown) => {
    const name = names[shown.places[0]];
    const derived = shown.isObserved ? undefined : model.derived.find((one) => one.name === name);
    return {
      ...shown,
      addsOverUnits: !derived || isAmount(derived.value),
      addsOverTime: shown.isObserved || (states.get(name)?.resets ?? false),
    };
  });
}

/** One that has none makes no such reports, and so stays out of the panel's total. */
export function hasData({ observations }: Unit, { isObserved, places }: Shown): boolean {
  const columns = isObserved ? places.map((place) => observations[place]) : observations;
  return columns.some((values) => values.some((value) => value !== null));
}
