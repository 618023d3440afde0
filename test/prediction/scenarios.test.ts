import { expect, test } from "vitest";
import { withFuture } from "../../src-main/input/analysis/scenarios.ts";
import { inLongForm, readTable } from "../../src-main/input/data/read-table.ts";
import { findResult } from "../../src-main/runs/prediction/results.ts";
import { givenSource } from "../../src-main/runs/prediction/source.ts";
import { requestAll } from "../../src-main/project/queue.ts";
import { getRun } from "../../src-main/project/runs.ts";
import { attend } from "../../src-main/runs/queue/work.ts";
import { analysisOf, problemsOf, range } from "../support/analyses.ts";
import { inNewProject } from "../support/runs.ts";
import { GOMPERTZ } from "./kalman.ts";
import { look, lookFrom, where } from "./runs.ts";

/** Each period's count is the rate times the effort. B's data end a period sooner. */
const counting = (scenarios = "", files = {}) =>
  analysisOf({
    model: `parameters { rate: real = 10 }
      covariates { effort }
      states { C: real resets }
      step 1 { C += rate * effort * dt }
      observe { y ~ normal(C, 1) }
      derived { share = rate / 20 + 0 * t }`,
    data: "unit,time,y\nA,1,10\nA,2,10\nA,3,10\nB,1,10\nB,2,10",
    toml: `[[covariates]]\nfile = "effort.csv"\neffort = { interpolate = "constant" }\n${scenarios}`,
    files: { "effort.csv": "time,effort\n0,1\n3,1", ...files },
  });
const means = (rows, keys) => where(rows, { name: "C", ...keys }).map(({ mean }) => mean);

test("units come to common times, and a covariate that runs out is named", async () => {
  const { forecast, summaries, problems } = await look(counting(), "forecast", {
    horizon: 2,
    thresholds: { C: 15 },
  });
  const timesOf = (unit) =>
    where(forecast, { unit, name: "C" }).map(({ time, horizon }) => [time, horizon]);
  expect(timesOf("B")).toEqual([
    [3, 0],
    [4, 1],
    [5, 2],
  ]);
  expect(timesOf(null)).toEqual([
    [4, 1],
    [5, 2],
  ]);
  expect(
    where(summaries, { name: "C" }).map(({ unit, total, threshold }) => [
      unit,
      total.mean,
      threshold.probability,
    ]),
  ).toEqual([
    ["A", 20, 0],
    ["B", 20, 0],
    [null, 40, 1],
  ]);
  expect(where(forecast, { unit: null, name: "share" })).toEqual([]);
  expect(problems).toMatchObject([{ code: "covariate-coverage", message: /effort/ }]);
});

test("a table of future values carries a covariate on, and the peak follows it", async () => {
  const table = inLongForm(
    readTable("f.csv", {}, Buffer.from("time,effort\n3,1\n4,3\n5,2\n9,2")),
    {},
  );
  const { forecast, summaries, problems } = await look(withFuture(counting(), table), "forecast", {
    horizon: 3,
  });
  expect(means(forecast, { unit: "A" })).toEqual([10, 30, 20]);
  expect(where(summaries, { unit: "A", name: "C" })).toMatchObject([
    { peak: { mean: 30 }, peak_time: { mean: 5 } },
  ]);
  expect(problems).toEqual([]);
});

test("a scenario holds from its time, past or future, in its units", async () => {
  const analysis = counting(
    `[scenarios.later]\nfrom = 4\nunits = ["A"]\nset = { rate = "0.5 * rate" }
     [scenarios.earlier]\nfrom = 1\nset = { effort = 0 }
     [scenarios.tabled]\ncovariates = "more.csv"`,
    { "more.csv": "pen,time,effort\nA,3,2\nA,9,2\nB,3,2\nB,9,2" },
  );
  const { forecast, averted } = await look(analysis, "forecast", {
    horizon: 2,
    scenarios: ["later", "earlier", "tabled"],
  });
  expect(means(forecast, { scenario: "later", unit: "A" })).toEqual([10, 5]);
  expect(means(forecast, { scenario: "later", unit: "B" })).toEqual([10, 10, 10]);
  expect(means(forecast, { scenario: "earlier", unit: "A" })).toEqual([0, 0, 0, 0]);
  expect(means(forecast, { scenario: "tabled", unit: "B" })).toEqual([10, 20, 20]);
  expect(means(averted, { unit: null })).toEqual([5, 80, -40]);
});

test("a scenario that changes nothing differs by exactly 0, on any number of threads", async () => {
  const analysis = analysisOf({
    model: GOMPERTZ,
    data: "unit,time,Y\nA,1,1.1\nA,2,0.9\nA,3,1.2\nB,1,1\nB,2,0.8\nB,3,0.7",
    toml: '[scenarios.now]\nset = { r = "r" }\n[scenarios.then]\nfrom = 1\nset = { K = "1 * K" }\n[scenarios.ever]\nfrom = -5',
  });
  const on = (threads) =>
    look(analysis, "forecast", { horizon: 3, scenarios: ["now", "then", "ever"] }, new Map(), {
      threads,
    });
  const found = await on(1);
  const numbers = [...found.differences, ...found.averted].flatMap(({ mean, quantiles }) => [
    mean,
    ...Object.values(quantiles),
  ]);
  expect(new Set(found.differences.map(({ scenario }) => scenario)).size).toBe(3);
  expect(new Set(numbers)).toEqual(new Set([0]));
  expect(found.notes).toMatch(/depends on that pairing/);
  expect(await on(3)).toEqual(found);
});

test.each([
  ["set = { rat = 1 }", "unknown-parameter", /`rat`/],
  ['set = { rate = "C" }', "unavailable-name", /`C`/],
  ['units = ["C"]', "unknown-unit", /`C`/],
])("a scenario with %s is refused at its line", async (line, code, message) => {
  const [problem] = await problemsOf(() => counting(`[scenarios.bad]\n${line}`));
  expect(problem).toMatchObject({ code, line: 8 });
  expect(problem.message).toMatch(message);
});

test("a fault on a path is the run's failure, and names its time", async () => {
  const analysis = analysisOf({ model: "observe { y ~ poisson(3.5 - t) }" });
  const { failure } = await look(analysis, "forecast", { horizon: 3 });
  expect(failure.message).toMatch(/t = 4/);
});

test.each([
  ["forecast", { horizon: 3 }],
  ["states", { particles: 5000 }],
  ["backtest", { origins: 2, horizon: 2 }],
])("a %s run that is paused resumes to the same numbers", (kind, options) =>
  inNewProject(async (project) => {
    const data = range(3).flatMap((u) => range(200).map((n) => `u${u},${n + 1},1`));
    const analysis = analysisOf({ model: GOMPERTZ, data: ["unit,time,Y", ...data].join("\n") });
    const controller = new AbortController();
    const stopping = { signal: controller.signal, onProgress: () => controller.abort() };
    const source = givenSource(analysis, new Map());
    await lookFrom(project, source, kind, options, stopping);
    expect([getRun(project, 1).status, findResult(project, 1)]).toEqual(["paused", undefined]);
    requestAll(project, [1], "queued");
    await attend(project, 1, {});
    await lookFrom(project, source, kind, options);
    expect(findResult(project, 1)).toHaveProperty("problems");
    expect(findResult(project, 1)).toEqual(findResult(project, 2));
  }),
);

test.each([
  ["linear", "time,z\n0,1\n1,1", "time,z\n5,3\n9,3", [4, 5, 8], /held .* t = 1 until/],
  ["spline", "time,z\n0,1\n2,1\n5,1", "time,z\n5,3\n7,3\n9,3", [4, 5, 8], undefined],
  ["linear", "z\n1", "time,z\n5,3\n9,3", [4, 5, 8], undefined],
  ["linear", "z\n1", "z\n3", [6, 9, 12], undefined],
])(
  "future values leave the past of a %s covariate alone",
  async (method, past, future, sums, warning) => {
    const analysis = analysisOf({
      model:
        "covariates { z }\nstates { X: real }\nstep 1 { X += z * dt }\nobserve { y ~ normal(X, 1) }",
      data: "time,y\n1,1\n2,2\n3,3",
      toml: `[[covariates]]\nfile = "z.csv"\nz = { interpolate = "${method}" }`,
      files: { "z.csv": past },
    });
    const table = inLongForm(readTable("f.csv", {}, Buffer.from(future)), {});
    const { forecast, problems } = await look(withFuture(analysis, table), "forecast", {
      horizon: 3,
    });
    expect(where(forecast, { name: "X" }).map(({ mean }) => mean)).toEqual(sums);
    expect(problems.map(({ message }) => message)).toEqual(
      warning ? [expect.stringMatching(warning)] : [],
    );
  },
);

test("what only the initial states read cannot be set", async () => {
  const problems = await problemsOf(() =>
    analysisOf({
      model: GOMPERTZ,
      data: "time,Y\n1,1\n2,1",
      toml: "[scenarios.small]\nset = { X_0 = 0.1 }",
    }),
  );
  expect(problems).toMatchObject([{ code: "bad-scenario", line: 5 }]);
});
