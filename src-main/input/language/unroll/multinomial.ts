/**
 * A multinomial is a binomial for each member in turn, among those whom the earlier members have left.
 * A member that is missing stays among the rest, which is exactly to sum over its counts.
 */

import { MULTINOMIAL } from "../builtins.ts";
import type { BinaryOperator, Expression, Observation } from "../syntax.ts";
import type { WrittenStatement } from "../written.ts";
import { declareElement, elementsNamed, forEachImplied, readName } from "./arrays.ts";
import type { Scope, Unrolling } from "./scope.ts";

export function unrollMultinomial(
  unrolling: Unrolling,
  { column, distribution, tolerance }: WrittenStatement & { kind: "observation" },
  scope: Scope,
  columns: Scope,
): Observation[] {
  const { args, span } = distribution;
  const scopes = forEachImplied(unrolling, [column], scope, (inner) => [inner]);
  const refuse = (message: string): [] => {
    const form = "Write `cases[strain] ~ multinomial(total, share)`, with a share for each member.";
    unrolling.report("wrong-arguments", message, span, form);
    return [];
  };
  if (args.length !== 2 || tolerance) {
    return refuse("`multinomial` takes a total and shares alone.");
  }
  if (scopes.length < 2) return refuse("`multinomial` is over a whole group.");
  const shares =
    elementsNamed(unrolling, args[1], scope)?.map((element) => readName(unrolling, element)) ??
    scopes.map((inner) => unrolling.unroll(args[1], inner));
  if (shares.length !== scopes.length) {
    return refuse(`There are ${scopes.length} members, and the shares number ${shares.length}.`);
  }
  const members = scopes.flatMap(
    (inner) => declareElement(unrolling, column, "observed", inner, columns) ?? [],
  );
  const total = unrolling.unroll(args[0], scope);

  const zero: Expression = { kind: "number", value: 0, span };
  const apply = (operator: BinaryOperator, left: Expression, right: Expression): Expression =>
    unrolling.count(span, () => ({ kind: "binary", operator, left, right, span }));
  const choose = (condition: Expression, yes: Expression, no: Expression): Expression =>
    unrolling.count(span, () => ({ kind: "choice", condition, yes, no, span }));
  const sum = (terms: Expression[]): Expression => ({
    kind: "builtin",
    name: "sum",
    args: terms,
    span,
  });
  const [counts, areKnown] = (["observed", "is_observed"] as const).map((name) =>
    members.map((member): Expression => ({
      kind: "builtin",
      name,
      column: member.name,
      args: [],
      span,
    })),
  );
  return members.map((member, k) => {
    const left = apply("-", total, sum(counts.slice(0, k)));
    const rest = sum(shares.map((share, j) => (j < k ? choose(areKnown[j], zero, share) : share)));
    // Counts beyond the total have been found impossible at an earlier member.
    const n: Expression = k === 0 ? total : { kind: "call", name: "max", args: [left, zero], span };
    const p = choose(apply("==", rest, zero), zero, apply("/", shares[k], rest));
    return {
      kind: "observation",
      column: member,
      distribution: { kind: "call", name: "binomial", args: [n, p], span, writtenAs: MULTINOMIAL },
    };
  });
}
