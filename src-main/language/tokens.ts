import { fail } from "../problems/problem.ts";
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
    String.raw`(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)`,
    String.raw`(?<name>[\p{L}_][\p{L}\p{M}\p{N}_]*)`,
    String.raw`(?<string>"[^"]*")`,
    String.raw`(?<foreign>\*\*|&&?|\|\|?|[-+*/]=|//)`,
    String.raw`(?<symbol>->|[<>=!]=|[-+*/^<>=~:,(){}])`,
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
  [/^.=$/, "Write it out, as in `x = x + 1`."],
  [/^\/\/$/, "Start a comment with `#`."],
  [/^;$/, "Put each statement on a line of its own, with no semicolon."],
  [/^\?$/, "Write `if condition then a else b`."],
  [/^\.$/, "Names may hold letters, digits and `_`."],
  [/^["'“”]$/, 'Put text between two plain double quotes on one line, "like this".'],
  [/^[−–]$/, "Write a plain hyphen, `-`."],
];

export function splitLines(text: string): string[] {
  return text.split(/\r\n|\r|\n/);
}

/** A line's end is a token, unless the line ends in an operator or inside brackets. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  let statementStart = 0;
  let lineEnd: Span = { line: 1, column: 1, length: 1 };
  for (const [index, line] of splitLines(text).entries()) {
    for (const match of line.matchAll(PATTERN)) {
      if (match.groups?.blank !== undefined) continue;
      const span = { line: index + 1, column: match.index + 1, length: match[0].length };
      const token = toToken(match, span);
      if (token.kind === "symbol") depth += Number(token.text === "(") - Number(token.text === ")");
      if (tokens.push(token) - statementStart > LONGEST_STATEMENT) {
        const suggestion = depth > 0 ? "Close its brackets." : "Split it up with `let`.";
        fail("too-complex", "This statement is too long.", tokens[statementStart].span, suggestion);
      }
      lineEnd = { line: span.line, column: span.column + span.length, length: 1 };
    }
    const last = tokens.at(-1);
    const isComplete =
      last && last.kind !== "newline" && (last.kind !== "symbol" || "){}".includes(last.text));
    if (isComplete && depth <= 0) {
      statementStart = tokens.push({ kind: "newline", text: "", span: lineEnd });
    }
  }
  return [...tokens, { kind: "end", text: "", span: lineEnd }];
}

function toToken({ 0: text, groups = {} }: RegExpExecArray, span: Span): Token {
  if (groups.number) return { kind: "number", text, span };
  if (groups.name) return { kind: KEYWORDS.has(text) ? "symbol" : "name", text, span };
  if (groups.string) return { kind: "string", text: text.slice(1, -1), span };
  if (groups.symbol) return { kind: "symbol", text, span };
  const hint = FOREIGN_HINTS.find(([pattern]) => pattern.test(text))?.[1] ?? "Remove it.";
  const code = text.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  const shown = /\p{C}/u.test(text) ? `The invisible character U+${code}` : `\`${text}\``;
  return fail("syntax", `${shown} is not part of the model language.`, span, hint);
}
