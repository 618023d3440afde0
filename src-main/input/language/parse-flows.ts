import type { Cursor } from "./cursor.ts";
import { translateDerivative } from "./foreign.ts";
import { parseFor, parseIf } from "./parse-control.ts";
import { parseExpression, parseIndices } from "./parse-expression.ts";
import type { Span } from "./syntax.ts";
import type { Reference, Written, WrittenFlowPart, WrittenStatement } from "./written.ts";

export const FLOW_FORM = "A flow is written `S -> I at rate`, inside `flows { }`.";

/** After the word `flows`. */
export function parseFlows(cursor: Cursor, span: Span): WrittenStatement {
  const method = (["deterministic", "exact"] as const).find((word) => cursor.accept(word));
  if (cursor.peek().kind === "name") {
    cursor.unexpected("`{`", "Write `flows {`, `flows deterministic {` or `flows exact {`.");
  }
  const parts = cursor.block(() => parsePart(cursor));
  return { kind: "flows", method: method ?? "euler", parts, span };
}

function parsePart(cursor: Cursor): WrittenFlowPart {
  const loop = parseFor(cursor, () => parsePart(cursor));
  if (loop) return loop;
  if (cursor.accept("if")) return parseIf(cursor, () => parsePart(cursor));
  const reference = (what = "a compartment"): Reference =>
    parseIndices(cursor, cursor.name(what, FLOW_FORM));
  if (cursor.accept("let")) {
    const target = reference("a name");
    cursor.expect("=", "Within `flows`, write `let name = value`. Make any draw before the block.");
    return { kind: "assign", declares: true, target, value: parseExpression(cursor) };
  }
  const first = reference();
  if (cursor.accept("'")) {
    cursor.next();
    return { kind: "derivative", target: first, value: parseExpression(cursor) };
  }
  if (first.name === "deriv" && cursor.isAt("(")) {
    cursor.unexpected("`->`", translateDerivative("dS"));
  }
  if ((cursor.isAt("/") && cursor.isAt("dt", 1)) || (cursor.isAt("=") && /^d./.test(first.name))) {
    cursor.unexpected("`->`", translateDerivative(first.name));
  }
  const label = cursor.accept(":") ? first : undefined;
  const sources = [label ? reference() : first];
  while (cursor.accept(",")) sources.push(reference());
  cursor.expect("->", FLOW_FORM);
  const target = reference();
  if (!cursor.acceptConnective("at")) cursor.unexpected("`at`", FLOW_FORM);
  const rate = parseExpression(cursor);
  return { kind: "flow", label, sources, target, rate, stages: parseStages(cursor) };
}

/** An expression leaves an `in` alone only if one word and `stages` follow it. */
function parseStages(cursor: Cursor): Written | undefined {
  if (!cursor.accept("in")) return undefined;
  const { kind, text, span } = cursor.next();
  cursor.next();
  return kind === "number"
    ? { kind, value: Number(text), span }
    : { kind: "name", name: text, span };
}
