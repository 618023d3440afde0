import type { Expression } from "./syntax.ts";
import { operandsOf } from "./walk.ts";

const OPERATIONS = new Map<string, (a: number, b: number) => number>([
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
  ["^", Math.pow],
  ["exp", Math.exp],
  ["log", Math.log],
  ["sqrt", Math.sqrt],
]);

/** The value of plain arithmetic on numbers, and on `t` if that is given; otherwise NaN. */
export function constantValue(expression: Expression, t = NaN): number {
  const values = operandsOf(expression).map((operand) => constantValue(operand, t));
  const [a, b] = values;
  switch (expression.kind) {
    case "number":
      return expression.value;
    case "name":
      return expression.name === "pi" ? Math.PI : expression.name === "t" ? t : NaN;
    case "unary":
      return expression.operator === "-" ? -a : NaN;
    case "binary":
      return Number.isNaN(a + b) ? NaN : (OPERATIONS.get(expression.operator)?.(a, b) ?? NaN);
    case "call":
      return expression.args.length === 1 ? (OPERATIONS.get(expression.name)?.(a, b) ?? NaN) : NaN;
    case "builtin":
      return expression.name === "sum" ? values.reduce((total, term) => total + term, 0) : NaN;
    case "choice":
      return NaN;
  }
}
