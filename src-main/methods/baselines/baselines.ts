/** Simple models of one series, which a mechanistic one should beat. Each gives its greatest log-likelihood. */

import jStat from "jstat";
import { maximise } from "./maximise.ts";
import { mean, sum } from "../../common/moments.ts";
import type { Bounds } from "../../input/data/ranges.ts";

type Series = (number | null)[];

/** By their places in a series. The value there stands in for the range only where later ones look back on it. */
type Ranges = Map<number, Bounds>;

const NONE: Ranges = new Map();

export interface Baseline {
  name: string;
  /** In each series. */
  parameters: number;
  /** Null for a series that it does not suit. `isCount` is the same for all of a column's. */
  fit: (series: Series, isCount: boolean, ranges?: Ranges) => number | null;
}

export const BASELINES: Baseline[] = [
  { name: "Negative binomial autoregression", parameters: 3, fit: fitAutoregression },
  { name: "log-ARMA(2, 1)", parameters: 5, fit: fitLogArma },
];

function known(series: Series): number[] {
  return series.filter((value) => value !== null);
}

/** Each count has mean a + b × the one before, for which the series' mean stands in where there is none. */
export function autoregressionLoglik(series: Series, a: number, b: number, size: number): number {
  return loglikOfPairs(pairsOf(series), a, b, size);
}

/** A count and the one before it, with how often they come. Long series repeat few such pairs many times. */
interface Pair {
  before: number;
  count: number;
  times: number;
  logFactorial: number;
}

function pairsOf(series: Series, ranges = NONE): Pair[] {
  const usual = mean(known(series));
  const all = series.flatMap((count, n) =>
    count === null || ranges.has(n) ? [] : [{ before: series[n - 1] ?? usual, count }],
  );
  return Array.from(
    Map.groupBy(all, ({ before, count }) => `${before} ${count}`).values(),
    (same) => ({
      ...same[0],
      times: same.length,
      logFactorial: jStat.gammaln(same[0].count + 1),
    }),
  );
}

function loglikOfPairs(pairs: Pair[], a: number, b: number, size: number): number {
  const gammaOfSize = jStat.gammaln(size);
  let loglik = 0;
  for (const { before, count, times, logFactorial } of pairs) {
    const expected = a + b * before;
    loglik -= times * size * Math.log1p(expected / size);
    if (count > 0) {
      loglik +=
        times *
        (jStat.gammaln(count + size) -
          gammaOfSize -
          logFactorial -
          count * Math.log1p(size / expected));
    }
  }
  return loglik;
}

/** A search must be able to leave a place where rounding has left no chance. */
function logOfChance(chance: number): number {
  return Math.log(Math.max(chance, Number.MIN_VALUE));
}

/** The chance of a negative binomial count that is under `limit`. */
function chanceUnder(limit: number, expected: number, size: number): number {
  return limit > 0 ? jStat.ibeta(size / (size + expected), size, limit) : 0;
}

function fitAutoregression(series: Series, isCount: boolean, ranges = NONE): number | null {
  const counts = known(series);
  if (!isCount || counts.length < 6) return null;
  if (sum(counts) === 0) return 0;
  const [pairs, usual] = [pairsOf(series, ranges), mean(counts)];
  const loglik = (logs: number[]): number => {
    // Beyond this size it is Poisson, and the gamma functions lose their digits.
    const [a, b, size] = [logs[0], logs[1], Math.min(logs[2], 14)].map(Math.exp);
    const ofRanges = [...ranges].map(([n, { low, high }]) => {
      const under = (limit: number): number =>
        chanceUnder(limit, a + b * (series[n - 1] ?? usual), size);
      return logOfChance((high === null ? 1 : under(high + 1)) - under(low ?? 0));
    });
    return loglikOfPairs(pairs, a, b, size) + sum(ofRanges);
  };
  return maximise(loglik, [Math.log(0.3 * mean(counts)), Math.log(0.7), 1]).value;
}

/** Exactly, by Kalman filter from the stationary distribution, at the best variance of the innovations. */
export function armaLoglik(
  series: Series,
  centre: number,
  [p, q]: number[],
  theta: number,
  ranges = NONE,
): number {
  const spread =
    ((1 - q) * (1 + theta * theta) + 2 * p * theta) / ((1 + q) * ((1 - q) ** 2 - p * p));
  const lagged = (p * spread + theta) / (1 - q);
  let [x, y, xx, xy, yy] = [0, 0, spread, q * lagged + theta, q * q * spread + theta * theta];
  let [count, squares, logs] = [0, 0, 0];
  const foreseen: { bounds: Bounds; middle: number; variance: number }[] = [];
  for (const [n, value] of series.entries()) {
    if (value !== null) {
      const [surprise, bounds] = [value - centre - x, ranges.size > 0 && ranges.get(n)];
      if (bounds) foreseen.push({ bounds, middle: centre + x, variance: xx });
      else {
        count++;
        squares += surprise ** 2 / xx;
        // The variance soon settles at exactly 1.
        if (xx !== 1) logs += Math.log(xx);
      }
      x += surprise;
      y += (xy / xx) * surprise;
      yy -= (xy * xy) / xx;
      xx = xy = 0;
    }
    const x0 = x;
    const xx0 = xx;
    x = p * x0 + y;
    y = q * x0;
    xx = p * p * xx0 + 2 * p * xy + yy + 1;
    xy = q * (p * xx0 + xy) + theta;
    yy = q * q * xx0 + theta * theta;
  }
  const ofRanges = foreseen.map(({ bounds: { low, high }, middle, variance }) => {
    const under = (x: number): number =>
      jStat.normal.cdf(x, middle, Math.sqrt((variance * squares) / count));
    return logOfChance((high === null ? 1 : under(high)) - (low === null ? 0 : under(low)));
  });
  return sum(ofRanges) - 0.5 * (count * (Math.log((2 * Math.PI * squares) / count) + 1) + logs);
}

/** Of log(y + 1) for counts, and else of log y. The Jacobian takes it back to the data's own scale. */
function fitLogArma(series: Series, isCount: boolean, ranges = NONE): number | null {
  const logged = series.map((value) => (value === null ? null : Math.log(value + Number(isCount))));
  const values = known(logged.filter((_, n) => !ranges.has(n)));
  const logOf = (end: number | null, half: number): number | null =>
    end === null || (end <= 0 && half < 0) ? null : Math.log(isCount ? end + 1 + half : end);
  const limits = new Map(
    [...ranges].map(([n, { low, high }]) => [n, { low: logOf(low, -0.5), high: logOf(high, 0.5) }]),
  );
  if (values.length < 10 || !known(logged).every(Number.isFinite) || new Set(values).size < 2) {
    return null;
  }
  // Partial autocorrelations inside (-1, 1) keep it stationary.
  const loglik = ([centre, ...free]: number[]): number => {
    const [first, second, theta] = free.map((value) => 0.9999 * Math.tanh(value));
    return armaLoglik(logged, centre, [first * (1 - second), second], theta, limits);
  };
  const starts = [
    [0.5, 0, 0],
    [2, -1, -0.7],
    [1, 0.5, 0.7],
  ];
  return (
    Math.max(...starts.map((start) => maximise(loglik, [mean(values), ...start]).value)) -
    sum(values)
  );
}
