import { constantOf, flatten, isValue, type Node, type Value, valuesUsedBy } from "./nodes.ts";

/**
 * Gives a guard to each computation that only one side of a branch needs, so that the engine can skip
 * it when no particle of a tile takes that side. The blocks run one after another.
 */
export function confine(blocks: Node[][], outputs: Value[]): void {
  const nodes = flatten(blocks.flat());
  const places = new Map(nodes.map((node, place) => [node, place]));
  // The guards under which each value is needed, the outermost first.
  const needs = new Map<Value, Value[]>(outputs.map((output) => [output, []]));
  const need = (value: Value, guards: Value[]): void => {
    needs.set(value, needs.get(value)?.filter((guard) => guards.includes(guard)) ?? guards);
  };
  for (const [place, node] of [...nodes.entries()].reverse()) {
    const isPure = node.kind === "apply" || node.kind === "chain" || node.kind === "density";
    const own = isPure ? (needs.get(node) ?? []) : [];
    if (isChoice(node)) {
      const [condition, yes, no] = node.operands;
      need(condition, own);
      need(yes, [...own, ...guardsAround(condition)]);
      need(no, own);
    } else {
      const guard = "guard" in node ? node.guard : undefined;
      for (const value of valuesUsedBy(node)) {
        need(value, guard && value !== guard ? guardsAround(guard) : own);
      }
    }
    if (isPure) node.guard = own.findLast((guard) => (places.get(guard) ?? place) < place);
  }
}

function isChoice(node: Node): node is Value {
  return isValue(node) && node.kind === "apply" && node.operation === "select";
}

/** A guard, after those that it lies within. One that a loop or a step rewrites will not do. */
function guardsAround(guard: Value): Value[] {
  if (guard.kind !== "apply" && guard.kind !== "chain") return [];
  const { operands } = guard;
  const isNested = isChoice(guard) && constantOf(operands[2]) === 0;
  return [...(isNested ? guardsAround(operands[0]) : []), guard];
}
