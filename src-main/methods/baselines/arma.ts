/** ARMA(2, 1) of log y, or for counts of log(y + 1). A count has the probability of all that rounds to it. */

import jStat from "jstat";
import { mean, sum } from "../../common/moments.ts";
import { maximise } from "./maximise.ts";
import { type Fitted, known, type Series } from "./series.ts";

/** On the log scale: a value, and the ends of what it stands for. Both are the value itself if that is exact. */
interface Logged {
  value: number;
  low: number;
  high: number;
}

/** Partial autocorrelations and the moving average, before `tanh`. */
const STARTS = [
  [0.5, 0, 0],
  [2, -1, -0.7],
  [1, 0.5, 0.7],
];

/**
 * By Kalman filter from the stationary distribution, with innovations of variance 1. `visit` is given each
 * known value's place, and its mean and variance given those before it.
 */
function foresee(
  values: (number | null)[],
  [centre, p, q, theta]: number[],
  visit: (n: number, middle: number, variance: number) => void,
): void {
  const spread =
    ((1 - q) * (1 + theta * theta) + 2 * p * theta) / ((1 + q) * ((1 - q) ** 2 - p * p));
  const lagged = (p * spread + theta) / (1 - q);
  let [x, y, xx, xy, yy] = [0, 0, spread, q * lagged + theta, q * q * spread + theta * theta];
  for (let n = 0; n < values.length; n++) {
    const value = values[n];
    if (value !== null) {
      visit(n, centre + x, xx);
      const surprise = value - centre - x;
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
}

/** At a centre, two coefficients and the moving average, with the best standard deviation of the innovations. */
export function armaLoglik(
  values: (number | null)[],
  model: number[],
): { loglik: number; sd: number } {
  let [count, squares, logs] = [0, 0, 0];
  foresee(values, model, (n, middle, variance) => {
    count++;
    squares += (Number(values[n]) - middle) ** 2 / variance;
    // The variance soon settles at exactly 1.
    if (variance !== 1) logs += Math.log(variance);
  });
  const loglik = -0.5 * (count * (Math.log((2 * Math.PI * squares) / count) + 1) + logs);
  return { loglik, sd: Math.sqrt(squares / count) };
}

const logDensity = (z: number): number => -0.5 * (z * z + Math.log(2 * Math.PI));

/** Of a standard normal. Far out, and over a short way, the distribution function would lose its digits. */
export function logChanceBetween(low: number, high: number): number {
  if (low + high > 0) return logChanceBetween(-high, -low);
  const [middle, width] = [(low + high) / 2, high - low];
  if (width * (1 - middle) < 0.2) {
    return logDensity(middle) + Math.log(width * (1 + (width ** 2 * (middle ** 2 - 1)) / 24));
  }
  const logBelow = (z: number): number =>
    z > -6
      ? Math.log(jStat.normal.cdf(z, 0, 1))
      : logDensity(z) - Math.log(-z - 1 / (z + 2 / (z + 3 / z)));
  const top = high === Infinity ? 0 : logBelow(high);
  return low === -Infinity ? top : top + Math.log1p(-Math.exp(logBelow(low) - top));
}

function loggedOf({ values, isCount, ranges }: Series): (Logged | null)[] {
  const [shift, half] = isCount ? [1, 0.5] : [0, 0];
  return values.map((value, n) => {
    if (value === null) return null;
    const { low, high } = ranges?.get(n) ?? { low: value, high: value };
    return {
      value: Math.log(value + shift),
      low: low === null || low <= 0 ? -Infinity : Math.log(low + shift - half),
      high: high === null ? Infinity : Math.log(high + shift + half),
    };
  });
}

/** On the data's own scale, as a function of the model and the innovations' standard deviation. */
function likelihoodOf(series: Series): (model: number[], sd: number) => number {
  const logged = loggedOf(series);
  const values = logged.map((one) => one && one.value);
  return (model, sd) => {
    let loglik = 0;
    foresee(values, model, (n, middle, variance) => {
      const [{ value, low, high }, spread] = [logged[n] as Logged, sd * Math.sqrt(variance)];
      loglik +=
        low === high
          ? logDensity((value - middle) / spread) - Math.log(spread) - value
          : logChanceBetween((low - middle) / spread, (high - middle) / spread);
    });
    return loglik;
  };
}

/** Partial autocorrelations inside (-1, 1) keep it stationary. */
function modelOf([centre, ...free]: number[]): number[] {
  const [first, second, theta] = free.map((value) => 0.9999 * Math.tanh(value));
  return [centre, first * (1 - second), second, theta];
}

/** The densities are quick to work out, so they find the hill. */
export function fitLogArma(series: Series): Fitted | undefined {
  const logged = loggedOf(series).map((one) => one && one.value);
  const values = known(logged);
  const isLevel = new Set(values).size < 2;
  if (!Number.isFinite(sum(values)) || (isLevel && !series.isCount)) return undefined;
  const [{ x: hill }] = isLevel
    ? [{ x: [values[0], 0, 0, 0] }]
    : STARTS.map((start) =>
        maximise((x) => armaLoglik(logged, modelOf(x)).loglik, [mean(values), ...start]),
      ).sort((a, b) => b.value - a.value);
  const [loglik, sd] = [likelihoodOf(series), armaLoglik(logged, modelOf(hill)).sd || 0.2];
  const { x, value } = maximise(
    ([logSd, ...rest]) => loglik(modelOf(rest), Math.exp(logSd)),
    [Math.log(sd), ...hill],
    0.2,
    1e-4,
  );
  const [model, best] = [modelOf(x.slice(1)), Math.exp(x[0])];
  return { loglik: isLevel ? 0 : value, loglikOf: (other) => likelihoodOf(other)(model, best) };
}
