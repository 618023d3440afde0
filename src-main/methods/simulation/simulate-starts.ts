/** What the start ranges simulate: each replicate has a random start of its own. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { type Execution, withinProgress } from "../../engine/execution.ts";
import { type Problem, ProblemError } from "../../common/problem.ts";
import { bindSwarm } from "../parameters/bind.ts";
import { layoutOf } from "../parameters/layout.ts";
import { toEstimationPoint } from "../parameters/scales.ts";
import { type Simulations, simulatorOf } from "./simulate.ts";
import { drawStart } from "../parameters/starts.ts";

/** A start at which the model goes wrong is left out, with a warning, unless they all do. */
export async function simulateStarts(
  analysis: Analysis,
  starts: number,
  execution: Execution,
): Promise<Simulations & { problems: Problem[] }> {
  const { settings, panel } = analysis;
  const layout = layoutOf(analysis);
  const { width, run } = simulatorOf(analysis, starts, (gapless) => bindSwarm(gapless, layout));
  const points = Array.from({ length: starts }, (_, index) => [
    ...toEstimationPoint(layout, drawStart(settings, layout, index + 1)),
  ]);
  try {
    const units = await run({ seed: settings.seed, replicates: starts, points }, execution);
    return { units, width, replicates: starts, problems: [] };
  } catch (thrown) {
    if (!(thrown instanceof ProblemError)) throw thrown;
  }
  // A fault ends the whole job, so the starts are now taken one by one.
  const units = panel.units.map(({ times }) => new Float64Array(starts * times.length * width));
  let replicates = 0;
  let failure: ProblemError | undefined;
  for (const [index, point] of points.entries()) {
    // One seed for them all would give them the same noise.
    const seed = (settings.seed % 2 ** 32) * 2 ** 20 + index;
    const own = withinProgress(execution, index / starts, (index + 1) / starts);
    try {
      const simulated = await run({ seed, replicates: 1, points: [point] }, own);
      for (const [u, rows] of simulated.entries()) units[u].set(rows, replicates * rows.length);
      replicates++;
    } catch (thrown) {
      if (!(thrown instanceof ProblemError)) throw thrown;
      failure ??= thrown;
    }
  }
  if (failure && replicates === 0) throw failure;
  const problems = (failure?.problems ?? []).map((cause): Problem => ({
    ...cause,
    severity: "warning",
    message: `The model went wrong from ${starts - replicates} of ${starts} starts, which are left out. ${cause.message}`,
    suggestion: "Narrow the start ranges, or make the model allow for such values.",
  }));
  return { units, width, replicates, problems };
}
