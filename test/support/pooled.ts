/** Normal data with pooled means, whose likelihood has a formula. */

import jStat from "jstat";
import { range } from "./analyses.ts";
import { seeded } from "./runs.ts";
import { mean, total } from "./statistics.ts";

export function drawPanel({ units, times, spread, sd = 1, median = () => 1 }, seed = 12345) {
  const uniform = seeded(seed);
  const normal = () => jStat.normal.inv(uniform(), 0, 1);
  return range(units).map((u) => {
    const own = median(u) + spread * normal();
    return range(times).map(() => own + sd * normal());
  });
}

export const tableOf = (series) =>
  `unit,time,y\n${series.flatMap((ys, u) => ys.map((y, n) => `u${u},${n + 1},${y ?? "NA"}`)).join("\n")}`;

const squaresOf = (ys) => total(ys.map((y) => (y - mean(ys)) ** 2));

/** Of one unit, with its mean integrated out. */
export function unitLoglik(ys, median, spread, sd) {
  const ofMean = spread ** 2 + sd ** 2 / ys.length;
  const logs = (ys.length - 1) * Math.log(sd ** 2) + Math.log(ys.length * ofMean);
  const squares = squaresOf(ys) / sd ** 2 + (mean(ys) - median) ** 2 / ofMean;
  return -(ys.length * Math.log(2 * Math.PI) + logs + squares) / 2;
}

/** For units of one length. The errors are of the median, and of the logs of the other two. */
export function topOf(series) {
  const [units, times, means] = [series.length, series[0].length, series.map(mean)];
  const [within, between] = [total(series.map(squaresOf)), squaresOf(means)];
  const isSpread = between / units > within / (units * (times - 1) * times);
  const variance = isSpread
    ? within / (units * (times - 1))
    : (within + times * between) / (units * times);
  const ofMean = isSpread ? between / units : variance / times;
  const [median, spread, sd] = [
    mean(means),
    Math.sqrt(ofMean - variance / times),
    Math.sqrt(variance),
  ];
  const errors = {
    median: Math.sqrt(ofMean / units),
    spread:
      Math.sqrt((ofMean ** 2 + (variance / times) ** 2 / (times - 1)) / (2 * units)) / spread ** 2,
    sd: (2 * units * (isSpread ? times - 1 : times)) ** -0.5,
  };
  const loglik = total(series.map((ys) => unitLoglik(ys, median, spread, sd)));
  return { median, spread, sd, errors, loglik };
}

export const MODELS = {
  exact: "parameters {\nmu: real = 0\nsd: positive = 1\n}\nobserve { y ~ normal(mu, sd) }",
  noisy: `parameters {\nmu: real = 0\nsd: positive = 1\n}\nstates { x: real }\ninitial { x = 0 }
    step 1 { x ~ normal(mu, 0.6 * sd) }\nobserve { y ~ normal(x, 0.8 * sd) }`,
};

export const ROLES = `[parameters]
mu = { role = "pooled", start = [-2, 4] }
sd = { role = "shared", start = [0.5, 2] }`;
