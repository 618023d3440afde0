/** Works out expressions of parameters in JavaScript, where the engine's last digit does not matter. */

import jStat from "jstat";
import type { Expression } from "../../input/language/syntax.ts";
import { lowerApart } from "./compile.ts";
import { constantOf, isValue, type Value } from "./nodes.ts";
import type { Plan } from "./plan.ts";
import type { Operation } from "./program.ts";
import { FOLDS } from "./simplify.ts";

const OPERATIONS: Partial<Record<Operation, (...args: number[]) => number>> = {
  ...FOLDS,
  ...{ exp: Math.exp, log: Math.log, log1p: Math.log1p, expm1: Math.expm1, pow: Math.pow },
  ...{ sin: Math.sin, cos: Math.cos, tanh: Math.tanh },
  round: (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x)),
  between: (x, low, high) => Number(low <= x && x <= high),
  mod: (x, divisor) => x - divisor * Math.floor(x / divisor),
  logit: (p) => Math.log(p / (1 - p)),
  inv_logit: (x) => 1 / (1 + Math.exp(-x)),
  lgamma: (x) => jStat.gammaln(x),
  normal_cdf: (x) => jStat.normal.cdf(x, 0, 1),
};

export type CovariateReader = (index: number, time: number, kind: "covariate" | "slope") => number;

/** The plan binds no swarm. The result takes its inputs, and one unit's covariates. */
export function evaluator(
  plan: Plan,
  expressions: Expression[],
): (inputs: number[], read: CovariateReader) => number[] {
  const { nodes, values } = lowerApart(plan, expressions);
  const computed = nodes.filter(isValue);
  return (inputs, read) => {
    const known: number[] = [];
    const valueOf = (node: Value): number => {
      const args = node.operands.map(({ id }) => known[id]);
      if (node.kind === "load") {
        return node.source.kind === "input" ? inputs[node.source.index] : (constantOf(node) ?? 0);
      }
      if (node.kind === "covariate" || node.kind === "slope") {
        return read(node.index, args[0], node.kind);
      }
      if (node.kind !== "apply") return NaN;
      if (node.operation === "select") {
        return Number.isNaN(args[0]) ? NaN : args[args[0] === 0 ? 2 : 1];
      }
      return args.some(Number.isNaN) ? NaN : (OPERATIONS[node.operation]?.(...args) ?? NaN);
    };
    for (const node of computed) known[node.id] = valueOf(node);
    return values.map(({ id }) => known[id]);
  };
}
