/** Expressions that stand nowhere in a model's text. */

import { kindOfDomain, rangeOf } from "./domain.ts";
import { type BinaryOperator, type Domain, type Expression, nameOnly } from "./syntax.ts";

const { span } = nameOnly("");

export function binary(
  left: Expression | number,
  operator: BinaryOperator,
  right: Expression | number,
): Expression {
  const of = (value: Expression | number): Expression =>
    typeof value === "number" ? { kind: "number", value, span } : value;
  return { kind: "binary", operator, left: of(left), right: of(right), span };
}

export function onEstimationScale(name: string, domain: Domain): Expression {
  const [value, [low, high]] = [nameOnly(name), rangeOf(domain)];
  if (domain === "real") return value;
  const odds = binary(binary(value, "-", low), "/", binary(high, "-", value));
  const args = [kindOfDomain(domain) === "fraction" ? odds : value];
  return { kind: "call", name: "log", args, span };
}
