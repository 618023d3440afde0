/** Expressions of parameters, and of covariates that do not change, as functions of one unit's estimates. */

import { evaluator } from "../../engine/compile/evaluate.ts";
import { keptCovariates, planFor } from "../../engine/compile/plan-for.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { interpolate, slopeAt, valueAt } from "../../input/data/interpolate.ts";
import type { Expression } from "../../input/language/syntax.ts";
import { bindFixed } from "./bind.ts";
import { layoutOf } from "./layout.ts";

/** Takes a unit's value of each of the layout's columns, on the natural scale. */
type InUnit = (values: number[], unit: number) => number[];

export function evaluatorsOf(analysis: Analysis): (expressions: Expression[]) => InUnit {
  const [{ model, panel }, layout] = [analysis, layoutOf(analysis)];
  const bindings = bindFixed(analysis, layout);
  layout.columns.forEach(({ name }, index) => bindings.set(name, { kind: "input", index }));
  const plan = planFor({ model, bindings, shared: 0 }, panel);
  const kept = keptCovariates(plan, panel);
  return (expressions) => {
    const evaluate = evaluator(plan, expressions);
    return (values, unit) =>
      evaluate(values, (index, time, kind) => {
        const cubic = interpolate(
          panel.units[unit].covariates[kept[index]],
          panel.covariates[kept[index]].interpolate,
        );
        return (kind === "slope" ? slopeAt : valueAt)(cubic, time);
      });
  };
}
