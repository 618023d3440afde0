import { expect, test } from "vitest";
import { fitStudy } from "../../bench/paper/fit-study.ts";
import { gompertzPanelLoglik } from "../../bench/paper/kalman.ts";
import { mean } from "../../src-main/common/moments.ts";
import { median } from "../../src-main/common/quantile.ts";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { layoutOf } from "../../src-main/methods/parameters/layout.ts";
import { drawStart } from "../../src-main/methods/parameters/starts.ts";
import { averageOver } from "../../src-main/methods/search/averaging.ts";
import { findClimbed, LAST } from "../../src-main/runs/fit/climbed.ts";
import { analysisOf, range, searched } from "../support/analyses.ts";
import { IS_FULL_SIZE, sized } from "../support/effort.ts";
import { GOMPERTZ, readCsv, shared, sharedTest } from "../support/files.ts";
import { fitWithin } from "../support/fit.ts";
import { inNewProject } from "../support/runs.ts";
import { expectMean } from "../support/statistics.ts";

/** The likelihood has a peak at x = 2 and a lower one at x = -2, which a search cannot leave. */
function twoPeaks(role, units, starts) {
  const rows = units.flatMap((unit) => range(20).map((n) => `${unit},${n},4,2`));
  return analysisOf(
    {
      model: "parameters { x: real = 0 }\nobserve { y ~ normal(x^2, 0.3) \n z ~ normal(x, 3) }",
      data: `unit,time,y,z\n${rows.join("\n")}`,
      toml: `[parameters]\nx = { role = "${role}", start = [-3, 3], walk = 0.005 }`,
    },
    {
      search: { starts, iterations: role === "shared" ? 30 : 9, particles: 300 },
      evaluate: { particles: 1, replicates: 4 },
    },
  );
}

const startPoints = (analysis) =>
  range(analysis.settings.search.starts).map((index) =>
    drawStart(analysis.settings, layoutOf(analysis), index + 1),
  );

test("with given sizes, the best start climbs to its top with at most as much work again", async () => {
  const analysis = twoPeaks("shared", ["A", "B"], 8);
  const isLow = startPoints(analysis).map(([x]) => x < 0);
  expect(isLow).toContain(true);
  await inNewProject(async (project) => {
    const { starts, best, settled, settings } = await fitWithin(project, analysis);
    expect(settings.search).toMatchObject({ starts: 8, iterations: 30, particles: 300 });
    expect(starts.map(({ shared }) => shared.x < 0)).toEqual(isLow);
    expect([best.shared.x, settled]).toEqual([expect.closeTo(2, 3), true]);
    expect(findClimbed(project, 1, LAST).spent).toBeLessThanOrEqual(2 * 8 * 30 * 300);
  });
});

test("the combined estimate has each unit on the higher peak, though no start does", async () => {
  const analysis = twoPeaks("specific", [..."ABCDEFGH"], 8);
  const { best, starts } = await fitStudy(analysis);
  const valuesOf = ({ specific }) => Object.values(specific).map(({ x }) => x);
  for (const start of starts) expect(Math.min(...valuesOf(start))).toBeLessThan(0);
  expect(valuesOf(best)).toEqual(Array(8).fill(expect.closeTo(2, 1)));
  const exact = valuesOf(best).map(
    (x) => -20 * (Math.log(2 * Math.PI * 0.9) + (4 - x * x) ** 2 / 0.18 + (2 - x) ** 2 / 18),
  );
  expect(best).toMatchObject({ kind: "combined", loglik: expect.closeTo(8 * mean(exact), 8) });
});

test("the reported log-likelihood is not flattered by the choice among starts", async () => {
  // Every start is the same point, so choosing among them can only pick noise.
  const fits = [];
  for (const seed of range(40)) {
    const analysis = analysisOf(
      {
        model:
          "parameters { m: real = 0 }\nstates { x: real }\ninitial { x ~ normal(m, 1) }\nobserve { y ~ normal(x, 1) }",
        data: "time,y\n1,2\n",
        toml: '[parameters]\nm = { role = "shared", walk = 0 }',
      },
      {
        seed,
        search: { starts: 20, iterations: 1, particles: 1 },
        evaluate: { particles: 5, replicates: 2 },
      },
    );
    fits.push(await fitStudy(analysis));
  }
  const ratioOf = ({ loglik }) => Math.exp(loglik + 1 + 0.5 * Math.log(4 * Math.PI));
  expectMean(
    fits.map(({ best }) => ratioOf(best)),
    1,
  );
  expect(mean(fits.map(({ starts }) => Math.max(...starts.map(ratioOf))))).toBeGreaterThan(1.5);
});

test("the paper's algorithm gives the engine's final swarms, and nothing else", async () => {
  const { analysis } = loadAnalysis(GOMPERTZ, {
    search: { algorithm: "paper", starts: 3, iterations: 20, particles: 100 },
    evaluate: { particles: 100 },
  });
  const { best, starts } = await fitStudy(analysis);
  expect(starts).toMatchObject((await searched(analysis)).estimates);
  expect(starts).toMatchObject(Array(3).fill({ kind: "final", trials: [], restarts: [] }));
  expect(starts).toContainEqual(best);
  expect(layoutOf(analysis).columns.map(({ walk }) => walk)).toEqual([0.02, 0.02, 0.02]);
});

test("a pass's average follows the exact filter's means", async () => {
  // None is an outlier, which would bias any filter with finitely many particles.
  const ys = [2, -1, 3, 1, -1, 2];
  const analysis = analysisOf(
    {
      model: "parameters { a, b: real = 0 }\nobserve { y ~ normal(a, 2) \n z ~ normal(b, 2) }",
      data: `unit,time,y,z\n${ys.map((y, n) => `${n < 2 ? "A" : "B"},${n},${y},${y}`).join("\n")}`,
      toml: '[parameters]\na = { role = "shared", walk = 1 }\nb = { role = "specific", walk = 1 }',
    },
    { search: { starts: 60, iterations: 1, particles: 20_000, cooling: 1 } },
  );
  const kalman = (series) => {
    let [level, spread] = [0, 0];
    return mean(
      series.map((y) => {
        const gain = (spread + 1) / (spread + 5);
        spread = 4 * gain;
        return (level += gain * (y - level));
      }),
    );
  };
  const { traces } = await searched(analysis);
  [ys, ys.slice(0, 2), ys.slice(2)].forEach((series, column) =>
    expectMean(
      traces.map(({ averages }) => averages[column]),
      kalman(series),
    ),
  );
});

test("averages are taken on the estimation scale, and a simplex keeps its fixed share", () => {
  const analysis = analysisOf({
    model:
      "parameters { a, b, c: simplex = 0.2, 0.3, 0.5 \n p: fraction = 0.5 \n r: positive = 1 }\nobserve { y ~ poisson(a + p + r) }",
    toml: `[parameters]\n${[..."abpr"].map((name) => `${name} = { role = "shared" }`).join("\n")}`,
  });
  const traces = [
    [1, 3, 1, 2],
    [4, 12, 9, 8],
  ].map((values) => ({ averages: Float64Array.from(values, Math.log) }));
  expect([...averageOver(analysis, traces)]).toEqual(
    [0.125, 0.375, 0.75, 4].map((value) => expect.closeTo(value, 14)),
  );
});

sharedTest(
  "on 50 Gompertz units, the default's median start is within 0.03 a unit of the exact maximum",
  async () => {
    const { analysis } = loadAnalysis(GOMPERTZ, {
      data: shared("data/gompertz/u50.csv"),
      search: { starts: sized(3, 25) },
    });
    const top = readCsv(shared("reference/gompertz.csv")).find(
      ({ units }) => units === 50,
    ).max_loglik;
    const { best, starts } = await fitStudy(analysis);
    const gapOf = (estimate) => top - gompertzPanelLoglik(analysis.panel, estimate);
    // Starts end from 0.5 to 4 below it, so the median of a few says little.
    if (IS_FULL_SIZE) expect(median(starts.map(gapOf))).toBeLessThan(0.03 * 50);
    expect(gapOf(best)).toBeLessThan(0.03 * 50);
    expect(gapOf(best)).toBeGreaterThan(0);
  },
);
