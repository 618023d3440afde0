import { isValue, type Node, type Value, valuesUsedBy } from "./nodes.ts";

/** Drops the values that no effect or output needs. The blocks run one after another. */
export function prune(blocks: Node[][], outputs: Value[]): Node[][] {
  const needed = new Set(outputs);
  const sweep = (nodes: Node[]): Node[] => {
    const kept: Node[] = [];
    for (const node of nodes.toReversed()) {
      if (isValue(node) && !needed.has(node)) continue;
      for (const value of valuesUsedBy(node)) needed.add(value);
      kept.push(
        node.kind === "loop" ? { ...node, body: sweep(node.body), test: sweep(node.test) } : node,
      );
    }
    return kept.reverse();
  };
  return blocks.toReversed().map(sweep).reverse();
}
