/** The intervals of specific parameters, against likelihoods that have formulas. */

import { expect, test } from "vitest";
import { analysisOf, range } from "../support/analyses.ts";
import { fitWithin } from "../support/fit.ts";
import { tableOf } from "../support/pooled.ts";
import { inNewProject } from "../support/runs.ts";
import { mean, total } from "../support/statistics.ts";

const CUTOFF = 1.920729;

const rowsOf = async (model, series, roles, work) => {
  const analysis = analysisOf({ model, data: tableOf(series), toml: `[parameters]\n${roles}` });
  return (await inNewProject((project) => fitWithin(project, analysis, work))).uncertainty;
};

const xLogY = (x, y) => (x === 0 ? 0 : x * Math.log(y));

const COUNTS = [
  [0, 0, 0, 0],
  [0, 1, 0, 0],
  [2, 0, 1, 0],
  [9, 12, 7, 10],
];

test.each([
  ["exact", "observe { y ~ poisson(rate) }", 0.1],
  [
    "noisy",
    `states { n: count }\ninitial { n = 0 }\nstep 1 { n ~ poisson(2 * rate) }
    observe { y ~ binomial(n, 0.5) }`,
    0.4,
  ],
])(
  "a rate's are skewed, and begin at 0 where there was no case, in a fit that is %s",
  async (_, model, error) => {
    const roles = `rate = { role = "specific", start = [0.1, 5] }`;
    const rows = await rowsOf(`parameters { rate: positive = 1 }\n${model}`, COUNTS, roles, 2e6);
    for (const [u, ys] of COUNTS.entries()) {
      const loglikAt = (rate) => xLogY(total(ys), rate) - 4 * rate;
      for (const end of [rows[u].lower, rows[u].upper].slice(u === 0 ? 1 : 0)) {
        expect(Math.abs(loglikAt(mean(ys)) - loglikAt(end) - CUTOFF)).toBeLessThan(error);
      }
    }
    expect(rows[0]).toMatchObject({ lower: 0, se: null, profiled: true });
    expect(rows[0].reason).toBeUndefined();
  },
);

test("a fraction's reach 1, and a real number's have no end", async () => {
  const series = [
    [3, 3],
    [0, 0],
    [1, 3],
  ];
  const [all, none] = await rowsOf(
    "parameters { p: fraction = 0.5 }\nobserve { y ~ binomial(3, p) }",
    series,
    `p = { role = "specific", start = [0.1, 0.9] }`,
  );
  const edge = Math.exp(-CUTOFF / 6);
  expect([all.lower, all.upper]).toEqual([expect.closeTo(edge, 1.7), 1]);
  expect([none.lower, none.upper]).toEqual([0, expect.closeTo(1 - edge, 1.7)]);
  const [logit] = await rowsOf(
    "parameters { x: real = 0 }\nobserve { y ~ binomial(3, 1 / (1 + exp(-x))) }",
    series,
    `x = { role = "specific", start = [-2, 2] }`,
  );
  expect([logit.lower, logit.upper]).toEqual([
    expect.closeTo(Math.log(edge / (1 - edge)), 1),
    null,
  ]);
});

test("a unit's other parameters adjust along the way", async () => {
  const series = range(3).map((u) => range(5).map((n) => u + Math.sin(n + u) * (1 + u)));
  const rows = await rowsOf(
    "parameters { mu: real = 0; sd: positive = 1 }\nobserve { y ~ normal(mu, sd) }",
    series,
    `mu = { role = "specific", start = [-2, 2] }\nsd = { role = "specific", start = [0.5, 2] }`,
  );
  for (const [u, ys] of series.entries()) {
    const squaresAbout = (centre) => total(ys.map((y) => (y - centre) ** 2));
    for (const end of [rows[2 * u].lower, rows[2 * u].upper]) {
      const drop = 2.5 * Math.log(squaresAbout(end) / squaresAbout(mean(ys)));
      expect(Math.abs(drop - CUTOFF)).toBeLessThan(0.1);
    }
  }
});

test("they allow for what is unknown of the shared parameters", async () => {
  const series = range(4).map((u) => range(3).map((n) => u + n + Math.sin(3 * n + u)));
  const [, ...rows] = await rowsOf(
    "parameters { a: real = 0; b: real = 0 }\nobserve { y ~ normal(a + b * t, 1) }",
    series,
    `a = { role = "specific", start = [-2, 2] }\nb = { role = "shared", start = [-2, 2] }`,
  );
  // The mean time is 2, and the times' squares about it add up to 8.
  const half = Math.sqrt(2 * CUTOFF * (1 / 3 + 4 / 8));
  for (const { estimate, lower, upper, profiled } of rows) {
    expect([estimate - lower, upper - estimate, profiled]).toEqual([
      expect.closeTo(half, 1.5),
      expect.closeTo(half, 1.5),
      true,
    ]);
  }
});
