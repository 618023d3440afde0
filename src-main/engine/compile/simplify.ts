import { constantOf, type Value } from "./nodes.ts";
import type { Operation } from "./program.ts";

/**
 * Only operations that IEEE 754 defines to the last bit. The rest are left to the engine, so that
 * results cannot depend on which JavaScript runtime compiled the model.
 */
export const FOLDS: Partial<Record<Operation, (a: number, b: number) => number>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  share: (a, b) => (b === 0 ? 0 : a / b),
  neg: (a) => -a,
  abs: Math.abs,
  floor: Math.floor,
  ceil: Math.ceil,
  sqrt: Math.sqrt,
  min: Math.min,
  max: Math.max,
  lt: (a, b) => Number(a < b),
  le: (a, b) => Number(a <= b),
  eq: (a, b) => Number(a === b),
  ne: (a, b) => Number(a !== b),
};

/** A constant, a value that already exists, or a cheaper operation. */
export type Simpler = number | Value | [Operation, ...Value[]];

/** No rule may lose a NaN, so `0 * x` stays as it is. */
export function simplify(operation: Operation, operands: Value[]): Simpler | undefined {
  const [first, second, third] = operands;
  const constants = operands.map(constantOf);
  if (constants.every((constant) => constant !== undefined)) {
    const folded = FOLDS[operation]?.(constants[0], constants[1]);
    if (folded !== undefined && Number.isFinite(folded)) return folded;
  }
  const [a, b] = constants;
  switch (operation) {
    case "add":
      return a === 0 ? second : b === 0 ? first : undefined;
    case "sub":
      return b === 0 ? first : undefined;
    case "mul":
      return a === 1 ? second : b === 1 ? first : undefined;
    case "div":
      return b === 1 ? first : undefined;
    case "pow":
      if (b === 1) return first;
      // A number equals itself, which gives 1, and a comparison passes NaN on.
      if (a === 1) return ["eq", second, second];
      return b === 2 ? ["mul", first, first] : b === 0.5 ? ["sqrt", first] : undefined;
    case "ne":
      return b === 0 && isTruthValue(first) ? first : undefined;
    case "select":
      return a === undefined ? undefined : a === 0 ? third : second;
    default:
      return undefined;
  }
}

/** Whether a value is sure to be 0, 1 or NaN. */
function isTruthValue(value: Value): boolean {
  return value.kind === "apply" && ["lt", "le", "eq", "ne", "between"].includes(value.operation);
}
