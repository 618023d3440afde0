/** Turns a derived value's definition round, to give one of its parameters from it. */

import type { BinaryOperator, Expression } from "./syntax.ts";
import { namesRead, operandsOf } from "./walk.ts";

/** In a formula, `solved_from(R0)` is the value at which the derived `R0` equals the parameter of that name. */
export const SOLVED_FROM = "solved_from";

const INVERSES = new Map(
  [
    ["exp", "log"],
    ["logit", "inv_logit"],
    ["log1p", "expm1"],
  ].flatMap(
    ([a, b]) =>
      [
        [a, b],
        [b, a],
      ] as const,
  ),
);

/** The `name` at which `expression` equals `target`. Undefined unless it is read once, or only in a sum of multiples. */
export function solveFor(
  name: string,
  expression: Expression,
  target: Expression,
): Expression | undefined {
  const { span } = expression;
  const number = (value: number): Expression => ({ kind: "number", value, span });
  const binary = (left: Expression, operator: BinaryOperator, right: Expression): Expression => ({
    kind: "binary",
    operator,
    left,
    right,
    span,
  });
  const call = (callee: string, arg: Expression): Expression => ({
    kind: "call",
    name: callee,
    args: [arg],
    span,
  });
  if (expression.kind === "name") return expression.name === name ? target : undefined;
  const holders = operandsOf(expression).filter((operand) => namesRead([operand]).has(name));
  const undone = ((): Expression | undefined => {
    if (holders.length !== 1) return undefined;
    if (expression.kind === "call") {
      const inverse = INVERSES.get(expression.name);
      return inverse
        ? call(inverse, target)
        : expression.name === "sqrt"
          ? binary(target, "*", target)
          : undefined;
    }
    if (expression.kind === "unary") {
      return expression.operator === "-" ? binary(number(0), "-", target) : undefined;
    }
    if (expression.kind === "builtin" && expression.name === "sum") {
      return binary(target, "-", {
        ...expression,
        args: expression.args.filter((term) => term !== holders[0]),
      });
    }
    if (expression.kind !== "binary") return undefined;
    const { left, right } = expression;
    const isLeft = holders[0] === left;
    const inverses: Partial<Record<BinaryOperator, Expression>> = {
      "+": binary(target, "-", isLeft ? right : left),
      "-": isLeft ? binary(target, "+", right) : binary(left, "-", target),
      "*": binary(target, "/", isLeft ? right : left),
      "/": isLeft ? binary(target, "*", right) : binary(left, "/", target),
      "^": isLeft
        ? binary(target, "^", binary(number(1), "/", right))
        : binary(call("log", target), "/", call("log", left)),
    };
    return inverses[expression.operator];
  })();
  if (undone) return solveFor(name, holders[0], undone);
  const line = asLine(name, expression);
  return line && holders.length > 0
    ? binary(
        binary(target, "-", line(number(0))),
        "/",
        binary(line(number(1)), "-", line(number(0))),
      )
    : undefined;
}

/** If the expression is a straight line in the name, gives it at any value of that. */
function asLine(
  name: string,
  expression: Expression,
): ((value: Expression) => Expression) | undefined {
  const reads = (part: Expression): boolean => namesRead([part]).has(name);
  if (!reads(expression)) return () => expression;
  if (expression.kind === "name") return (value) => value;
  const lines = operandsOf(expression).map((operand) => asLine(name, operand));
  if (!lines.every((line) => line !== undefined)) return undefined;
  if (expression.kind === "builtin" && expression.name === "sum") {
    return (value) => ({ ...expression, args: lines.map((line) => line(value)) });
  }
  if (expression.kind !== "binary") return undefined;
  const { operator, left, right } = expression;
  const isStraight =
    ["+", "-"].includes(operator) ||
    (operator === "*" && !reads(left)) ||
    (["*", "/"].includes(operator) && !reads(right));
  return isStraight
    ? (value) => ({ ...expression, left: lines[0](value), right: lines[1](value) })
    : undefined;
}
