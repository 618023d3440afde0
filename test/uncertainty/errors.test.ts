/** Standard errors against formulas, and against the curvature of exact likelihoods. */

import { inverse, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { loadBare } from "../../bench/search/problems.ts";
import { findErrors } from "../../src-main/runs/errors/stored.ts";
import { analysisOf, range } from "../support/analyses.ts";
import { IS_FULL_SIZE } from "../support/effort.ts";
import { readCsv, shared, sharedTest } from "../support/files.ts";
import { fitWithin } from "../support/fit.ts";
import { SERIES, squaresOf } from "../support/normals.ts";
import { inNewProject } from "../support/runs.ts";
import { gompertzPanelLoglik, total } from "../support/statistics.ts";

const fitted = (analysis, work = 400_000) =>
  inNewProject((project) => fitWithin(project, analysis, work));
const rowsOf = ({ uncertainty }) =>
  Object.fromEntries(uncertainty.map((row) => [row.parameter + (row.unit ?? ""), row]));
const offBy = (found, truth) => Math.abs(found / truth - 1);
const roles = (all) =>
  `[parameters]\n${Object.entries(all)
    .map(
      ([name, [role, low, high, more = ""]]) =>
        `${name} = { role = "${role}", start = [${low}, ${high}]${more} }`,
    )
    .join("\n")}`;

const DATA = `unit,time,y\n${Object.entries(SERIES)
  .flatMap(([unit, series]) => series.map((y, n) => `${unit},${n + 1},${y}`))
  .join("\n")}`;
const SD = Math.sqrt((squaresOf("A") + squaresOf("B")) / 40);

const normals = (declared, mean, all) =>
  analysisOf({
    model: `parameters {\n${declared}\nsd: positive = 1\n}\nobserve { y ~ normal(${mean}, sd) }`,
    data: DATA,
    toml: roles({ sd: ["shared", 0.1, 5], ...all }),
  });

test("normal means and their spread have the textbook errors, on the estimation scale", async () => {
  const report = await fitted(normals("mu: real = 0", "mu", { mu: ["specific", -3, 3] }));
  expect(report.uncertainty.map(({ parameter, unit }) => [parameter, unit])).toEqual([
    ["sd", null],
    ["mu", "A"],
    ["mu", "B"],
  ]);
  const { sd, muB } = rowsOf(report);
  expect(offBy(sd.se, 1 / Math.sqrt(80))).toBeLessThan(0.02);
  expect(offBy(muB.se, SD / Math.sqrt(20))).toBeLessThan(0.02);
  expect(sd.upper).toBeCloseTo(sd.estimate * Math.exp(1.96 * sd.se), 4);
  expect(report.doubts).toEqual([]);
});

test("a shared slope's uncertainty enters each unit's intercept", async () => {
  const report = await fitted(
    normals("a, b: real = 0", "a + b * t", { a: ["specific", -3, 3], b: ["shared", -1, 1] }),
  );
  const { aA, b, sd } = rowsOf(report);
  expect(offBy(b.se, sd.estimate / Math.sqrt(2 * 665))).toBeLessThan(0.02);
  expect(offBy(aA.se, sd.estimate * Math.sqrt(1 / 20 + 10.5 ** 2 / (2 * 665)))).toBeLessThan(0.02);
});

test("a narrow ridge has its errors and correlation, and is named", async () => {
  const ys = range(30).map((n) => 2 + 0.5 * n + (n % 3) - 1);
  const report = await fitted(
    analysisOf({
      model: "parameters {\na, b: real = 0\n}\nobserve { y ~ normal(a + b * t, 1) }",
      data: `time,y\n${ys.map((y, n) => `${200 + n},${y}`).join("\n")}`,
      toml: roles({ a: ["shared", -200, 200], b: ["shared", -1, 1] }),
    }),
  );
  const [mean, squares] = [214.5, 2247.5];
  expect(offBy(rowsOf(report).b.se, 1 / Math.sqrt(squares))).toBeLessThan(0.02);
  expect(report.correlations.parameters).toEqual(["a", "b"]);
  expect(report.correlations.matrix[0][1]).toBeCloseTo(
    -mean / Math.sqrt(mean ** 2 + squares / 30),
    4,
  );
  expect(report.doubts).toMatchObject([
    { code: "correlated", message: expect.stringContaining("hardly tell `a` and `b` apart") },
  ]);
});

test("it is the curvature that counts, where the counts vary more than the model allows", async () => {
  const counts = range(24).map((n) => (n % 2) * 40 + 5);
  const report = await fitted(
    analysisOf({
      model: "parameters { rate: positive = 1 }\nobserve { y ~ poisson(rate) }",
      data: `time,y\n${counts.map((y, n) => `${n + 1},${y}`).join("\n")}`,
      toml: roles({ rate: ["shared", 1, 100] }),
    }),
  );
  expect(offBy(report.uncertainty[0].se, 1 / Math.sqrt(total(counts)))).toBeLessThan(0.02);
});

test.each(["shared", "specific"])(
  "each %s share of a simplex has the error of its logit",
  async (role) => {
    const report = await fitted(
      analysisOf({
        model:
          "parameters { a, b, c: simplex = 1, 1, 1 }\nobserve {\nx ~ poisson(60 * a)\ny ~ poisson(60 * b)\nz ~ poisson(60 * c)\n}",
        data: `unit,time,x,y,z\n${range(4)
          .flatMap((n) => ["A", "B"].map((unit) => `${unit},${n + 1},10,20,30`))
          .join("\n")}`,
        toml: roles(Object.fromEntries(["a", "b", "c"].map((name) => [name, [role, 0.1, 0.5]]))),
      }),
    );
    const rows = role === "shared" ? 8 : 4;
    for (const { parameter, se, lower, upper, estimate } of report.uncertainty) {
      const count = { a: 10, b: 20, c: 30 }[parameter];
      expect(offBy(se, Math.sqrt((1 / count + 1 / (60 - count)) / rows))).toBeLessThan(0.02);
      const loglikAt = (p) => rows * (count * Math.log(p) + (60 - count) * Math.log(1 - p));
      const rise = Math.log(upper / (1 - upper)) - Math.log(estimate / (1 - estimate));
      if (role === "shared") expect(rise).toBeCloseTo(1.96 * se, 4);
      else expect(loglikAt(estimate) - loglikAt(upper)).toBeCloseTo(1.92, 1);
      expect(lower).toBeGreaterThan(0);
    }
    expect(report.doubts).toEqual([]);
  },
);

test("two parameters that enter only as a product have no errors, and the rest keep theirs", async () => {
  const report = await fitted(
    normals("a, b: positive = 1", "-a * b", { a: ["shared", 0.2, 2], b: ["shared", 0.2, 2] }),
  );
  const { a, b, sd } = rowsOf(report);
  for (const row of [a, b]) {
    expect(row).toMatchObject({
      se: null,
      lower: null,
      upper: null,
      reason: expect.stringContaining("flat"),
    });
  }
  expect(offBy(sd.se, 1 / Math.sqrt(80))).toBeLessThan(0.02);
  expect(report.correlations.parameters).toEqual(["sd"]);
  expect(report.doubts.map(({ message }) => message)).toContainEqual(
    expect.stringContaining("cannot tell `a` and `b` apart"),
  );
});

test("a shared factor that every unit's own can make up for is named with it", async () => {
  const report = await fitted(
    normals("a: positive = 1\nb: positive = 1", "a * b - 3", {
      a: ["shared", 0.5, 3],
      b: ["specific", 0.5, 3],
    }),
  );
  expect(report.uncertainty.filter(({ se }) => se !== null)).toMatchObject([{ parameter: "sd" }]);
  expect(report.doubts.map(({ message }) => message)).toContainEqual(
    expect.stringContaining("cannot tell `a` and `b` apart in every unit"),
  );
});

test("an estimate at its boundary has no error but an upper limit, and the other unit's has", async () => {
  const { muA, muB } = rowsOf(
    await fitted(normals("mu: positive = 1", "mu", { mu: ["specific", 0.5, 2] })),
  );
  expect(muB).toMatchObject({ se: null, lower: 0, upper: expect.any(Number) });
  expect(muA.se).toBeGreaterThan(0);
});

test("a parameter that was not allowed to move has none", async () => {
  const analysis = normals("mu: real = 0", "mu", { mu: ["shared", -0.5, -0.5, ", walk = 0"] });
  const { mu, sd } = rowsOf(await fitted(analysis));
  expect([mu.reason, sd.reason]).toEqual([expect.stringContaining("walk is 0"), undefined]);
});

sharedTest("on 5 Gompertz units they are within 15% of those of the exact likelihood", async () => {
  const analysis = loadBare("models/gompertz.toml", {
    seed: 3,
    data: shared("data/gompertz/u5.csv"),
  });
  const { uncertainty } = await fitted(analysis);
  const loglik = (moves) => {
    const [r, sigma, ...taus] = uncertainty.map(({ estimate }, j) => estimate * Math.exp(moves[j]));
    const specific = Object.fromEntries(
      analysis.panel.units.map(({ name }, u) => [name, { tau: taus[u] }]),
    );
    return gompertzPanelLoglik(analysis.panel, { shared: { r, sigma }, specific });
  };
  const at = (j, k, a, b) => loglik(range(7).map((i) => 1e-3 * (a * (i === j) + b * (i === k))));
  const information = range(7).map((j) =>
    range(7).map(
      (k) => (at(j, k, 1, -1) + at(j, k, -1, 1) - at(j, k, 1, 1) - at(j, k, -1, -1)) / 4e-6,
    ),
  );
  for (const [j, variance] of inverse(new Matrix(information)).diag().entries()) {
    expect(offBy(uncertainty[j].se, Math.sqrt(variance))).toBeLessThan(0.15);
  }
});

if (IS_FULL_SIZE) {
  sharedTest(
    "on the herds, the shared ones and nine in ten of the rest are within 25% of exact",
    async () => {
      const [{ uncertainty }, { errors }] = await inNewProject(async (project) => [
        await fitWithin(project, loadBare("problems/herds/herds.toml", { seed: 2 }), 1_360_000),
        findErrors(project, 1),
      ]);
      const exact = readCsv(shared("problems/herds/exact.csv"));
      const isNear = errors.map((se, j) => offBy(se, exact[j].se_on_estimation_scale) < 0.25);
      expect(isNear.slice(0, 3)).toEqual([true, true, true]);
      expect(isNear.slice(3).filter(Boolean).length).toBeGreaterThanOrEqual(36);
      // The herds were simulated with a beta of 0.55, which the plain interval leaves out.
      expect(uncertainty[0].upper).toBeGreaterThan(0.55);
    },
  );
}

const series = (model, ys, all) =>
  analysisOf({
    model,
    data: `time,y\n${ys.map((y, n) => `${n + 1},${y}`).join("\n")}`,
    toml: roles(all),
  });

test("an observation that fits very badly counts in full", async () => {
  const counts = [...range(49).map((n) => 18 + (n % 5)), 3000];
  const { uncertainty, settled } = await fitted(
    series("parameters { rate: positive = 1 }\nobserve { y ~ poisson(rate) }", counts, {
      rate: ["shared", 5, 300],
    }),
  );
  expect(offBy(uncertainty[0].estimate, total(counts) / 50)).toBeLessThan(0.005);
  expect(offBy(uncertainty[0].se, 1 / Math.sqrt(total(counts)))).toBeLessThan(0.02);
  expect(settled).toBe(true);
});

test.each(["shared", "specific"])(
  "a %s mean far outside its narrow start range is found, with its error",
  async (role) => {
    const ys = range(20).map((n) => 120 + 100 * Math.sin(n));
    const report = await fitted(
      series(
        "parameters {\nmu: real = 0\nsd: positive = 1\n}\nobserve { y ~ normal(mu, sd) }",
        ys,
        { mu: [role, -1, 1], sd: ["shared", 1, 300] },
      ),
    );
    const [mu, sd] = ["mu", "sd"].map((name) =>
      report.uncertainty.find(({ parameter }) => parameter === name),
    );
    expect(Math.abs(mu.estimate - total(ys) / 20)).toBeLessThan(0.2 * mu.se);
    expect(offBy(mu.se, sd.estimate / Math.sqrt(20))).toBeLessThan(0.03);
  },
);

test.each([[[10, 6, 6, 3, 2, 2, 1, 1]], [[9, 7, 5, 4, 2, 2, 1]]])(
  "a staircase gives no error for the rounded parameter, nor a false one for its partner",
  async (ys) => {
    const model =
      "parameters { k, n0: positive = 1 }\nobserve { y ~ poisson(round(n0) * exp(-k * t)) }";
    const { uncertainty } = await fitted(
      series(model, ys, { k: ["shared", 0.1, 1], n0: ["shared", 5, 30] }),
    );
    expect(uncertainty).toMatchObject(
      Array(2).fill({ se: null, reason: expect.stringContaining("not smooth") }),
    );
  },
);

test("a curved ridge of real parameters is flat, and not rough", async () => {
  const report = await fitted(
    normals("a, b: real = 1", "a * b", { a: ["shared", 0.5, 2], b: ["shared", -2, -0.1] }),
  );
  const { a, sd } = rowsOf(report);
  expect(a.reason).toContain("flat");
  expect(offBy(sd.se, 1 / Math.sqrt(80))).toBeLessThan(0.02);
});

test("an initial value that few observations bear on has its exact error", async () => {
  const ys = ["NA", "NA", ...range(18).map((n) => 0.5 * Math.sin(n))];
  const model =
    "parameters { x0: real = 0 }\nstates { x: real }\ninitial { x = x0 }\nstep 1 { x ~ normal(x, 0.8) }\nobserve { y ~ normal(x, 0.7) }";
  const { uncertainty } = await fitted(series(model, ys, { x0: ["shared", -3, 3] }), 100_000);
  // Backwards in time, what the later observations leave unknown of the state.
  const unknown = ys.reduceRight(
    (later, y) => 1 / (1 / later + (y === "NA" ? 0 : 1 / 0.49)) + 0.64,
    Infinity,
  );
  expect(offBy(uncertainty[0].se, Math.sqrt(unknown))).toBeLessThan(0.1);
});

test("a second peak that is as high is warned of", async () => {
  const model = "parameters { x: real = 0 }\nobserve { y ~ normal(x^2, 1) }";
  const { doubts } = await fitted(
    series(
      model,
      range(16).map((n) => 3.5 + (n % 2)),
      { x: ["shared", -3, 3, ", walk = 0.005"] },
    ),
  );
  expect(doubts).toContainEqual(
    expect.objectContaining({
      code: "several-peaks",
      message: expect.stringContaining("far outside its interval"),
    }),
  );
});

test("a number that goes with a barely known one has a caution, and one that does not has none", async () => {
  // The sum is well known and its split is not, so the ridge is straight until it is logged.
  const ys = range(40).map((n) => 10 + 0.03 * (n + 1) + 2 * Math.sin(2 * n));
  const report = await fitted(
    series("parameters { a, b, sd: positive = 1 }\nobserve { y ~ normal(a + b * t, sd) }", ys, {
      a: ["shared", 5, 20],
      b: ["shared", 0.01, 0.1],
      sd: ["shared", 0.5, 3],
    }),
  );
  const { a, b, sd } = rowsOf(report);
  expect(offBy(b.se, sd.estimate / Math.sqrt(5330) / b.estimate)).toBeLessThan(0.05);
  expect([a.caution, sd.caution]).toEqual([expect.stringContaining("goes with b"), undefined]);
  expect(report.doubts).toContainEqual(
    expect.objectContaining({ code: "leaning", message: expect.stringContaining("`a`") }),
  );
});
