/** Operators and calls. Those on members alone are worked out at once. */

import type { BinaryOperator, Expression, Span } from "../syntax.ts";
import type { Written } from "../written.ts";
import { groupNamed, groupOf, isMemberLike, isNumbered, membersOf, positionIn } from "./members.ts";
import { asWritten, placeholder, type Scope, type Unrolling } from "./scope.ts";

/** A step that begins on a date must count as on it, though rounding may put it a hair to either side. */
const SLACK_IN_DAYS = 1e-6;

const COMPARISONS: Partial<Record<string, (a: number, b: number) => boolean>> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
};

const ARITHMETIC = new Map<string, (...args: number[]) => number>([
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
  ["and", (a, b) => Number(a !== 0 && b !== 0)],
  ["or", (a, b) => Number(a !== 0 || b !== 0)],
  ["mod", (a, b) => a - b * Math.floor(a / b)],
  ["abs", Math.abs],
  ["floor", Math.floor],
  ["ceil", Math.ceil],
  ["min", Math.min],
  ["max", Math.max],
]);

function fold(
  unrolling: Unrolling,
  operation: string,
  operands: Expression[],
  span: Span,
): Expression | undefined {
  if (!operands.some((operand) => unrolling.decided.has(operand))) return undefined;
  const values = operands.map((operand) => (operand.kind === "number" ? operand.value : NaN));
  if (values.some(Number.isNaN)) return undefined;
  const value = Number(
    COMPARISONS[operation]?.(values[0], values[1]) ?? ARITHMETIC.get(operation)?.(...values),
  );
  return Number.isFinite(value) ? unrolling.decide(value, span) : undefined;
}

/** A date that is moved a hair, earlier or later. Anything else is left as it is. */
function nudged(unrolling: Unrolling, left: Expression, operator: "+" | "-"): Expression {
  if (!unrolling.dates.has(left)) return left;
  const { clock } = unrolling.vocabulary;
  const { span } = left;
  const value = SLACK_IN_DAYS * (clock(1, span) - clock(0, span));
  return { kind: "binary", operator, left, right: { kind: "number", value, span }, span };
}

function binaryOf(
  unrolling: Unrolling,
  operator: BinaryOperator,
  left: Expression,
  right: Expression,
  span: Span,
): Expression {
  const { dates } = unrolling;
  const settles = { and: 0, or: 1 }[operator as string];
  if (
    [left, right].some(
      (side) => unrolling.decided.has(side) && Number(unrolling.decision(side) !== 0) === settles,
    )
  ) {
    return unrolling.decide(settles ?? 0, span);
  }
  const folded = fold(unrolling, operator, [left, right], span);
  if (folded) return folded;
  if (["<", "<=", ">", ">="].includes(operator) && dates.has(left) !== dates.has(right)) {
    const [ofLeft, ofRight] = ["<", ">="].includes(operator)
      ? (["+", "-"] as const)
      : (["-", "+"] as const);
    return {
      kind: "binary",
      operator,
      left: nudged(unrolling, left, ofLeft),
      right: nudged(unrolling, right, ofRight),
      span,
    };
  }
  const binary: Expression = { kind: "binary", operator, left, right, span };
  const isShifted = operator === "+" || (operator === "-" && dates.has(left));
  if (isShifted && dates.has(left) !== dates.has(right)) dates.add(binary);
  return binary;
}

export function callOf(
  unrolling: Unrolling,
  name: string,
  args: Expression[],
  span: Span,
): Expression {
  if (name === "between" && args.length === 3) {
    const [x, low, high] = args;
    return {
      kind: "call",
      name,
      args: [x, nudged(unrolling, low, "-"), nudged(unrolling, high, "+")],
      span,
    };
  }
  const arity = ARITHMETIC.get(name)?.length;
  return (
    (args.length === arity ? fold(unrolling, name, args, span) : undefined) ?? {
      kind: "call",
      name,
      args,
      span,
    }
  );
}

export function unrollBinary(
  unrolling: Unrolling,
  { operator, left, right, span }: Extract<Written, { kind: "binary" }>,
  scope: Scope,
): Expression {
  const sides = [left, right];
  const compare = COMPARISONS[operator];
  const group = compare && groupOf(unrolling, sides, scope);
  if (group && !isNumbered(group) && sides.every((side) => isMemberLike(group, side, scope))) {
    const [a, b] = sides.map((side) => positionIn(unrolling, group, side, scope));
    return a === undefined || b === undefined
      ? placeholder(span)
      : unrolling.decide(Number(compare(a, b)), span);
  }
  const first = unrolling.unroll(left, scope);
  const known = unrolling.decision(first);
  if (known !== undefined && operator === (known === 0 ? "and" : "or")) {
    return unrolling.decide(Number(known !== 0), span);
  }
  return binaryOf(unrolling, operator, first, unrolling.unroll(right, scope), span);
}

export function unrollWithin(
  unrolling: Unrolling,
  { member, range, span }: Extract<Written, { kind: "within" }>,
  scope: Scope,
): Expression {
  const { from, to } = range;
  if (to) {
    const atMost = (left: Written, right: Written): Written => ({
      kind: "binary",
      operator: "<=",
      left,
      right,
      span,
    });
    return unrollBinary(
      unrolling,
      {
        kind: "binary",
        operator: "and",
        left: atMost(from, member),
        right: atMost(member, to),
        span,
      },
      scope,
    );
  }
  const members = membersOf(unrolling, range, scope).map(
    ({ group, position }) => group.members[position],
  );
  const own =
    groupOf(unrolling, [member], scope) ?? groupNamed(unrolling, asWritten(from, scope).value);
  const position = own && positionIn(unrolling, own, member, scope);
  if (!own || position === undefined) return placeholder(span);
  return unrolling.decide(Number(members.includes(own.members[position])), span);
}
