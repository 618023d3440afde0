import { expect, test } from "vitest";
import { runSource } from "../../src-main/runs/prediction/source.ts";
import { analysisOf, range, simulated } from "../support/analyses.ts";
import { fitWithin } from "../support/fit.ts";
import { inNewProject } from "../support/runs.ts";
import { look, lookFrom } from "./runs.ts";

const WALK = `states { x: real }
step 1 { x ~ normal(x, 1) }
observe { y ~ normal(x, 0.5) }`;

const tableOf = (rows) =>
  ["unit,time,y", ...rows.map(({ unit, time, y }) => `${unit},${time},${y}`)].join("\n");

async function missesOf(units, change = ({ y }) => y, seed = 1) {
  const blank = range(units).flatMap((u) =>
    range(12).map((n) => ({ unit: `u${u}`, time: n + 1, y: 0 })),
  );
  const rows = await simulated(analysisOf({ model: WALK, data: tableOf(blank) }, { seed }));
  const data = tableOf(rows.map((row) => ({ ...row, y: change(row) })));
  const { problems } = await look(analysisOf({ model: WALK, data }), "forecast", { horizon: 1 });
  return problems.filter(({ code }) => code === "missed-latest");
}

test("a model that is right is seldom warned of", async () => {
  let warned = 0;
  for (const seed of range(100)) warned += (await missesOf(5, undefined, seed + 1)).length;
  // At 1 in 100, five or more come 3 times in 1,000.
  expect(warned).toBeLessThan(5);
});

test("a rise that the model lags behind is warned of, in the unit that has it", async () => {
  const rising = ({ unit, time, y }) => y + (unit === "u3" ? 3 * Math.max(time - 8, 0) : 0);
  expect(await missesOf(20, rising)).toMatchObject([
    {
      message: expect.stringContaining("last 4 observations of `y` in `u3` were well above"),
      suggestion: expect.not.stringContaining("template"),
    },
  ]);
});

test("a last report that is low in every unit is warned of, as perhaps incomplete", async () => {
  expect(await missesOf(10, ({ time, y }) => y - (time === 12 ? 1.8 : 0))).toMatchObject([
    {
      message: expect.stringContaining("last observation of `y` across the units was well below"),
      suggestion: expect.stringContaining("incomplete"),
    },
  ]);
});

test("missing observations, and a series of one, are no misses", async () => {
  for (const data of ["time,y\n1,0\n", "time,y\n1,0\n2,NA\n3,NA\n4,0\n5,NA\n"]) {
    const found = await look(analysisOf({ model: WALK, data }), "forecast", { horizon: 1 });
    expect([found.failure, found.problems]).toEqual([null, []]);
  }
});

test.each([
  ["a slow wave", (n) => Math.round(60 + 50 * Math.sin(n / 8)), true],
  ["no pattern", (n) => 50 + ((n * n * 7 + 3 * n) % 23), false],
])("a constant mean for counts with %s is set against the baselines", async (_, countAt, loses) => {
  const analysis = analysisOf({
    model: "parameters { mu: positive = 60 }\nobserve { y ~ poisson(mu) }",
    data: ["time,y", ...range(20).map((n) => `${n + 1},${countAt(n)}`)].join("\n"),
    toml: '[parameters]\nmu = { role = "shared", start = [40, 80] }',
  });
  const { problems } = await inNewProject(async (project) => {
    const { run } = await fitWithin(project, analysis);
    return lookFrom(project, runSource(project, run, true), "forecast", { horizon: 1 });
  });
  expect(problems.some(({ code }) => code === "baseline-wins")).toBe(loses);
});
