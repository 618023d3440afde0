/** However an analysis comes into the app or leaves it, it stays what the command line makes of it. */

import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { openDraft } from "../../src-main/fronts/app/projects.ts";
import { withProject } from "../../src-main/project/open.ts";
import { insertRun } from "../../src-main/project/runs.ts";
import { EXAMPLES } from "../../src-main/workspace/catalogue.ts";
import { previewPanel } from "../../src-main/workspace/preview.ts";
import { draftAnalysis } from "../../src-main/workspace/resolve.ts";
import { problemsOf, writeAnalysis } from "../support/analyses.ts";
import { startApp } from "../support/app.ts";
import { folderWith, readCsv, ROOT, shared, sharedTest } from "../support/files.ts";

const awkward = () =>
  writeAnalysis({
    model: `parameters { a, b: positive = 1, 2 \n constructor: real = 0 }
      covariates { pop \n rain }
      observe { y ~ poisson(a * b * pop + rain + constructor) \n z ~ normal(0, 1) }`,
    data: 'Site code,Day,New cases,z,size\n"=1+1",2020-03-01,1,NA,5\n"=1+1",2020-03-08,2,0.5,5\n"=1+1",2020-03-22,NA,1,5\n01,2020-02-23,4,2,7\n01,2020-03-08,3,2,7\nx,2020-03-08,3,2,7\n',
    toml: `unit = "Site code"
      time = "Day"
      time_unit = "week"
      observed = { y = "New cases" }
      units = ["01", "=1+1"]
      from = 2020-03-01
      t0 = 2020-02-20
      [[covariates]]
      file = "data.csv"
      unit = "Site code"
      time = "Day"
      pop = { column = "size" }
      [[covariates]]
      file = "weather.csv"
      unit = false
      RAIN = { interpolate = "constant", shift = -0.5 }
      [parameters]
      a = { role = "formula", formula = "exp(k) * height" }
      k = { role = "specific", domain = "real", start = [-1, 1] }
      b = { role = "fixed", value = 3 }
      [evaluate]
      at = [2]`,
    files: { "weather.csv": "name,time,Rain,height\na,-3,1,2\n" },
  });

const timed = () =>
  writeAnalysis({
    model: `parameters { a: positive = 1 }\ncovariates { N \n n \n aux }\nobserve { y ~ poisson(a * N * n * aux) }`,
    data: "time,date,y,size,few,aux\n1,2020-01-01,1,5,1,2\n2,2021-01-01,2,-99,1,2\n3,2022-01-01,2,7,2,2\n",
    toml: `read = { missing = ["-99"] }
      [[covariates]]
      file = "data.csv"
      time = "time"
      N = { column = "size" }
      n = { column = "few" }`,
  });

const essence = ({ model, panel, settings }) => ({ text: model.source.text, panel, settings });
const inProject = (file) =>
  withProject(file, "write", (project) =>
    essence(draftAnalysis(project, openDraft(project).draft).analysis),
  );

describe.each([
  ...EXAMPLES.map(({ name, file }) => [name, () => file]),
  ["An awkward analysis", awkward],
  ["One with times beside dates, and covariates that are read as its data are", timed],
])("%s", (_, locate) => {
  test("is the same when imported, and when exported again", async () => {
    const app = startApp();
    const file = locate();
    const expected = essence(loadAnalysis(file).analysis);
    const project = await app.imported(file);
    expect(await inProject(project.file)).toEqual(expected);
    const exported = await project.ask("exportAnalysis", { folder: app.home });
    expect(essence(loadAnalysis(exported).analysis)).toEqual(expected);
  });

  test("is the same when the app opens a project that the command line made", async () => {
    const file = path.join(folderWith(), "made.panelfit");
    const { analysis } = loadAnalysis(locate());
    await withProject(file, "create", (project) =>
      insertRun(project, analysis, { kind: "fit", version: "0", instructionSet: "portable" }),
    );
    expect(await inProject(file)).toEqual(essence(analysis));
    expect(await startApp().open(file).ask("history")).toMatchObject([{ edited: [] }]);
  });
});

test("nothing is written over, and a failed import leaves no project", async () => {
  const app = startApp();
  const [first, second] = [await app.example(), await app.example()];
  expect(path.basename(second.file)).toBe("A small outbreak 2.panelfit");
  const exports = [
    await first.ask("exportAnalysis", { folder: app.home }),
    await first.ask("exportAnalysis", { folder: app.home }),
  ];
  expect(exports[0]).not.toBe(exports[1]);

  const [bytes, names] = [readFileSync(first.file), readdirSync(app.home)];
  expect(await problemsOf(() => app.call("createProject", { path: first.file }))).toMatchObject([
    { message: expect.stringContaining("already") },
  ]);
  const broken = writeAnalysis({ model: "", toml: '[[covariates]]\nfile = "absent.csv"' });
  expect(await problemsOf(() => app.imported(broken))).toMatchObject([{ code: "unreadable-file" }]);
  expect(readFileSync(first.file).equals(bytes)).toBe(true);
  expect(readdirSync(app.home)).toEqual(names);
});

test("a restored run's tables have names that any disk can hold", async () => {
  const file = path.join(folderWith(), "made.panelfit");
  const { covariates } = await withProject(file, "create", (project) => {
    insertRun(project, loadAnalysis(timed()).analysis, {
      kind: "fit",
      version: "0",
      instructionSet: "portable",
    });
    return openDraft(project).draft;
  });
  const names = covariates.map(({ file }) => file.toLowerCase());
  expect(names.sort()).toEqual(["covariate aux.csv", "n 2.csv", "n.csv"]);
});

test("a restored run keeps each unit's own start", async () => {
  const written = writeAnalysis({
    model: "states { x: real }\nstep 1 { x += dt }\nobserve { y ~ normal(x, 1) }",
    data: "id,time,born,y\na,5,1,0\na,6,1,0\nb,5,-2,0\nb,6,-2,0\n",
    toml: 't0 = "born"',
  });
  const { panel } = await withProject(
    path.join(folderWith(), "made.panelfit"),
    "create",
    (project) => {
      const about = { kind: "fit", version: "0", instructionSet: "portable" };
      insertRun(project, loadAnalysis(written).analysis, about);
      return previewPanel(project, openDraft(project).draft, "y");
    },
  );
  expect(panel.units.map(({ t0 }) => t0)).toEqual([1, -2]);
});

test("restoring a continued run gives back the walks that were written", async () => {
  const project = await startApp().example();
  await project.edit(({ parameters }) => (parameters.R0.walk = 0.03));
  const run = await project.repeat(
    await project.repeat(await project.fit(), "continue"),
    "continue",
  );
  expect((await project.ask("restoreRun", { run })).parameters.R0.walk).toBe(0.03);
});

test("the measles example marks six reports as missing", () => {
  const missing = readCsv(path.join(ROOT, "examples/measles/cases.csv")).filter(
    ({ cases }) => cases === "NA",
  );
  expect(missing.map(({ town, date }) => `${town} ${date}`)).toEqual([
    "Hull 1956-07-06",
    "Liverpool 1955-11-18",
    "Liverpool 1959-05-01",
    "London 1955-08-26",
    "Nottingham 1961-09-01",
    "Sheffield 1961-05-19",
  ]);
});

sharedTest("the measles examples have the paper's panel and parameters", () => {
  for (const variant of ["c-shared", "iota-shared", "7-shared"]) {
    const [own, paper] = [path.join(ROOT, "examples/measles"), shared("models")].map(
      (folder) => loadAnalysis(path.join(folder, `measles-${variant}.toml`)).analysis,
    );
    expect(own.panel).toEqual(paper.panel);
    expect(own.settings.parameters).toEqual(paper.settings.parameters);
  }
});
