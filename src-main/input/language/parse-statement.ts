import { fail } from "../../common/problem.ts";
import type { Cursor } from "./cursor.ts";
import { translateDerivative, translateOpening } from "./foreign.ts";
import { parseFor, parseIf } from "./parse-control.ts";
import {
  parseArguments,
  parseCondition,
  parseExpression,
  parseIndices,
} from "./parse-expression.ts";
import { FLOW_FORM, parseFlows } from "./parse-flows.ts";
import type { Reference, Written, WrittenCall, WrittenStatement } from "./written.ts";

/** What follows a variable that is named `on`, and never the time of an event. */
const AFTER_TARGETS = ["=", "~", "+=", "-=", "["];

/** `isObserving` is for the `observe` block, where `name ~` observes a column. */
export function parseStatements(cursor: Cursor, isObserving: boolean): WrittenStatement[] {
  return cursor.block(() => parseStatement(cursor, isObserving));
}

function parseStatement(cursor: Cursor, isObserving: boolean): WrittenStatement {
  const { kind, text, span } = cursor.peek();
  const inner = (): WrittenStatement => parseStatement(cursor, isObserving);
  const loop = parseFor(cursor, inner);
  if (loop) return loop;
  if (cursor.accept("if")) return parseIf(cursor, inner);
  if (cursor.accept("while")) {
    return { kind: "while", condition: parseCondition(cursor), body: cursor.block(inner) };
  }
  if (cursor.accept("flows")) return parseFlows(cursor, span);
  if (cursor.isAt("on") && !AFTER_TARGETS.some((symbol) => cursor.isAt(symbol, 1))) {
    cursor.next();
    return { kind: "on", time: parseEventTime(cursor), body: cursor.block(inner), span };
  }
  if (isObserving && kind === "string") {
    cursor.next();
    const column = parseIndices(cursor, { kind: "name", name: text, span });
    cursor.expect("~", "Write `column ~ distribution(…)`.");
    return parseObservation(cursor, column);
  }
  return parseChange(cursor, isObserving);
}

/** A condition would be taken for the time 0 or 1. */
function parseEventTime(cursor: Cursor): Written {
  const time = parseExpression(cursor);
  if (time.kind === "within" || ("operator" in time && !/^[-+*/^]$/.test(time.operator))) {
    fail(
      "syntax",
      "`on` takes a time, and not a condition.",
      time.span,
      "Write `on 5 { }` for one step, or `if t > 5 { }` for each step after it.",
    );
  }
  return time;
}

function parseChange(cursor: Cursor, isObserving: boolean): WrittenStatement {
  const declares = cursor.accept("let");
  const name = declares
    ? cursor.name("a name", "Write `let name = value`, with a name that is not a keyword.")
    : cursor.name(
        "a statement",
        "To carry an expression on to the next line, end the first with an operator.",
      );
  const target = parseIndices(cursor, name);
  if (cursor.accept("~")) {
    if (isObserving && !declares) return parseObservation(cursor, target);
    return { kind: "draw", declares, target, distribution: parseDistribution(cursor) };
  }
  const operator = (["+", "-"] as const).find((sign) => !declares && cursor.accept(`${sign}=`));
  if (operator ?? cursor.accept("=")) {
    return { kind: "assign", declares, target, operator, value: parseExpression(cursor) };
  }
  if (isObserving && cursor.isAt("(") && !translateOpening(name.name)) {
    const suggestion =
      "Round or transform the column in its table. For rounded counts there is `rounded_normal`, and for logs `lognormal`.";
    fail("syntax", "Only a column itself can stand before `~`.", name.span, suggestion);
  }
  return cursor.unexpected("`=` or `~`", suggestAfterTarget(cursor, name.name));
}

function suggestAfterTarget(cursor: Cursor, name: string): string {
  if (cursor.isAt("->")) return FLOW_FORM;
  if (cursor.isAt("'")) return translateDerivative(`d${name}`);
  if (cursor.isAt("/") && cursor.isAt("dt", 1)) return translateDerivative(name);
  if (["step", "observe", "derived"].includes(name)) return "Close the block above with `}`.";
  return (
    translateOpening(name) ??
    `Write \`${name} = value\` to assign, or \`${name} ~ distribution(…)\` to draw.`
  );
}

function parseDistribution(cursor: Cursor): WrittenCall {
  const name = cursor.name("a distribution", "Write one such as `poisson(mean)`.");
  return parseArguments(cursor, name);
}

function parseObservation(cursor: Cursor, column: Reference): WrittenStatement {
  const distribution = parseDistribution(cursor);
  const tolerance = cursor.acceptConnective("tolerance") ? parseExpression(cursor) : undefined;
  return { kind: "observation", column, distribution, tolerance };
}
