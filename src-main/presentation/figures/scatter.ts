/** Each start's log-likelihood against its estimate of one parameter. */

import type { Layer, Plot } from "./description.ts";

interface Estimate {
  name: string;
  isChosen: boolean;
  value: number;
  loglik: number | null;
  se: number | null;
}

export function scatterPlot(
  parameter: { name: string; isShared: boolean },
  estimates: Estimate[],
): Plot {
  const layers = estimates
    .toSorted((a, b) => Number(b.isChosen) - Number(a.isChosen))
    .flatMap(({ name, isChosen, value: x, loglik: y, se }): Layer[] => {
      if (y === null) return [];
      const [series, color] = isChosen
        ? [name, "model" as const]
        : ["Other starts", "faint" as const];
      const bar = [-2, 2].map((reach) => ({ x, y: y + reach * (se ?? 0) }));
      return [
        { series, tooltips: [name], mark: "points", color, points: [{ x, y }] },
        { mark: "line", color, points: bar },
      ];
    });
  return {
    title: parameter.name,
    description: `Log-likelihood of each start against its ${parameter.name}`,
    x: { label: parameter.name, ends: "loose" },
    y: { label: parameter.isShared ? "Log-likelihood" : "Unit's log-likelihood" },
    layers,
  };
}
