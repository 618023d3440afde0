import { getNumbers, rank, type StoredEstimate } from "../../../project/estimates.ts";
import type { Project } from "../../../project/open.ts";
import { sum } from "../../../common/moments.ts";
import { pairedError, replicatesOfUnit } from "../../../methods/likelihood/replicates.ts";

/**
 * By start, the error that a point has of its own. Points share their random numbers, and the error that they
 * have in common does not bear on the interval.
 */
export function ownErrors(
  project: Project,
  run: number,
  units: number,
  evaluated: StoredEstimate[],
): Map<number, number | null> {
  const ranked = rank(evaluated).filter(({ loglik }) => loglik !== null);
  if (ranked.length < 2) return new Map();
  const all = ranked.map((estimate) => getNumbers(project, run, estimate).replicates);
  return new Map(
    ranked.map(({ start }, index) => {
      const errors = Array.from({ length: units }, (_, u) => {
        const [own, other] = [all[index], all[index > 0 ? 0 : 1]].map((one) =>
          replicatesOfUnit(one, units, u),
        );
        return pairedError(own, other);
      });
      return [
        start,
        errors.includes(null) ? null : Math.sqrt(sum(errors.map((se) => Number(se) ** 2)) / 2),
      ];
    }),
  );
}
