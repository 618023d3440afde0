/** Replicates that differ by many log units: more particles where that helps, and otherwise a warning. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { LIMITS } from "../../input/analysis/schema.ts";
import type { Execution } from "../../engine/execution.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { countOf, listNames } from "../../common/wording.ts";
import { sum } from "../../common/moments.ts";
import { combineUnits, excessSpread, replicatesOfUnit } from "./replicates.ts";
import {
  estimateLikelihoods,
  type LikelihoodOutcome,
  type Point,
  type Tolerance,
} from "./likelihood.ts";
import { stepsByUnit } from "../work.ts";

/** Multiples of the particles, in the order that they are tried, each with the excess from which it is hopeless. */
const RAISES = [
  { factor: 4, hopeless: 500 },
  { factor: 16, hopeless: 20 },
];

/** A raise that the work cannot afford is made smaller, down to this share, which is still more than the one before. */
const LEAST_SHARE = 1 / 3;

/** Enough for every raise in every unit. */
export const ALLOWANCE = sum(RAISES.map(({ factor }) => factor));

/** Filters again, in the units that need it, with up to `allowance` times the work of the first evaluation. */
export async function raiseParticles(
  analysis: Analysis,
  { values, stream, isCoupled }: Point,
  first: LikelihoodOutcome,
  execution: Execution,
  { tolerance, allowance }: { tolerance: Tolerance; allowance: number },
): Promise<LikelihoodOutcome> {
  if ("failure" in first) return first;
  const { panel, settings } = analysis;
  const [steps, units] = [stepsByUnit(analysis), [...first.units]];
  const raised = new Map<string, number>();
  let left = allowance * sum(steps);
  for (const { factor, hopeless } of RAISES) {
    const chosen = [...units.keys()].filter((u) => {
      const excess = excessSpread(units[u].replicates);
      return excess > 1 && excess < hopeless;
    });
    const cost = sum(chosen.map((u) => steps[u]));
    const times = Math.min(factor, left / cost);
    const particles = Math.floor(times * settings.evaluate.particles);
    if (chosen.length === 0 || times < LEAST_SHARE * factor || particles > LIMITS.particles) break;
    left -= times * cost;
    const some = {
      ...analysis,
      panel: { ...panel, units: chosen.map((u) => panel.units[u]) },
      settings: { ...settings, evaluate: { ...settings.evaluate, particles } },
    };
    const own = new Map([...values].map(([name, all]) => [name, chosen.map((u) => all[u])]));
    const point = { values: own, stream: [...stream, factor], isCoupled };
    const quiet = { ...execution, onProgress: () => execution.onProgress?.(1) };
    const [again] = (await estimateLikelihoods(some, [point], quiet, tolerance)).result;
    if ("failure" in again) break;
    for (const [index, u] of chosen.entries()) {
      units[u] = again.units[index];
      raised.set(panel.units[u].name, particles);
    }
  }
  if (raised.size === 0) return first;
  const most = countOf(Math.max(...raised.values()), "particle");
  const message = `Replicates differed by many log units in ${listNames([...raised.keys()])}, so filters there were given up to ${most}.`;
  return {
    ...combineUnits(units),
    units,
    warnings: [...first.warnings, warning("more-particles", message)],
  };
}

/** `replicates` are those of each of the `units` in turn. */
export function spreadUnits(replicates: Float64Array, units: string[]): string[] {
  return units.filter((_, u) => excessSpread(replicatesOfUnit(replicates, units.length, u)) > 1);
}

export function warnOfSpread(spread: string[], what = "the log-likelihood"): Problem[] {
  if (spread.length === 0) return [];
  const message = `Replicates differ by many log units in ${listNames(spread)}, so ${what} is only a lower bound, and its standard error is too small.`;
  return [
    warning(
      "lower-bound",
      message,
      {},
      "Evaluate with more particles. If that does not help, look there for observations that the model can hardly explain.",
    ),
  ];
}
