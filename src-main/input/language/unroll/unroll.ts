/** Writes a model out for each member of its groups, with its functions, dates and derived values in place. */

import { type Problem, reportTo, throwIfAny } from "../../../common/problem.ts";
import { BUILTIN_VALUES } from "../builtins.ts";
import { SOLVED_FROM, solveFor } from "../solve.ts";
import type { Clock } from "../dates.ts";
import { type ModelArray, type Role, stemOf } from "../groups.ts";
import {
  type DerivedValue,
  type Expression,
  type ModelSyntax,
  type Name,
  OUTSIDE,
} from "../syntax.ts";
import type { Written, WrittenDeclaration, WrittenDerived, WrittenModel } from "../written.ts";
import { declareElement, forEachImplied, readName, resolveName } from "./arrays.ts";
import {
  countNames,
  declareGroup,
  declareName,
  scopeOfElement,
  unrollParameters,
} from "./declarations.ts";
import { unrollExpression } from "./expression.ts";
import { checkFunctions, declareFunction } from "./functions.ts";
import { forEach } from "./members.ts";
import {
  type Meaning,
  meaningOf,
  placeholder,
  type Scope,
  Unrolling,
  type Vocabulary,
  within,
} from "./scope.ts";
import { unrollBlock } from "./statements.ts";

export interface Unrolled {
  syntax: ModelSyntax;
  vocabulary: Vocabulary;
  arrays: ModelArray[];
  hasDates: boolean;
  /** The syntax is sound only if there are none. */
  problems: Problem[];
}

export function unrollModel(model: WrittenModel, clock: Clock): Unrolled {
  const problems: Problem[] = [];
  const names = new Map(
    [...BUILTIN_VALUES, OUTSIDE].map((name): [string, Meaning] => [
      name,
      { kind: "scalar", role: "builtin", name },
    ]),
  );
  const vocabulary: Vocabulary = {
    names,
    groups: [],
    derived: new Map(),
    spellings: new Map(),
    clock,
  };
  const unrolling = new Unrolling(unrollExpression, vocabulary, reportTo(problems));
  const { top } = unrolling;

  for (const group of model.groups) declareGroup(unrolling, group);
  countNames(
    unrolling,
    [...model.parameters, ...model.covariates, ...model.states].flatMap((line) => line.names),
  );
  const declare =
    (role: Role) =>
    (line: WrittenDeclaration): Name[][] =>
      line.names.map((declared) => declareName(unrolling, declared, role));
  const parameters = model.parameters.map(declare("parameter"));
  const covariates = model.covariates.map((line) => ({
    ...line,
    names: declare("covariate")(line).flat(),
  }));
  const states = model.states.map((line) => ({ ...line, names: declare("state")(line).flat() }));
  for (const written of model.functions) declareFunction(unrolling, written);
  const derived = declareDerived(unrolling, model.derived, top);
  checkFunctions(unrolling, model.functions);

  const columns: Scope = { names: new Map() };
  const syntax: ModelSyntax = {
    parameters: model.parameters.flatMap((line, index) =>
      unrollParameters(unrolling, line, parameters[index]),
    ),
    covariates,
    states,
    initial: unrollBlock(unrolling, model.initial, top, columns),
    step: model.step && {
      length: unrolling.unroll(model.step.length, top),
      body: unrollBlock(unrolling, model.step.body, top, columns),
    },
    observe: unrollBlock(unrolling, model.observe, top, columns),
    derived: derived.map((one) => ({ ...one, value: readName(unrolling, one.target) })),
  };
  const arrays = [...names, ...columns.names].flatMap(([name, meaning]): ModelArray[] => {
    if (meaning.kind !== "array" || meaning.role === "local") return [];
    const elements = Array.from(meaning.elements, ([element, members]) => ({
      name: element,
      members,
    }));
    return [{ name, role: meaning.role, groups: meaning.groups, elements }];
  });
  return { syntax, vocabulary, arrays, hasDates: unrolling.hasDates, problems };
}

function declareDerived(
  unrolling: Unrolling,
  lines: WrittenDerived[],
  outer: Scope,
): Omit<DerivedValue, "value">[] {
  const { top, vocabulary, report } = unrolling;
  return lines.flatMap((line) => {
    if (line.kind === "for") {
      return forEach(unrolling, line.binders, outer, (scope) =>
        declareDerived(unrolling, line.body, scope),
      );
    }
    const { target: written, value, label } = line;
    return forEachImplied(unrolling, [written], outer, (scope) => {
      const target = written.indices
        ? declareElement(unrolling, written, "derived", scope, top)
        : unrolling.declare(top, written, {
            kind: "scalar",
            role: "derived",
            name: written.name,
          }) && written;
      if (!target) return [];
      if (vocabulary.derived.has(target.name)) {
        report(
          "duplicate-name",
          `\`${target.name}\` is already a derived value.`,
          target.span,
          "Define each member once.",
        );
      }
      vocabulary.derived.set(target.name, { value, scope });
      return [{ target, label }];
    });
  });
}

/**
 * A formula for one of the model's parameters, or for one that formulas bring. In that of an array, each
 * group's name stands for the element's member. `others` are the further names that it may read.
 */
export function unrollFormula(
  vocabulary: Vocabulary,
  written: Written,
  parameter: string,
  others: { parameters: string[]; covariates: string[] },
  readsItself = false,
): Expression {
  const problems: Problem[] = [];
  const unrolling = new Unrolling(unrollExpression, vocabulary, reportTo(problems), true);
  const scope = within(unrolling.top);
  for (const [role, names] of [
    ["covariate", others.covariates],
    ["parameter", others.parameters],
  ] as const) {
    for (const name of names) {
      if (!vocabulary.names.has(stemOf(name))) {
        scope.names.set(name, { kind: "scalar", role, name });
      }
    }
  }
  const array = vocabulary.names.get(stemOf(parameter));
  const members = array?.kind === "array" && array.elements.get(parameter);
  const isSolved =
    written.kind === "call" &&
    written.name === SOLVED_FROM &&
    written.args.length === 1 &&
    !meaningOf(SOLVED_FROM, scope);
  const inner = members ? scopeOfElement(scope, array.groups, members) : scope;
  if (members && readsItself) unrolling.itself = { array: stemOf(parameter), element: parameter };
  const formula = isSolved
    ? unrollSolution(unrolling, written.args[0], parameter, inner)
    : unrolling.unroll(written, inner);
  throwIfAny(problems.slice(0, 1));
  return formula;
}

function unrollSolution(
  unrolling: Unrolling,
  written: Written,
  parameter: string,
  scope: Scope,
): Expression {
  const derived = written.kind === "name" ? resolveName(unrolling, written, scope) : undefined;
  const isDerived = derived && unrolling.vocabulary.derived.has(derived.name);
  const solution = isDerived
    ? solveFor(parameter, readName(unrolling, derived), derived)
    : undefined;
  if (solution) return solution;
  const message = `This is not a derived value that can be solved for \`${parameter}\`.`;
  unrolling.report("wrong-arguments", message, written.span, "Write the formula out.");
  return placeholder(written.span);
}
