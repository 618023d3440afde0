import { determinant, inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { armaLoglik, logChanceBetween } from "../../src-main/methods/baselines/arma.ts";
import { autoregressionLoglik } from "../../src-main/methods/baselines/autoregression.ts";
import { BASELINES } from "../../src-main/methods/baselines/baselines.ts";
import { compareRuns } from "../../src-main/presentation/views/compare.ts";
import { maximise } from "../../src-main/methods/baselines/maximise.ts";
import { analysisOf, range, simulated } from "../support/analyses.ts";
import { fitWithin } from "../support/fit.ts";
import { inNewProject } from "../support/runs.ts";
import { total } from "../support/statistics.ts";

const [AUTOREGRESSION, LOG_ARMA] = BASELINES;
const counted = (values) => ({ values, isCount: true });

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
  expect(armaLoglik(series, [centre, p, q, theta]).loglik).toBeCloseTo(exact, 10);
});

test("with a size of 1, the autoregression's counts are geometric", () => {
  const geometric = (count, mean) => Math.log(mean ** count / (1 + mean) ** (count + 1));
  // The first has a mean of its own, and one after a gap looks back across it.
  const exact = geometric(3, 3) + geometric(0, 1 + 0.5 * 3) + geometric(3, 1);
  expect(autoregressionLoglik(counted([3, 0, null, 3]), [1, 0.5, 1])).toBeCloseTo(exact, 8);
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
    AUTOREGRESSION.fit(counted(counts)).loglik - autoregressionLoglik(counted(counts), [4, 0.6, 5]),
    LOG_ARMA.fit({ values: sizes, isCount: false }).loglik - exact,
  ]) {
    expect(gain).toBeGreaterThan(0);
    expect(gain).toBeLessThan(10);
  }
});

test("zeros are certain, and a series that a baseline does not suit gets no likelihood", () => {
  const signed = { values: range(20).map((n) => n - 5), isCount: false };
  expect(BASELINES.map(({ fit }) => fit(counted(range(20).fill(0))).loglik)).toEqual([0, 0]);
  expect(BASELINES.map(({ fit }) => fit(signed))).toEqual([undefined, undefined]);
});

test.each([
  [-1, 2],
  [0.3, 0.31],
  [-9, -7],
  [12, 12.5],
  [30, 30.001],
])("the chance of a normal between %d and %d is its density's integral", (low, high) => {
  const step = (high - low) / 1e5;
  const densities = range(1e5).map((k) => Math.exp(-0.5 * (low + (k + 0.5) * step) ** 2));
  const exact = Math.log((total(densities) * step) / Math.sqrt(2 * Math.PI));
  expect(logChanceBetween(low, high)).toBeCloseTo(exact, 4);
});

test("log-ARMA's probabilities of a next count add up to 1", async () => {
  const values = await drawn("", "poisson(0.4)");
  const { loglikOf } = LOG_ARMA.fit(counted(values));
  const chances = range(60).map((y) =>
    Math.exp(loglikOf(counted([0, 2, y])) - loglikOf(counted([0, 2]))),
  );
  expect(total(chances)).toBeCloseTo(1, 5);
});

test("on sparse counts the true model wins, beside a unit with no data and one with little", () =>
  inNewProject(async (project) => {
    const rows = (await drawn("", "poisson(0.2)")).map((y, n) => `u${n % 4},${n >> 2},${y}`);
    await fitWithin(
      project,
      analysisOf({
        model: "parameters { mean: positive = 1 }\nobserve { y ~ poisson(mean) }",
        data: ["unit,time,y", ...rows, "none,1,NA", "short,1,0", "short,2,1"].join("\n"),
        toml: '[parameters]\nmean = { role = "shared", start = [0.05, 1] }',
      }),
    );
    const { models } = await compareRuns(project, [1]);
    expect(models[0]).toMatchObject({ run: 1, method: "newton" });
    expect(models.map(({ parameters }) => parameters).sort()).toEqual([1, 16, 20]);
    for (const { loglik, by_unit } of models.slice(1)) {
      expect(Math.abs(loglik - models[0].loglik)).toBeLessThan(20);
      expect(by_unit.slice(0, 2)).toEqual([0, expect.closeTo(models[0].by_unit[1], -0.3)]);
    }
  }));
