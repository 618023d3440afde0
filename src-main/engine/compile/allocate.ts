import { isValue, type Node, type Value, valuesUsedBy } from "./nodes.ts";
import type { Instruction, Register } from "./program.ts";

export interface Allocated {
  once: Instruction[];
  repeated: Instruction[];
  outputs: Register[];
  registers: number;
}

/**
 * Gives each value a register from `firstFree` up. Registers are reused, the latest freed first, so
 * that a tile's columns stay in the fastest cache. `repeated` runs any number of times after `once`.
 */
export function allocate(
  once: Node[],
  repeated: Node[],
  outputs: Value[],
  firstFree: Register,
): Allocated {
  const lastUses = findLastUses(once, repeated);
  for (const output of outputs) lastUses.delete(output);
  const expiring = Map.groupBy(lastUses.keys(), (value) => lastUses.get(value));
  const assigned = new Map<Value, Register>();
  const free: Register[] = [];
  let registers = firstFree;

  const registerOf = (value: Value): Register => {
    const register = value.kind === "register" ? value.register : assigned.get(value);
    if (register === undefined) throw new Error("a value is used before it is computed");
    return register;
  };
  const emit = (nodes: Node[]): Instruction[] =>
    nodes.flatMap((node) => {
      const inner = node.kind === "loop" ? [emit(node.test), emit(node.body)] : [];
      // The engine lets a result replace one of its own operands.
      const spent = (expiring.get(node) ?? []).map(registerOf);
      free.push(...spent);
      if (node.kind === "register") return [];
      if (isValue(node)) assigned.set(node, free.pop() ?? registers++);
      if (node.kind !== "assign") return toInstruction(node, inner, registerOf, spent);
      const [to, from] = [node.target, node.value].map(registerOf);
      const isSpent = node.isSpent ?? lastUses.get(node.value) === node;
      return isSpent ? { op: "move", to, from } : copy(to, from);
    });
  const code = { once: emit(once), repeated: emit(repeated) };
  return { ...code, outputs: outputs.map(registerOf), registers };
}

/** The node after which each value is free. One from outside a loop lasts until that loop ends. */
function findLastUses(once: Node[], repeated: Node[]): Map<Value, Node | undefined> {
  const lastUses = new Map<Value, Node | undefined>();
  const definedAt = new Map<Value, number>();
  const visit = (nodes: Node[], loops: (Node | undefined)[]): void => {
    for (const node of nodes) {
      const around = node.kind === "loop" ? [...loops, node] : loops;
      if (node.kind === "loop") visit([...node.test, ...node.body], around);
      for (const value of valuesUsedBy(node)) {
        const depth = definedAt.get(value) ?? 0;
        if (value.kind !== "register") {
          lastUses.set(value, depth < around.length ? around[depth] : node);
        }
      }
      if (isValue(node)) definedAt.set(node, loops.length);
    }
  };
  visit(once, []);
  visit(repeated, [undefined]);
  return lastUses;
}

function copy(to: Register, from: Register): Instruction {
  return { op: "apply", to, function: "copy", args: [from] };
}

function toInstruction(
  node: Exclude<Node, { kind: "assign" | "register" }>,
  [test, body]: Instruction[][],
  registerOf: (value: Value) => Register,
  spent: Register[],
): Instruction {
  const guard = "guard" in node && node.guard ? registerOf(node.guard) : undefined;
  if (node.kind === "remember") {
    return { op: "remember", from: registerOf(node.value), history: node.history };
  }
  if (!isValue(node)) {
    const site = { index: node.site, witnesses: node.witnesses.map(registerOf) };
    if (node.kind === "loop") {
      return { op: "loop", test, active: registerOf(node.active), body, site };
    }
    const { value, requirement } = node;
    const { isWhole } = value;
    return { op: "check", value: registerOf(value), requirement, isWhole, guard, site };
  }
  const [to, name, args] = [registerOf(node), node.name, node.operands.map(registerOf)];
  switch (node.kind) {
    case "load":
      return { op: "load", to, name, source: node.source };
    case "covariate":
    case "slope":
      return { op: node.kind, to, name, index: node.index, time: args[0] };
    case "recall":
      return { op: "recall", to, history: node.history, duration: node.duration };
    case "variable":
      return copy(to, args[0]);
    case "apply":
      return {
        op: "apply",
        to,
        name,
        function: node.operation,
        args,
        guard,
        ...(node.operation === "select" && { spent }),
      };
    case "chain":
      return { op: "chain", to, name, links: node.links, args, guard };
    case "density": {
      const [y] = node.operands;
      const column =
        y.kind === "load" && y.source.kind === "observation" ? y.source.index : undefined;
      return { op: node.kind, to, distribution: node.distribution, column, args, guard };
    }
    case "draw":
      return { op: node.kind, to, distribution: node.distribution, args, guard };
  }
}
