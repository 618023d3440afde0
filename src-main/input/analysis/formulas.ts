import { BUILTIN_VALUES } from "../language/builtins.ts";
import {
  checkExpression,
  type Meaning,
  reporting,
  type Scope,
} from "../language/check-expression.ts";
import { stemOf } from "../language/groups.ts";
import type { Model } from "../language/model.ts";
import { parseFormula } from "../language/parse.ts";
import type { Expression } from "../language/syntax.ts";
import { unrollFormula } from "../language/unroll/unroll.ts";
import { namesRead, subexpressions } from "../language/walk.ts";
import { amendProblems, fail, type Place, type Problem, throwIfAny } from "../../common/problem.ts";
import { inFile } from "../../common/wording.ts";
import type { Analysis, Parameter } from "./analysis.ts";
import type { AnalysisFile } from "./file.ts";
import { medianOf } from "./pools.ts";

export type Formulas = Map<string, Expression>;

/** `covariates` are the names that a formula may read besides the parameters. */
export function readFormulas(
  { fields, locate }: AnalysisFile,
  model: Model,
  covariates: string[],
): Formulas {
  const parameters = [
    ...model.parameters.map(({ name }) => name),
    ...Object.keys(fields.parameters),
  ];
  const [element, stem] =
    Object.keys(fields.parameters)
      .map((key) => [key, stemOf(key)])
      .find(
        ([key, own]) =>
          key !== own &&
          fields.parameters[key].domain &&
          !model.arrays.some(({ name }) => name === own),
      ) ?? [];
  if (element && stem) {
    fail(
      "unknown-parameter",
      `The model has no array \`${stem}\`, and only the model can declare one.`,
      locate("parameters", element),
      `Add \`${stem}[group]: positive = 1\`, with your group and domain, to the model's \`parameters\`.`,
    );
  }
  const constancy =
    "A parameter has one value in each unit. Put what changes over time in the model.";
  const problems: Problem[] = [];
  const scope: Scope = {
    names: new Map<string, Meaning>([
      ["pi", "builtin"],
      ...covariates.map((name) => [name, "covariate"] as const),
      ...parameters.map((name) => [name, "parameter"] as const),
    ]),
    unavailable: new Map(
      [...BUILTIN_VALUES, ...model.states.map(({ name }) => name)].map((name) => [name, constancy]),
    ),
    howToDeclare: inFile("Add it as a parameter.", "a `role` and a `domain`, under `[parameters]`"),
    functions: [],
    ...reporting(problems),
  };
  const [formulas, places] = [new Map<string, Expression>(), new Map<string, Place>()];
  const placeOf = (name: string): Place => places.get(name) ?? {};
  for (const [owner, entry] of Object.entries(fields.parameters)) {
    const key = entry.role === "pooled" ? "median" : "formula";
    const [name, formula] = [key === "median" ? medianOf(owner) : owner, entry[key]];
    if (!["pooled", "formula"].includes(entry.role) || typeof formula !== "string") continue;
    places.set(name, locate("parameters", owner, key));
    const read = (): void => {
      const expression = unrollFormula(model.vocabulary, parseFormula(formula), owner, {
        parameters,
        covariates,
      });
      checkExpression(expression, scope);
      throwIfAny(problems.map((one) => withName(one, expression)));
      formulas.set(name, expression);
    };
    amendProblems(read, (problem) => ({
      ...problem,
      ...placeOf(name),
      message: `In the formula for \`${name}\`: ${problem.message}`,
    }));
  }
  for (const [name, formula] of formulas) {
    if (!withDependencies(namesRead([formula]), formulas).has(name)) continue;
    fail(
      "circular-formula",
      `The formula for \`${name}\` depends on \`${name}\` itself.`,
      placeOf(name),
      "Give one of the parameters in the circle another role.",
    );
  }
  return formulas;
}

const unrolled = new WeakMap<Parameter[], Formulas>();

/** Those of an analysis that has been checked. */
export function formulasOf({ model, panel, settings: { parameters } }: Analysis): Formulas {
  const known = unrolled.get(parameters);
  if (known) return known;
  const namesOf = (all: { name: string }[]): string[] => all.map(({ name }) => name);
  const others = { parameters: namesOf(parameters), covariates: namesOf(panel.covariates) };
  const formulas: Formulas = new Map(
    parameters.flatMap((one) =>
      one.role === "formula"
        ? [
            [
              one.name,
              unrollFormula(
                model.vocabulary,
                parseFormula(one.formula),
                one.pool ?? one.name,
                others,
              ),
            ],
          ]
        : [],
    ),
  );
  unrolled.set(parameters, formulas);
  return formulas;
}

/** So that the app can offer to add an unknown name as a parameter. */
function withName(problem: Problem, formula: Expression): Problem {
  const part = subexpressions(formula).find(
    ({ kind, span }) =>
      kind === "name" && span.line === problem.line && span.column === problem.column,
  );
  const isUnknown = problem.code === "unknown-name" && part?.kind === "name";
  return isUnknown ? { ...problem, unknownName: part.name } : problem;
}

/** The names, and all that their formulas read. */
export function withDependencies(names: Iterable<string>, formulas: Formulas): Set<string> {
  const found = new Set(names);
  // A set's iterator also visits what is added along the way.
  for (const name of found) {
    const formula = formulas.get(name);
    for (const read of namesRead(formula ? [formula] : [])) found.add(read);
  }
  return found;
}

/** Every name that the formulas read or call. */
export function namesMentioned(formulas: Formulas): Set<string> {
  const parts = [...formulas.values()].flatMap(subexpressions);
  return new Set(
    parts.flatMap((part) => (part.kind === "name" || part.kind === "call" ? [part.name] : [])),
  );
}
