/** Tells the compiler where each parameter's value comes from. */

import type { Analysis, Parameter } from "../../input/analysis/analysis.ts";
import { formulasOf } from "../../input/analysis/formulas.ts";
import { shareLeft } from "../../input/analysis/simplex.ts";
import { completeValues, type UnitValues } from "../../input/analysis/values.ts";
import { compile } from "../../engine/compile/compile.ts";
import type { Binding } from "../../engine/compile/plan.ts";
import { prepare, type Prepared } from "../../engine/prepare.ts";
import type { Layout } from "./layout.ts";

export interface Bound extends Prepared {
  /** What the program's inputs are the values of. */
  inputs: Parameter[];
  /** For each unit, the program's inputs at these values, which must name the same parameters. */
  inputsAt: (values: UnitValues) => number[][];
}

/** For runs at given values. `example` says which parameters they are given for. */
export function bindValues(analysis: Analysis, example: UnitValues, compiler = compile): Bound {
  const { model, panel, settings } = analysis;
  const values = completeValues(analysis, example);
  const inputs = settings.parameters.filter(
    ({ name, simplex = [name] }) =>
      values.has(name) && simplex.some((member) => example.has(member)),
  );
  const bindings = bindHeld(analysis, values);
  inputs.forEach(({ name }, index) => bindings.set(name, { kind: "input", index }));
  const inputsAt = (given: UnitValues): number[][] => {
    const completed = completeValues(analysis, given);
    return panel.units.map((_, u) => inputs.flatMap(({ name }) => completed.get(name)?.[u] ?? []));
  };
  return { ...prepare({ model, bindings, shared: 0 }, panel, compiler), inputs, inputsAt };
}

/** For a search, in which the particles carry the estimated parameters. */
export function bindSwarm(analysis: Analysis, layout: Layout): Prepared {
  const { columns, shared } = layout;
  const { model, panel, settings } = analysis;
  const bindings = bindFixed(analysis, layout);
  for (const [column, { name, domain, simplex: members }] of columns.entries()) {
    const simplex = members && {
      columns: columns.flatMap((other, index) => (members.includes(other.name) ? [index] : [])),
      total: shareLeft(settings.parameters.filter((other) => members.includes(other.name))),
    };
    bindings.set(name, { kind: "swarm", column, domain, simplex });
  }
  return prepare({ model, bindings, shared: shared.length }, panel);
}

/** All that is not estimated. Placeholders stand in for the rest. */
export function bindFixed(analysis: Analysis, { columns, units }: Layout): Map<string, Binding> {
  const placeholders = new Map(
    columns.filter(({ simplex }) => !simplex).map(({ name }) => [name, units.map(() => 0)]),
  );
  return bindHeld(analysis, completeValues(analysis, placeholders));
}

/** Constants wherever there is a value, and otherwise formulas. */
function bindHeld(analysis: Analysis, values: UnitValues): Map<string, Binding> {
  const bindings = new Map<string, Binding>();
  const formulas = formulasOf(analysis);
  for (const { name, domain } of analysis.settings.parameters) {
    const [value, formula] = [values.get(name)?.[0], formulas.get(name)];
    if (value !== undefined) bindings.set(name, { kind: "constant", value });
    else if (formula) bindings.set(name, { kind: "formula", formula, domain });
  }
  return bindings;
}
