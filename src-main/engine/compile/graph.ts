import type { DistributionName, Requirement } from "../../input/language/builtins.ts";
import {
  type Computation,
  constantOf,
  type Node,
  type Value,
  valuesUsedBy,
  type Witnessed,
} from "./nodes.ts";
import type { History, Operation, Register, Source } from "./program.ts";
import { simplify } from "./simplify.ts";
import { isMadeWhole } from "./whole.ts";

/**
 * Builds one routine, optimising as it goes. A computation is simplified, made only once, and placed
 * outside every loop that it does not depend on.
 */
export class Graph {
  /** The routine's outermost block, then the loops that are open within it. */
  private readonly blocks: Node[][] = [[]];
  private readonly known = new Map<string, Value>();
  private readonly checked = new Set<string>();
  private values = 0;

  get nodes(): Node[] {
    return this.blocks[0];
  }

  get depth(): number {
    return this.blocks.length - 1;
  }

  /** Equal constants are one value, which keeps a name only if it is never wanted under another. */
  constant(value: number, name?: string): Value {
    const nextId = this.values;
    const constant = this.load({ kind: "constant", value });
    constant.name = constant.id === nextId || constant.name === name ? name : undefined;
    return constant;
  }

  load(source: Source, depth = 0): Value {
    return this.pure({ kind: "load", source }, [], depth);
  }

  register(register: Register, depth = 0): Value {
    return this.pure({ kind: "register", register }, [], depth);
  }

  covariate(index: number, time: Value, kind: "covariate" | "slope" = "covariate"): Value {
    return this.pure({ kind, index }, [time]);
  }

  remember(value: Value, history: History): void {
    this.blocks[this.depth].push({ kind: "remember", value, history });
  }

  recall(history: History, duration: number, depth: number): Value {
    return this.pure({ kind: "recall", history, duration }, [], depth);
  }

  density(distribution: DistributionName, operands: Value[]): Value {
    return this.pure({ kind: "density", distribution }, operands);
  }

  apply(operation: Operation, ...args: (Value | number)[]): Value {
    const operands = args.map((arg) => (typeof arg === "number" ? this.constant(arg) : arg));
    const simpler = simplify(operation, operands);
    if (simpler === undefined) return this.pure({ kind: "apply", operation }, operands);
    if (typeof simpler === "number") {
      // The same value either way, but `0 + mu` keeps its name.
      return operands.find((operand) => constantOf(operand) === simpler) ?? this.constant(simpler);
    }
    return Array.isArray(simpler) ? this.apply(...simpler) : simpler;
  }

  sum(terms: Value[]): Value {
    return terms.reduce((total, term) => this.apply("add", total, term), this.constant(0));
  }

  draw(distribution: DistributionName, operands: Value[], guard: Value): Value {
    if (constantOf(guard) === 0) return guard;
    const draw: Computation = { kind: "draw", distribution, guard: unlessConstant(guard) };
    return this.place(draw, operands, this.depth);
  }

  /** `describe` is called only if the check is new. */
  check(value: Value, requirement: Requirement, guard: Value, describe: () => Witnessed): void {
    const key = `${value.id} ${requirement} ${guard.id}`;
    const isNeedless =
      constantOf(guard) === 0 || (requirement === "number" && constantOf(value) !== undefined);
    if (isNeedless || this.checked.has(key)) return;
    this.checked.add(key);
    const node: Node = {
      kind: "check",
      value,
      requirement,
      guard: unlessConstant(guard),
      ...describe(),
    };
    this.blocks[deepest(valuesUsedBy(node))].push(node);
  }

  /** A variable for the loop that is about to be opened. */
  variable(initial: Value): Value {
    const variable = this.place({ kind: "variable" }, [initial], this.depth);
    variable.depth += 1;
    return variable;
  }

  /** What a variable or register holds at this point, safe from later assignments to it. */
  snapshot(value: Value): Value {
    return this.place({ kind: "apply", operation: "copy" }, [value], this.depth);
  }

  /** All at once: each value is read before any target is written. */
  assign(pairs: [target: Value, value: Value][]): void {
    const changes = pairs.filter(([target, value]) => target !== value);
    const reads = Map.groupBy(changes, ([, value]) => value);
    const waiting = new Map(changes);
    const assignments: Node[] = [];
    // A line of targets that each take the last one's value, as delays do, moves along from its end.
    for (const [end] of changes.filter(([target]) => !reads.has(target))) {
      for (
        let target = end, value = waiting.get(end);
        value;
        target = value, value = waiting.get(value)
      ) {
        if (!waiting.has(value) || reads.get(value)?.length !== 1) break;
        waiting.delete(target);
        assignments.push({ kind: "assign", target, value, isSpent: true });
      }
    }
    const targets = new Set(changes.map(([target]) => target));
    for (const [target, value] of waiting) {
      assignments.push({
        kind: "assign",
        target,
        value: targets.has(value) ? this.snapshot(value) : value,
      });
    }
    this.blocks[this.depth].push(...assignments);
  }

  /** Runs `build` one loop deeper, and gives the nodes that had to stay there. */
  nest(build: (nodes: readonly Node[]) => void): Node[] {
    const nodes: Node[] = [];
    this.blocks.push(nodes);
    build(nodes);
    this.blocks.pop();
    return nodes;
  }

  /** `test` gives the particles that take another round, and `body` is that round. */
  loop(test: () => { active: Value } & Witnessed, body: (active: Value) => void): void {
    const outer = this.blocks[this.depth];
    this.nest((nodes) => {
      const tested = test();
      const before = [...nodes];
      body(tested.active);
      outer.push({ kind: "loop", ...tested, test: before, body: nodes.slice(before.length) });
    });
  }

  private pure(computation: Computation, operands: Value[], depth = deepest(operands)): Value {
    const key = JSON.stringify([computation, operands.map(({ id }) => id)]);
    const value = this.known.get(key) ?? this.place(computation, operands, depth);
    this.known.set(key, value);
    return value;
  }

  private place(computation: Computation, operands: Value[], depth: number): Value {
    const value: Value = { ...computation, id: this.values++, operands, depth };
    if (isMadeWhole(value)) value.isWhole = true;
    this.blocks[depth].push(value);
    return value;
  }
}

function deepest(values: Value[]): number {
  return values.reduce((depth, value) => Math.max(depth, value.depth), 0);
}

function unlessConstant(guard: Value): Value | undefined {
  return constantOf(guard) === undefined ? guard : undefined;
}
