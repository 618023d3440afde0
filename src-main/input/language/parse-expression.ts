import { fail } from "../../common/problem.ts";
import type { Cursor } from "./cursor.ts";
import type { BinaryOperator, Name } from "./syntax.ts";
import type { Binder, Range, Reference, Written, WrittenCall } from "./written.ts";

const COMPARISONS: BinaryOperator[] = ["<", "<=", ">", ">=", "==", "!="];

/** From the loosest binding to the tightest: or, and, not, comparisons, sums, products, signs, powers. */
export function parseExpression(cursor: Cursor): Written {
  const conjunction = (): Written => parseChain(cursor, ["and"], parseNegation);
  return parseChain(cursor, ["or"], conjunction);
}

export function parseCondition(cursor: Cursor): Written {
  const condition = parseExpression(cursor);
  if (cursor.isAt("=")) cursor.unexpected("a comparison", "Write `==` to compare.");
  return condition;
}

/** A name, with any indices that follow it. */
export function parseIndices(cursor: Cursor, name: Name): Reference {
  if (!cursor.accept("[")) return name;
  const indices = cursor.commaSeparated(() => {
    if (cursor.isAt("]") || cursor.isAt(",")) {
      const suggestion = `Name the group, as in \`${name.name}[age]\`, or write \`sum(${name.name})\` for the total.`;
      cursor.unexpected("a member", suggestion);
    }
    if (cursor.isAt("+", 1) && (cursor.isAt("]", 2) || cursor.isAt(",", 2))) {
      cursor.unexpected("a member", `Put it in quotes: \`"${cursor.peek().text}+"\`.`);
    }
    return parseExpression(cursor);
  });
  const isRange = cursor.isAt(":") || cursor.isAt("..");
  cursor.expect("]", isRange ? "Go through several with `for a in x..y { }`." : "Close the `[`.");
  if (cursor.isAt("[")) cursor.unexpected("no second `[`", `Write \`${name.name}[a, b]\`.`);
  return { ...name, indices, span: cursor.spanFrom(name.span) };
}

/** Whether `a in …` is this far ahead. */
export function isAtBinder(cursor: Cursor, ahead = 0): boolean {
  return cursor.peek(ahead).kind === "name" && cursor.isAt("in", ahead + 1);
}

export function parseBinders(cursor: Cursor): Binder[] {
  const form = "Write `a in age`, or `a in x..y`.";
  return cursor.commaSeparated(() => {
    const variable = cursor.name("a name for the member", form);
    cursor.expect("in", form);
    return { variable, range: parseRange(cursor) };
  });
}

function parseRange(cursor: Cursor): Range {
  const from = parseSum(cursor);
  if (from.kind === "number" && cursor.isAt(":")) cursor.unexpected("`..`", "Write `1..6`.");
  return cursor.accept("..") ? { from, to: parseSum(cursor) } : { from };
}

function parseTotal(cursor: Cursor, { span }: Name): Written {
  const form = "Write `sum(b in age: I[b])`.";
  cursor.next();
  const binders = parseBinders(cursor);
  cursor.expect(":", form);
  const term = parseExpression(cursor);
  cursor.expect(")", form);
  return { kind: "total", binders, term, span: cursor.spanFrom(span) };
}

export function parseArguments(cursor: Cursor, { name, indices, span }: Reference): WrittenCall {
  const opening = cursor.peek().span;
  cursor.expect("(", `Give the arguments in brackets: \`${name}(…)\`.`);
  const args = cursor.isAt(")") ? [] : cursor.commaSeparated(() => parseExpression(cursor));
  if (cursor.isAt("=")) {
    cursor.unexpected("`,` or `)`", "Give arguments in order, without their names.");
  }
  cursor.expect(")", `Close the \`(\` on line ${opening.line}, column ${opening.column}.`);
  return { kind: "call", name, indices, args, span: cursor.spanFrom(span) };
}

function parseChain(
  cursor: Cursor,
  operators: BinaryOperator[],
  parseOperand: (cursor: Cursor) => Written,
): Written {
  const start = cursor.peek().span;
  let left = parseOperand(cursor);
  const take = (): BinaryOperator | undefined => operators.find((text) => cursor.accept(text));
  for (let operator = take(); operator; operator = take()) {
    const right = parseOperand(cursor);
    left = { kind: "binary", operator, left, right, span: cursor.spanFrom(start) };
  }
  return left;
}

function parseNegation(cursor: Cursor): Written {
  const start = cursor.peek().span;
  if (!cursor.accept("not")) return parseComparison(cursor);
  const operand = cursor.nested(() => parseNegation(cursor));
  return { kind: "unary", operator: "not", operand, span: cursor.spanFrom(start) };
}

function parseComparison(cursor: Cursor): Written {
  const start = cursor.peek().span;
  const left = parseSum(cursor);
  if (cursor.isAt("in") && !["stage", "stages"].some((word) => cursor.isAt(word, 2))) {
    cursor.next();
    const range = parseRange(cursor);
    return { kind: "within", member: left, range, span: cursor.spanFrom(start) };
  }
  const operator = COMPARISONS.find((text) => cursor.accept(text));
  if (!operator) return left;
  const right = parseSum(cursor);
  if (COMPARISONS.some((text) => cursor.isAt(text))) {
    const suggestion = "Join them with `and`, or write `between(x, low, high)`.";
    fail("syntax", "Comparisons cannot be chained.", cursor.peek().span, suggestion);
  }
  return { kind: "binary", operator, left, right, span: cursor.spanFrom(start) };
}

function parseSum(cursor: Cursor): Written {
  return parseChain(cursor, ["+", "-"], () => parseChain(cursor, ["*", "/"], parseSigned));
}

function parseSigned(cursor: Cursor): Written {
  return cursor.nested(() => {
    const start = cursor.peek().span;
    if (cursor.accept("+")) return parseSigned(cursor);
    if (cursor.accept("-")) {
      const operand = parseSigned(cursor);
      return { kind: "unary", operator: "-", operand, span: cursor.spanFrom(start) };
    }
    const left = parseAtom(cursor);
    if (!cursor.accept("^")) return left;
    const right = parseSigned(cursor);
    return { kind: "binary", operator: "^", left, right, span: cursor.spanFrom(start) };
  });
}

function parseAtom(cursor: Cursor): Written {
  const { kind, text, span } = cursor.peek();
  if (kind === "number") {
    const value = Number(cursor.next().text);
    if (value === Infinity) {
      fail("syntax", `${text} is too large.`, span, "The largest number is 1.7e308.");
    }
    return { kind, value, span };
  }
  if (kind === "string") return { kind: "text", text: cursor.next().text, span };
  if (cursor.accept("(")) {
    const inner = parseCondition(cursor);
    cursor.expect(")", `Close the \`(\` on line ${span.line}, column ${span.column}.`);
    return inner;
  }
  if (cursor.accept("if")) {
    const form = "As a value, it is written `if condition then a else b`.";
    const condition = parseCondition(cursor);
    if (!cursor.acceptAfterLineBreak("then")) cursor.unexpected("`then`", form);
    const yes = parseExpression(cursor);
    if (!cursor.acceptAfterLineBreak("else")) cursor.unexpected("`else`", form);
    const no = parseExpression(cursor);
    return { kind: "choice", condition, yes, no, span: cursor.spanFrom(span) };
  }
  const name = cursor.name("a value", "Give a number, a name, or an expression in brackets.");
  if (name.name === "sum" && cursor.isAt("(") && isAtBinder(cursor, 1)) {
    return parseTotal(cursor, name);
  }
  const reference = parseIndices(cursor, name);
  return cursor.isAt("(") ? parseArguments(cursor, reference) : reference;
}
