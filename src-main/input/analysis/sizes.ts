/** Whether a search is told its sizes, or chooses them. */

import type { Draft } from "./draft.ts";
import type { AnalysisFields, SearchSettings } from "./schema.ts";

/** For the sizes that are left out, where one is given. With none, a search chooses its own. */
export const SIZES = { starts: 4, iterations: 50, particles: 1000 };

export const EVALUATION = { particles: 2000, replicates: 10 };

/** Sizes that the user has changed stay as they are. */
export function isDefaultEvaluation({ particles, replicates }: typeof EVALUATION): boolean {
  return particles === EVALUATION.particles && replicates === EVALUATION.replicates;
}

/** Iterations to evaluate at say how many there are, and the paper's algorithm chooses nothing. */
export function isAutomatic({ search, evaluate }: Pick<Draft, "search" | "evaluate">): boolean {
  const sizes = [search.starts, search.iterations, search.particles, ...evaluate.at];
  return search.algorithm !== "paper" && sizes.every((size) => size === undefined);
}

export function withSizes(fields: Pick<AnalysisFields, "search" | "evaluate">): SearchSettings {
  const {
    method,
    algorithm,
    starts = SIZES.starts,
    iterations = SIZES.iterations,
    particles = SIZES.particles,
    ...rest
  } = fields.search;
  return {
    method,
    algorithm,
    starts,
    iterations,
    particles,
    ...rest,
    ...(isAutomatic(fields) && { automatic: true }),
  };
}
