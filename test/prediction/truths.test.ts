/** Forecasts, hidden states and backtests, against exact answers. */

import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { readParameterTable } from "../../src-main/input/analysis/parameter-table.ts";
import { runSource } from "../../src-main/runs/prediction/source.ts";
import { score } from "../../src-main/methods/prediction/scores.ts";
import { HUB_QUANTILES } from "../../src-main/methods/prediction/summary.ts";
import { analysisOf, range, simulated } from "../support/analyses.ts";
import { readCsv, shared, sharedTest } from "../support/files.ts";
import { fitWithin } from "../support/fit.ts";
import { inNewProject } from "../support/runs.ts";
import { total } from "../support/statistics.ts";
import { GOMPERTZ, kalman } from "./kalman.ts";
import { look, lookFrom, where, worst } from "./runs.ts";

const Z = { 0.025: -1.959964, 0.25: -0.67449, 0.5: 0, 0.75: 0.67449, 0.975: 1.959964 };

function herds() {
  const { analysis } = loadAnalysis(shared("problems/herds/herds.toml"));
  return [analysis, readParameterTable(shared("problems/herds/best.csv"), analysis)];
}

async function gompertzPanel(units, times) {
  const blank = range(units).flatMap((u) => range(times).map((n) => `u${u},${n + 1},1`));
  const rows = await simulated(
    analysisOf({ model: GOMPERTZ, data: ["unit,time,Y", ...blank].join("\n") }, { seed: 7 }),
  );
  const data = ["unit,time,Y", ...rows.map(({ unit, time, Y }) => `${unit},${time},${Y}`)];
  return analysisOf({ model: GOMPERTZ, data: data.join("\n") });
}

/** In standard deviations. */
const missesOf = ({ quantiles }, { mean, variance }) =>
  Object.entries(Z).map(([p, z]) => (Math.log(quantiles[p]) - mean) / Math.sqrt(variance) - z);

sharedTest(
  "the herds' forecasts are the exact ones, as fitted and with less transmission",
  async () => {
    const [analysis, values] = herds();
    const { forecast, averted } = await look(
      analysis,
      "forecast",
      { horizon: 6, paths: 20_000, set: { beta: "0.1" } },
      values,
    );
    const exact = readCsv(shared("problems/herds/forecast.csv"));
    expect(exact.length).toBe(2 * 41 * 6);
    for (const row of exact) {
      const [scenario, unit] = [
        row.scenario === "as_fitted" ? row.scenario : "set",
        row.unit === "all" ? null : row.unit,
      ];
      const [{ mean, quantiles }] = where(forecast, {
        scenario,
        unit,
        name: "positive",
        horizon: Number(row.horizon),
      });
      // A twentieth of a standard deviation is about five Monte Carlo errors.
      expect(Math.abs(mean - row.mean)).toBeLessThan((0.05 * (row.q95 - row.q05)) / 3.29);
      expect(
        worst([quantiles[0.05] - row.q05, quantiles[0.5] - row.q50, quantiles[0.95] - row.q95]),
      ).toBeLessThanOrEqual(1);
    }
    const sumOf = (scenario) =>
      total(where(exact, { scenario, unit: "all" }).map(({ mean }) => Number(mean)));
    const [{ mean }] = where(averted, { unit: null, name: "positive" });
    expect(Math.abs(mean - (sumOf("as_fitted") - sumOf("beta_0.1")))).toBeLessThan(1.5);
  },
);

sharedTest("the herds' hidden infections are the smoothed ones, and not the filtered", async () => {
  const [analysis, values] = herds();
  const { states } = await look(analysis, "states", {}, values);
  const found = new Map(
    where(states, { name: "I" }).map((row) => [`${row.unit} ${row.time}`, row.mean]),
  );
  const exact = readCsv(shared("problems/herds/states.csv"));
  const errorOf = (column) =>
    Math.sqrt(
      total(exact.map((row) => (found.get(`${row.unit} ${row.time}`) - row[column]) ** 2)) /
        exact.length,
    );
  expect(errorOf("smoothed_mean_I")).toBeLessThan(0.06);
  expect(errorOf("filtered_mean_I")).toBeGreaterThan(0.2);
});

test("over 730 times, states and forecasts are those of the Kalman smoother", async () => {
  const analysis = await gompertzPanel(1, 730);
  const exact = kalman(analysis.panel.units[0].observations[0], 10);
  const { states, problems } = await look(analysis, "states");
  const misses = states.flatMap((row, n) => missesOf(row, exact.smoothed[n]));
  expect(Math.sqrt(total(misses.map((miss) => miss ** 2)) / misses.length)).toBeLessThan(0.1);
  expect(Math.min(...states.map(({ paths }) => paths))).toBeGreaterThan(50);
  expect(problems).toEqual([]);

  const { forecast } = await look(analysis, "forecast", { horizon: 10, paths: 20_000 });
  for (const [name, truths] of [
    ["X", exact.ahead],
    ["Y", exact.observed],
  ]) {
    expect(
      worst(truths.flatMap((truth, n) => missesOf(where(forecast, { name })[n], truth))),
    ).toBeLessThan(0.08);
  }
});

test("on simulated panels, forecast intervals cover as they claim", async () => {
  const { scores } = await look(await gompertzPanel(1000, 20), "backtest", {
    origins: 1,
    horizon: 4,
    paths: 1000,
    particles: 1000,
  });
  const own = where(scores, { model: "model" });
  expect(own.map(({ forecasts }) => forecasts)).toEqual([1000, 1000, 1000, 1000]);
  // Three binomial standard errors.
  expect(worst(own.map((row) => row.coverage_50 - 0.5))).toBeLessThan(0.048);
  expect(worst(own.map((row) => row.coverage_95 - 0.95))).toBeLessThan(0.021);
  for (const [index, plain] of where(scores, { model: "baseline" }).entries()) {
    expect(own[index].wis).toBeLessThan(plain.wis);
  }
});

test("the weighted interval score is that of its definition by intervals", () => {
  const quantiles = Object.fromEntries(HUB_QUANTILES.map((p) => [p, 100 * p ** 2]));
  for (const y of [-3, 20, 140]) {
    const parts = HUB_QUANTILES.slice(0, 11).map((p) => {
      const [low, high] = [100 * p ** 2, 100 * (1 - p) ** 2];
      return p * (high - low + (Math.max(low - y, 0) + Math.max(y - high, 0)) / p);
    });
    expect(score({ quantiles }, y).wis).toBeCloseTo(
      (Math.abs(y - 25) / 2 + total(parts)) / 11.5,
      9,
    );
  }
});

test("drawn parameters widen a forecast by their errors, and shared ones move all units together", () =>
  inNewProject(async (project) => {
    const data = range(2).flatMap((u) => [1, 2].map((time) => `u${u},${time},${10 * u + time}`));
    await fitWithin(
      project,
      analysisOf({
        model:
          "parameters { common, own: real = 0 }\nobserve { y ~ normal(common, 1); z ~ normal(common + own, 1) }",
        data: ["unit,time,z,y", ...data.map((row) => `${row},3`)].join("\n"),
        toml: '[parameters]\ncommon = { role = "shared", start = [-5, 5] }\nown = { role = "specific", start = [-5, 15] }',
      }),
    );
    const varianceOf = ({ forecast }, unit, name) => {
      const [{ quantiles }] = where(forecast, { unit, name });
      return ((quantiles[0.975] - quantiles[0.025]) / 2 / Z[0.975]) ** 2;
    };
    const options = { horizon: 1, paths: 40_000, draws: 4000 };
    const drawn = await lookFrom(project, runSource(project, 1), "forecast", options);
    const fixed = await lookFrom(project, runSource(project, 1, true), "forecast", options);
    expect(drawn.notes).toMatch(/uncertainty is included/);
    expect(fixed.notes).toMatch(/uncertainty is left out/);
    // `common` rests on 4 observations, and each unit's sum on 2 of its own.
    const pairs = [
      [varianceOf(fixed, null, "y"), 2],
      [varianceOf(drawn, "u0", "y"), 1 + 1 / 4],
      [varianceOf(drawn, null, "y"), 2 + 4 / 4],
      [varianceOf(drawn, "u0", "z"), 1 + 1 / 2],
      [varianceOf(drawn, null, "z"), 2 + 2 / 2],
    ];
    expect(worst(pairs.map(([found, exact]) => found / exact - 1))).toBeLessThan(0.06);
  }));

test("a refit at each origin knows nothing of what came later", () =>
  inNewProject(async (project) => {
    const data = range(12).map((n) => `${n + 1},${n < 9 ? n % 2 : 20}`);
    await fitWithin(
      project,
      analysisOf({
        model: "parameters { level: real = 0 }\nobserve { y ~ normal(level, 1) }",
        data: ["time,y", ...data].join("\n"),
        toml: '[parameters]\nlevel = { role = "shared", start = [-5, 9] }',
      }),
    );
    const tried = (refit) =>
      lookFrom(project, runSource(project, 1, true), "backtest", {
        origins: 3,
        horizon: 1,
        paths: 20_000,
        refit,
      });
    const [seen, unseen] = [await tried(false), await tried(undefined)];
    const missOf = ({ trials }, means) =>
      worst(where(trials, { model: "model" }).map(({ median }, n) => median - means[n]));
    expect(missOf(seen, [64 / 12, 64 / 12, 64 / 12])).toBeLessThan(0.06);
    expect(missOf(unseen, [4 / 9, 24 / 10, 44 / 11])).toBeLessThan(0.06);
    expect([seen.notes, unseen.notes]).toEqual([
      expect.stringContaining("flatter"),
      expect.stringContaining("fitted again"),
    ]);
  }));
