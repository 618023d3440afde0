/** What the refined algorithm adds to the paper's. `docs/methods.md` gives the reasons. */

import type { Analysis, Settings } from "../../input/analysis/analysis.ts";
import type { Trace } from "../../engine/addon.ts";
import { mean, sum, variance } from "../../common/moments.ts";
import { type Layout, layoutOf } from "../parameters/layout.ts";
import { toNaturalPoint } from "../parameters/scales.ts";

/** As shares of the iterations. Starts are reviewed early, so that a restart has settled before it is averaged. */
const SHARES = { reviews: [0.2, 0.4], averaged: 0.5, refining: 0.125 };

/** A review compares two stretches of at least two iterations each. */
const EARLIEST_REVIEW = 4;

/** In log units. A start that could come this near to the leader is a rival, and is kept. */
const RIVAL_GAP = 10;

/** The iterations after which hopeless starts are dropped. */
export function reviewsOf({ search }: Settings): number[] {
  if (search.algorithm === "paper" || search.starts === 1) return [];
  return SHARES.reviews
    .map((share) => Math.round(share * search.iterations))
    .filter((iteration) => iteration >= EARLIEST_REVIEW);
}

/** How many of the last iterations the averaged estimate takes in. */
export function averagedIterations({ search }: Settings): number {
  return Math.ceil(SHARES.averaged * search.iterations);
}

/** How many iterations each unit gets alone. */
export function refiningIterations(analysis: Analysis): number {
  const { algorithm, iterations } = analysis.settings.search;
  if (algorithm === "paper" || layoutOf(analysis).specific.length === 0) return 0;
  return Math.max(Math.round(SHARES.refining * iterations), 1);
}

/** For choosing between estimates, which takes fewer filters than reporting on one. */
export function forTrials(analysis: Analysis): Analysis {
  const { settings } = analysis;
  const replicates = Math.max(Math.ceil(settings.evaluate.replicates / 4), 2);
  return { ...analysis, settings: { ...settings, evaluate: { ...settings.evaluate, replicates } } };
}

/** The swarm's mean over every observation of these iterations, taken on the estimation scale. */
export function averageOver(
  settings: Settings,
  layout: Layout,
  traces: Iterable<Pick<Trace, "averages">>,
): Float64Array {
  let average: Float64Array | undefined;
  let count = 0;
  for (const { averages } of traces) {
    count++;
    average = average?.map((value, index) => value + (averages[index] - value) / count) ?? averages;
  }
  if (!average) throw new Error("There is no iteration to average over.");
  return toNaturalPoint(settings, layout, average);
}

/** How many iterations, up to that of a review, make each of the two stretches that it compares. */
export function reviewStretch(iteration: number): number {
  return Math.max(Math.ceil(iteration / 4), 2);
}

/**
 * `logliks` has each start's perturbed log-likelihoods over the two stretches. A start is hopeless if,
 * allowing for noise, two more gains like its last would leave it short of the leader. At most half are.
 */
export function reviewStarts(logliks: Map<number, number[]>): {
  leader: number;
  hopeless: number[];
} {
  const standings = [...logliks]
    .map(([start, values]) => {
      const [earlier, later] = [
        values.slice(0, values.length / 2),
        values.slice(values.length / 2),
      ];
      const gain = Math.max(mean(later) - mean(earlier), 0);
      return { start, level: mean(later), gain, noise: variance(later) / later.length };
    })
    .sort((a, b) => b.level - a.level);
  const [leader] = standings;
  const hopeless = standings
    .slice(Math.ceil(standings.length / 2))
    .filter(
      ({ level, gain, noise }) =>
        level + 2 * gain + 3 * Math.sqrt(noise + leader.noise) + RIVAL_GAP < leader.level,
    );
  return { leader: leader.start, hopeless: hopeless.map(({ start }) => start) };
}

/** With the shared parameters fixed at those of `point`, so that the units are independent. */
export function holdShared(analysis: Analysis, point: Float64Array): Analysis {
  const { shared } = layoutOf(analysis);
  const parameters = analysis.settings.parameters.map((parameter) => {
    const index = shared.findIndex(({ name }) => name === parameter.name);
    return index < 0 ? parameter : { ...parameter, role: "fixed" as const, value: point[index] };
  });
  return { ...analysis, settings: { ...analysis.settings, parameters } };
}

/**
 * Given one unit's single filters at several values, the best of the challengers that beat the holder by
 * two standard errors, or -1. Without that margin, the choice among near equals would mostly pick noise.
 */
export function pickChallenger(holder: number[], challengers: number[][]): number {
  const squares = (values: number[]): number => sum(values.map((x) => (x - mean(values)) ** 2));
  const levels = challengers.map((own) => {
    const pooled = (squares(own) + squares(holder)) / (own.length + holder.length - 2);
    const error = Math.sqrt(pooled * (1 / own.length + 1 / holder.length));
    const isBetter = mean(holder) === -Infinity || mean(own) - mean(holder) > 2 * error;
    return isBetter ? mean(own) : -Infinity;
  });
  const best = levels.reduce((a, b) => Math.max(a, b), -Infinity);
  return best === -Infinity ? -1 : levels.indexOf(best);
}
