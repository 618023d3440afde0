/** Priors on the means of normal data, for which every answer has a formula. */

import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { planProfile } from "../../src-main/runs/profile/plans.ts";
import { reportProfile } from "../../src-main/runs/profile/report.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { attend } from "../../src-main/runs/queue/work.ts";
import { analysisOf, problemsOf, range, writeAnalysis } from "../support/analyses.ts";
import { panelfitJson } from "../support/command.ts";
import { fitWithin } from "../support/fit.ts";
import { inNewProject } from "../support/runs.ts";
import { total } from "../support/statistics.ts";

const Z = 1.959964;

const logDensity = (x, mean, sd) => -((x - mean) ** 2) / (2 * sd * sd) - Math.log(sd * 2.5066283);

const dataOf = (series) =>
  `unit,time,y\n${series.flatMap((ys, u) => ys.map((y, n) => `u${u},${n + 1},${y}`)).join("\n")}`;

/** Of a mean, from observations with a variance and a prior with a centre and a standard deviation. */
function posteriorOf(ys, variance, centre, sd) {
  const precision = ys.length / variance + sd ** -2;
  return { top: (total(ys) / variance + centre / sd ** 2) / precision, se: precision ** -0.5 };
}

async function profileOf(project, options) {
  const run = enqueue(project, planProfile(project, 1, options));
  await attend(project, run, {});
  return reportProfile(project, run).report;
}

/** Of unlike lengths, so that a prior which was counted at each time would show. */
const SERIES = [4, 24].map((length, u) => range(length).map((n) => 2 + u + Math.sin(n)));
const PRIOR = `prior = [${-Z / 4}, ${Z / 4}]`;

const MODELS = {
  exact: `parameters { mu: real = 0 }\nobserve { y ~ normal(mu, sqrt(2)) }`,
  noisy: `parameters { mu: real = 0 }\nstates { x: real }\ninitial { x = 0 }
    step 1 { x ~ normal(mu, 1) }\nobserve { y ~ normal(x, 1) }`,
};

const means = (model, role, more = "") => ({
  model: MODELS[model],
  data: dataOf(SERIES),
  toml: `[parameters]\nmu = { role = "${role}", start = [-1, 4], ${PRIOR} }\n${more}`,
});

describe.each(["shared", "specific"])("a prior on a %s mean", (role) => {
  const groups = role === "shared" ? [SERIES.flat()] : SERIES;
  const truths = groups.map((ys) => posteriorOf(ys, 2, 0, 1 / 4));

  test.each([
    ["exact", 0.01],
    ["noisy", 0.25],
  ])("counts once for each number, in a fit that is %s", async (model, errors) => {
    const { best, uncertainty, log_prior } = await inNewProject((project) =>
      fitWithin(project, analysisOf(means(model, role)), 600_000),
    );
    for (const [k, { top, se }] of truths.entries()) {
      expect(Math.abs(uncertainty[k].estimate - top) / se).toBeLessThan(errors);
      expect(Math.abs(uncertainty[k].se / se - 1)).toBeLessThan(errors);
    }
    const estimates = uncertainty.map(({ estimate }) => estimate);
    const ofData = groups.flatMap((ys, k) => ys.map((y) => logDensity(y, estimates[k], 2 ** 0.5)));
    expect(Math.abs(best.loglik - total(ofData))).toBeLessThan(1e-4 + 4 * best.se);
    expect(log_prior).toBeCloseTo(total(estimates.map((x) => logDensity(x, 0, 1 / 4))), 4);
  });

  test("counts once in the paper's iterated filter too", async () => {
    const sizes = `[search]\nalgorithm = "paper"\nstarts = 1\niterations = 150\nparticles = 1000`;
    const parts = means("exact", role, sizes);
    const toml = parts.toml.replace("start =", "walk = 0.05, start =");
    const { uncertainty } = await inNewProject((project) =>
      fitWithin(project, analysisOf({ ...parts, toml })),
    );
    for (const [k, { top, se }] of truths.entries()) {
      expect(Math.abs(uncertainty[k].estimate - top) / se).toBeLessThan(0.5);
    }
  });
});

describe("where the data give only a product", () => {
  const ys = range(25).map((n) => 1 + Math.sin(2 * n));
  const [ofData, ofPrior] = [1 / 5, 1 / 2];
  const product = (derived) =>
    analysisOf({
      model: `parameters { beta, gamma: positive = 1 }
        observe { y ~ normal(log(beta / gamma), 1) }\nderived { ${derived} }`,
      data: dataOf([ys]),
      toml: `[parameters]\nbeta = { role = "shared", start = [0.5, 9] }
        gamma = { role = "shared", prior = [${[-1, 1].map((side) => Math.exp(side * Z * ofPrior))}] }`,
    });

  test("what rests on the prior says so, and what the data give does not", async () => {
    const { uncertainty } = await inNewProject((project) =>
      fitWithin(project, product("R0 = beta / gamma\nstay = 1 / gamma"), 300_000),
    );
    const [beta, gamma, ratio, stay] = uncertainty;
    expect(gamma.se).toBeCloseTo(ofPrior, 2);
    expect(beta.se).toBeCloseTo(Math.hypot(ofData, ofPrior), 2);
    expect(ratio.se / ratio.estimate).toBeCloseTo(ofData, 2);
    for (const row of [beta, gamma, stay]) {
      expect(row).toMatchObject({
        rests_on_prior: "gamma",
        caution: expect.stringContaining("the prior for gamma"),
      });
    }
    expect(ratio).not.toHaveProperty("rests_on_prior");
  });

  test("a profile that solves for the parameter keeps its prior", async () => {
    const { lower, upper } = await inNewProject(async (project) => {
      await fitWithin(project, product("stay = 1 / gamma"), 300_000);
      return profileOf(project, { parameter: "stay", scale: "estimation" });
    });
    expect([lower, upper].map(Math.log)).toEqual(
      [-1, 1].map((side) => expect.closeTo(side * Z * ofPrior, 1)),
    );
  });
});

test("one unit's profile counts every unit's prior, and the shared one, once", async () => {
  const series = range(6).map((u) => range(8).map((n) => u + Math.sin(3 * n + u)));
  const analysis = analysisOf({
    model: "parameters { a, b: real = 0 }\nobserve { y ~ normal(a + b, 1) }",
    data: dataOf(series),
    toml: `[parameters]\na = { role = "specific", prior = [${-Z}, ${Z}] }
      b = { role = "shared", prior = [${-Z / 2}, ${Z / 2}] }`,
  });
  const report = await inNewProject(async (project) => {
    await fitWithin(project, analysis, 300_000);
    return profileOf(project, { parameter: "a", unit: "u1" });
  });
  // Each unit's mean is b, with a variance of 1 + 1/8. Given b, its own `a` is 8/9 of the rest.
  const averages = series.map((ys) => total(ys) / 8);
  const b = posteriorOf(averages, 9 / 8, 0, 1 / 2);
  const [top, se] = [(8 / 9) * (averages[1] - b.top), Math.hypot(1 / 3, (8 / 9) * b.se)];
  expect(report).toMatchObject({ is_approximate: true, problems: [] });
  expect([report.lower, report.upper]).toEqual(
    [-1, 1].map((side) => expect.closeTo(top + side * Z * se, 1)),
  );
});

test("a share's prior is on its logit, within what the fixed shares leave", async () => {
  const analysis = analysisOf({
    model: "parameters { a, b, c: simplex = 1, 1, 2 }\nobserve { y ~ normal(c, 1) }",
    toml: `[parameters]\na = { role = "shared", prior = [0.05, 0.25] }\nb = { role = "shared" }`,
  });
  const [a] = (await inNewProject((project) => fitWithin(project, analysis, 300_000))).uncertainty;
  expect([a.lower, a.estimate, a.upper]).toEqual(
    [0.05, 0.125, 0.25].map((x) => expect.closeTo(x, 3)),
  );
});

test("the commands keep the prior beside the log-likelihood, and out of comparisons", async () => {
  const analysis = writeAnalysis(means("exact", "shared"));
  const folder = path.dirname(analysis);
  const run = (...args) => panelfitJson(folder, ...args.map(String));
  const { top, se } = posteriorOf(SERIES.flat(), 2, 0, 1 / 4);
  const ofData = (mu) => total(SERIES.flat().map((y) => logDensity(y, mu, 2 ** 0.5)));
  expect(await run("loglik", analysis)).toMatchObject({
    loglik: expect.closeTo(ofData(0), 4),
    log_prior: expect.closeTo(logDensity(0, 0, 1 / 4), 4),
  });

  const { best } = await run("fit", analysis);
  const { models } = await run("compare", "a.panelfit", 1);
  expect(models.find((model) => model.run === 1).aic).toBeCloseTo(
    2 - 2 * ofData(best.shared.mu),
    3,
  );

  const ends = { lower: expect.closeTo(top - Z * se, 2), upper: expect.closeTo(top + Z * se, 2) };
  const profile = await run("profile", "a.panelfit", "--parameter", "mu");
  expect(profile).toMatchObject({ ...ends, problems: [] });
  for (const { value, loglik } of profile.points) expect(loglik).toBeCloseTo(ofData(value), 4);

  await run("export", "a.panelfit", 1, "--folder", "out");
  expect(await run("mcap", "out/profile.csv")).toMatchObject(ends);
  expect(readFileSync(path.join(folder, "out/report.html"), "utf8")).toMatch(
    /multiplied by priors.* of .0\.4\d+ to 0\.4\d+ for mu/,
  );
});

test.each([
  ['p = { role = "shared", prior = [0.4, 0.3] }', "The prior of `p` runs backwards."],
  ['p = { role = "shared", prior = [0.3, 0.3] }', "The prior of `p` has no width."],
  ['p = { role = "shared", prior = [0.3, 1] }', "must lie strictly between 0 and 1."],
  ['r = { role = "specific", prior = [0, 2] }', "The prior of `r` must lie above 0."],
  ['r = { role = "shared", prior = 2 }', "must be two numbers, such as [0.3, 0.4]."],
  ['r = { role = "fixed", prior = [1, 2] }', "`prior` has no meaning for `r`"],
  ['a = { role = "shared", prior = [0.1, 0.6] }\nb = { role = "shared" }', "shares leave 0.5"],
])("%s is refused at its place", async (line, message) => {
  const model = `parameters {\np: fraction = 0.5\nr: positive = 1\na, b, c: simplex = 1, 1, 2\n}
    observe { y ~ normal(p + a, r) }`;
  expect(
    await problemsOf(() => analysisOf({ model, toml: `[parameters]\n${line}` })),
  ).toMatchObject([
    { message: expect.stringContaining(message), line: 5, column: line.indexOf("prior") + 1 },
  ]);
});
