/** Work is counted in particle-steps, so that it does not depend on the machine. */

import type { Analysis } from "../input/analysis/analysis.ts";
import { sum } from "../common/moments.ts";

/** A few seconds' work. Results are stored this often, so it is all that a crash can lose. */
export const BATCH_WORK = 2e8;

/** What one particle takes through each unit, counting each observation as a step too. */
export function stepsByUnit({ model, panel }: Analysis): number[] {
  const step = model.step?.length ?? Infinity;
  return panel.units.map(({ t0, times }) => times.length + (times[times.length - 1] - t0) / step);
}

/** The same in one pass over the panel. */
export function stepsOf(analysis: Analysis): number {
  return sum(stepsByUnit(analysis));
}
