/** Profiles by climbs, against formulas and known ends. */

import { expect, test } from "vitest";
import { loadBare } from "../../bench/search/problems.ts";
import { readManifest } from "../../src-main/runs/cluster/folder.ts";
import { runElement } from "../../src-main/runs/cluster/task.ts";
import { planProfile } from "../../src-main/runs/profile/plans.ts";
import { reportProfile } from "../../src-main/runs/profile/report.ts";
import { getRun } from "../../src-main/project/runs.ts";
import { request } from "../../src-main/project/queue.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { attend } from "../../src-main/runs/queue/work.ts";
import { analysisOf, range } from "../support/analyses.ts";
import { sharedTest } from "../support/files.ts";
import { fitWithin } from "../support/fit.ts";
import { normals } from "../support/normals.ts";
import { inNewProject, numbersOf } from "../support/runs.ts";

const Z = 1.959964;

async function profileIn(project, options, execution = {}) {
  const run = enqueue(project, planProfile(project, 1, options));
  await attend(project, run, execution);
  return { ...reportProfile(project, run).report, run };
}

const profiled = (analysis, options, work = 300_000) =>
  inNewProject(async (project) => ({
    fitted: await fitWithin(project, analysis, work),
    ...(await profileIn(project, options)),
  }));

/** Lines through 20 times with a known spread, so that every profile is a parabola. */
const lines = (units, slope) =>
  analysisOf({
    model: "parameters {\na, b: real = 0\n}\nobserve { y ~ normal(a + b * t, 1) }",
    data: `unit,time,y\n${range(units)
      .flatMap((u) =>
        range(20).map(
          (n) => `u${u},${n + 1},${u + 0.2 * (n + 1) + Math.SQRT2 * Math.sin(2 * n + u)}`,
        ),
      )
      .join("\n")}`,
    toml: `[parameters]\na = { role = "specific", start = [-2, 8] }\nb = { role = "${slope}", start = [-1, 1] }`,
  });

test.each([
  ["with nothing shared", 3, "specific", 1, false],
  ["among many that share a slope", 6, "shared", 6, true],
  ["among few that do", 2, "shared", 2, false],
])(
  "one unit's intercept %s has the exact interval",
  async (_, units, slope, informing, isApproximate) => {
    const { lower, upper, fitted, is_approximate, problems, points } = await profiled(
      lines(units, slope),
      {
        parameter: "a",
        unit: "u1",
      },
    );
    const reach = Z * Math.sqrt(1 / 20 + 10.5 ** 2 / (informing * 665));
    expect([is_approximate, problems]).toEqual([isApproximate, []]);
    expect((upper - lower) / 2 / reach).toBeCloseTo(1, 1);
    expect(Math.abs((upper + lower) / 2 - fitted.best.specific.u1.a)).toBeLessThan(0.1 * reach);
    expect(Math.max(...points.map(({ loglik }) => loglik))).toBeCloseTo(fitted.loglik, 0);
  },
);

test("one unit's profile is planned at one unit's share of the work", async () => {
  await inNewProject(async (project) => {
    await fitWithin(project, lines(6, "shared"), 300_000);
    const [own, common] = [{ parameter: "a", unit: "u1" }, { parameter: "b" }].map((target) => {
      const { kind, analysis } = planProfile(project, 1, target);
      return kind.stages(analysis)[0].work.evaluation;
    });
    expect(own).toBeCloseTo(common / 6, 3);
  });
});

test("a share is held on its logit, and its interval is the exact one", async () => {
  const analysis = analysisOf({
    model:
      "parameters { a, b, c: simplex = 1, 1, 1 }\nobserve {\nx ~ poisson(60 * a)\ny ~ poisson(60 * b)\nz ~ poisson(60 * c)\n}",
    data: "time,x,y,z\n1,10,20,30\n2,10,20,30\n",
    toml: `[parameters]\n${["a", "b", "c"].map((name) => `${name} = { role = "shared", start = [0.1, 0.5] }`).join("\n")}`,
  });
  for (const [parameter, count] of Object.entries({ a: 20, c: 60 })) {
    const { lower, upper } = await profiled(analysis, { parameter });
    const loglik = (share) => count * Math.log(share) + (120 - count) * Math.log(1 - share);
    for (const end of [lower, upper]) {
      expect(loglik(count / 120) - loglik(end)).toBeCloseTo(Z ** 2 / 2, 1);
    }
  }
});

test("a second peak that one of the fit's starts found is part of the interval", async () => {
  const analysis = analysisOf({
    model: "parameters { x: real = 0 }\nobserve { y ~ normal(x^2, 1) }",
    data: `time,y\n${range(16)
      .map((n) => `${n + 1},${4 + (n % 2) - 0.5}`)
      .join("\n")}`,
    toml: '[parameters]\nx = { role = "shared", start = [-3, 3], walk = 0.005 }',
  });
  const { lower, upper, problems } = await profiled(analysis, { parameter: "x" }, 3e6);
  const end = Math.sqrt(4 + Z / 4);
  expect([lower, upper]).toEqual([expect.closeTo(-end, 1), expect.closeTo(end, 1)]);
  expect(problems.map(({ code }) => code)).toContain("low-points");
});

test("a profile that is paused, at any point, ends with the same numbers", async () => {
  await inNewProject(async (project) => {
    await fitWithin(project, lines(2, "shared"), 300_000);
    const whole = await profileIn(project, { parameter: "b" });
    const run = enqueue(project, planProfile(project, 1, { parameter: "b" }));
    let pauses = 0;
    for (const share of [0.05, 0.1, 0.2, 2]) {
      const stop = new AbortController();
      request(project, run, "queued");
      await attend(project, run, {
        signal: stop.signal,
        onProgress: (done) => done > share && stop.abort(),
      });
      if (getRun(project, run).status === "finished") break;
      pauses++;
    }
    expect(pauses).toBeGreaterThan(0);
    expect(await numbersOf(project.name, run)).toEqual(await numbersOf(project.name, whole.run));
  });
});

test("one command profiles every shared parameter, and a cluster gives the same numbers", async () => {
  const { analysis, file, run } = normals(undefined, {
    toml: '[parameters]\nmu = { role = "shared", start = [-2, 2] }\nsd = { role = "shared", start = [0.5, 2] }\n[search]\nstarts = 1',
  });
  const { runs } = await run("profile", analysis, "--all-shared");
  expect(runs).toMatchObject([
    { run: 2, parameter: "mu", open: [], interval_method: "mcap" },
    { run: 3, parameter: "sd", open: [] },
  ]);
  const { folder } = await run("cluster", "profile", file, "--parameter", "sd");
  expect(readManifest(folder).stages).toMatchObject([{ tasks: 1 }]);
  await runElement(folder, 1, 1, {});
  await run("cluster", "collect", folder);
  expect(await numbersOf(file, 4)).toEqual(await numbersOf(file, 3));
});

sharedTest("Consett's reporting rate has its interval, however it is asked for", async () => {
  await inNewProject(async (project) => {
    await fitWithin(project, loadBare("problems/consett/consett.toml", { seed: 4 }));
    for (const design of [{}, { from: 0.01, to: 0.95 }]) {
      const { lower, upper, problems } = await profileIn(project, { parameter: "rho", ...design });
      expect([problems, lower > 0.02 && lower < 0.04, upper > 0.14 && upper < 0.18]).toEqual([
        [],
        true,
        true,
      ]);
    }
  });
});

sharedTest("Consett's reporting rate has a standard error that suits that interval", async () => {
  for (const seed of [1, 5, 6]) {
    const analysis = loadBare("problems/consett/consett.toml", { seed });
    const { uncertainty } = await inNewProject((project) => fitWithin(project, analysis));
    const { se } = uncertainty.find(({ parameter }) => parameter === "rho");
    // The interval from 0.03 to 0.16 is 3.92 times 0.46 wide on the logit scale, and is skewed.
    expect(Math.abs(se / 0.46 - 1)).toBeLessThan(0.5);
  }
});

const single = (model, ys, toml) =>
  analysisOf({
    model,
    data: `time,y\n${ys.map((y, n) => `${n + 1},${y}`).join("\n")}`,
    toml: `[parameters]\n${toml}`,
  });

test("a top at the edge of what is possible has its interval", async () => {
  const analysis = single(
    "parameters { top: positive = 1 }\nobserve { y ~ uniform(0, top) }",
    range(20).map((n) => (n + 1) / 2),
    'top = { role = "shared", start = [5, 30] }',
  );
  const { lower, upper } = await profiled(analysis, { parameter: "top" });
  expect([lower > 9.9 && lower <= 10, upper]).toEqual([
    true,
    expect.closeTo(10 * Math.exp(Z ** 2 / 40), 1),
  ]);
});

test("counts that are all 0 give a one-sided interval", async () => {
  const analysis = single(
    "parameters { rate: positive = 1 }\nobserve { y ~ poisson(rate) }",
    [0, 0, 0, 0, 0],
    'rate = { role = "shared", start = [0.1, 3] }',
  );
  const { lower, upper, at_limit } = await profiled(analysis, { parameter: "rate" });
  expect([lower, at_limit]).toEqual([null, ["lower"]]);
  expect(Math.abs(upper / (Z ** 2 / 10) - 1)).toBeLessThan(0.03);
});

test("a parameter with no walk keeps the fit's value along the whole profile", async () => {
  const analysis = single(
    "parameters { a, b: real = 0 }\nobserve { y ~ normal(a + b, 1) }",
    range(16).map((n) => (n % 2) - 0.5),
    'a = { role = "shared", start = [-3, 3] }\nb = { role = "shared", start = [-2, 2], walk = 0 }',
  );
  const { lower, upper } = await profiled(analysis, { parameter: "a" });
  expect(upper - lower).toBeCloseTo(Z / 2, 2);
});
