import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { layoutOf } from "../../src-main/methods/parameters/layout.ts";
import { drawStart } from "../../src-main/methods/parameters/starts.ts";
import { problemsOf, range, writeAnalysis } from "../support/analyses.ts";
import { startApp } from "../support/app.ts";
import { panelfitJson } from "../support/command.ts";
import { folderWith } from "../support/files.ts";
import { expectMean } from "../support/statistics.ts";

const model =
  "parameters { level: real = 0 }\ncovariates { x }\nobserve { y ~ uniform(level + x, level + x + 1) }";

function projectOf(data, covariates, settings = "") {
  return startApp().imported(
    writeAnalysis({
      model,
      data,
      toml: `[[covariates]]\nfile = "x.csv"\n${settings}`,
      files: { "x.csv": covariates },
    }),
  );
}

test("thinning a long series keeps its ends, its peak, its trough and its gap", async () => {
  const special = { 1234: 99, 7777: -99, 15_001: "NA" };
  const rows = range(20_000).map((n) => `${n},${special[n] ?? n % 7}`);
  const project = await projectOf(`time,y\n${rows.join("\n")}`, "x\n0");
  const [{ times, values, missing }] = (
    await project.ask("dataSeries", { units: ["unit1"], column: "y" })
  ).series;
  expect(times.length).toBeLessThan(1600);
  expect([0, 1234, 7777, 15_001, 19_999].map((time) => values[times.indexOf(time)])).toEqual([
    0,
    99,
    -99,
    null,
    0,
  ]);
  expect(missing).toBe(1);
});

test("a covariate is drawn as the model will see it", async () => {
  const project = await projectOf(
    "time,y\n0,1\n2,1\n3,1\n9,1",
    "time,x\n0,10\n4,30",
    "x = { shift = 1 }",
  );
  const { series } = await project.ask("dataSeries", {
    units: ["unit1"],
    column: "y",
    covariate: { table: "x.csv", column: "x" },
  });
  expect(series[0].covariate).toEqual([10, 15, 20, 30]);
});

test("the bands are the quantiles of the chosen unit, at the sliders' values", async () => {
  const rows = ["A", "B"].flatMap((unit) => range(400).map((n) => `${unit},${n},0`));
  const project = await projectOf(`unit,time,y\n${rows.join("\n")}`, "unit,x\nA,100\nB,200");
  const [{ unit, quantiles }] = (
    await project.ask("simulateDraft", { units: ["B"], values: { level: 5 } })
  ).series;
  expect(unit).toBe("B");
  for (const [index, probability] of [0.05, 0.25, 0.5, 0.75, 0.95].entries()) {
    // The k-th of 64 uniform draws has mean k / 65.
    expectMean(quantiles[index], 205 + (1 + 63 * probability) / 65);
  }
});

const FROM_STARTS = {
  model: `parameters { level: real = 0; width: real = 1 }
observe { y ~ normal(level, width) }`,
  data: "unit,time,y\nA,1,0\nA,2,0\nB,1,0\nB,2,0",
};

function rangesOf(width) {
  const toml = `[parameters]\nlevel = { role = "specific", start = [100, 200] }\nwidth = ${width}`;
  return writeAnalysis({ ...FROM_STARTS, toml });
}

test("the start ranges' bands spread over them, each path keeping its values", async () => {
  const project = await startApp().imported(rangesOf('{ role = "fixed", value = 0.001 }'));
  await project.edit((draft) => (draft.search.particles = "unfinished"));
  const { series, problems } = await project.ask("simulateStarts", { units: ["B"] });
  const [{ unit, quantiles, path }] = series;
  expect([unit, problems]).toEqual(["B", []]);
  for (const [index, expected] of [105, 125, 150, 175, 195].entries()) {
    expect(Math.abs(quantiles[index][0] - expected)).toBeLessThan(20);
  }
  expect(path[0]).toBeCloseTo(path[1], 1);
});

test("starts at which the model goes wrong are left out with a warning, unless all are", async () => {
  const ask = async (start) =>
    (await startApp().imported(rangesOf(`{ role = "shared", start = ${start} }`))).ask(
      "simulateStarts",
      { units: ["A"] },
    );
  const { series, problems } = await ask("[-1, 1]");
  expect(problems).toMatchObject([
    { severity: "warning", line: 2, message: expect.stringMatching(/from \d+ of 40 starts/) },
  ]);
  expect(series[0].quantiles[0][0]).toBeGreaterThan(95);
  expect(await problemsOf(() => ask("[-2, -1]"))).toMatchObject([{ severity: "error", line: 2 }]);
});

test("`simulate --from-starts` has a start and noise of its own for each replicate", async () => {
  const file = writeAnalysis({
    ...FROM_STARTS,
    model: `parameters { level: real = 0; scale: positive = 1 }
observe { y ~ normal(scale * level, 0.001) }`,
    toml: `[parameters]
level = { role = "specific", start = [100, 200] }
scale = { role = "shared", start = [1, 2] }`,
  });
  // More than one tile of them.
  const flags = ["--from-starts", "--replicates", "300"];
  const { simulations } = await panelfitJson(folderWith(), "simulate", file, ...flags);
  const { analysis } = loadAnalysis(file);
  const noise = simulations.map(({ unit, replicate, y }) => {
    const [scale, A, B] = drawStart(analysis.settings, layoutOf(analysis), replicate);
    return y - scale * { A, B }[unit];
  });
  expect(Math.max(...noise.map(Math.abs))).toBeLessThan(0.01);
  expect(new Set(noise.map((value) => value.toFixed(11))).size).toBe(1200);
});
