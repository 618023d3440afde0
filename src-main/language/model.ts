import { amendProblems, fail, type Problem, throwIfAny } from "../problems/problem.ts";
import { DISTRIBUTIONS, isDistribution } from "./builtins.ts";
import { checkModel, observationsOf } from "./check.ts";
import { constantValue } from "./constant.ts";
import { parseModel } from "./parse.ts";
import type { Domain, ModelSyntax, ParameterDeclaration, Statement } from "./syntax.ts";
import { splitLines } from "./tokens.ts";

/** Fifty times the measles model. */
const LONGEST_MODEL = 100_000;

export interface SourceText {
  file: string;
  text: string;
}

export interface ModelParameter {
  name: string;
  domain: Domain;
  default: number;
  /** All the members of its simplex, sorted, so that the order of writing cannot affect rounding. */
  simplex?: string[];
  label?: string;
}

export interface State {
  name: string;
  isCount: boolean;
  resets: boolean;
}

/** A model that has passed every check. */
export interface Model {
  source: SourceText;
  parameters: ModelParameter[];
  covariates: string[];
  states: State[];
  observed: { name: string; isCount: boolean }[];
  initial: Statement[];
  step?: { length: number; body: Statement[] };
  observe: Statement[];
}

export function readModel({ file, text }: SourceText): Model {
  const source = { file, text };
  const syntax = amendProblems(
    () => parseAndCheck(text),
    (problem) => placeIn(source, problem),
  );
  const { parameters, covariates, states, initial, step, observe } = syntax;
  return {
    source,
    parameters: parameters.flatMap(describeParameters),
    covariates: covariates.flatMap(({ names }) => names.map(({ name }) => name)),
    states: states.flatMap(({ names, type, resets }) =>
      names.map(({ name }) => ({ name, isCount: type === "count", resets })),
    ),
    observed: describeObserved(syntax),
    initial,
    step: step && { length: constantValue(step.length), body: step.body },
    observe,
  };
}

function parseAndCheck(text: string): ModelSyntax {
  if (text.length > LONGEST_MODEL) {
    const message = `A model may have up to ${LONGEST_MODEL.toLocaleString("en")} characters.`;
    fail("too-complex", message, { line: 1, column: 1 }, "Check that it is the right file.");
  }
  const syntax = parseModel(text);
  throwIfAny(checkModel(syntax));
  return syntax;
}

/** Gives a problem the file, and the text of its line. */
export function placeIn({ file, text }: SourceText, problem: Problem): Problem {
  const excerpt = problem.line ? splitLines(text)[problem.line - 1] : undefined;
  return { ...problem, file, excerpt };
}

function describeParameters(declaration: ParameterDeclaration): ModelParameter[] {
  const { names, domain, defaults, label } = declaration;
  const values = defaults.map((value) => constantValue(value));
  const simplex = domain === "simplex" ? names.map(({ name }) => name).sort() : undefined;
  const total = simplex ? values.toSorted((a, b) => a - b).reduce((sum, value) => sum + value) : 1;
  return names.map(({ name }, index) => ({
    name,
    domain,
    default: values[index] / total,
    simplex,
    label,
  }));
}

function describeObserved(syntax: ModelSyntax): Model["observed"] {
  return [...Map.groupBy(observationsOf(syntax), ({ column }) => column.name)].map(
    ([name, uses]) => ({
      name,
      isCount: uses.every(
        ({ distribution: { name } }) => isDistribution(name) && DISTRIBUTIONS[name].isDiscrete,
      ),
    }),
  );
}
