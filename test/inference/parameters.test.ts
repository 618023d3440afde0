import { expect, test } from "vitest";
import { allValues } from "../../src-main/methods/parameters/all-values.ts";
import { layoutOf, namePoint, toUnitValues } from "../../src-main/methods/parameters/layout.ts";
import { drawStart } from "../../src-main/methods/parameters/starts.ts";
import { analysisOf, likelihoodOf, problemsOf, range, searched } from "../support/analyses.ts";
import { expectMean } from "../support/statistics.ts";

/** The model itself fails, on every particle and at every step, if a parameter is out of place. */
const model = `parameters {
    level: real = 1
    rate, held, unlisted: positive = 0.3
    share: fraction = 0.5
    a, b, c, d: simplex = 0.25
  }
  observe {
    let is_held = held == 0.7 and unlisted == 0.3 and c == 0.1 and d == 0.25
    let is_inside = abs(level) < 1e200 and rate > 0 and rate < 1e200 and share > 0 and share < 1
    let is_simplex = a > 0 and b > 0 and abs(a + b + c + d - 1) < 1e-15
    y ~ normal(tanh(level) + share + a, if is_held and is_inside and is_simplex then 1 else -1)
  }`;

function withWalk(walk, search = {}) {
  const toml = `[parameters]
    level = { role = "specific", start = [-2, 6], walk = ${walk} }
    rate = { role = "shared", start = [0, 1], walk = ${walk} }
    share = { role = "specific", start = [0, 1], walk = ${walk} }
    a = { role = "specific", start = [0.1, 0.2], walk = ${walk} }
    b = { role = "specific", start = [0.1, 0.9], walk = ${walk} }
    c = { role = "fixed", value = 0.1 }
    held = { role = "fixed", value = 0.7 }`;
  const data = "unit,time,y\nP,1,0\nP,2,3\nP,3,1\nQ,1,2\nQ,2,0\n";
  return analysisOf(
    { model, data, toml },
    { search: { starts: 3, iterations: 6, particles: 300, ...search } },
  );
}

test.each(
  [1e-3, 1, 50, 1e6, 1.7e308].flatMap((walk) => [
    [walk, "mpif", 300],
    [walk, "pif", 1],
  ]),
)(
  "a walk of %d (%s, %i particles) leaves parameters in their domains, and fixed ones fixed",
  async (walk, method, particles) => {
    const { outcomes, estimates } = await searched(withWalk(walk, { method, particles }));
    expect(outcomes.map(({ failure }) => failure)).toEqual([undefined, undefined, undefined]);
    expect(estimates).toHaveLength(3);
    for (const { shared, specific } of estimates) {
      expect(shared.rate > 0 && shared.rate < Infinity).toBe(true);
      for (const { level, share, a, b } of Object.values(specific)) {
        expect([Number.isFinite(level), share > 0 && share < 1, a > 0 && b > 0]).toEqual([
          true,
          true,
          true,
        ]);
        expect(a + b).toBeCloseTo(0.65, 13);
      }
    }
  },
);

test("fixed parameters stay fixed when an estimate is evaluated", async () => {
  const analysis = withWalk(1);
  for (const { means } of (await searched(analysis)).traces) {
    expect(
      (await likelihoodOf(analysis, toUnitValues(layoutOf(analysis), means))).loglik,
    ).toBeLessThan(0);
  }
});

test("a walk of 0 stays at its start", async () => {
  const analysis = withWalk(0);
  const start = [...drawStart(analysis.settings, layoutOf(analysis), 1)];
  expect([...(await searched(analysis)).traces[5].means]).toEqual(
    start.map((value) => expect.closeTo(value, 14)),
  );
});

test("starts are uniform over their ranges, and independent between units", () => {
  const analysis = withWalk(1);
  const layout = layoutOf(analysis);
  const starts = range(5000).map(
    (start) => namePoint(layout, drawStart(analysis.settings, layout, start)).specific,
  );
  expect(starts.every(({ P }) => P.level > -2 && P.level < 6)).toBe(true);
  expectMean(
    starts.map(({ P }) => P.level),
    2,
  );
  expectMean(
    starts.map(({ P }) => (P.level - 2) ** 2),
    64 / 12,
  );
  expectMean(
    starts.map(({ P, Q }) => (P.level - 2) * (Q.level - 2)),
    0,
  );
  expectMean(
    starts.map(({ P }) => (P.level - 2) * (P.share - 0.5)),
    0,
  );
});

const withFormulas = () =>
  analysisOf({
    model: "parameters { m, held: positive = 3 }\nobserve { y ~ poisson(m * held) }",
    data: "unit,time,y\nP,1,0\nP,2,3\nQ,5,2\nQ,6,0\n",
    files: { "z.csv": "unit,z\nP,10\nQ,20\n" },
    toml: `[[covariates]]
      file = "z.csv"
      [parameters]
      a = { role = "specific", domain = "real", start = [0, 1] }
      b = { role = "formula", domain = "real", formula = "a * z" }
      m = { role = "formula", formula = "b + held" }`,
  });

test("formulas are worked out in each unit, from estimates, covariates and each other", async () => {
  expect([...(await allValues(withFormulas(), Float64Array.of(0.5, 2)))]).toEqual([
    ["a", [0.5, 2]],
    ["b", [5, 40]],
    ["held", [3, 3]],
    ["m", [8, 43]],
  ]);
});

test("a formula that leaves its domain is reported with its unit and values", async () => {
  const [{ message }] = await problemsOf(() => allValues(withFormulas(), Float64Array.of(1, -1)));
  expect(message).toBe(
    "The formula for `m` is -17 in `Q` at t = 4, where b = -20, held = 3. It must be finite, and 0 or more.",
  );
});
