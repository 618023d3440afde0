import { expect, test } from "vitest";
import { analysisOf, range, simulated } from "../support/analyses.ts";
import { look } from "./runs.ts";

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
    { message: expect.stringContaining("last 4 observations of `y` in `u3` were well above") },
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
