/** The search that chooses its own sizes, against maxima that are known exactly. */

import { expect, test } from "vitest";
import { herdsLoglik } from "../../bench/search/herds-exact.ts";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { analysisOf, range } from "../support/analyses.ts";
import { IS_FULL_SIZE } from "../support/effort.ts";
import { readCsv, shared, sharedTest } from "../support/files.ts";
import { fitWithin } from "../support/fit.ts";
import { meanOf, SERIES, squaresOf } from "../support/normals.ts";
import { inNewProject } from "../support/runs.ts";
import { gompertzPanelLoglik } from "../support/statistics.ts";

const fitted = (analysis, work) => inNewProject((project) => fitWithin(project, analysis, work));
const codesOf = ({ doubts }) => doubts.map(({ code }) => code);
const known = (name) =>
  readCsv(shared("problems/known.csv")).find(({ problem }) => problem === name).best_known;

const DATA = `unit,time,y\n${Object.entries(SERIES)
  .flatMap(([unit, series]) => series.map((y, n) => `${unit},${n + 1},${y}`))
  .join("\n")}`;
const SD = Math.sqrt((squaresOf("A") + squaresOf("B")) / 40);
const MAXIMUM = -20 * (Math.log(2 * Math.PI * SD ** 2) + 1);

function normals(declared, mean, parameters) {
  return analysisOf({
    model: `parameters {\n${declared}\nsd: positive = 1\n}\nobserve { y ~ normal(${mean}, sd) }`,
    data: DATA,
    toml: `[parameters]\nsd = { role = "shared", start = [0.1, 20] }\n${parameters}`,
  });
}

test("it reaches the maximum from a wide box, stops early, and says that it has settled", async () => {
  const report = await fitted(
    normals("mu: real = 0", "mu", 'mu = { role = "specific", start = [-30, 30] }'),
  );
  expect(MAXIMUM - report.best.loglik).toBeLessThan(0.01);
  expect(report.best.shared.sd).toBeCloseTo(SD, 1);
  expect(report.best.specific.B.mu).toBeCloseTo(meanOf("B"), 1);
  expect(report).toMatchObject({ settled: true, doubts: [] });
  expect(new Set(report.starts.map(({ kind }) => kind))).toEqual(new Set(["climbed", "dropped"]));
});

test("it follows a narrow ridge", async () => {
  // A line through times that are far from 0: its intercept and slope have a correlation of -0.9999.
  const ys = range(30).map((n) => 2 + 0.5 * n + (n % 4 === 0 || n % 4 === 3 ? 1 : -1));
  const times = ys.map((_, n) => 1000 + n);
  const centred = (values) => values.map((value) => value - values.reduce((a, b) => a + b) / 30);
  const dot = (a, b) => centred(a).reduce((total, value, n) => total + value * centred(b)[n], 0);
  const squares = dot(ys, ys) - dot(times, ys) ** 2 / dot(times, times);
  const report = await fitted(
    analysisOf({
      model: "parameters {\na, b: real = 0\n}\nobserve { y ~ normal(a + b * t, 1) }",
      data: `time,y\n${ys.map((y, n) => `${times[n]},${y}`).join("\n")}`,
      toml: '[parameters]\na = { role = "shared", start = [-1000, 1000] }\nb = { role = "shared", start = [-1, 1] }',
    }),
  );
  expect(-15 * Math.log(2 * Math.PI) - squares / 2 - report.best.loglik).toBeLessThan(0.05);
  expect(report.settled).toBe(true);
});

test("it names the parameters that the data cannot tell apart, and no others", async () => {
  const report = await fitted(
    normals(
      "mu: real = 0\nk, m: positive = 1",
      "mu + 0 * k + 0 * m",
      [
        'mu = { role = "specific", start = [-3, 3] }',
        'k = { role = "shared", start = [0.5, 2] }',
      ].join("\n"),
    ),
  );
  expect(MAXIMUM - report.best.loglik).toBeLessThan(0.05);
  expect(report.doubts.find(({ code }) => code === "not-identified").message).toMatch(/about `k`:/);
});

test("it takes each unit's highest peak, and names the units that have a lower one", async () => {
  // The first of two bumps can explain either unit's mean. The second falls short of both.
  const bumps =
    "(if unit_is_a > 0 then 1 else -2) * (1.02 * exp(-(x - 2)^2) + 0.4 * exp(-(x + 2)^2))";
  const report = await fitted(
    analysisOf({
      model: `parameters {\nx: real = 0\n}\ncovariates { unit_is_a }\nobserve { y ~ normal(${bumps}, 0.7) }`,
      data: DATA,
      toml: '[[covariates]]\nfile = "c.csv"\n[parameters]\nx = { role = "specific", start = [-3, 3], walk = 0.01 }',
      files: { "c.csv": "unit,unit_is_a\nA,1\nB,0\n" },
    }),
  );
  for (const { x } of Object.values(report.best.specific)) {
    expect(Math.abs(x - 2)).toBeLessThan(0.3);
  }
  expect(report.settled).toBe(true);
});

const gompertz = (seed) =>
  loadAnalysis(shared("models/gompertz.toml"), { seed, data: shared("data/gompertz/u15.csv") })
    .analysis;
const unsized = ({ settings, ...rest }) => ({
  ...rest,
  settings: { ...settings, search: { ...settings.search, automatic: true } },
});

sharedTest("on 15 Gompertz units it ends within 0.2 of the exact maximum", async () => {
  const { max_loglik } = readCsv(shared("reference/gompertz.csv")).find(
    ({ units }) => units === 15,
  );
  const analysis = unsized(gompertz(1));
  const { best, settled } = await fitted(analysis);
  expect(max_loglik - gompertzPanelLoglik(analysis.panel, best)).toBeLessThan(0.2);
  expect(settled).toBe(true);
});

sharedTest("with too little work to get there, it does not claim to have", async () => {
  const { analysis } = loadAnalysis(shared("problems/polio/polio.toml"));
  const report = await fitted(analysis, 20_000);
  expect(known("polio") - report.best.loglik).toBeGreaterThan(2);
  expect(report.settled).toBe(false);
  expect(codesOf(report)).toContain("still-climbing");
});

sharedTest(
  "no start dies in consett's wide box, and the best known maximum is reached",
  async () => {
    const report = await fitted(loadAnalysis(shared("problems/consett/consett.toml")).analysis);
    expect(report.starts.filter(({ status }) => status === "failed")).toEqual([]);
    expect(Math.abs(known("consett") - report.best.loglik)).toBeLessThan(0.5);
  },
);

(IS_FULL_SIZE ? sharedTest : test.skip)(
  "on herds it ends within 0.5 of the exact maximum",
  async () => {
    const { analysis } = loadAnalysis(shared("problems/herds/herds.toml"));
    const { best, starts } = await fitted(analysis);
    expect(starts.filter(({ status }) => status === "failed")).toEqual([]);
    expect(known("herds") - herdsLoglik(analysis.panel, best)).toBeLessThan(0.5);
  },
);

test("it follows a slight slope to a top that lies far outside the start range", async () => {
  // The last observation gains 0.05 for each unit of log k, as far as 30, and the others do not depend on k.
  const report = await fitted(
    analysisOf({
      model: `parameters {\nk: positive = 1\nmu: real = 0\n}
        observe { y ~ normal(mu, if t == 3 then exp(0.05 * abs(log(k) - 30)) else 1) }`,
      data: "time,y\n1,-1\n2,1\n3,0",
      toml: '[parameters]\nk = { role = "shared", start = [0.5, 2] }\nmu = { role = "shared", start = [-5, 5] }',
    }),
  );
  expect(-1.5 * Math.log(2 * Math.PI) - 1 - report.best.loglik).toBeLessThan(0.2);
});
