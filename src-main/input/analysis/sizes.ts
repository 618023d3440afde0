/** Whether a search and its evaluation are told their sizes, or choose them. */

/** For the sizes that are left out, where one is given. With none, a search chooses its own. */
export const SIZES = { starts: 4, iterations: 50, particles: 1000 };

/** Likewise. With neither given, these are only where a run's choice begins. */
export const EVALUATION = { particles: 2000, replicates: 10 };

/** Only whether a size is there matters, so a draft's will do. */
type Given<Sizes, Size = unknown> = Partial<Record<keyof Sizes, Size>>;

interface Sections<Size = unknown> {
  search: Given<typeof SIZES, Size> & { algorithm: string };
  evaluate: Given<typeof EVALUATION, Size> & { at: Size[] };
}

/** A checked section has all its sizes. */
export type Sized<Fields, Sizes> = Fields &
  Sizes & {
    /** Present when none was given, so that a run may choose its own. */
    automatic?: true;
  };

/** Iterations to evaluate at say how many there are, and the paper's algorithm chooses nothing. */
export function isAutomatic({ search, evaluate }: Sections): boolean {
  const sizes = [search.starts, search.iterations, search.particles, ...evaluate.at];
  return search.algorithm !== "paper" && sizes.every((size) => size === undefined);
}

export function isEvaluationAutomatic({ particles, replicates }: Sections["evaluate"]): boolean {
  return particles === undefined && replicates === undefined;
}

export function withSizes<Fields extends Sections<number>>(
  fields: Fields,
): {
  search: Sized<Fields["search"], typeof SIZES>;
  evaluate: Sized<Fields["evaluate"], typeof EVALUATION>;
} {
  const { search, evaluate } = fields;
  return {
    search: {
      ...search,
      starts: search.starts ?? SIZES.starts,
      iterations: search.iterations ?? SIZES.iterations,
      particles: search.particles ?? SIZES.particles,
      ...(isAutomatic(fields) && { automatic: true }),
    },
    evaluate: {
      ...evaluate,
      particles: evaluate.particles ?? EVALUATION.particles,
      replicates: evaluate.replicates ?? EVALUATION.replicates,
      ...(isEvaluationAutomatic(evaluate) && { automatic: true }),
    },
  };
}
