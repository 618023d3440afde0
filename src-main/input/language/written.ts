/** The tree that a model's text is parsed into. `unroll/` turns it into that of `syntax.ts`. */

import type { BinaryOperator, DOMAINS, FlowMethod, Name, Span } from "./syntax.ts";

/** `S`, or `S[a]`. */
export interface Reference extends Name {
  indices?: Written[];
}

export interface WrittenCall {
  kind: "call";
  name: string;
  /** Of a covariate that is read at another time. */
  indices?: Written[];
  args: Written[];
  span: Span;
}

/** With no `to`, `from` names a whole group. */
export interface Range {
  from: Written;
  to?: Written;
}

/** `a in age` */
export interface Binder {
  variable: Name;
  range: Range;
}

export type Written =
  | Reference
  | WrittenCall
  | { kind: "number"; value: number; span: Span }
  | { kind: "text"; text: string; span: Span }
  | { kind: "unary"; operator: "-" | "not"; operand: Written; span: Span }
  | { kind: "binary"; operator: BinaryOperator; left: Written; right: Written; span: Span }
  | { kind: "choice"; condition: Written; yes: Written; no: Written; span: Span }
  | { kind: "within"; member: Written; range: Range; span: Span }
  | { kind: "total"; binders: Binder[]; term: Written; span: Span };

export interface For<Item> {
  kind: "for";
  binders: Binder[];
  body: Item[];
}

export interface If<Item> {
  kind: "if";
  condition: Written;
  yes: Item[];
  no: Item[];
}

export interface WrittenAssignment {
  kind: "assign";
  declares: boolean;
  target: Reference;
  /** That of `+=` or `-=`. */
  operator?: "+" | "-";
  value: Written;
}

export interface WrittenFlow {
  kind: "flow";
  label?: Reference;
  sources: Reference[];
  target: Reference;
  rate: Written;
  stages?: Written;
}

export type WrittenFlowPart =
  | WrittenFlow
  | WrittenAssignment
  | { kind: "derivative"; target: Reference; value: Written }
  | For<WrittenFlowPart>
  | If<WrittenFlowPart>;

export type WrittenStatement =
  | WrittenAssignment
  | { kind: "draw"; declares: boolean; target: Reference; distribution: WrittenCall }
  | { kind: "observation"; column: Reference; distribution: WrittenCall; tolerance?: Written }
  | { kind: "flows"; method: FlowMethod; parts: WrittenFlowPart[]; span: Span }
  | { kind: "while"; condition: Written; body: WrittenStatement[] }
  | { kind: "on"; time: Written; body: WrittenStatement[]; span: Span }
  | For<WrittenStatement>
  | If<WrittenStatement>;

export interface Declared extends Name {
  groups?: Name[];
}

export interface WrittenDeclaration {
  names: Declared[];
  label?: string;
}

export interface WrittenParameters extends WrittenDeclaration {
  domain: (typeof DOMAINS)[number] | [low: Written, high: Written];
  defaults: Written[];
}

export interface WrittenStates extends WrittenDeclaration {
  type: "count" | "real";
  resets: boolean | "when observed";
}

export interface WrittenGroup {
  name: Name;
  /** A range of numbers stands for each of them. */
  members: { text: string; last?: number; span: Span }[];
}

export interface WrittenFunction {
  name: Name;
  parameters: Name[];
  body: Written;
}

export type WrittenDerived =
  { kind: "derived"; target: Reference; value: Written; label?: string } | For<WrittenDerived>;

export interface WrittenModel {
  groups: WrittenGroup[];
  parameters: WrittenParameters[];
  covariates: WrittenDeclaration[];
  states: WrittenStates[];
  functions: WrittenFunction[];
  initial: WrittenStatement[];
  step?: { length: Written; body: WrittenStatement[] };
  observe: WrittenStatement[];
  derived: WrittenDerived[];
}

/** The expression and everything inside it. */
export function partsOf(written: Written): Written[] {
  return [written, ...childrenOf(written).flatMap(partsOf)];
}

function childrenOf(written: Written): Written[] {
  const endsOf = ({ from, to }: Range): Written[] => (to ? [from, to] : [from]);
  switch (written.kind) {
    case "number":
    case "text":
      return [];
    case "name":
      return written.indices ?? [];
    case "call":
      return [...(written.indices ?? []), ...written.args];
    case "unary":
      return [written.operand];
    case "binary":
      return [written.left, written.right];
    case "choice":
      return [written.condition, written.yes, written.no];
    case "within":
      return [written.member, ...endsOf(written.range)];
    case "total":
      return [...written.binders.flatMap(({ range }) => endsOf(range)), written.term];
  }
}
