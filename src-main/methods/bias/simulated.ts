/** Panels like the user's, simulated from a point: the same units, times, covariates and gaps. */

import type { Execution } from "../../engine/execution.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import type { Objective } from "../objective/objective.ts";
import { layoutOf, placeIn, toUnitValues, valuesInUnit } from "../parameters/layout.ts";
import { toNaturalPoint } from "../parameters/scales.ts";
import { normal } from "../parameters/starts.ts";
import { poolsOf } from "../pooling/pools.ts";
import { simulateUnits } from "../simulation/simulate.ts";

/** The likelihood of a simulated panel, and the point that it was simulated from. */
export interface Simulated {
  objective: Objective;
  truth: Float64Array;
}

export function repeated<Item>(items: Item[], copies: number): Item[] {
  return Array.from({ length: copies }, () => items).flat();
}

/**
 * From a point on the estimation scale, with pooled values drawn anew. The panel has so many `copies` of all the
 * units, one after another. Its units are named after it, and so have random numbers of their own.
 */
export async function simulatePanel(
  analysis: Analysis,
  point: Float64Array,
  { name, copies }: { name: string; copies: number },
  execution: Execution,
): Promise<{ simulated: Analysis; truth: Float64Array }> {
  const { panel, settings } = analysis;
  const units = repeated(panel.units, copies).map((unit, u) => ({ ...unit, name: `${name} ${u}` }));
  const copied = { ...analysis, panel: { ...panel, units } };
  const [layout, pools] = [layoutOf(copied), poolsOf(copied)];
  const p = layout.shared.length;
  const truth = Float64Array.from([
    ...point.subarray(0, p),
    ...repeated([...point.subarray(p)], copies),
  ]);
  for (const [u, unit] of pools.columns.length > 0 ? units.entries() : []) {
    const { medians, spreads } = pools.at(valuesInUnit(layout, truth, u), u);
    for (const [k, column] of pools.columns.entries()) {
      const deviate = normal([settings.seed, "pool", unit.name, k]);
      truth[placeIn(layout, column, u)] = medians[k] + spreads[k] * deviate;
    }
  }
  const values = toUnitValues(layout, toNaturalPoint(settings, layout, truth));
  const { units: rows, width } = await simulateUnits(copied, values, 1, execution);
  const observed = units.map((unit, u) => ({
    ...unit,
    observations: unit.observations.map((column, index) =>
      column.map((value, n) => (value === null ? null : rows[u][n * width + index])),
    ),
  }));
  return { simulated: { ...analysis, panel: { ...panel, units: observed } }, truth };
}
