/** The form between a model's tree and its program: values that are computed once, and effects. */

import type { DistributionName, Requirement } from "../../input/language/builtins.ts";
import type { History, Link, Operation, Register, Source } from "./program.ts";

export type Computation =
  | { kind: "register"; register: Register }
  | { kind: "load"; source: Source }
  | { kind: "covariate" | "slope"; index: number }
  | { kind: "recall"; history: History; duration: number }
  | { kind: "apply"; operation: Operation; guard?: Value }
  | { kind: "chain"; links: Link[]; guard?: Value }
  | { kind: "density" | "draw"; distribution: DistributionName; guard?: Value }
  /** Starts as its operand. A loop carries it from round to round, by `assign`. */
  | { kind: "variable" };

export type Value = Computation & {
  id: number;
  operands: Value[];
  /** How many loops it must be computed within. The steps between two observations are a loop. */
  depth: number;
  /** What the listing calls it, if it is a parameter or `pi`. */
  name?: string;
  /** It is sure to be a whole number, if it is finite. A check of a count then needs only its range. */
  isWhole?: true;
};

export interface Witnessed {
  site: number;
  witnesses: Value[];
}

export type Effect =
  | { kind: "remember"; value: Value; history: History }
  /** A value that is spent is itself assigned next, so it can be moved. */
  | { kind: "assign"; target: Value; value: Value; isSpent?: true }
  | ({ kind: "check"; value: Value; requirement: Requirement; guard?: Value } & Witnessed)
  | ({ kind: "loop"; test: Node[]; active: Value; body: Node[] } & Witnessed);

export type Node = Value | Effect;

export function isValue(node: Node): node is Value {
  return "id" in node;
}

export function constantOf(value: Value): number | undefined {
  return value.kind === "load" && value.source.kind === "constant" ? value.source.value : undefined;
}

/** The values that a node needs, leaving out those of the nodes inside a loop. */
export function valuesUsedBy(node: Node): Value[] {
  const guard = "guard" in node && node.guard ? [node.guard] : [];
  switch (node.kind) {
    case "assign":
      return [node.target, node.value];
    case "remember":
      return [node.value];
    case "check":
      return [node.value, ...guard, ...node.witnesses];
    case "loop":
      return [node.active, ...node.witnesses];
    default:
      return [...node.operands, ...guard];
  }
}

/** In the order in which they first run, with a loop after what is inside it. */
export function flatten(nodes: Node[]): Node[] {
  return nodes.flatMap((node) =>
    node.kind === "loop" ? [...flatten(node.test), ...flatten(node.body), node] : node,
  );
}
