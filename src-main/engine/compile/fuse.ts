/**
 * Joins arithmetic whose steps nothing else reads into chains, which the engine runs without storing
 * those steps. No operation changes its order, so no result changes a bit.
 */

import { flatten, type Node, type Value, valuesUsedBy } from "./nodes.ts";
import type { Link, Operation } from "./program.ts";

/** The link for each operation, where the chain so far is its first operand, and where it is its second. */
const LINKS: Partial<Record<Operation, [Link, Link?]>> = {
  add: ["add", "add"],
  mul: ["mul", "mul"],
  sub: ["sub", "sub_from"],
  div: ["div", "div_into"],
  min: ["min"],
  max: ["max"],
  neg: ["neg"],
};

/** As in the engine's `program.rs`. */
const MOST_LINKS = 32;

/** A link, the values that it reads, and the steps that it stands for besides its own. */
interface Term {
  link: Link;
  operands: Value[];
  steps: Value[];
}

/** The last value of each chain is changed in place. */
export function fuse(blocks: Node[][], outputs: Value[]): Node[][] {
  const uses = new Map<Value, number>();
  for (const value of [...outputs, ...flatten(blocks.flat()).flatMap(valuesUsedBy)]) {
    uses.set(value, (uses.get(value) ?? 0) + 1);
  }
  const sweep = (nodes: Node[]): Node[] => {
    // A named value keeps its line in the listing.
    const steps = new Set(
      nodes.filter((node) => isArithmetic(node) && uses.get(node) === 1 && !node.name),
    );
    const joined = new Set<Node>();
    const kept: Node[] = [];
    for (const node of nodes.toReversed()) {
      if (joined.has(node)) continue;
      if (isArithmetic(node)) for (const step of join(node, steps)) joined.add(step);
      kept.push(
        node.kind === "loop" ? { ...node, test: sweep(node.test), body: sweep(node.body) } : node,
      );
    }
    return kept.reverse();
  };
  return blocks.map(sweep);
}

type Applied = Extract<Value, { kind: "apply" }>;

function isArithmetic(node: Node): node is Applied {
  return node.kind === "apply" && node.operation in LINKS;
}

/** Makes `last` a chain if any of `steps` lead to it, and gives those. */
function join(last: Applied, steps: Set<Node>): Value[] {
  const isStep = (value: Value, operation?: Operation): value is Applied =>
    steps.has(value) &&
    value.kind === "apply" &&
    (operation ?? value.operation) === value.operation;
  const termOf = (link: Link, operand?: Value): Term => {
    if (!operand) return { link, operands: [], steps: [] };
    const { operands } = operand;
    if ((link === "add" || link === "sub") && isStep(operand, "mul")) {
      return { link: `${link}_product`, operands, steps: [operand] };
    }
    if (link === "add" && isStep(operand, "div") && isStep(operands[0], "mul")) {
      const [product, divisor] = operands;
      return {
        link: "add_quotient",
        operands: [...product.operands, divisor],
        steps: [operand, product],
      };
    }
    return { link, operands: [operand], steps: [] };
  };

  const [terms, joined]: [Term[], Value[]] = [[], []];
  let first: Value = last;
  for (
    let step: Applied | undefined = last;
    step;
    step = isStep(first) && terms.length < MOST_LINKS ? first : undefined
  ) {
    const [link, reversed]: [Link, Link?] = LINKS[step.operation] ?? ["neg"];
    const [a, b]: Value[] = step.operands;
    // A product can join from the side, so the chain goes on through the other operand.
    const isReversed: boolean =
      reversed !== undefined &&
      isStep(b) &&
      (!isStep(a) || (link === "add" && isStep(a, "mul") && !isStep(b, "mul")));
    const term = isReversed && reversed ? termOf(reversed, a) : termOf(link, b);
    terms.push(term);
    joined.push(...term.steps, ...(step === last ? [] : [step]));
    first = isReversed ? b : a;
  }
  if (joined.length > 0) {
    terms.reverse();
    const operands = [first, ...terms.flatMap((term) => term.operands)];
    Object.assign(last, { kind: "chain", links: terms.map(({ link }) => link), operands });
  }
  return joined;
}
