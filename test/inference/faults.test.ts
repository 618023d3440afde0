import { expect, test } from "vitest";
import { analysisOf, likelihoodOf, problemsOf, searched, simulated } from "../support/analyses.ts";
import { expectMean, expectWithinError } from "../support/statistics.ts";

const data =
  "unit,date,y\nAston,2020-01-01,0\nAston,2020-01-02,0\nBray,2020-01-01,0\nBray,2020-01-05,0\n";

/** `line` is line 6, and runs only from the third of January, which only Bray reaches. */
function withLine(line) {
  const model = `parameters { k: real = -2 }
    states { S, I: count \n x: real }
    initial { S = 5 \n x = 0.5 }
    step 1 { if t >= 2 { ${line} } }
    observe { y ~ poisson(1) }`;
  return analysisOf(
    { model, data, toml: 'time_unit = "day"\n[parameters]\nk = { role = "shared", walk = 0 }' },
    { search: { starts: 1 } },
  );
}

test.each([
  ["flows { S -> I at k * S }", "The rate of `S -> I` is -10", "k = -2, S = 5"],
  ["flows { outside -> I at 1 / I }", "The rate of `outside -> I` is Infinity", "I = 0"],
  ["flows { x -> I at S }", "The compartment `x` is 0.5", "S = 5"],
  ["flows { outside -> I at 1e30 * S }", "The compartment `I` is 5e+30", "S = 5"],
  ["I = S / 2", "The count `I` is 2.5", "S = 5"],
  ["I = 1e9 + x / 1000", "The count `I` is 1000000000.0005", "x = 0.5"],
  ["I = S - 6", "The count `I` is -1", "S = 5"],
  // A draw makes each particle hold its own copy, which is checked by its range alone if it is whole.
  ["S ~ binomial(5, 1); I = S - 6", "The count `I` is -1", "S = 5"],
  ["S ~ binomial(5, 1); I = S * 2e30 + S", "The count `I` is 1e+31", "S = 5"],
  ["S ~ binomial(5, 1); I = S * 0.5 + S", "The count `I` is 7.5", "S = 5"],
  ["S ~ binomial(5, 1); I = if S > 1 then x else S", "The count `I` is 0.5", "S = 5, x = 0.5"],
  ["I ~ normal(x, 0)", "The count `I` is 0.5", "x = 0.5"],
  ["x = log(k)", "`x` is NaN", "k = -2"],
  ["let unused = I / I", "`unused` is NaN", "I = 0"],
  ["x = max(sqrt(k), 0)", "`x` is NaN", "k = -2"],
  ["x = min(1, sqrt(k))^0", "`x` is NaN", "k = -2"],
  ["x = 0 * sqrt(k)", "`x` is NaN", "k = -2"],
  ["x = if sqrt(k) > 0 then 1 else 1", "`x` is NaN", "k = -2"],
  ["x = between(1, 2, sqrt(k))", "`x` is NaN", "k = -2"],
  ["x = not (sqrt(k) or 1)", "`x` is NaN", "k = -2"],
  ["if sqrt(k) > 0 { x = 1 }", "The condition is NaN", "k = -2"],
  ["while sqrt(k) > 0 { x = 1 }", "The condition is NaN", "k = -2"],
  ["I ~ binomial(x, 0.5)", "The `n` of `binomial` is 0.5", "x = 0.5"],
  ["I ~ binomial(S, x + 1)", "The `p` of `binomial` is 1.5", "x = 0.5"],
  ["x ~ normal(0, k)", "The `sd` of `normal` is -2", "k = -2"],
  ["x ~ uniform(x, k)", "The `high - low` of `uniform` is -2.5", "x = 0.5, k = -2"],
  ["while x > 0 { x = x + 1 }", "This `while` was stopped after 100,000 rounds", "x = 100000.5"],
])("%j is reported with its line, unit, time and values", async (line, what, values) => {
  const analysis = withLine(line);
  const expected = {
    file: expect.stringMatching(/m\.model$/),
    line: 6,
    message: expect.stringContaining(`${what} in \`Bray\` at 2020-01-03 (t = 2), where ${values}.`),
    suggestion: expect.any(String),
  };
  expect(await problemsOf(() => simulated(analysis))).toMatchObject([expected]);
  expect(await problemsOf(() => likelihoodOf(analysis))).toMatchObject([expected]);
  expect((await searched(analysis)).outcomes).toMatchObject([{ failure: expected }]);
});

test("a fault in one particle of thousands is found, and is the same on any number of threads", async () => {
  const model =
    "states { x: real }\nstep 1 { let u ~ uniform(-1e-4, 1) \n x = sqrt(u) }\nobserve { y ~ poisson(1) }";
  const analysis = analysisOf({ model }, { evaluate: { particles: 50_000, replicates: 3 } });
  const reports = await Promise.all(
    [1, 2, 7].map((threads) => problemsOf(() => likelihoodOf(analysis, new Map(), { threads }))),
  );
  expect(reports[0][0].message).toMatch(/`x` is NaN .* where u = -0\.0000/);
  expect(reports).toEqual(Array(3).fill(reports[0]));
});

test("an infinite density is a fault and not a likelihood", async () => {
  const [problem] = await problemsOf(() =>
    likelihoodOf(analysisOf({ model: "observe { y ~ normal(0, 0) }" })),
  );
  expect(problem.message).toContain("The density of `y` is Infinity");
});

const PRESENCE =
  "states { n: count }\ninitial { n ~ binomial(3, 0.2) }\nobserve {\n y ~ binomial(10 * n, 1) }";

test("a particle of zero likelihood just gets no weight", async () => {
  const { loglik, se, warnings } = await likelihoodOf(
    analysisOf({ model: PRESENCE, data: "time,y\n1,20\n2,20\n" }, { evaluate: { replicates: 40 } }),
  );
  expectWithinError(loglik, Math.log(3 * 0.2 ** 2 * 0.8), se);
  expect(warnings).toEqual([]);
});

test("when all do, the report has the unit, the time, the observation and the predicted range", async () => {
  const analysis = analysisOf({ model: PRESENCE, data: "unit,time,y\nA,1,10\nB,4,NA\nB,5,45\n" });
  expect(await problemsOf(() => likelihoodOf(analysis))).toMatchObject([
    {
      code: "impossible-observation",
      line: 4,
      message:
        "Every particle has zero likelihood in `B` at t = 5: y = 45 was observed, and 0 to 30 predicted.",
    },
  ]);
});

test("replicates of zero likelihood count as 0, with a warning", async () => {
  const analysis = analysisOf(
    { model: PRESENCE, data: "time,y\n1,20\n" },
    { evaluate: { particles: 5, replicates: 5000 } },
  );
  const { loglik, se, units, warnings } = await likelihoodOf(analysis);
  expectWithinError(loglik, Math.log(0.096), se);
  expectMean(
    units[0].replicates.map((value) => Number(value === -Infinity)),
    0.904 ** 5,
  );
  expect(warnings).toMatchObject([
    { severity: "warning", message: expect.stringMatching(/\d+ of 5000 replicates/) },
  ]);
});

test("weights far below the smallest double still rank the particles", async () => {
  const model = "states { x: real }\ninitial { x ~ bernoulli(0.5) }\nobserve { y ~ normal(x, 1) }";
  const { loglik, se } = await likelihoodOf(
    analysisOf({ model, data: "time,y\n1,1001\n" }, { evaluate: { replicates: 40 } }),
  );
  expectWithinError(loglik, Math.log(0.5) - 0.5 * Math.log(2 * Math.PI) - 500_000, se);
});

test("only a path that was asked for can fail", async () => {
  const drawing = (then) =>
    `states { x, z: real }\ninitial { x ~ uniform(-1, 4) \n z = ${then} }\nobserve { y ~ poisson(1) }`;
  const signs = new Set();
  for (let seed = 0; seed < 30; seed++) {
    const [{ x }] = await simulated(analysisOf({ model: drawing("x") }, { seed }));
    const hasFailed = await simulated(analysisOf({ model: drawing("sqrt(x)") }, { seed })).then(
      () => false,
      () => true,
    );
    expect(hasFailed).toBe(x < 0);
    signs.add(hasFailed);
  }
  expect(signs.size).toBe(2);
});

test("a column that is missing has no say in the report of an impossible one, but is simulated", async () => {
  const observing = (mean) =>
    analysisOf({
      model: `observe { a ~ binomial(3, 1) \n b ~ binomial(${mean}, 1) }`,
      data: "time,a,b\n1,4,NA\n",
    });
  const [{ message }] = await problemsOf(() => likelihoodOf(observing("0 / 0")));
  expect(message).toMatch(/t = 1: a = 4 was observed, and 3 to 3 predicted\.$/);
  expect(await simulated(observing("7"))).toMatchObject([{ a: 3, b: 7 }]);
});

test("a log-likelihood too low to hold is an error", async () => {
  const analysis = analysisOf({ model: "observe { y ~ poisson(1e308) }" });
  expect(await problemsOf(() => likelihoodOf(analysis))).toMatchObject([
    { message: expect.stringContaining("too low") },
  ]);
});
