import type { Cursor } from "./cursor.ts";
import { parseArguments, parseCondition, parseExpression } from "./parse-expression.ts";
import type { Branch, Call, Flow, Name, Observation, Statement } from "./syntax.ts";

const FLOW_FORM = "A flow is written `S -> I at rate`, inside `flows { }`.";

/** `isObserving` is for the `observe` block, where `name ~` observes a column. */
export function parseStatements(cursor: Cursor, isObserving: boolean): Statement[] {
  return cursor.block(() => parseStatement(cursor, isObserving));
}

function parseStatement(cursor: Cursor, isObserving: boolean): Statement {
  const first = cursor.peek();
  if (cursor.accept("if")) return parseBranch(cursor, isObserving);
  if (cursor.accept("while")) {
    const condition = parseCondition(cursor);
    return { kind: "while", condition, body: parseStatements(cursor, isObserving) };
  }
  if (cursor.accept("flows")) {
    return { kind: "flows", flows: cursor.block(() => parseFlow(cursor)), span: first.span };
  }
  if (isObserving && ["name", "string"].includes(first.kind) && cursor.isAt("~", 1)) {
    return parseObservation(cursor);
  }
  const declares = cursor.accept("let");
  const target = declares
    ? cursor.name("a name", "Write `let name = value`, with a name that is not a keyword.")
    : cursor.name(
        "a statement",
        "To carry an expression on to the next line, end the first with an operator.",
      );
  if (cursor.accept("~")) {
    return { kind: "draw", declares, target, distribution: parseDistribution(cursor) };
  }
  if (cursor.accept("=")) {
    return { kind: "assign", declares, target, value: parseExpression(cursor) };
  }
  return cursor.unexpected("`=` or `~`", suggestAfterTarget(cursor, target));
}

function suggestAfterTarget(cursor: Cursor, { name }: Name): string {
  if (cursor.isAt("->")) return FLOW_FORM;
  if (["step", "observe"].includes(name)) return "Close the block above with `}`.";
  return `Write \`${name} = value\` to assign, or \`${name} ~ distribution(…)\` to draw.`;
}

function parseBranch(cursor: Cursor, isObserving: boolean): Branch {
  const condition = parseCondition(cursor);
  const yes = parseStatements(cursor, isObserving);
  if (!cursor.acceptAfterLineBreak("else")) return { kind: "if", condition, yes, no: [] };
  const no = cursor.accept("if")
    ? [cursor.nested(() => parseBranch(cursor, isObserving))]
    : parseStatements(cursor, isObserving);
  return { kind: "if", condition, yes, no };
}

function parseDistribution(cursor: Cursor): Call {
  const name = cursor.name("a distribution", "Write one such as `poisson(mean)`.");
  return parseArguments(cursor, name);
}

function parseObservation(cursor: Cursor): Observation {
  const { text, span } = cursor.next();
  const column: Name = { kind: "name", name: text, span };
  cursor.next();
  const distribution = parseDistribution(cursor);
  const tolerance = acceptConnective(cursor, "tolerance") ? parseExpression(cursor) : undefined;
  return { kind: "observation", column, distribution, tolerance };
}

function parseFlow(cursor: Cursor): Flow {
  const compartment = (): Name => cursor.name("a compartment", FLOW_FORM);
  const label = cursor.isAt(":", 1) ? cursor.name("a label", FLOW_FORM) : undefined;
  if (label) cursor.next();
  const sources = cursor.commaSeparated(compartment);
  cursor.expect("->", FLOW_FORM);
  const target = compartment();
  if (!acceptConnective(cursor, "at")) cursor.unexpected("`at`", FLOW_FORM);
  return { label, sources, target, rate: parseExpression(cursor) };
}

/** A word that acts as an operator here, so that a line may end in it. */
function acceptConnective(cursor: Cursor, word: string): boolean {
  const isFound = cursor.accept(word);
  if (isFound) cursor.skipLineBreak();
  return isFound;
}
