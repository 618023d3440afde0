import type { Depletion } from "../views/checks.ts";
import type { Plot } from "./description.ts";
import { inOrder } from "./parts.ts";

export function depletionPlot(depletion: Depletion): Plot {
  return {
    title: "Depletion",
    description: "Distinct parameter particles by unit",
    x: { label: "Unit, in the order of the pass", ends: "tight", isWhole: true },
    y: { label: "Distinct particles", min: 0, max: depletion.particles },
    layers: (["mpif", "pif"] as const).map((method, color) => ({
      series: method.toUpperCase(),
      mark: "line",
      color,
      size: 2,
      points: inOrder(depletion[method]),
    })),
  };
}
