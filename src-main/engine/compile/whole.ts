import { DISTRIBUTIONS } from "../../input/language/builtins.ts";
import { constantOf, type Value } from "./nodes.ts";
import type { Operation } from "./program.ts";

const KEEP_WHOLE: Operation[] = ["copy", "add", "sub", "mul", "neg", "abs", "min", "max"];
const MAKE_WHOLE: Operation[] = ["floor", "ceil", "round"];

/** Whether a value is sure to be a whole number if it is finite, given what is known of its operands. */
export function isMadeWhole(value: Value): boolean {
  if (value.kind === "draw") return DISTRIBUTIONS[value.distribution].isDiscrete ?? false;
  if (value.kind !== "apply") return Number.isInteger(constantOf(value));
  const { operation, operands } = value;
  if (operation === "select") return operands.slice(1).every(({ isWhole }) => isWhole);
  if (KEEP_WHOLE.includes(operation)) return operands.every(({ isWhole }) => isWhole);
  return MAKE_WHOLE.includes(operation);
}
