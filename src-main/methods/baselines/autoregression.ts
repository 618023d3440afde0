/** Negative binomial counts, each with the mean a + b × the last that is known. */

import jStat from "jstat";
import { mean, sum } from "../../common/moments.ts";
import type { Bounds } from "../../input/data/ranges.ts";
import { maximise } from "./maximise.ts";
import { type Fitted, known, type Series } from "./series.ts";

/** Long series repeat few such pairs many times. */
interface Pair {
  /** The first count has none. */
  before?: number;
  count: number;
  range?: Bounds;
  times: number;
  logFactorial: number;
}

function pairsOf({ values, ranges }: Series): Pair[] {
  const all = values
    .flatMap((count, n) => (count === null ? [] : [{ count, range: ranges?.get(n) }]))
    .map((one, n, seen) => ({ ...one, before: n > 0 ? seen[n - 1].count : undefined }));
  const keyOf = ({ before, count, range }: (typeof all)[number]): string =>
    [before, count, range?.low, range?.high].join();
  return Array.from(Map.groupBy(all, keyOf).values(), (same) => ({
    ...same[0],
    times: same.length,
    logFactorial: jStat.gammaln(same[0].count + 1),
  }));
}

/** Without a `first` mean, that is the count itself, as a model's initial state would be fitted to it. */
function loglikOfPairs(pairs: Pair[], [a, b, size]: number[], first?: number): number {
  const gammaOfSize = jStat.gammaln(size);
  let loglik = 0;
  for (const { before, count, range, times, logFactorial } of pairs) {
    const expected = before === undefined ? (first ?? count) : a + b * before;
    if (range) loglik += times * logChanceOf(range, expected, size);
    else {
      const ofCount =
        count > 0
          ? jStat.gammaln(count + size) -
            gammaOfSize -
            logFactorial -
            count * Math.log1p(size / expected)
          : 0;
      loglik += times * (ofCount - size * Math.log1p(expected / size));
    }
  }
  return loglik;
}

function logChanceOf({ low, high }: Bounds, expected: number, size: number): number {
  const under = (limit: number): number =>
    limit > 0 ? jStat.ibeta(size / (size + expected), size, limit) : 0;
  // A search must be able to leave a place where rounding has left no chance.
  return Math.log(
    Math.max((high === null ? 1 : under(high + 1)) - under(low ?? 0), Number.MIN_VALUE),
  );
}

/** At a, b and the size. */
export function autoregressionLoglik(series: Series, parameters: number[]): number {
  return loglikOfPairs(pairsOf(series), parameters);
}

export function fitAutoregression(series: Series): Fitted | undefined {
  if (!series.isCount) return undefined;
  const [pairs, counts] = [pairsOf(series), known(series.values)];
  // Beyond this size it is Poisson, and the gamma functions lose their digits.
  const natural = ([a, b, size]: number[]): number[] => [a, b, Math.min(size, 14)].map(Math.exp);
  const level = mean(counts) || 1 / counts.length;
  const { x, value } = maximise(
    (logs) => loglikOfPairs(pairs, natural(logs)),
    [Math.log(0.3 * level), Math.log(0.7), 1],
  );
  return {
    loglik: sum(counts) === 0 ? 0 : value,
    loglikOf: (other) => loglikOfPairs(pairsOf(other), natural(x), level),
  };
}
