/** What each written name means at one point of a model, and what the whole unrolling keeps. */

import { fail, type Report } from "../../../common/problem.ts";
import type { Clock } from "../dates.ts";
import { type Group, nameOfElement, type Role, spellElement } from "../groups.ts";
import type { Expression, Name, Span } from "../syntax.ts";
import type { Reference, Written, WrittenFunction } from "../written.ts";

/** A full contact matrix of 100 members takes a third of the terms and of the names. */
export const LIMITS = { members: 1000, names: 30_000, terms: 400_000, depth: 1100 };

export interface Member {
  group: Group;
  position: number;
}

/** An expression that is unrolled where it is used, since only there is it known to be a member or a number. */
export interface Deferred {
  value: Written;
  scope: Scope;
}

export interface ArrayMeaning {
  kind: "array";
  role: Role | "local";
  /** Unique among locals, whose written names are not. */
  suffix: string;
  groups: Group[];
  /** Each element's members, by its name. */
  elements: Map<string, string[]>;
}

export type Meaning =
  | ArrayMeaning
  | { kind: "scalar"; role: Role | "local" | "builtin"; name: string }
  | { kind: "group"; group: Group }
  | ({ kind: "member" } & Member)
  | ({ kind: "argument" } & Deferred)
  | ({ kind: "function" } & WrittenFunction);

/** What a model declares, which its formulas may use too. */
export interface Vocabulary {
  names: Map<string, Meaning>;
  groups: Group[];
  derived: Map<string, Deferred>;
  /** How to write an unrolled name in a message, where that is not the name itself. */
  spellings: Map<string, string>;
  clock: Clock;
}

export interface Scope {
  names: Map<string, Meaning>;
  outer?: Scope;
  /** Its statements join those around it, as a loop's do. */
  isUnrolled?: boolean;
}

export class Unrolling {
  /** Writes out an expression. The helpers of `expression.ts` come back to it through this. */
  readonly unroll: (written: Written, scope: Scope) => Expression;
  readonly vocabulary: Vocabulary;
  readonly top: Scope;
  readonly report: Report;
  readonly isFormula: boolean;
  /** Numbers that members alone gave. A choice by one is made now, so its other side may be out of range. */
  readonly decided = new WeakSet<Expression>();
  readonly dates = new WeakSet<Expression>();
  /** The derived values that are being written out. */
  readonly open = new Set<string>();
  hasDates = false;
  /** The element that its array's bare name stands for, in a scenario. */
  itself?: { array: string; element: string };
  /** Within `loglik +=`, the observed column that a name with no other meaning stands for. */
  columnNamed?: (reference: Reference, scope: Scope) => Name | undefined;
  private terms = 0;
  private depth = 0;
  private renamed = 0;

  constructor(
    unroll: (unrolling: Unrolling, written: Written, scope: Scope) => Expression,
    vocabulary: Vocabulary,
    report: Report,
    isFormula = false,
  ) {
    // A closure would add a call to the stack at each of `LIMITS.depth` levels.
    this.unroll = unroll.bind(undefined, this);
    this.vocabulary = vocabulary;
    this.top = { names: vocabulary.names };
    this.report = report;
    this.isFormula = isFormula;
  }

  /** Counts one more term, within which `unroll` works. */
  count<T>(span: Span, unroll: () => T): T {
    if (++this.terms > LIMITS.terms) {
      const message = `Written out for each member, a model may have up to ${LIMITS.terms.toLocaleString("en")} terms.`;
      fail(
        "too-complex",
        message,
        span,
        "Use fewer members, or keep a sum that is used often with `let`.",
      );
    }
    if (++this.depth > LIMITS.depth) {
      fail("too-complex", "This is nested too deeply.", span, "Split it up with `let`.");
    }
    const result = unroll();
    this.depth -= 1;
    return result;
  }

  decide(value: number, span: Span): Expression {
    const number: Expression = { kind: "number", value, span };
    this.decided.add(number);
    return number;
  }

  /** Undefined unless members alone gave it. */
  decision(expression: Expression): number | undefined {
    return expression.kind === "number" && this.decided.has(expression)
      ? expression.value
      : undefined;
  }

  freshSuffix(): string {
    return `#${++this.renamed}`;
  }

  nameOf(stem: string, members: string[], suffix = ""): string {
    const [name, spelling] = [nameOfElement(stem, members) + suffix, spellElement(stem, members)];
    if (name !== spelling && !this.isFormula) this.vocabulary.spellings.set(name, spelling);
    return name;
  }

  /** False, with a report, if the name is taken. */
  declare(scope: Scope, { name, span }: Name, meaning: Meaning): boolean {
    const existing = meaningOf(name, scope);
    if (!existing) scope.names.set(name, meaning);
    else {
      const message = `\`${name}\` is already ${describeMeaning(existing)}.`;
      this.report("duplicate-name", message, span, "Choose another name.");
    }
    return !existing;
  }
}

export function meaningOf(name: string, scope: Scope | undefined): Meaning | undefined {
  return scope && (scope.names.get(name) ?? meaningOf(name, scope.outer));
}

export function within(outer: Scope, isUnrolled = false): Scope {
  return { names: new Map(), outer, isUnrolled };
}

export function describeMeaning(meaning: Meaning): string {
  if (meaning.kind === "argument") return "an argument";
  if (!("role" in meaning)) return `a ${meaning.kind}`;
  const words: Partial<Record<string, string>> = {
    builtin: "a word of the language",
    derived: "a derived value",
  };
  return words[meaning.role] ?? `a ${meaning.role}`;
}

/** What a function's argument was written as, or else the expression itself. */
export function asWritten(value: Written, scope: Scope): Deferred {
  const meaning =
    value.kind === "name" && !value.indices ? meaningOf(value.name, scope) : undefined;
  return meaning?.kind === "argument" ? asWritten(meaning.value, meaning.scope) : { value, scope };
}

/** Stands in for what has been reported, so that the rest is still looked at. */
export function placeholder(span: Span): Expression {
  return { kind: "number", value: 1, span };
}
