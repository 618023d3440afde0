/** Highlighting and indentation. It reads a token at a time, so it works on text that has errors. */

import {
  HighlightStyle,
  LanguageSupport,
  StreamLanguage,
  type StringStream,
  syntaxHighlighting,
} from "@codemirror/language";
import { tags } from "@lezer/highlight";
import {
  BUILTIN_VALUES,
  isDistribution,
  isFunction,
  LATER_FUNCTIONS,
} from "../../src-main/input/language/builtins.ts";
import { BLOCKS } from "../../src-main/input/language/parse.ts";
import { DOMAINS, OUTSIDE } from "../../src-main/input/language/syntax.ts";
import { KEYWORDS } from "../../src-main/input/language/tokens.ts";

export const WORDS = [
  ...KEYWORDS,
  "at",
  "tolerance",
  "for",
  "in",
  "on",
  "stages",
  "deterministic",
  "exact",
  "loglik",
  OUTSIDE,
];
export const TYPES = [...DOMAINS, "between", "count", "resets", "when", "observed"];

export const NAME = /[\p{L}_][\p{L}\p{M}\p{N}_]*/u;

function readToken(stream: StringStream, state: { depth: number }): string | null {
  if (stream.eatSpace()) return null;
  if (stream.match(/^#.*/)) return "comment";
  if (stream.match(/^"[^"]*"?/)) return "string";
  if (stream.match(/^(\d+(\.(?!\.)\d*)?|\.\d+)(e[+-]?\d+)?/i)) return "number";
  if (stream.match(/^(->|~|\.\.)/)) return "keyword";
  if (!stream.match(NAME)) {
    const symbol = stream.next();
    state.depth = Math.max(state.depth + Number(symbol === "{") - Number(symbol === "}"), 0);
    return null;
  }
  const word = stream.current();
  if (state.depth === 0 && BLOCKS.some((block) => block === word)) return "heading";
  if (
    stream.match(/^\s*\(/, false) &&
    (isDistribution(word) || isFunction(word) || LATER_FUNCTIONS.has(word))
  ) {
    return "variableName.standard";
  }
  if (WORDS.includes(word)) return "keyword";
  if (TYPES.includes(word)) return "typeName";
  return BUILTIN_VALUES.includes(word) ? "number" : "variableName";
}

const language = StreamLanguage.define({
  startState: () => ({ depth: 0 }),
  token: readToken,
  indent: ({ depth }, text, { unit }) => Math.max(depth - Number(text.startsWith("}")), 0) * unit,
  languageData: {
    commentTokens: { line: "#" },
    indentOnInput: /^\s*\}$/,
    closeBrackets: { brackets: ["(", "[", "{", '"'] },
  },
});

const colours = HighlightStyle.define([
  { tag: tags.heading, color: "var(--accent)", fontWeight: "700" },
  { tag: tags.keyword, color: "var(--accent)" },
  { tag: [tags.typeName, tags.standard(tags.variableName)], color: "var(--violet)" },
  { tag: tags.number, color: "var(--warn)" },
  { tag: tags.string, color: "var(--good)" },
  { tag: tags.comment, color: "var(--muted)" },
]);

export const modelLanguage = new LanguageSupport(language, syntaxHighlighting(colours));
