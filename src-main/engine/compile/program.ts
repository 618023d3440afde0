/** A compiled model, in the form that the engine's `program.rs` reads and explains. */

import type { DistributionName, FunctionName, Requirement } from "../../input/language/builtins.ts";

export type Register = number;

export type Operation =
  | FunctionName
  | ("copy" | "add" | "sub" | "mul" | "div" | "pow" | "neg")
  | ("lt" | "le" | "eq" | "ne" | "select" | "share" | "chance" | "log_add" | "normal_cdf");

export type Link =
  | ("add" | "sub" | "mul" | "div" | "min" | "max" | "neg")
  | ("sub_from" | "div_into" | "add_product" | "sub_product" | "add_quotient");

export type Source =
  | { kind: "constant"; value: number }
  | { kind: "time" | "dt" | "start" }
  | { kind: "input" | "observation" | "is_observed"; index: number };

export interface SiteReference {
  index: number;
  witnesses: Register[];
}

/** A ring of registers, which hold one value at the start of each of the last steps. */
export interface History {
  first: Register;
  length: number;
}

interface Call {
  to: Register;
  args: Register[];
  guard?: Register;
}

/** A result's `name` is for the listing. The engine ignores it. */
export type Instruction =
  | { op: "load"; to: Register; name?: string; source: Source }
  | { op: "remember"; from: Register; history: History }
  | { op: "recall"; to: Register; history: History; duration: number }
  | { op: "covariate" | "slope"; to: Register; name?: string; index: number; time: Register }
  | { op: "move"; to: Register; from: Register }
  | ({ op: "apply"; name?: string; function: Operation; spent?: Register[] } & Call)
  | ({ op: "chain"; name?: string; links: Link[] } & Call)
  | ({ op: "density" | "draw"; distribution: DistributionName; column?: number } & Call)
  | {
      op: "check";
      value: Register;
      requirement: Requirement;
      isWhole?: true;
      guard?: Register;
      site: SiteReference;
    }
  | { op: "loop"; test: Instruction[]; active: Register; body: Instruction[]; site: SiteReference };

export interface Routine {
  code: Instruction[];
  outputs: Register[];
}

export interface Program {
  registers: number;
  states: number;
  shared: number;
  specific: number;
  inputs: number;
  covariates: number;
  resets: Register[];
  batches?: { state: Register; columns: number[] }[];
  weighsGaps?: true;
  initial: Instruction[];
  process?: { longestStep: number; interval: Instruction[]; step: Instruction[] };
  weigh: Routine;
  emit: Routine;
  natural: Routine;
  trace?: Routine;
}
