import { determinant, inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import {
  armaLoglik,
  autoregressionLoglik,
  BASELINES,
} from "../../src-main/methods/baselines/baselines.ts";
import { maximise } from "../../src-main/methods/baselines/maximise.ts";
import { analysisOf, range, simulated } from "../support/analyses.ts";
import { total } from "../support/statistics.ts";

const [AUTOREGRESSION, LOG_ARMA] = BASELINES;

test("the simplex finds the top of Rosenbrock's valley", () => {
  const { x } = maximise(([a, b]) => -((1 - a) ** 2) - 100 * (b - a * a) ** 2, [-1.2, 1]);
  expect(x).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 2)]);
});

test("the ARMA likelihood is that of the whole multivariate normal, with gaps", () => {
  const [series, centre, p, q, theta] = [
    [0.3, null, 1.4, 2, 0.1, null, -0.7, 0.9],
    0.5,
    0.9,
    -0.4,
    0.6,
  ];
  const weights = [1, p + theta];
  while (weights.length < 300) weights.push(p * weights.at(-1) + q * weights.at(-2));
  const covariance = (lag) => total(weights.slice(lag).map((weight, k) => weight * weights[k]));
  const seen = range(series.length).filter((n) => series[n] !== null);
  const matrix = new Matrix(seen.map((i) => seen.map((j) => covariance(Math.abs(i - j)))));
  const gaps = Matrix.columnVector(seen.map((n) => series[n] - centre));
  const variance = gaps.transpose().mmul(inverse(matrix)).mmul(gaps).get(0, 0) / seen.length;
  const exact =
    -0.5 * (seen.length * (Math.log(2 * Math.PI * variance) + 1) + Math.log(determinant(matrix)));
  expect(armaLoglik(series, centre, [p, q], theta)).toBeCloseTo(exact, 10);
});

test("with a size of 1, the autoregression's counts are geometric", () => {
  const geometric = (count, mean) => Math.log(mean ** count / (1 + mean) ** (count + 1));
  // The series' mean is 2.
  const exact = geometric(3, 1 + 0.5 * 2) + geometric(0, 1 + 0.5 * 3) + geometric(3, 1 + 0.5 * 2);
  expect(autoregressionLoglik([3, 0, null, 3], 1, 0.5, 1)).toBeCloseTo(exact, 8);
});

async function drawn(step, observation) {
  const model = `states { x: real }\nstep 1 { ${step} }\nobserve { y ~ ${observation} }`;
  return (
    await simulated(analysisOf({ model, data: `time,y\n${range(400).join(",0\n")},0\n` }))
  ).map(({ y }) => y);
}

test("each fit beats the truth by about half its parameters, on the data's own scale", async () => {
  const counts = await drawn("x ~ negative_binomial(4 + 0.6 * x, 5)", "normal(x, 0)");
  const sizes = await drawn("x ~ normal(0.7 * x, 0.3)", "lognormal(x + 8, 0)");
  const logs = sizes.map(Math.log);
  const exact = total(
    logs.map(
      (x, n) =>
        -0.5 * Math.log(2 * Math.PI * 0.09) -
        (x - 8 - 0.7 * ((logs[n - 1] ?? 8) - 8)) ** 2 / 0.18 -
        x,
    ),
  );
  for (const gain of [
    AUTOREGRESSION.fit(counts, true) - autoregressionLoglik(counts, 4, 0.6, 5),
    LOG_ARMA.fit(sizes, false) - exact,
  ]) {
    expect(gain).toBeGreaterThan(0);
    expect(gain).toBeLessThan(10);
  }
});

test("a series that a baseline does not suit gets no likelihood", () => {
  const [zeros, signed] = [range(20).fill(0), range(20).map((n) => n - 5)];
  expect([
    AUTOREGRESSION.fit(zeros, true),
    AUTOREGRESSION.fit(signed, false),
    AUTOREGRESSION.fit([1, 2], true),
  ]).toEqual([0, null, null]);
  expect([LOG_ARMA.fit(zeros, true), LOG_ARMA.fit(signed, false)]).toEqual([null, null]);
});
