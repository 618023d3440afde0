/** What a model's text says of how it can be fitted. */

import type { Derived, Model } from "./model.ts";
import type { Builtin, Expression, Flows, Statement } from "./syntax.ts";
import {
  allExpressions,
  allStatements,
  namesBehind,
  namesRead,
  operandsOf,
  subexpressions,
  usesOf,
} from "./walk.ts";

const ORDERINGS = ["<", "<=", ">", ">="];

const withTerms = new WeakMap<Model, boolean>();

function statementsOf({ initial, step, observe }: Model): Statement[] {
  return [...initial, ...(step?.body ?? []), ...observe];
}

/** Whether it has `loglik +=`. */
export function hasTerms(model: Model): boolean {
  const has =
    withTerms.get(model) ?? allStatements(model.observe).some(({ kind }) => kind === "term");
  withTerms.set(model, has);
  return has;
}

/** Whether it draws nothing but its observations, so that one particle gives its exact likelihood. */
export function isDeterministic(model: Model): boolean {
  return !allStatements(statementsOf(model)).some(
    (statement) =>
      statement.kind === "draw" ||
      (statement.kind === "flows" && statement.method !== "deterministic"),
  );
}

/** Whether a `real` state takes a random step from where it is. */
export function hasDrift({ step, states }: Model): boolean {
  return allStatements(step?.body ?? []).some(
    (statement) =>
      statement.kind === "draw" &&
      states.some(({ name, isCount }) => name === statement.target.name && !isCount) &&
      namesRead(statement.distribution.args).has(statement.target.name),
  );
}

export function odesOf({ step }: Model): Flows[] {
  return allStatements(step?.body ?? []).flatMap((statement) =>
    statement.kind === "flows" && statement.method === "deterministic" ? [statement] : [],
  );
}

/** The names that decide when something happens: those in the time of an `on`, and those that `t` is compared with. */
export function namesOfEventTimes(model: Model): Set<string> {
  const statements = statementsOf(model);
  const behind = namesBehind(statements);
  const [states, parameters] = [model.states, model.parameters].map(
    (all) => new Set(all.map(({ name }) => name)),
  );
  const termsOf = (part: Expression): Expression[] =>
    part.kind === "binary" && ["+", "-"].includes(part.operator)
      ? operandsOf(part).flatMap(termsOf)
      : [part];
  const namesIn = (part: Expression): string[] => {
    if (part.kind === "builtin" && part.name === "on") return [...behind(part.args)];
    const isOrdering =
      part.kind === "binary"
        ? ORDERINGS.includes(part.operator)
        : part.kind === "call" && part.name === "between";
    const terms = isOrdering
      ? operandsOf(part)
          .flatMap(termsOf)
          .map((term) => behind([term]))
      : [];
    const clocks = terms.filter((names) => names.has("t"));
    const isOfTime = clocks.length > 0 && clocks.every((names) => names.isDisjointFrom(parameters));
    return isOfTime && terms.every((names) => names.isDisjointFrom(states))
      ? terms.flatMap((names) => [...names])
      : [];
  };
  return new Set(allExpressions(statements).flatMap(subexpressions).flatMap(namesIn));
}

/** Whether a derived value changes over time, given the covariates that do. */
export function isOverTime({ states }: Model, { value }: Derived, changing: Set<string>): boolean {
  const read = namesRead([value]);
  return (
    read.has("t") || states.some(({ name }) => read.has(name)) || !read.isDisjointFrom(changing)
  );
}

/** Whether the model, or one of these formulas, has a `date`. */
export function needsClock({ hasDates, source }: Model, parameters: object[]): boolean {
  const formulas = parameters.flatMap((one) => ("formula" in one ? [String(one.formula)] : []));
  // A formula may call a function of the model's that nothing else does.
  return (
    hasDates ||
    (formulas.length > 0 &&
      [source.text, ...formulas].some((text) => /\b(date|weekday)\s*\(/.test(text)))
  );
}

/** The first that the observations depend on. Filters that resample in its order stay closest together. */
export function observedState({ states, observe }: Model): number | undefined {
  const read = namesRead(allExpressions(observe));
  const index = states.findIndex(({ name }) => read.has(name));
  return index < 0 ? undefined : index;
}

export function lagsOf({ step, observe, derived }: Model): Builtin[] {
  return usesOf("lag", [
    ...allExpressions([...(step?.body ?? []), ...observe]),
    ...derived.map(({ value }) => value),
  ]);
}
