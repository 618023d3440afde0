/** What a profile may be asked for by name: a parameter, an array's element, or a derived value. */

import { fail } from "../../common/problem.ts";
import type { Analysis, Estimated, Parameter } from "../../input/analysis/analysis.ts";
import { usualWalk } from "../../input/analysis/walks.ts";
import { rangeOf } from "../../input/language/domain.ts";
import { plainly } from "../../input/language/groups.ts";
import { spell } from "../../input/language/model.ts";
import { SOLVED_FROM, solveFor } from "../../input/language/solve.ts";
import { type Expression, nameOnly } from "../../input/language/syntax.ts";
import { namesRead, operandsOf } from "../../input/language/walk.ts";
import { constantsOf, derivedAt, estimatesBehind } from "./derived.ts";
import { nameOfTarget, type Target } from "./hold.ts";
import { layoutOf, placeIn } from "./layout.ts";

/** An element's own brackets come before its unit's: `rho[child][North]`. */
export function resolveTarget(analysis: Analysis, target: Target): Target {
  const text = nameOfTarget(target);
  const names = new Map(
    [...layoutOf(analysis).columns, ...constantsOf(analysis)].map(({ name }) => [
      plainly(name),
      name,
    ]),
  );
  for (let end = text.length; end > 0; end--) {
    const parameter =
      end === text.length || text[end] === "[" ? names.get(plainly(text.slice(0, end))) : undefined;
    if (parameter !== undefined) {
      return { parameter, unit: end < text.length ? text.slice(end + 1, -1) : undefined };
    }
  }
  const array = analysis.model.arrays.find(({ name }) => name === text);
  if (array && names.has(plainly(array.elements[0].name))) {
    fail(
      "unknown-parameter",
      `\`${text}\` has a value for each member.`,
      {},
      `Say which, as in \`${array.elements[0].name}\`.`,
    );
  }
  return target;
}

export interface Recast {
  analysis: Analysis;
  /** From a point of the first analysis. */
  convert: (point: ArrayLike<number>) => number[];
}

/** Undefined unless the name is a derived value's. That is then estimated, in place of a parameter that it is solved for. */
export function withDerivedEstimated(
  analysis: Analysis,
  name: string,
  point: Float64Array,
): Recast | undefined {
  const { model, settings } = analysis;
  const definition = constantsOf(analysis).find((derived) => derived.name === name)?.value;
  if (!definition) return undefined;
  const layout = layoutOf(analysis);
  const numbersAt = (at: ArrayLike<number>): ReturnType<typeof derivedAt> =>
    derivedAt(analysis, Float64Array.from(at)).filter((number) => number.name === name);
  const role = numbersAt(point)[0].unit === undefined ? "shared" : "specific";
  const read = namesRead([definition]);
  const isFree = (one: Estimated): boolean =>
    one.role === role &&
    one.walk > 0 &&
    !one.simplex &&
    !one.isEventTime &&
    !estimatesBehind(analysis, read.difference(new Set([one.name]))).includes(one) &&
    solveFor(one.name, definition, nameOnly(name)) !== undefined;
  // One with no upper limit is the least likely to be taken out of its domain.
  const isBounded = ({ domain }: Estimated): number => Number(rangeOf(domain)[1] < Infinity);
  const solved =
    [...read]
      .flatMap((other) => layout.columns.filter((one) => one.name === other && isFree(one)))
      .sort((a, b) => isBounded(a) - isBounded(b))
      .at(0) ??
    fail(
      "unknown-parameter",
      `\`${name}\` cannot be profiled, since none of the ${role} parameters that are estimated can be solved for from it.`,
      {},
      "Use its standard error, or make it a parameter of the model.",
    );

  const values = numbersAt(point).map(({ value }) => value);
  if (!values.every(Number.isFinite)) {
    fail("bad-value", `\`${name}\` is not a number at the estimate.`);
  }
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const isPositive =
    low > 0 && rangeOf(solved.domain)[0] >= 0 && isProduct(solved.name, definition);
  const margin = Math.max(-low, high) / 2 || 1;
  const unwalked = {
    name,
    role,
    isInitial: solved.isInitial,
    ...(isPositive
      ? ({ domain: "positive", start: [low / 2, 2 * high] } as const)
      : ({ domain: "real", start: [low - margin, high + margin] } as const)),
  } as Omit<Estimated, "walk">;
  const parameters: Parameter[] = [
    ...settings.parameters.map((one) =>
      one === solved ? { ...unwalked, walk: usualWalk(unwalked) } : one,
    ),
    {
      name: solved.name,
      domain: solved.domain,
      default: solved.default,
      role: "formula",
      formula: `${SOLVED_FROM}(${spell(model.vocabulary, name)})`,
      ...(solved.prior && { prior: solved.prior, estimatedAs: role }),
    },
  ];
  const column = layout.columns.indexOf(solved);
  return {
    analysis: { ...analysis, settings: { ...settings, parameters } },
    convert(given) {
      const converted = Array.from(given);
      for (const { unit = 0, value } of numbersAt(given)) {
        converted[placeIn(layout, column, unit)] = value;
      }
      return converted;
    },
  };
}

/** Whether the expression goes to 0 or to infinity with the name, as a product or a quotient does. */
function isProduct(name: string, expression: Expression): boolean {
  const reading = operandsOf(expression).filter((operand) => namesRead([operand]).has(name));
  if (expression.kind === "name") return true;
  const isKept =
    expression.kind === "binary"
      ? ["*", "/"].includes(expression.operator) ||
        (expression.operator === "^" && reading[0] === expression.left)
      : "name" in expression &&
        (expression.name === "sqrt" ||
          (expression.name === "sum" && reading.length === expression.args.length));
  return isKept && reading.every((operand) => isProduct(name, operand));
}

/** A point of an analysis in which a derived value may have been estimated, as a point of the `parameters` that were asked for. */
export function pointUnder(
  parameters: Parameter[],
  analysis: Analysis,
  point: Float64Array,
): number[] {
  const { model, settings } = analysis;
  const asked = layoutOf({ ...analysis, settings: { ...settings, parameters } });
  const { columns } = layoutOf(analysis);
  const column = asked.columns.findIndex(({ name }, j) => name !== columns[j].name);
  if (column < 0) return [...point];
  const solved = { name: "@solved", value: nameOnly(asked.columns[column].name) };
  const numbers = derivedAt(
    { ...analysis, model: { ...model, derived: [...model.derived, solved] } },
    point,
  );
  const restored = [...point];
  for (const { unit = 0, value } of numbers.filter(({ name }) => name === solved.name)) {
    restored[placeIn(asked, column, unit)] = value;
  }
  return restored;
}
