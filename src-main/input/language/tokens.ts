import { attempt, fail } from "../../common/problem.ts";
import { parseDate } from "./dates.ts";
import { translateName } from "./foreign.ts";
import type { Span } from "./syntax.ts";

export interface Token {
  /** Keywords count as symbols. */
  kind: "name" | "number" | "string" | "symbol" | "newline" | "end";
  text: string;
  span: Span;
}

export const KEYWORDS = new Set([
  "let",
  "if",
  "then",
  "else",
  "while",
  "flows",
  "and",
  "or",
  "not",
]);

/** Bounds the height of an expression's tree, which later passes walk by recursion. */
const LONGEST_STATEMENT = 2000;

const PATTERN = new RegExp(
  [
    String.raw`(?<blank>\s+|#.*)`,
    String.raw`(?<number>(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][+-]?\d+)?)`,
    String.raw`(?<name>[\p{L}_][\p{L}\p{M}\p{N}_]*)`,
    String.raw`(?<string>"[^"]*")`,
    String.raw`(?<foreign>\*\*|&&?|\|\|?|[*/]=|//|%\*%|\+\+(?=\s*(?:[;)}]|$)))`,
    String.raw`(?<symbol>->|\.\.|[-+<>=!]=|[-+*/^<>=~:;,(){}[\]]|(?<=\S)'(?=\s*=))`,
    "(?<other>.)",
  ].join("|"),
  "gsu",
);

/** What people bring from R and C. */
const FOREIGN_HINTS: [RegExp, string][] = [
  [/^\*\*$/, "Write a power as `x^y`."],
  [/^&/, "Write `and`."],
  [/^\|/, "Write `or`."],
  [/^!$/, "Write `not`."],
  [/^%$/, "Write a remainder as `mod(x, y)`."],
  [/^%\*%$/, "Write a matrix product as `sum(b in age: contacts[a, b] * I[b])`."],
  [/^.=$/, "Write it out, as in `x = x * 2`."],
  [/^\+\+$/, "Write `x += 1`, or a loop as `for a in age { }`."],
  [/^\/\/$/, "Start a comment with `#`."],
  [/^\?$/, "Write `if condition then a else b`."],
  [/^\.$/, "Names may hold letters, digits and `_`."],
  [/^["'“”]$/, 'Put text between two plain double quotes on one line, "like this".'],
  [/^[−–]$/, "Write a plain hyphen, `-`."],
];

export function splitLines(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}

/** The words that a number such as `.5` may follow with no space. */
const BEFORE_NUMBERS = ["step", "at", "tolerance", "on", "in"];

/** A line's end is a token, unless the line ends in an operator or inside brackets. So is a `;`. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  let statementStart = 0;
  let lineEnd: Span = { line: 1, column: 1, length: 1 };
  const endStatement = (span: Span): void => {
    const last = tokens.at(-1);
    if (!last || last.kind === "newline") return;
    statementStart = tokens.push({ kind: "newline", text: "", span });
  };
  for (const [index, line] of splitLines(text).entries()) {
    for (const match of line.matchAll(PATTERN)) {
      if (match.groups?.blank !== undefined) continue;
      const span = { line: index + 1, column: match.index + 1, length: match[0].length };
      const token = toToken(match, span);
      if (token.kind === "name") refuseDot(token, line);
      if (token.kind === "number") refuseDate(token, line);
      lineEnd = { line: span.line, column: span.column + span.length, length: 1 };
      if (token.kind === "symbol") {
        depth += Number("([".includes(token.text)) - Number(")]".includes(token.text));
        if (token.text === ";" && depth <= 0) {
          endStatement(span);
          continue;
        }
      }
      if (tokens.push(token) - statementStart > LONGEST_STATEMENT) {
        const suggestion = depth > 0 ? "Close its brackets." : "Split it up with `let`.";
        fail("too-complex", "This statement is too long.", tokens[statementStart].span, suggestion);
      }
    }
    const last = tokens.at(-1);
    if (depth <= 0 && (last?.kind !== "symbol" || "){}]".includes(last.text))) {
      endStatement(lineEnd);
    }
  }
  return [...tokens, { kind: "end", text: "", span: lineEnd }];
}

/** Whether two texts differ in nothing but their layout and comments. */
export function isSameModel(one: string, other: string): boolean {
  const wordsOf = (text: string): string | undefined =>
    attempt([], () => JSON.stringify(tokenize(text).map((token) => [token.kind, token.text])));
  return one === other || (wordsOf(one) ?? one) === wordsOf(other);
}

/** It would be read as two subtractions. */
function refuseDate({ span }: Token, line: string): void {
  const date = /^[12]\d{3}-\d\d-\d\d(?![\d.])/.exec(line.slice(span.column - 1))?.[0];
  if (date === undefined || parseDate(date) === undefined) return;
  fail(
    "syntax",
    "A date cannot stand bare.",
    { ...span, length: date.length },
    `Write \`date("${date}")\`.`,
  );
}

/** R's names may hold dots. */
function refuseDot({ text, span }: Token, line: string): void {
  const end = span.column - 1 + span.length;
  if (line[end] !== "." || BEFORE_NUMBERS.includes(text)) return;
  const rest = /^(?:\.[\p{L}\p{N}_]+)+/u.exec(line.slice(end))?.[0];
  if (rest === undefined) return;
  const name = text + rest;
  const suggestion = translateName(name) ?? `Write \`${name.replaceAll(".", "_")}\`.`;
  const place = { ...span, length: name.length };
  fail("syntax", `A name cannot hold a dot, as \`${name}\` does.`, place, suggestion);
}

function toToken({ 0: text, groups = {}, input, index }: RegExpExecArray, span: Span): Token {
  if (groups.number) return { kind: "number", text, span };
  if (groups.name) return { kind: KEYWORDS.has(text) ? "symbol" : "name", text, span };
  if (groups.string) return { kind: "string", text: text.slice(1, -1), span };
  if (groups.symbol) return { kind: "symbol", text, span };
  const isDerivative = text === "'" && input[index + 1] === "[";
  const hint = isDerivative
    ? "Put it after the brackets, as in `S[age]' = …`."
    : (FOREIGN_HINTS.find(([pattern]) => pattern.test(text))?.[1] ?? "Remove it.");
  const code = text.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  const shown = /\p{C}/u.test(text) ? `The invisible character U+${code}` : `\`${text}\``;
  return fail("syntax", `${shown} is not part of the model language.`, span, hint);
}
