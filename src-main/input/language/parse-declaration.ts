import { fail } from "../../common/problem.ts";
import { countOf, listNames, suggest } from "../../common/wording.ts";
import type { Cursor } from "./cursor.ts";
import { translateOpening } from "./foreign.ts";
import { parseFor } from "./parse-control.ts";
import { parseExpression, parseIndices } from "./parse-expression.ts";
import { DOMAINS, type Name } from "./syntax.ts";
import type {
  Declared,
  Written,
  WrittenDeclaration,
  WrittenDerived,
  WrittenFunction,
  WrittenGroup,
  WrittenParameters,
  WrittenStates,
} from "./written.ts";

const GROUP_FORM = 'Write `age: child, adult, "65+"`, or `stage: 1..6`.';

export function parseWord<Word extends string>(
  cursor: Cursor,
  what: string,
  words: readonly Word[],
  otherwise = `Write ${listNames(words, "or")}.`,
): Word {
  const word = words.find((candidate) => cursor.accept(candidate));
  return word ?? cursor.unexpected(what, suggest(cursor.peek().text, words, otherwise));
}

function parseName(cursor: Cursor): Name {
  return cursor.name("a name", "A name starts with a letter, and is not a keyword.");
}

function parseNames(cursor: Cursor): Declared[] {
  return cursor.commaSeparated(() => {
    const name = parseName(cursor);
    const foreign = translateOpening(name.name);
    if (foreign && (cursor.peek().kind === "name" || cursor.isAt("<"))) {
      cursor.unexpected("`:`", foreign);
    }
    if (!cursor.accept("[")) return name;
    const form = `Declare a group, as in \`groups { stage: 1..3 }\`, and write \`${name.name}[stage]\`.`;
    const groups = cursor.commaSeparated(() => cursor.name("a group", form));
    cursor.expect("]", form);
    return { ...name, groups, span: cursor.spanFrom(name.span) };
  });
}

function parseLabel(cursor: Cursor): string | undefined {
  return cursor.peek().kind === "string" ? cursor.next().text : undefined;
}

export function parseGroup(cursor: Cursor): WrittenGroup {
  const name = parseName(cursor);
  cursor.expect(":", GROUP_FORM);
  const members = cursor.commaSeparated(() => {
    if (!["name", "string", "number"].includes(cursor.peek().kind)) {
      cursor.unexpected("a member", GROUP_FORM);
    }
    const { kind, text, span } = cursor.next();
    if (kind !== "number") return { text: text.normalize(), span };
    if (!cursor.accept("..")) return { text: String(Number(text)), span };
    if (cursor.peek().kind !== "number") cursor.unexpected("a number", GROUP_FORM);
    const last = Number(cursor.next().text);
    return { text: String(Number(text)), last, span: cursor.spanFrom(span) };
  });
  if (cursor.peek().kind !== "newline" && !cursor.isAt("}")) {
    const suggestion = `Put a member such as "0-4" in quotes, and each group on a line of its own. ${GROUP_FORM}`;
    cursor.unexpected("`,` or the end of the line", suggestion);
  }
  return { name, members };
}

export function parseCovariates(cursor: Cursor): WrittenDeclaration {
  return { names: parseNames(cursor), label: parseLabel(cursor) };
}

export function parseParameters(cursor: Cursor): WrittenParameters {
  const names = parseNames(cursor);
  const form = `Write \`${names[0].name}: positive = 1\`, with its domain and a default.`;
  cursor.expect(":", form);
  const word = parseWord(cursor, "a domain", [...DOMAINS, "between"]);
  const domain = word === "between" ? parseBounds(cursor) : word;
  cursor.expect("=", form);
  const isBracketed = cursor.accept("[");
  const defaults = cursor.commaSeparated(() => parseExpression(cursor));
  if (isBracketed) cursor.expect("]", "Close the `[`.");
  if (![1, names.length].includes(defaults.length) && !names.some(({ groups }) => groups)) {
    const message = `This gives ${countOf(defaults.length, "default")} for ${countOf(names.length, "name")}.`;
    fail("bad-default", message, defaults[0].span, "Give one for each name, or one for them all.");
  }
  return { names, domain, defaults, label: parseLabel(cursor) };
}

function parseBounds(cursor: Cursor): [Written, Written] {
  const form = "Write `between(low, high)`.";
  cursor.expect("(", form);
  const low = parseExpression(cursor);
  cursor.expect(",", form);
  const high = parseExpression(cursor);
  cursor.expect(")", form);
  return [low, high];
}

export function parseStates(cursor: Cursor): WrittenStates {
  const names = parseNames(cursor);
  cursor.expect(":", `Write \`${names[0].name}: count\` or \`${names[0].name}: real\`.`);
  const type = parseWord(cursor, "a type", ["count", "real"]);
  if (cursor.isAt("=")) {
    cursor.unexpected("the end of the line", "Set starting values in the `initial` block.");
  }
  const resets =
    cursor.peek().kind === "name" && Boolean(parseWord(cursor, "`resets`", ["resets"]));
  const isBatched = resets && cursor.accept("when");
  if (isBatched) cursor.expect("observed", "Write `resets when observed`.");
  return { names, type, resets: isBatched ? "when observed" : resets, label: parseLabel(cursor) };
}

/** After the word `function`. */
export function parseFunction(cursor: Cursor): WrittenFunction {
  const form = "Write `function name(x, y) = value`.";
  const name = cursor.name("the function's name", form);
  cursor.expect("(", form);
  const parameters = cursor.isAt(")") ? [] : cursor.commaSeparated(() => parseName(cursor));
  cursor.expect(")", form);
  cursor.expect("=", form);
  return { name, parameters, body: parseExpression(cursor) };
}

export function parseDerived(cursor: Cursor): WrittenDerived {
  const loop = parseFor(cursor, () => parseDerived(cursor));
  if (loop) return loop;
  const form = 'Write `name = value "label"`.';
  const target = parseIndices(cursor, cursor.name("a name", form));
  cursor.expect("=", form);
  return { kind: "derived", target, value: parseExpression(cursor), label: parseLabel(cursor) };
}
