/** Panels like the user's, simulated from a point: the same units, times, covariates, gaps and suppression. */

import type { Execution } from "../../engine/execution.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { momentAt, type Panel, rangesIn, type Unit } from "../../input/data/panel.ts";
import { type Censored, formatBounds } from "../../input/data/ranges.ts";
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

/** Those in which the table shows no exact value, as when every count under 5 is suppressed. */
function rangesHiding({ units }: Panel, column: number): Censored[] {
  const byUnit = units.map((unit) => rangesIn(unit, column));
  const distinct = new Map(
    byUnit.flatMap((own) => [...own.values()]).map((one) => [formatBounds(one), one]),
  );
  const isShownIn = ({ low, high }: Censored): boolean =>
    units.some(({ observations }, u) =>
      observations[column].some(
        (y, n) =>
          y !== null && !byUnit[u].has(n) && y > (low ?? -Infinity) && y < (high ?? Infinity),
      ),
    );
  return [...distinct.values()].filter((range) => !isShownIn(range));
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
  const hidden = panel.columns.map((_, column) => rangesHiding(panel, column));
  const observed = units.map((unit, u): Unit => {
    const observations = unit.observations.map((column, index) =>
      column.map((value, n) => (value === null ? null : rows[u][n * width + index])),
    );
    const censored = observations.flatMap((own, column) =>
      (hidden[column].length > 0 ? own : []).flatMap((value, n) => {
        const range = hidden[column].find(
          ({ low, high }) => value !== null && value >= (low ?? value) && value <= (high ?? value),
        );
        return range ? [{ ...range, repeat: undefined, ...momentAt(unit.times, n) }] : [];
      }),
    );
    return { ...unit, observations, censored };
  });
  return { simulated: { ...analysis, panel: { ...panel, units: observed } }, truth };
}
