/** Exploring with no particles: a model with no random draws has a tile of parameter points evaluated at once. */

import { within } from "../../common/moments.ts";
import { TILE } from "../../engine/addon.ts";
import type { Analysis, Estimated } from "../../input/analysis/analysis.ts";
import { toEstimationScale } from "../../input/language/domain.ts";
import { borrow } from "../climb/jumps.ts";
import { climbFrom } from "../climb/state.ts";
import { compare, compareInUnits, overPanel, winnerOf } from "../objective/compare.ts";
import type { Objective } from "../objective/objective.ts";
import { parametersOfPoint, valuesInUnit } from "../parameters/layout.ts";
import { boundsOf } from "../parameters/scales.ts";
import { uniform } from "../parameters/starts.ts";
import { TUNING } from "../tuning.ts";

/**
 * One iteration of one start. Its points fill the start ranges, and from the second on a box about the best so far,
 * which halves each time. While the data are impossible at them all, the box doubles. Gives the highest, with each
 * unit's best values among them.
 */
export async function sampleAround(
  { settings }: Analysis,
  objective: Objective,
  from: Float64Array,
  start: number,
  iteration: number,
): Promise<{ point: Float64Array; unitLogliks: Float64Array }> {
  const { layout } = objective;
  const [parameters, particles] = [parametersOfPoint(layout), layout.units.map(() => 1)];
  // Hashing every number would take longer than evaluating it, so each has a sequence with a random stride.
  const [offsets, strides] = ["offset", "stride"].map((use) =>
    parameters.map((_, j) => uniform([settings.seed, start, iteration, j, use])),
  );
  const at = ({ start: [low, high], domain }: Estimated, share: number): number =>
    toEstimationScale(low + share * (high - low), domain);
  const [middles, bounds] = [
    parameters.map((one) => at(one, 0.5)),
    parameters.map(({ domain }) => boundsOf(domain)),
  ];
  // Of very many units, some are enough to choose the shared values, and each tries fewer of its own.
  const { mostUnits, fewestPoints } = TUNING.search.sampling;
  const every = Math.ceil(layout.units.length / mostUnits);
  let point = from;
  for (let doublings = 0; ; doublings++) {
    const size = 2 ** (doublings + 1 - iteration);
    const others = Array.from({ length: TILE - 1 }, (_, k) =>
      point.map((x, j) => {
        const drawn = at(parameters[j], (offsets[j] + k * strides[j]) % 1);
        const value = iteration + doublings === 1 ? drawn : x + size * (drawn - middles[j]);
        return parameters[j].walk > 0 ? within(value, ...bounds[j]) : x;
      }),
    );
    const points = [point, ...others];
    const byUnit = layout.units.map((_, u) =>
      u % every === 0 ? points.map((one) => valuesInUnit(layout, one, u)) : [],
    );
    const sampled = (await compareInUnits(objective, particles, byUnit)).filter(
      ({ length }) => length > 0,
    );
    const winner = points[winnerOf(overPanel(sampled))];
    const lenders = others.slice(0, Math.max(TILE / every, fewestPoints * layout.specific.length));
    ({ point } = await borrow(objective, climbFrom(objective, winner), lenders));
    const heights = (await compare(objective, particles, [point])).flat();
    const isPossible = heights.every(({ impossible }) => impossible === 0);
    if (!isPossible && doublings < TUNING.search.mostDoublings) continue;
    return { point, unitLogliks: Float64Array.from(heights, ({ loglik }) => loglik) };
  }
}
