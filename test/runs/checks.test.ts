import jStat from "jstat";
import { expect, test } from "vitest";
import { diagnose } from "../../src-main/methods/likelihood/diagnose.ts";
import { countParameters } from "../../src-main/methods/parameters/layout.ts";
import { compareRuns } from "../../src-main/presentation/views/compare.ts";
import { misfitsIn } from "../../src-main/presentation/views/misfits.ts";
import { withProject } from "../../src-main/project/open.ts";
import { warnOfBoundaries, warnOfTrace } from "../../src-main/runs/fit/signs.ts";
import { analysisOf, range } from "../support/analyses.ts";
import { panelfit } from "../support/command.ts";
import { normals, SERIES } from "../support/normals.ts";
import { total } from "../support/statistics.ts";

test("the filter's checks are those of the exact normal posterior", async () => {
  const particles = 200_000;
  const analysis = analysisOf(
    {
      model: "states { x: real }\ninitial { x ~ normal(0, 1) }\nobserve { y ~ normal(x, 1) }",
      data: "time,y\n1,2\n2,NA\n",
    },
    { evaluate: { particles } },
  );
  const [{ loglik, ess, lineages, states }] = await diagnose(analysis, new Float64Array(), {});
  expect(loglik).toEqual([expect.closeTo(-1 - 0.5 * Math.log(4 * Math.PI), 2), 0]);
  // The squared mean of the weights over their mean square.
  expect(ess.map((size) => size / particles)).toEqual([
    expect.closeTo((Math.sqrt(3) / 2) * Math.exp(-2 / 3), 2),
    1,
  ]);
  expect(lineages[1]).toBe(lineages[0]);
  expect(lineages[0]).toBeLessThan(0.6 * particles);
  for (const [index, z] of [-1.645, -0.674, 0, 0.674, 1.645].entries()) {
    expect(Math.abs(states[0][index][0] - (1 + z * Math.SQRT1_2))).toBeLessThan(0.02);
  }
});

test("diagnose gives a verdict, finds a wild observation, and shows PIF's depletion", async () => {
  const rows = Object.entries(SERIES).flatMap(([unit, series]) =>
    series.map((y, n) => `${unit},${n + 1},${unit === "B" && n === 6 ? 3 : y}`),
  );
  const { analysis, file, run } = normals(undefined, { data: `unit,time,y\n${rows.join("\n")}` });
  const { loglik } = await run("fit", analysis);
  const { verdict, worst, units, depletion } = await run("diagnose", file, 1);
  expect(verdict).toContain("The search has settled");
  expect(worst[0]).toMatchObject({ unit: "B", time: 7, observed: [3] });
  expect(total(units.flatMap((unit) => unit.loglik))).toBeCloseTo(loglik, 9);
  expect(depletion.pif[0]).toBeLessThan(depletion.mpif[0] / 1.2);
});

test("observations are ranked by their tail probability, and not by their size", async () => {
  const analysis = analysisOf(
    {
      model: "observe { y ~ poisson(if t < 3 then 1e6 else 2) }",
      data: "time,y\n1,1000000\n2,1000500\n3,6\n4,<2",
    },
    { evaluate: { particles: 200_000 } },
  );
  const [{ foreseen, ...filtered }] = await diagnose(analysis, new Float64Array(), {});
  const { panel } = analysis;
  const worst = misfitsIn(panel, panel.units[0], filtered, foreseen);
  const exact = [
    1 - jStat.poisson.cdf(5, 2),
    jStat.normal.cdf(-0.5, 0, 1),
    jStat.poisson.cdf(1, 2),
  ];
  expect(worst.map(({ time }) => time)).toEqual([3, 2, 4, 1]);
  expect(worst.slice(0, 3).map((one) => one.tail_probability)).toEqual(
    exact.map((p) => expect.closeTo(2 * p, 2)),
  );
  expect(worst[0].expected).toEqual({ lower: 0, median: 2, upper: 5 });
});

const wobble = (m) => Math.sin(7 * m);

test.each([
  ["is level", (m) => wobble(m), 0, []],
  ["is very noisy", (m) => 30 * wobble(m), 0, []],
  ["climbs", (m) => m + wobble(m), 40, ["still-climbing"]],
  ["rises only as the walks cool", (m) => -100 * 0.25 ** (m / 50), 0, []],
  ["peaks and falls", (m) => wobble(m) - Math.abs(m - 15), -20, ["peaked-and-fell"]],
])("a trace that %s gets its verdict", (_, level, score, codes) => {
  expect(
    warnOfTrace(range(40).map(level), score, 0.5 ** (10 / 50), 2).map(({ code }) => code),
  ).toEqual(codes);
});

const shares = () =>
  analysisOf({
    model:
      "parameters {\np: fraction = 0.5\na, b, c: simplex = 1, 1, 1\n}\nobserve { y ~ poisson(p + a) }",
    data: "unit,time,y\nA,1,0\nB,1,0\n",
    toml: `[parameters]\np = { role = "shared", start = [0.1, 0.9] }\n${["a", "b", "c"].map((name) => `${name} = { role = "specific", start = [0.2, 0.4] }`).join("\n")}`,
  });

test("a parameter that runs to its boundary is named, with its unit", () => {
  const at = (p, a) =>
    warnOfBoundaries(shares(), Float64Array.from([p, 0.3, 0.3, 0.4, a, 0.5, 0.5 - a]));
  expect(at(0.95, 0.1)).toEqual([]);
  expect(at(0.9999, 1e-4)).toMatchObject([
    { message: expect.stringMatching(/`p = 0.9999` and `a\[B\] = 1.00e-4`/) },
  ]);
});

test("a simplex counts as one parameter fewer than its members", () => {
  expect(countParameters(shares())).toBe(1 + 2 * 2);
});

test("runs on the same data are ranked by AIC, and others are refused", async () => {
  const { analysis, folder, file, run } = normals();
  const poor = await run("fit", analysis, "--iterations", 1, "--particles", 1, "--method", "pif");
  const good = await run("fit", analysis);
  const { models } = await run("compare", file, 1, 2);
  expect(models.filter((model) => model.run)).toMatchObject([
    {
      run: 2,
      method: "mpif",
      parameters: 3,
      aic: 6 - 2 * good.loglik,
      delta_aic: 0,
      trace: { length: 40 },
    },
    { run: 1, method: "pif", delta_aic: expect.closeTo(2 * (good.loglik - poor.loglik), 9) },
  ]);
  expect(total(models[0].by_unit)).toBeCloseTo(good.loglik, 9);
  await run("fit", analysis, "--units", "A");
  expect(await panelfit(folder, "compare", file, "2", "3")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("different observations"),
  });
});

test("baselines are fitted again when a gap is filled, in a process that has compared before", async () => {
  const counts = [3, 5, 9, 14, 40, 2, 6, 11, 20, 8].map((y, n) => `${n < 5 ? n : n + 1},${y}`);
  const baselineOf = async (rows) => {
    const { run, analysis, file } = normals([], {
      model: "parameters { mu: positive = 9 }\nobserve { y ~ poisson(mu) }",
      data: `time,y\n${rows.join("\n")}`,
      toml: '[parameters]\nmu = { role = "shared" }\n[search]\nstarts = 1\niterations = 1',
    });
    await run("fit", analysis);
    const { models } = await withProject(file, "read", (project) => compareRuns(project, [1]));
    const baselines = (all) => all.filter((model) => !model.run).map(({ loglik }) => loglik);
    expect(baselines(models)).toEqual(baselines((await run("compare", file, 1)).models));
    return baselines(models);
  };
  expect(await baselineOf(counts)).not.toEqual(await baselineOf([...counts, "5,NA"]));
});
