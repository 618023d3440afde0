/** What the start ranges simulate: each replicate has a random start of its own. */

import type { Analysis } from "../analysis/analysis.ts";
import type { UnitValues } from "../analysis/values.ts";
import { type Execution, withinProgress } from "../engine/execution.ts";
import { type Problem, ProblemError } from "../problems/problem.ts";
import { layoutOf, toUnitValues } from "./layout.ts";
import { type Simulations, simulatorOf } from "./simulate.ts";
import { drawStart } from "./starts.ts";

/** A start at which the model goes wrong is left out, with a warning, unless they all do. */
export async function simulateStarts(
  analysis: Analysis,
  starts: number,
  execution: Execution,
): Promise<Simulations & { problems: Problem[] }> {
  const { settings, panel } = analysis;
  const layout = layoutOf(analysis);
  const valuesAt = (start: number): UnitValues =>
    toUnitValues(layout, drawStart(settings, layout, start));
  const { width, run } = simulatorOf(analysis, valuesAt(1), starts);
  const units = panel.units.map(({ times }) => new Float64Array(starts * times.length * width));
  let replicates = 0;
  let failure: ProblemError | undefined;
  for (let start = 1; start <= starts; start++) {
    // One seed for them all would give them the same noise.
    const request = { seed: (settings.seed % 2 ** 32) * 2 ** 20 + start, replicates: 1 };
    const own = withinProgress(execution, (start - 1) / starts, start / starts);
    try {
      const simulated = await run(valuesAt(start), request, own);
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
