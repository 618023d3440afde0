import { fail } from "../../common/problem.ts";
import type { Name, Span } from "./syntax.ts";
import { type Token, tokenize } from "./tokens.ts";

/** Far more than any model needs, and far less than would overflow the stack of a later pass. */
const DEEPEST_NESTING = 100;

/** A parser's place among the tokens. */
export class Cursor {
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;

  constructor(text: string) {
    this.tokens = tokenize(text);
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.position += 1;
    return token;
  }

  /** Whether this symbol or word is at hand. */
  isAt(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.text === text && token.kind !== "string";
  }

  accept(text: string): boolean {
    const isFound = this.isAt(text);
    if (isFound) this.next();
    return isFound;
  }

  /** For `then` and `else`, which cannot begin a statement and so may begin a line. */
  acceptAfterLineBreak(text: string): boolean {
    if (this.peek().kind === "newline" && this.isAt(text, 1)) this.next();
    return this.accept(text);
  }

  expect(text: string, suggestion: string): void {
    if (!this.accept(text)) this.unexpected(`\`${text}\``, suggestion);
  }

  name(what: string, suggestion: string): Name {
    if (this.peek().kind !== "name") this.unexpected(what, suggestion);
    const { text, span } = this.next();
    return { kind: "name", name: text, span };
  }

  commaSeparated<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  /** A word that acts as an operator here, so that a line may end in it. */
  acceptConnective(word: string): boolean {
    const isFound = this.accept(word);
    if (isFound) this.skipLineBreak();
    return isFound;
  }

  skipLineBreak(): void {
    if (this.peek().kind === "newline") this.next();
  }

  /** Items between braces, one to a line. */
  block<T>(item: () => T): T[] {
    this.skipLineBreak();
    const opening = this.peek().span;
    this.expect("{", "Put the block's lines between `{` and `}`.");
    const items: T[] = [];
    this.skipLineBreak();
    while (!this.accept("}")) {
      if (this.peek().kind === "end") {
        fail("syntax", "This `{` is never closed.", opening, "Add a `}`.");
      }
      items.push(this.nested(item));
      if (!["newline", "end"].includes(this.peek().kind) && !this.isAt("}")) {
        this.unexpected(
          "the end of the line",
          "Put one statement on each line, and `*` between factors.",
        );
      }
      this.skipLineBreak();
    }
    return items;
  }

  nested<T>(parse: () => T): T {
    this.depth += 1;
    if (this.depth > DEEPEST_NESTING) {
      fail(
        "too-complex",
        "This is nested too deeply.",
        this.peek().span,
        "Split it up with `let`.",
      );
    }
    const result = parse();
    this.depth -= 1;
    return result;
  }

  /** From `start` to the last token taken, or to the last one on `start`'s line. */
  spanFrom(start: Span): Span {
    let index = this.position - 1;
    while (this.tokens[index].span.line > start.line) index -= 1;
    const { column, length } = this.tokens[index].span;
    return { ...start, length: column + length - start.column };
  }

  unexpected(expected: string, suggestion: string): never {
    const { kind, text, span } = this.peek();
    const found =
      { newline: "the line ends", end: "the text ends" }[kind as string] ?? `found \`${text}\``;
    return fail("syntax", `Expected ${expected}, but ${found}.`, span, suggestion);
  }
}
