import type { Requirement } from "../../input/language/builtins.ts";
import type { Derived, Model } from "../../input/language/model.ts";
import type { Domain, Expression, Span } from "../../input/language/syntax.ts";

/** Where a parameter's value comes from. */
export type Binding =
  | { kind: "constant"; value: number }
  /** Given for each unit when the program is run. */
  | { kind: "input"; index: number }
  | { kind: "formula"; formula: Expression; domain: Domain }
  | SwarmBinding;

/** Carried by each particle, on the estimation scale. */
export interface SwarmBinding {
  kind: "swarm";
  column: number;
  domain: Domain;
  /** The columns of its simplex's estimated members, and what they have to share. */
  simplex?: { columns: number[]; total: number };
}

/** No name in a model can clash with these. */
export const SCENARIO = { number: "@scenario", from: "@from" };

/** A model, and what the compiler must know of how it will be used. */
export interface Plan {
  model: Model;
  bindings: Map<string, Binding>;
  /** In the order of the panel's. */
  covariates: string[];
  /** How many of the swarm's columns, counting from the first, are shared. */
  shared: number;
  /** Covariates that are one number at all times and in all units, and are not among `covariates`. */
  constants?: Map<string, number>;
  /** Those among `covariates` that are known not to change over time. */
  steady?: Set<string>;
  /** The most steps that begin within a stretch of time this long. */
  stepsWithin?: (duration: number) => number;
  /** Shown after the states, by simulations and filters. */
  traced?: Derived[];
  /** What scenarios put in the place of a parameter or a covariate. The `SCENARIO` inputs say which holds, and from when. */
  changes?: Map<string, { scenario: number; title: string; value: Expression; domain?: Domain }[]>;
}

/** The parameters that particles carry, in the order of their columns. */
export function swarmOf({ bindings }: Plan): (SwarmBinding & { name: string })[] {
  return [...bindings]
    .flatMap(([name, binding]) => (binding.kind === "swarm" ? [{ ...binding, name }] : []))
    .sort((a, b) => a.column - b.column);
}

/** A place where a run can go wrong, with what is needed to explain it. */
export interface Site {
  /** Absent in a formula, which is not in the model's text. */
  span?: Span;
  /** What is checked, as the start of a sentence. */
  subject: string;
  requirement?: Requirement;
  witnesses: string[];
}
