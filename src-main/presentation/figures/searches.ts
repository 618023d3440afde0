/** The best start of each of several runs, while searching. */

import type { Contender } from "../views/compare.ts";
import type { Plot } from "./description.ts";
import { inOrder } from "./parts.ts";

export function searchesPlot(models: Contender[]): Plot {
  return {
    title: "Searches",
    description: "Log-likelihood of each run by iteration",
    x: { label: "Iteration", min: 0, isWhole: true },
    y: { label: "Log-likelihood" },
    layers: models
      .filter(({ trace }) => trace.length > 0)
      .map(({ name, method, trace }, color) => ({
        series: `${name} (${String(method?.toUpperCase())})`,
        mark: "line",
        color,
        points: inOrder(trace),
      })),
  };
}
