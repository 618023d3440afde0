import { readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { reportRun } from "../../src-main/runs/stored.ts";
import { withProject } from "../../src-main/project/open.ts";
import { listStarts, listTraces } from "../../src-main/project/results.ts";
import { getAnalysis, listRuns } from "../../src-main/project/runs.ts";
import { FORMAT_VERSION } from "../../src-main/project/schema.ts";
import { analysisOf, problemsOf, searched, writeAnalysis } from "../support/analyses.ts";
import { folderWith, ROOT, SIR } from "../support/files.ts";
import { fit } from "../support/fit.ts";

const SMALL = {
  search: { algorithm: "paper", starts: 2, iterations: 3, particles: 100 },
  evaluate: { particles: 100, replicates: 2, at: [1] },
};
const newFile = () => path.join(folderWith(), "p.panelfit");
const fitInto = (file, analysis, execution = {}) =>
  withProject(file, "create", async (project) =>
    reportRun(project, await fit(project, analysis, execution)),
  );

test("a run keeps its settings, seed, model, data, version and traces", async () => {
  const file = newFile();
  const { analysis } = loadAnalysis(SIR, { ...SMALL, seed: 2 ** 53 - 1 });
  const report = await fitInto(file, analysis);
  const { version } = JSON.parse(readFileSync(path.join(ROOT, "package.json"), "utf8"));
  expect(report).toMatchObject({
    run: 1,
    status: "finished",
    seed: 2 ** 53 - 1,
    version,
    instruction_set: expect.any(String),
  });
  expect(report.best.loglik).toBe(Math.max(...report.starts.map(({ loglik }) => loglik)));
  expect(report.best.evaluations.map(({ iteration }) => iteration)).toEqual([1, 3]);
  expect(report.best.loglik).toBe(report.best.evaluations[1].loglik);

  const { traces, estimates } = await searched(analysis);
  expect(report.starts).toMatchObject(estimates);
  await withProject(file, "read", (project) => {
    expect(project.pragma("user_version", { simple: true })).toBe(FORMAT_VERSION);
    expect(getAnalysis(project, 1)).toEqual({
      ...analysis,
      settings: { ...analysis.settings, uncertainty: { work: expect.any(Number) } },
      model: { ...analysis.model, source: { ...analysis.model.source, file: "sir.model" } },
    });
    expect([1, 2].flatMap((start) => listTraces(project, 1, start))).toEqual(traces);
    expect(listStarts(project, 1).map(({ point }) => point.length)).toEqual([6, 6]);
  });
});

test("a run can be repeated from the project alone, and its model and data are stored once", async () => {
  const file = newFile();
  const toml = `time_unit = "year"
    [[covariates]]\nfile = "z.csv"\nz = { interpolate = "spline", shift = 0.1 }
    [parameters]
    m = { role = "formula", formula = "k * z(2020)" }
    k = { role = "specific", domain = "positive", start = [1, 2] }`;
  const source = writeAnalysis({
    model: "parameters { m: positive = 1 }\ncovariates { z }\nobserve { y ~ poisson(m + z) }",
    data: "date,y\n2020-01-01,3\n2020-02-01,NA\n2020-03-01,4\n",
    toml,
    files: { "z.csv": "year,z\n2019,1\n2020,3\n2021,2\n" },
  });
  const first = await fitInto(file, loadAnalysis(source, SMALL).analysis);
  rmSync(path.dirname(source), { recursive: true });
  const second = await fitInto(
    file,
    await withProject(file, "read", (project) => getAnalysis(project, 1)),
    { threads: 3 },
  );
  expect([second.run, second.status]).toEqual([2, "finished"]);
  expect(second.starts).toEqual(first.starts);
  const count = (project) =>
    ["models", "datasets"].map((table) =>
      project.prepare(`SELECT count(*) FROM ${table}`).pluck().get(),
    );
  expect(await withProject(file, "read", count)).toEqual([1, 1]);
});

const failingBelow = (limit) =>
  analysisOf(
    {
      model: `parameters { k: real = 0 }\nobserve { y ~ poisson(k - ${limit}) }`,
      toml: '[parameters]\nk = { role = "shared", start = [0, 10], walk = 1e-6 }',
    },
    { ...SMALL, search: { ...SMALL.search, starts: 8 } },
  );

test("a start that fails is recorded with its reason, and the others finish", async () => {
  const file = newFile();
  const { status, starts } = await fitInto(file, failingBelow(5));
  const points = await withProject(file, "read", (project) =>
    listStarts(project, 1).map(({ point }) => point[0]),
  );
  expect(status).toBe("finished");
  expect(starts.map((start) => start.status)).toEqual(
    points.map((k) => (k < 5 ? "failed" : "finished")),
  );
  expect(starts.find((start) => start.status === "failed")).toMatchObject({
    loglik: null,
    failure: { line: 2, message: expect.stringContaining("The `mean` of `poisson` is -") },
  });
});

test("a run whose starts all fail is stored as failed", async () => {
  expect(await fitInto(newFile(), failingBelow(20))).toMatchObject({
    status: "failed",
    best: null,
    starts: { length: 8 },
  });
});

test("a panel with no observed value is not fitted", async () => {
  const analysis = analysisOf({
    model: "parameters { k: positive = 1 }\nobserve { y ~ poisson(k) }",
    data: "time,y\n1,NA\n",
    toml: '[parameters]\nk = { role = "shared" }',
  });
  expect(await problemsOf(() => fitInto(newFile(), analysis))).toMatchObject([
    { code: "no-observations" },
  ]);
});

test("a paused run keeps the iterations that it finished", async () => {
  const controller = new AbortController();
  const { analysis } = loadAnalysis(SIR, { search: { iterations: 1e6, particles: 100 } });
  await withProject(newFile(), "create", async (project) => {
    const onProgress = () => listTraces(project, 1, 1).length > 0 && controller.abort();
    const report = reportRun(
      project,
      await fit(project, analysis, { signal: controller.signal, onProgress }),
    );
    expect(report).toMatchObject({
      status: "paused",
      best: null,
      starts: Array(4).fill({ status: "unfinished" }),
    });
    expect(listTraces(project, 1, 1)[0].iteration).toBe(1);
  });
});

test.each([
  ["text", (file) => writeFileSync(file, "unit,time,y\n".repeat(99)), "not a Panelfit project"],
  [
    "another program's database",
    (file) => new Database(file).exec("CREATE TABLE mine (x)").close(),
    "not a Panelfit project",
  ],
  [
    "a newer project",
    (file) => withProject(file, "create", (project) => project.pragma("user_version = 99")),
    "format 99",
  ],
])("%s is refused and left as it was", async (_, make, words) => {
  const file = newFile();
  await make(file);
  const before = readFileSync(file);
  expect(await problemsOf(() => withProject(file, "create", listRuns))).toMatchObject([
    { file, message: expect.stringContaining(words) },
  ]);
  expect(readFileSync(file).equals(before)).toBe(true);
});
