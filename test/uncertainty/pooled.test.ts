/** Pooled parameters, against formulas and fine quadratures. */

import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import jStat from "jstat";
import { describe, expect, test } from "vitest";
import { table } from "../../bench/search/problems.ts";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { attend } from "../../src-main/runs/queue/work.ts";
import { planSharing } from "../../src-main/runs/sharing/plan.ts";
import { reportSharing } from "../../src-main/runs/sharing/report.ts";
import { draftOfRun } from "../../src-main/workspace/restore.ts";
import { analysisOf, likelihoodOf, problemsOf, range, writeAnalysis } from "../support/analyses.ts";
import { panelfit, panelfitJson } from "../support/command.ts";
import { folderWith, shared, sharedTest } from "../support/files.ts";
import { fitWithin } from "../support/fit.ts";
import { drawPanel, MODELS, ROLES, tableOf, topOf, unitLoglik } from "../support/pooled.ts";
import { inNewProject } from "../support/runs.ts";
import { expectWithinError, mean, total, variance } from "../support/statistics.ts";

const Z = 1.959964;

/** A search with given sizes explores briefly, and then climbs as any does. */
const BRIEF = "\n[search]\nstarts = 2\niterations = 10\nparticles = 256";

const pooled = (model, series, roles = ROLES) => ({
  model: MODELS[model],
  data: tableOf(series),
  toml: roles + BRIEF,
});

const fitted = (parts) => inNewProject((project) => fitWithin(project, analysisOf(parts)));

const everywhere = (units, values) =>
  new Map(Object.entries(values).map(([name, value]) => [name, Array(units).fill(value)]));

describe("the log-likelihood has the units' values integrated out", () => {
  test.each([
    ["short series", 4, 0.7],
    ["long series, which lie far from the median", 300, 2],
    ["a spread of 0", 4, 0],
  ])("for %s", async (_, times, spread) => {
    const series = drawPanel({ units: 6, times, spread });
    const values = everywhere(6, { "mu.median": 0.5, "mu.spread": spread, sd: 1.1 });
    const truth = total(series.map((ys) => unitLoglik(ys, 0.5, spread, 1.1)));
    const [exact, noisy] = await Promise.all(
      ["exact", "noisy"].map((model) => likelihoodOf(analysisOf(pooled(model, series)), values)),
    );
    expect(exact.loglik).toBeCloseTo(truth, 4);
    expectWithinError(noisy.loglik, truth, noisy.se);
  });

  test("for counts that say little, or only that a rate is low", async () => {
    const series = [
      [0, 0, 0],
      [0, 1, 0],
      [40, 55, 47],
    ];
    const analysis = analysisOf({
      model: "parameters { rate: positive = 1 }\nobserve { y ~ poisson(rate) }",
      data: tableOf(series),
      toml: '[parameters]\nrate = { role = "pooled", start = [0.1, 10] }',
    });
    const byGrid = (ys) => {
      const densities = range(1601).map((k) => {
        const z = k / 100 - 8;
        const chances = ys.map((y) => jStat.poisson.pdf(y, 0.8 * Math.exp(1.5 * z)) || 0);
        return chances.reduce((a, b) => a * b) * jStat.normal.pdf(z, 0, 1);
      });
      return Math.log(total(densities) / 100);
    };
    const values = everywhere(3, { "rate.median": 0.8, "rate.spread": 1.5 });
    const { units } = await likelihoodOf(analysis, values);
    expect(units.map(({ loglik }) => loglik)).toEqual(
      series.map((ys) => expect.closeTo(byGrid(ys), 2)),
    );
  });

  test("for two parameters that the data tie together", async () => {
    const series = drawPanel({ units: 4, times: 1, spread: 2 });
    const analysis = analysisOf({
      model: "parameters { a, b: real = 0 }\nobserve { y ~ normal(a + b, 0.1) }",
      data: tableOf(series),
      toml: `t0 = 0\n[parameters]\n${["a", "b"].map((name) => `${name} = { role = "pooled", start = [-2, 2] }`).join("\n")}`,
    });
    const values = everywhere(4, { "a.median": 1, "a.spread": 0.6, "b.spread": 0.8 });
    expect((await likelihoodOf(analysis, values)).loglik).toBeCloseTo(
      total(series.map((ys) => unitLoglik(ys, 1, 1, 0.1))),
      4,
    );
  });

  sharedTest("for the herds, at their exact maximum", async () => {
    const read = (name) => readFileSync(shared(`problems/herds/${name}`), "utf8");
    const folder = folderWith({
      "herds.model": read("herds.model"),
      "counts.csv": read("counts.csv"),
      "a.toml": read("herds.toml").replace('"specific"', '"pooled"'),
    });
    const { loglik: truth, ...top } = Object.fromEntries(
      table("problems/herds/pooled.csv").map(({ parameter, estimate }) => [
        parameter,
        Number(estimate),
      ]),
    );
    const { analysis } = loadAnalysis(path.join(folder, "a.toml"));
    const { loglik, se } = await likelihoodOf(analysis, everywhere(40, top));
    expectWithinError(loglik, truth, se);
  });
});

test.each([
  ["exact", 4, 0.01],
  ["exact", 200, 0.01],
  ["noisy", 4, 0.25],
  ["noisy", 60, 0.25],
])("a fit that is %s, of series of %i, ends at the maximum", async (model, times, within) => {
  const series = drawPanel({ units: 12, times, spread: 1 });
  const [top, { uncertainty, loglik, se, settled }] = [
    topOf(series),
    await fitted(pooled(model, series)),
  ];
  expect(settled).toBe(true);
  expect(Math.abs(loglik - top.loglik)).toBeLessThan(within + 4 * se);
  for (const [place, name] of ["median", "spread", "sd"].entries()) {
    const [row, scale] = [uncertainty[place], name === "median" ? Number : Math.log];
    expect(Math.abs(scale(row.estimate) - scale(top[name])) / top.errors[name]).toBeLessThan(
      within,
    );
    expect(Math.abs(row.se / top.errors[name] - 1)).toBeLessThan(within);
  }
  const weight = top.spread ** 2 / (top.spread ** 2 + top.sd ** 2 / times);
  for (const [u, row] of uncertainty.slice(3).entries()) {
    const shrunk = top.median + weight * (mean(series[u]) - top.median);
    expect(Math.abs(row.estimate - shrunk) / row.se).toBeLessThan(2 * within);
  }
});

test("a spread of 0 is an ordinary answer", async () => {
  const series = range(10).map((u) => range(4).map((n) => 1 + Math.cos((Math.PI * n) / 2 + u)));
  const [top, { uncertainty, loglik, doubts }] = [
    topOf(series),
    await fitted(pooled("exact", series)),
  ];
  const [median, spread] = uncertainty;
  expect([top.spread, doubts]).toEqual([0, []]);
  expect(loglik).toBeCloseTo(top.loglik, 1);
  expect(spread.reason).toMatch(/a spread of 0/);
  expect(median.se / top.errors.median).toBeCloseTo(1, 1);
});

test("a unit with no data gets the common distribution, whose median may be a formula", async () => {
  const series = drawPanel({ units: 10, times: 4, spread: 1, median: (u) => u / 2 });
  const { uncertainty, draft } = await inNewProject(async (project) => {
    const analysis = analysisOf({
      ...pooled(
        "exact",
        [...series, [null, null]],
        `[[covariates]]\nfile = "sizes.csv"\n[parameters]
        mu = { role = "pooled", start = [-2, 6], median = "slope * size" }
        slope = { role = "shared", domain = "real", start = [0, 1] }`,
      ),
      files: {
        "sizes.csv": `unit,size\n${range(11)
          .map((u) => `u${u},${u}`)
          .join("\n")}`,
      },
    });
    return { ...(await fitWithin(project, analysis)), draft: draftOfRun(project, 1) };
  });
  const slope = total(series.map((ys, u) => u * mean(ys))) / total(range(10).map((u) => u * u));
  const spread = Math.sqrt(mean(series.map((ys, u) => (mean(ys) - slope * u) ** 2)) - 1 / 4);
  expect(uncertainty.slice(0, 2)).toMatchObject([
    { parameter: "mu.spread", estimate: expect.closeTo(spread, 2) },
    { parameter: "slope", estimate: expect.closeTo(slope, 2) },
  ]);
  expect(uncertainty.at(-1)).toMatchObject({
    estimate: expect.closeTo(10 * slope, 1),
    se: expect.closeTo(Math.hypot(spread, 10 * uncertainty[1].se), 2),
    pool: { upper: expect.closeTo(10 * slope + Z * spread, 1) },
  });
  expect(draft.parameters).toEqual({
    mu: { role: "pooled", start: [-2, 6], median: "slope * size" },
    slope: { role: "shared", domain: "real", start: [0, 1] },
  });
});

test("a median whose formula can leave the domain ends where an estimated one does", async () => {
  const series = range(8).map((u) => [0, u === 0 ? 9 : 0, Number(u < 2)]);
  const fittedWith = (role) =>
    fitted({
      model: "parameters { rate: positive = 1 }\nobserve { y ~ poisson(rate) }",
      data: tableOf(series),
      toml: `[parameters]\nrate = { role = "pooled", start = [0.1, 10]${role}${BRIEF}`,
    });
  const free = await fittedWith(" }");
  const bound = await fittedWith(
    ', median = "a" }\na = { role = "shared", domain = "real", start = [0.1, 10] }',
  );
  expect(bound.loglik).toBeCloseTo(free.loglik, 1);
});

test("the commands profile, compare, export, simulate and forecast a pooled fit", async () => {
  const series = drawPanel({ units: 10, times: 4, spread: 1.5 });
  const analysis = writeAnalysis(pooled("exact", series, ROLES.replace(/sd = .*/, "")));
  const folder = path.dirname(analysis);
  const run = (...args) => panelfitJson(folder, ...args.map(String));
  const means = series.map(mean);
  const at = (spread) => total(series.map((ys) => unitLoglik(ys, mean(means), spread, 1)));
  const top = at(Math.sqrt(0.9 * variance(means) - 1 / 4));

  await run("fit", analysis);
  const { lower, upper } = await run("profile", "a.panelfit", "--parameter", "mu.spread");
  for (const end of [lower, upper]) expect(top - at(end)).toBeCloseTo(Z ** 2 / 2, 1);
  const { models } = await run("compare", "a.panelfit", 1);
  expect(models.find((model) => model.run === 1).aic).toBeCloseTo(4 - 2 * top, 2);

  await run("export", "a.panelfit", 1, "--folder", "out");
  expect(readFileSync(path.join(folder, "out/report.html"), "utf8")).toContain("integrated out");
  for (const file of ["estimates.csv", "panelpomp.csv"]) {
    expect((await run("loglik", analysis, "--params", `out/${file}`)).loglik).toBeCloseTo(top, 2);
  }
  expect((await run("forecast", "a.panelfit", 1, "--horizon", 1)).status).toBe("finished");

  writeFileSync(
    path.join(folder, "units.csv"),
    `unit,mu\n${range(10)
      .map((u) => `u${u},${u % 2}`)
      .join("\n")}`,
  );
  expect((await run("loglik", analysis, "--params", "units.csv")).loglik).toBeCloseTo(
    total(series.map((ys) => unitLoglik(ys, 0.5, 0.5 / jStat.normal.inv(0.75, 0, 1), 1))),
    2,
  );

  writeFileSync(path.join(folder, "pool.csv"), "mu.median,mu.spread,sd\n50,3,1e-9\n");
  const { simulations } = await run("simulate", analysis, "--params", "pool.csv");
  const drawn = simulations.filter(({ time }) => time === 1).map(({ y }) => y);
  expectWithinError(mean(drawn), 50, 3 / Math.sqrt(10));
  expectWithinError(Math.log(variance(drawn)), Math.log(9), Math.sqrt(2 / 9));

  for (const [message, ...args] of [
    ["each unit's own value", "forecast", analysis, "--params", "pool.csv", "--horizon", "1"],
    ["mu.median", "profile", "a.panelfit", "--parameter", "mu[u1]"],
    ["Iterated filters", "profile", "a.panelfit", "--parameter", "mu.median", "--searches", "1"],
    ["pooled already", "share", "a.panelfit", "1", "--parameter", "mu", "--role", "pooled"],
    ["paper's algorithm", "fit", analysis, "--algorithm", "paper"],
  ]) {
    expect((await panelfit(folder, ...args)).stderr).toContain(message);
  }
});

test.each([
  ['a = { role = "pooled" }\nb = { role = "pooled" }', "role", "part of a simplex"],
  ['r = { role = "pooled", walk = 0 }', "walk", "cannot stay where it starts"],
  ['r = { role = "pooled", median = -1 }', "median", "must lie inside its domain"],
  ['r = { role = "pooled", median = 2, prior = [1, 3] }', "prior", "which is not estimated"],
  ['r = { role = "pooled", median = "2 * r" }', "median", "reads `r`, which is pooled"],
  ['r = { role = "pooled", median = "2 * q" }', "median", "In the formula for `r.median`"],
  ['r = { role = "shared", median = 2 }', "median", "has no meaning for `r`"],
])("%s is refused at its place", async (line, key, message) => {
  const model = `parameters {\nr: positive = 1\na, b: simplex = 1, 1\n}\nobserve { y ~ normal(a, r) }`;
  const [problem] = await problemsOf(() => analysisOf({ model, toml: `[parameters]\n${line}` }));
  expect(problem).toMatchObject({
    message: expect.stringContaining(message),
    line: 5,
    column: line.indexOf(key) + 1,
  });
});

test("a pooled role is compared with each of the others, from either side", () =>
  inNewProject(async (project) => {
    const series = drawPanel({ units: 12, times: 5, spread: 0.7 });
    const [all, pooled] = [series.flat(), topOf(series)];
    const topAbout = (centres) => {
      const squares = all.map((y, n) => (y - centres[Math.floor(n / 5)]) ** 2);
      return -30 * (Math.log(2 * Math.PI * mean(squares)) + 1);
    };
    const exact = {
      shared: { loglik: topAbout(series.map(() => mean(all))), parameters: 2 },
      pooled: { loglik: pooled.loglik, parameters: 3 },
      specific: { loglik: topAbout(series.map(mean)), parameters: 13 },
    };
    const toml = ROLES.replace("pooled", "shared");
    await fitWithin(project, analysisOf({ model: MODELS.exact, data: tableOf(series), toml }));
    const ask = async (fit, options) => {
      const run = enqueue(project, planSharing(project, fit, options));
      await attend(project, run, {});
      const found = reportSharing(project, run);
      for (const role of found.roles) {
        expect(found[role]).toMatchObject({
          ...exact[role],
          loglik: expect.closeTo(exact[role].loglik, 2),
        });
      }
      return found;
    };
    const ratio = 2 * (exact.pooled.loglik - exact.shared.loglik);
    const nested = {
      roles: ["shared", "pooled"],
      p_value: expect.closeTo(jStat.normal.cdf(-Math.sqrt(ratio), 0, 1), 3),
    };
    expect(await ask(1, { parameter: "mu", role: "pooled" })).toMatchObject(nested);
    expect(await ask(2, { parameter: "mu.spread" })).toMatchObject(nested);
    const apart = { roles: ["pooled", "specific"], parameters: ["mu"], p_value: null };
    expect(await ask(2, { parameter: "mu", role: "specific" })).toMatchObject(apart);
    expect(await ask(4, { parameter: "mu", role: "pooled" })).toMatchObject(apart);
  }));
