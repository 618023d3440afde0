/** The final swarm reflects only the last few units, so an estimate is the swarm's mean over many observations. */

import { mean } from "../../common/moments.ts";
import type { Trace } from "../../engine/addon.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { layoutOf } from "../parameters/layout.ts";
import { toNaturalPoint } from "../parameters/scales.ts";
import { TUNING } from "../tuning.ts";

/** The first of the iterations after `after`, up to `last`, that an estimate is averaged over. */
export function firstAveraged(after: number, last: number): number {
  return last + 1 - Math.ceil(TUNING.search.kept * (last - after));
}

/** Over every observation of these iterations. It is taken on the estimation scale. */
export function averageOver(analysis: Analysis, traces: Pick<Trace, "averages">[]): Float64Array {
  const average = traces[0].averages.map((_, j) => mean(traces.map(({ averages }) => averages[j])));
  return toNaturalPoint(analysis.settings, layoutOf(analysis), average);
}
