/** Observations that are known only as ranges, against distribution functions and sums of probabilities. */

import jStat from "jstat";
import { expect, test } from "vitest";
import { cellsOf, rangesIn } from "../../src-main/input/data/panel.ts";
import { BASELINES } from "../../src-main/methods/baselines/baselines.ts";
import { analysisOf, likelihoodOf, problemsOf, range } from "../support/analyses.ts";
import { fitWithin } from "../support/fit.ts";
import { inNewProject, seeded } from "../support/runs.ts";
import { expectWithinError, total } from "../support/statistics.ts";

const { gammaln, betaln } = jStat;

const tableOf = (cells) => `time,y\n${cells.map((cell, n) => `${n + 1},${cell}`).join("\n")}`;
const observing = (distribution, cells, toml) =>
  analysisOf({ model: `observe { y ~ ${distribution} }`, data: tableOf(cells), toml });
const loglikOf = async (...args) => (await likelihoodOf(observing(...args))).loglik;

const choose = (n, k) => gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1);
const poisson = (mean) => (k) => k * Math.log(mean) - mean - gammaln(k + 1);
const binomial = (n, p) => (k) =>
  k > n ? -Infinity : choose(n, k) + k * Math.log(p) + (n - k) * Math.log1p(-p);
const negative = (mean, size) => (k) =>
  choose(k + size - 1, k) - size * Math.log1p(mean / size) - k * Math.log1p(size / mean);
const mixed = (n, a, b) => (k) =>
  k > n ? -Infinity : choose(n, k) + betaln(k + a, n - k + b) - betaln(a, b);

function logSum(logOf, low, high) {
  const logs = range(high - low + 1).map((k) => logOf(low + k));
  const most = logs.reduce((a, b) => Math.max(a, b));
  return most + Math.log(total(logs.map((log) => Math.exp(log - most))));
}

test.each([
  ["poisson(3)", poisson(3)],
  ["poisson(5000)", poisson(5000)],
  ["poisson(1e-9)", poisson(1e-9)],
  ["binomial(150, 0.6)", binomial(150, 0.6)],
  ["binomial(2000, 0.9)", binomial(2000, 0.9)],
  ["negative_binomial(20, 0.3)", negative(20, 0.3)],
  ["negative_binomial(300, 40)", negative(300, 40)],
  ["beta_binomial(120, 0.25, 0.8)", mixed(120, 0.2, 0.6)],
])("the ranges of %s have their probabilities, however far out", async (distribution, logOf) => {
  for (const [cell, low, high] of [
    ["<5", 0, 4],
    ["≤4", 0, 4],
    ["2-9", 2, 9],
    [">100", 101, 9000],
    ["≥1", 1, 9000],
  ]) {
    const [found, exact] = [await loglikOf(distribution, [cell]), logSum(logOf, low, high)];
    expect(Math.abs(found - exact), cell).toBeLessThan(1e-8 * Math.max(-exact, 1));
  }
});

test.each([
  ["normal(1, 2)", (x) => jStat.normal.cdf(x, 1, 2)],
  ["lognormal(-1, 0.8)", (x) => jStat.lognormal.cdf(x, -1, 0.8)],
  ["gamma(2.5, 0.1)", (x) => jStat.gamma.cdf(x, 2.5, 0.1)],
  ["gamma_noise(0.5)", (x) => jStat.gamma.cdf(x, 4, 0.25)],
  ["exponential(3)", (x) => -Math.expm1(-3 * x)],
  ["uniform(0.1, 2)", (x) => (x - 0.1) / 1.9],
  ["beta(2, 3.5)", (x) => jStat.beta.cdf(x, 2, 3.5)],
  ["student_t(3, 0.5, 0.2)", (x) => jStat.studentt.cdf((x - 0.5) / 0.2, 3)],
])("those of %s follow its distribution function", async (distribution, cdf) => {
  for (const [cell, chance] of [
    ["<0.2", cdf(0.2)],
    [">0.7", 1 - cdf(0.7)],
    ["0.2-0.7", cdf(0.7) - cdf(0.2)],
  ]) {
    expect(await loglikOf(distribution, [cell]), cell).toBeCloseTo(Math.log(chance), 6);
  }
});

test.each([
  [
    "normal(0, 1)",
    ">100",
    -5000 - Math.log(100 * Math.sqrt(2 * Math.PI)) + Math.log1p(-1e-4 + 3e-8),
  ],
  ["gamma(2, 1)", ">2000", Math.log(2001) - 2000],
  ["beta(400, 1)", "<0.01", 400 * Math.log(0.01)],
  ["student_t(1, 0, 1)", ">1000000", Math.log(Math.atan(1e-6) / Math.PI)],
  ["rounded_normal(3, 2)", "<5", Math.log(jStat.normal.cdf(4.5, 3, 2))],
  [
    "rounded_normal(3, 2)",
    "2-3",
    Math.log(jStat.normal.cdf(3.5, 3, 2) - jStat.normal.cdf(1.5, 3, 2)),
  ],
  ["negative_binomial(2, 1e-7)", "≥3", Math.log(-Math.expm1(logSum(negative(2, 1e-7), 0, 2)))],
  ["bernoulli(0.3)", "≥1", Math.log(0.3)],
  ["binomial(3, 1)", "<5", 0],
  ["poisson(0)", "<5", 0],
  ["normal(3, 0)", "<5", 0],
])("far out and at its edges, %s gives %s its limit", async (distribution, cell, loglik) => {
  expect(await loglikOf(distribution, [cell])).toBeCloseTo(
    loglik,
    2 + 5 * Number(!distribution.includes("1e-7")),
  );
});

test("each particle has its own probability, and an impossible range is named", async () => {
  const model = "states { n: count }\nstep 1 { n ~ poisson(8) }\nobserve { y ~ binomial(n, 0.5) }";
  const { loglik, se } = await likelihoodOf(analysisOf({ model, data: tableOf(["<5", ">6", 5]) }));
  const exact = logSum(poisson(4), 0, 4) + logSum(poisson(4), 7, 99) + poisson(4)(5);
  expectWithinError(loglik, exact, se);
  const [{ message }] = await problemsOf(() => loglikOf("binomial(3, 0.5)", [">7"]));
  expect(message).toContain("y = >=8 was observed");
});

test("a column that shows its zeros hides none, and ranges add up", () => {
  const cellsIn = (...args) => cellsOf(observing(...args).panel.units[0])[0];
  expect(cellsIn("poisson(1)", ["<5", 7])).toEqual(["0-4", 7]);
  expect(cellsIn("poisson(1)", ["<5", 0, "<2"])).toEqual(["1-4", 0, 1]);
  expect(cellsIn("normal(0, 1)", ["<5", 0])).toEqual(["<=5", 0]);
  expect(cellsIn("poisson(1)", ["<5", 7], 'read.missing = ["<5"]')).toEqual([null, 7]);
  const data = "time,age,y\n1,a,<5\n1,b,10\n2,a,>20\n2,b,<5\n3,a,6\n3,b,0\n4,a,NA\n4,b,<5";
  const { panel } = analysisOf({
    model: "observe { y ~ poisson(1) }",
    data,
    toml: "read.sum = true",
  });
  expect(cellsOf(panel.units[0])).toEqual([["11-14", ">=22", 6, null]]);
  const model = "groups { age: a, b }\nobserve { y[age] ~ poisson(1) }";
  expect(cellsOf(analysisOf({ model, data }).panel.units[0])).toEqual([
    ["1-4", ">=21", 6, null],
    [10, "1-4", 0, "1-4"],
  ]);
});

test("a running total cannot be a range", async () => {
  const problems = await problemsOf(() =>
    observing("poisson(1)", ["<5", 7], "read.cumulative = true"),
  );
  expect(problems).toMatchObject([{ code: "bad-number", line: 2 }]);
});

test("a fit and the baselines take suppressed counts for what they are", async () => {
  const uniform = seeded(3);
  const counts = range(300).map(() => range(400).filter(() => uniform() < 0.01).length);
  const analysis = analysisOf({
    model: "parameters { r: positive = 4 }\nobserve { y ~ poisson(r) }",
    data: tableOf(counts.map((count) => (count < 5 ? "<5" : count))),
    toml: '[parameters]\nr = { role = "shared", start = [1, 9] }',
  });
  const loglikAt = (r) =>
    total(counts.map((k) => (k < 5 ? logSum(poisson(r), 0, 4) : poisson(r)(k))));
  const top = range(200)
    .map((k) => 3 + k / 100)
    .reduce((a, b) => (loglikAt(b) > loglikAt(a) ? b : a));
  const { best } = await inNewProject((project) => fitWithin(project, analysis));
  expect(Math.abs(best.shared.r - top)).toBeLessThan(0.01);

  // The counts are independent, so a baseline can gain only by chance. Taken as 2, they would lose over 100.
  const [unit] = analysis.panel.units;
  const [autoregression, arma] = BASELINES.map(
    ({ fit }) =>
      fit({ values: unit.observations[0], isCount: true, ranges: rangesIn(unit, 0) }).loglik,
  );
  expect(autoregression - loglikAt(top)).toSatisfy((gain) => gain > -0.1 && gain < 5);
  expect(arma).toBeLessThan(loglikAt(top) + 8);
});
