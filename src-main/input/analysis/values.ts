/** Parameter values for work that estimates nothing: likelihoods and simulations. */

import { type Problem, warning } from "../../common/problem.ts";
import { formatNumber, listNames } from "../../common/wording.ts";
import { type Analysis, heldValue, simplexesOf } from "./analysis.ts";
import { type Formulas, formulasOf, withDependencies } from "./formulas.ts";
import { balanceShares, SHARE_TOLERANCE } from "./simplex.ts";

/** For some parameters, a value for each of the panel's units. */
export type UnitValues = Map<string, number[]>;

/** The given values, and a fallback for each other parameter that has one and no formula in force. */
export function completeValues(analysis: Analysis, given: UnitValues): UnitValues {
  const {
    panel,
    settings: { parameters },
  } = analysis;
  const lacking = findLacking(analysis, given);
  const values: UnitValues = new Map();
  for (const parameter of parameters) {
    const { name } = parameter;
    const fallback =
      lacking.get(name)?.length === 0 ? undefined : (heldValue(parameter) ?? parameter.default);
    const column =
      given.get(name) ?? (fallback === undefined ? undefined : panel.units.map(() => fallback));
    if (column) values.set(name, [...column]);
  }
  for (const members of simplexesOf(parameters)) {
    const columns = members.map(({ name }) => values.get(name) ?? []);
    const isGiven = members.map(({ name }) => given.has(name));
    for (const [u, unit] of panel.units.entries()) {
      const shares = balanceShares(
        members,
        columns.map((column) => column[u]),
        isGiven,
        unit.name,
      );
      columns.forEach((column, index) => (column[u] = shares[index]));
    }
  }
  return values;
}

export function warnAboutValues(analysis: Analysis, given: UnitValues): Problem[] {
  return [...warnAboutFormulas(analysis, given), ...warnAboutScaling(analysis, given)];
}

function warnAboutScaling(analysis: Analysis, given: UnitValues): Problem[] {
  for (const [name, used] of completeValues(analysis, given)) {
    const asked = given.get(name) ?? used;
    const u = used.findIndex(
      (value, index) => Math.abs(value - asked[index]) > SHARE_TOLERANCE * Math.abs(asked[index]),
    );
    if (u < 0) continue;
    const message = `In \`${analysis.panel.units[u].name}\`, \`${name}\` is scaled from ${formatNumber(asked[u])} to ${formatNumber(used[u])}, so that its simplex adds up to 1.`;
    return [
      warning("scaled-shares", message, {}, "Give shares that add up to 1, with any fixed ones."),
    ];
  }
  return [];
}

function warnAboutFormulas(analysis: Analysis, given: UnitValues): Problem[] {
  const lacking = findLacking(analysis, given);
  return analysis.settings.parameters.flatMap(({ name, default: value }) => {
    const names = lacking.get(name) ?? [];
    if (names.length === 0 || value === undefined) return [];
    const message = `\`${name}\` is at the model's default, ${formatNumber(value)}, since its formula has no value for ${listNames(names, "or")}.`;
    return [
      warning(
        "missing-value",
        message,
        {},
        "Give the values in a table of parameters (`--params`).",
      ),
    ];
  });
}

/** For each formula that no given value overrides, the parameters that it reads and that have no value. */
function findLacking(analysis: Analysis, given: UnitValues): Map<string, string[]> {
  const formulas: Formulas = new Map(
    [...formulasOf(analysis)].filter(([name]) => !given.has(name)),
  );
  const valueless = analysis.settings.parameters
    .filter(
      (one) =>
        !given.has(one.name) &&
        one.role !== "formula" &&
        (heldValue(one) ?? one.default) === undefined,
    )
    .map(({ name }) => name);
  const lackedBy = (name: string): string[] =>
    valueless.filter((other) => withDependencies([name], formulas).has(other));
  return new Map([...formulas.keys()].map((name) => [name, lackedBy(name)]));
}
