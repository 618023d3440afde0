import type { Problem } from "../../common/problem.ts";
import { BUILTIN_VALUES, isFunction } from "./builtins.ts";
import { checkExpression, declare, reporting, type Scope } from "./check-expression.ts";
import { checkCompartments } from "./check-flows.ts";
import { checkSection } from "./check-statements.ts";
import { constantValue } from "./constant.ts";
import { describeDomain, isInDomain } from "./domain.ts";
import type {
  Declaration,
  Expression,
  ModelSyntax,
  Name,
  Observation,
  ParameterDeclaration,
} from "./syntax.ts";
import {
  allExpressions,
  allStatements,
  columnsRead,
  expressionsOf,
  namesBehind,
  usesOf,
} from "./walk.ts";

const ARITHMETIC = "Give a number, or arithmetic on numbers such as `1 / 365.25`.";
const OBSERVED =
  "It is an observed column, which only `loglik +=` can read. Elsewhere, make it a covariate.";

/** Every error of meaning. `functions` are the user's own. */
export function checkModel(model: ModelSyntax, functions: string[]): Problem[] {
  const problems: Problem[] = [];
  const observations = observationsOf(model);
  const read = columnsRead(allExpressions(model.observe));
  const columns = [...observations.map(({ column }) => column.name), ...read];
  const scope: Scope = {
    names: new Map(BUILTIN_VALUES.map((name) => [name, "builtin"])),
    unavailable: new Map(columns.map((name) => [name, OBSERVED])),
    howToDeclare: "Declare it in `parameters`, `covariates` or `states`, or above with `let`.",
    functions,
    ...reporting(problems),
  };
  checkDeclarations(model, scope);
  for (const declaration of model.parameters) checkDefaults(declaration, scope);
  if (model.step) {
    checkStepLength(model.step.length, scope);
    checkSection("step", model.step.body, scope);
    checkCompartments(model, scope);
  }
  scope.names.delete("dt");
  scope.unavailable.set("dt", "`dt` is the length of a step, and is known only in `step`.");
  checkSection("initial", model.initial, scope);
  checkSection("observe", model.observe, scope);
  for (const { value } of model.derived) checkExpression(value, scope);
  checkLags(model, scope);
  checkBatches(model, scope);
  if (columns.length === 0) {
    const suggestion = "Add a block such as `observe { cases ~ poisson(mean) }`.";
    const start = { line: 1, column: 1 };
    scope.report("nothing-observed", "The model observes no column.", start, suggestion);
  }
  return problems;
}

export function observationsOf(model: ModelSyntax): Observation[] {
  return allStatements(model.observe).filter((statement) => statement.kind === "observation");
}

function checkDeclarations({ parameters, covariates, states }: ModelSyntax, scope: Scope): void {
  const namesIn = (block: Declaration[]): Name[] => block.flatMap(({ names }) => names);
  for (const name of namesIn(parameters)) declare(name, "parameter", scope);
  for (const name of namesIn(covariates)) declare(name, "covariate", scope);
  for (const name of namesIn(states)) declare(name, "state", scope);
  // `name(time)` would be ambiguous.
  for (const { name, span } of namesIn(covariates)) {
    if (!isFunction(name)) continue;
    const message = `\`${name}\` is already a function.`;
    scope.report("duplicate-name", message, span, "Choose another name.");
  }
}

function checkDefaults({ names, domain, defaults }: ParameterDeclaration, { report }: Scope): void {
  // A simplex's defaults are normalised, so they need only be in proportion.
  const range = domain === "simplex" ? "positive" : domain;
  const values = defaults.map((value) => constantValue(value));
  for (const [index, value] of values.entries()) {
    if (isInDomain(value, range)) continue;
    const [demand, suggestion] = Number.isNaN(value)
      ? ["a constant", ARITHMETIC]
      : [describeDomain(range), "Change the default, or the domain."];
    const message = `The default of \`${names[index].name}\` must be ${demand}.`;
    report("bad-default", message, defaults[index].span, suggestion);
  }
  if (domain === "simplex" && (names.length < 2 || values.every((value) => value === 0))) {
    const message = "A simplex needs two or more shares, with defaults that are not all 0.";
    report("bad-default", message, names[0].span, "Write `a, b: simplex = 0.3, 0.7`.");
  }
}

function checkStepLength(length: Expression, { report }: Scope): void {
  const value = constantValue(length);
  if (value > 0 && value < Infinity) return;
  report("bad-step", "A step's length must be a constant above 0.", length.span, ARITHMETIC);
}

function checkLags({ initial, step, observe, derived }: ModelSyntax, { report }: Scope): void {
  const timeless = [
    ...allExpressions(initial),
    ...(step ? [] : [...allExpressions(observe), ...derived.map(({ value }) => value)]),
  ];
  for (const { span } of usesOf("lag", timeless)) {
    report(
      "misplaced",
      "No step comes before this, so there is nothing to look back on.",
      span,
      "Use it in `step` or `observe`, in a model that takes steps.",
    );
  }
}

/** For each state, the observed columns whose distributions depend on it. */
export function readersOf(model: ModelSyntax): (state: string) => string[] {
  const behind = namesBehind(model.observe);
  const reads = allStatements(model.observe).flatMap((one) => {
    const columns =
      one.kind === "term"
        ? [...columnsRead([one.value])]
        : one.kind === "observation"
          ? [one.column.name]
          : [];
    return columns.map((column) => ({ column, names: behind(expressionsOf(one)) }));
  });
  return (state) => [
    ...new Set(reads.filter(({ names }) => names.has(state)).map(({ column }) => column)),
  ];
}

function checkBatches(model: ModelSyntax, { report }: Scope): void {
  const batched = model.states.flatMap(({ names, resets }) =>
    resets === "when observed" ? names : [],
  );
  if (batched.length === 0) return;
  const readers = readersOf(model);
  for (const { name, span } of batched.filter((state) => readers(state.name).length === 0)) {
    report(
      "never-observed",
      `No observed column reads \`${name}\`, so it would never reset.`,
      span,
      "Observe it, or write `resets` alone.",
    );
  }
}
