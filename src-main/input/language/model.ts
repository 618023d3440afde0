import { amendProblems, fail, type Problem, throwIfAny } from "../../common/problem.ts";
import { DISTRIBUTIONS, isDistribution } from "./builtins.ts";
import { stagesOf } from "./check-flows.ts";
import { checkModel, observationsOf, readersOf } from "./check.ts";
import { constantValue } from "./constant.ts";
import type { Clock } from "./dates.ts";
import { type ModelArray, stemOf } from "./groups.ts";
import { parseModel } from "./parse.ts";
import type { Domain, Expression, ModelSyntax, ParameterDeclaration, Statement } from "./syntax.ts";
import { splitLines } from "./tokens.ts";
import type { Vocabulary } from "./unroll/scope.ts";
import { type Unrolled, unrollModel } from "./unroll/unroll.ts";
import { allExpressions, columnsRead } from "./walk.ts";

/** Fifty times the measles model. */
const LONGEST_MODEL = 100_000;

const DAYS: Clock = (day) => day;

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
  /** After every observation's time. */
  resets: boolean;
  /** For one that `resets when observed`, the columns that read it. */
  resetBy?: string[];
  /** Present if it has more than one. */
  stages?: number;
  label?: string;
}

export interface Derived {
  name: string;
  value: Expression;
  label?: string;
}

/** A model that has passed every check. Its lists have an entry for each element of an array. */
export interface Model {
  source: SourceText;
  parameters: ModelParameter[];
  covariates: string[];
  states: State[];
  /** The value of one that `isRead` enters a term, or another's distribution. With no `~`, it cannot be simulated. */
  observed: { name: string; isCount: boolean; isRead?: true; isUndrawn?: true }[];
  initial: Statement[];
  step?: { length: number; body: Statement[] };
  observe: Statement[];
  derived: Derived[];
  arrays: ModelArray[];
  vocabulary: Vocabulary;
  /** If so, its numbers hold only for the clock that it was read with. */
  hasDates: boolean;
  /** Present to take so many Runge–Kutta steps in each of the model's, as a check. */
  odeSteps?: number;
}

/** Without a clock, which only data can give, a date is a count of days since 1970. */
export function readModel({ file, text }: SourceText, clock?: Clock): Model {
  const source = { file, text };
  const { syntax, arrays, vocabulary, hasDates } = amendProblems(
    () => parseAndCheck(text, clock),
    (problem) => placeIn(source, problem),
  );
  const { parameters, covariates, initial, step, observe, derived } = syntax;
  return {
    source,
    parameters: parameters.flatMap(describeParameters),
    covariates: covariates.flatMap(({ names }) => names.map(({ name }) => name)),
    states: describeStates(syntax),
    observed: describeObserved(syntax),
    initial,
    step: step && { length: constantValue(step.length), body: step.body },
    observe,
    derived: derived.map(({ target, ...rest }) => ({ name: target.name, ...rest })),
    ...{ arrays, vocabulary, hasDates },
  };
}

/** What the model says that its states and derived values are, by name. An array's is under its own name too. */
export function labelsOf({ states, derived }: Model): Record<string, string> {
  return Object.fromEntries(
    [...states, ...derived].flatMap(({ name, label }) =>
      label ? [name, stemOf(name)].map((key) => [key, label]) : [],
    ),
  );
}

function parseAndCheck(text: string, clock?: Clock): Unrolled {
  if (text.length > LONGEST_MODEL) {
    const message = `A model may have up to ${LONGEST_MODEL.toLocaleString("en")} characters.`;
    fail("too-complex", message, { line: 1, column: 1 }, "Check that it is the right file.");
  }
  const written = parseModel(text);
  const unrolled = unrollModel(written, clock ?? DAYS);
  const functions = written.functions.map(({ name }) => name.name);
  // Whether a date lies in a domain cannot be told without the clock.
  const isSure = ({ code }: Problem): boolean =>
    code !== "bad-default" || !unrolled.hasDates || clock !== undefined;
  const early = unrolled.problems.filter(isSure);
  const problems = early.length > 0 ? early : checkModel(unrolled.syntax, functions).filter(isSure);
  // Of a slip in a loop, only the first member's is told.
  const byPlace = Map.groupBy(problems, ({ code, line, column }) => [code, line, column].join());
  throwIfAny(
    Array.from(byPlace.values(), ([first]) => respell(unrolled.vocabulary, first)).sort(
      (a, b) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
    ),
  );
  return unrolled;
}

/** An unrolled name as it would be written in the model. */
export function spell({ spellings }: Vocabulary, name: string): string {
  return spellings.get(name) ?? name;
}

/** The same for each name that a problem quotes. */
export function respell(vocabulary: Vocabulary, problem: Problem): Problem {
  const message = problem.message.replace(
    /`([^`]*)`/g,
    (_, name: string) => `\`${spell(vocabulary, name)}\``,
  );
  return { ...problem, message };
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

function describeStates(syntax: ModelSyntax): State[] {
  const stages = stagesOf(syntax);
  let readers: ((state: string) => string[]) | undefined;
  return syntax.states.flatMap(({ names, type, resets, label }) =>
    names.map(({ name }) => ({
      name,
      isCount: type === "count",
      resets: resets === true,
      resetBy: resets === "when observed" ? (readers ??= readersOf(syntax))(name) : undefined,
      stages: stages.get(name),
      label,
    })),
  );
}

function describeObserved(syntax: ModelSyntax): Model["observed"] {
  const read = columnsRead(allExpressions(syntax.observe));
  const drawn = Map.groupBy(observationsOf(syntax), ({ column }) => column.name);
  return [...new Set([...drawn.keys(), ...read])].map((name) => ({
    name,
    isCount:
      drawn
        .get(name)
        ?.every(
          ({ distribution: { name } }) => isDistribution(name) && DISTRIBUTIONS[name].isDiscrete,
        ) ?? false,
    ...(read.has(name) && { isRead: true as const }),
    ...(!drawn.has(name) && { isUndrawn: true as const }),
  }));
}
