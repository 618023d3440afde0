/** A model with its groups, loops and functions unrolled, so that each name stands for one number. */

export interface Span {
  line: number;
  column: number;
  length: number;
}

export interface Name {
  kind: "name";
  name: string;
  span: Span;
}

/** A name that stands nowhere in the text. */
export function nameOnly(name: string): Name {
  return { kind: "name", name, span: { line: 1, column: 1, length: 0 } };
}

export interface Call {
  kind: "call";
  name: string;
  args: Expression[];
  span: Span;
  /** What messages call a distribution that stands for another. */
  writtenAs?: { name: string; parameters: string[] };
}

/**
 * The language's later functions, which are kept apart from calls because a user's name may hide them.
 *
 *   sum(terms…)   normal_cdf(x)   slope(covariate)   lag(state, duration, before?)   on(time)
 *   spline(x, from, to, coefficients…)   periodic_spline(x, period, coefficients…)
 *
 * `observed` and `is_observed` are never written. They read a `column`, whose value is 0 where it is missing.
 */
export interface Builtin {
  kind: "builtin";
  name:
    | "sum"
    | "normal_cdf"
    | "slope"
    | "lag"
    | "on"
    | "spline"
    | "periodic_spline"
    | "observed"
    | "is_observed";
  column?: string;
  args: Expression[];
  span: Span;
}

export type BinaryOperator =
  "+" | "-" | "*" | "/" | "^" | "<" | "<=" | ">" | ">=" | "==" | "!=" | "and" | "or";

export type Expression =
  | Name
  | Call
  | Builtin
  | { kind: "number"; value: number; span: Span }
  | { kind: "unary"; operator: "-" | "not"; operand: Expression; span: Span }
  | { kind: "binary"; operator: BinaryOperator; left: Expression; right: Expression; span: Span }
  | { kind: "choice"; condition: Expression; yes: Expression; no: Expression; span: Span };

export const OUTSIDE = "outside";

export interface Flow {
  kind: "flow";
  label?: Name;
  sources: Name[];
  target: Name;
  rate: Expression;
  /** Of the rate as it is written, which may only call a function. */
  span: Span;
  stages?: number;
}

export interface Assignment {
  kind: "assign";
  declares: boolean;
  target: Name;
  value: Expression;
}

export interface Derivative {
  kind: "derivative";
  target: Name;
  value: Expression;
}

export type FlowMethod = "euler" | "deterministic" | "exact";

export interface Flows {
  kind: "flows";
  method: FlowMethod;
  parts: (Flow | Assignment | Derivative)[];
  span: Span;
}

export interface Observation {
  kind: "observation";
  column: Name;
  distribution: Call;
  tolerance?: Expression;
}

export interface Branch {
  kind: "if";
  condition: Expression;
  yes: Statement[];
  no: Statement[];
}

export interface Loop {
  kind: "while";
  condition: Expression;
  body: Statement[];
}

export type Statement =
  | Assignment
  | { kind: "draw"; declares: boolean; target: Name; distribution: Call }
  /** `loglik += value` */
  | { kind: "term"; value: Expression; span: Span }
  | Flows
  | Observation
  | Branch
  | Loop;

export const DOMAINS = ["real", "positive", "fraction", "simplex"] as const;
export type Domain = (typeof DOMAINS)[number] | `between(${number}, ${number})`;

export interface Declaration {
  names: Name[];
  label?: string;
}

export interface ParameterDeclaration extends Declaration {
  domain: Domain;
  /** One for each name. */
  defaults: Expression[];
}

export interface StateDeclaration extends Declaration {
  type: "count" | "real";
  resets: boolean | "when observed";
}

export interface DerivedValue {
  target: Name;
  value: Expression;
  label?: string;
}

export interface ModelSyntax {
  parameters: ParameterDeclaration[];
  covariates: Declaration[];
  states: StateDeclaration[];
  initial: Statement[];
  step?: { length: Expression; body: Statement[] };
  observe: Statement[];
  derived: DerivedValue[];
}
