import { globSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { range, writeAnalysis } from "../support/analyses.ts";
import { startApp } from "../support/app.ts";
import { panelfitJson } from "../support/command.ts";
import { folderWith } from "../support/files.ts";

const SECRET = "Zebedee";

const lineList = () =>
  writeAnalysis({
    model:
      "parameters { rate: positive = 1 }\ncovariates { pop }\nobserve { cases ~ poisson(rate * pop / 100) }",
    data: `name,district,pop,onset\n${range(400)
      .map((n) => `${SECRET} ${n},${n % 3 ? "East,200" : "West,100"},2021-03-${10 + (n % 19)}`)
      .join("\n")}`,
    toml: `time_unit = "week"\nread = { count = "cases", per = "week" }\n[[covariates]]\nfile = "data.csv"
      [parameters]\nrate = { role = "shared", start = [1, 80] }\n[search]\nstarts = 1\niterations = 3\nparticles = 50`,
  });

const filesWithNames = (folder) =>
  globSync("**/*", { cwd: folder }).filter(
    (name) =>
      statSync(path.join(folder, name)).isFile() &&
      readFileSync(path.join(folder, name)).includes(SECRET),
  );

test("no row of a line list reaches a report, an exported analysis or a cluster's folder", async () => {
  const [analysis, out] = [lineList(), folderWith()];
  const project = await startApp().imported(analysis);
  const run = await project.fit();
  const exported = await project.ask("exportAnalysis", { folder: out });
  await panelfitJson(out, "export", project.file, String(run), "--folder", "results");
  await panelfitJson(
    out,
    "cluster",
    "profile",
    project.file,
    "--parameter",
    "rate",
    "--folder",
    "job",
  );
  expect(readFileSync(project.file).includes(SECRET)).toBe(true);
  expect(filesWithNames(out)).toEqual([]);
  expect(loadAnalysis(exported).analysis.panel).toEqual(loadAnalysis(analysis).analysis.panel);
  expect(readFileSync(path.join(out, "results/report.html"), "utf8")).toMatch(
    /Methods[^]*line list were counted as cases[^]*added up by week, from Monday/,
  );
});

test("keeping only the counts erases the line list from the project, and changes no number", async () => {
  const project = await startApp().imported(lineList());
  await project.fit();
  const { table, keys, mark } = await project.ask("storeCounts", { file: "data.csv" });
  await project.edit((draft) => {
    for (const section of [draft.data, ...draft.covariates]) {
      Object.assign(section, keys, { read: undefined });
    }
    Object.assign(draft, { tables: [table], data: { ...draft.data, dates_mark: mark } });
  });
  expect(filesWithNames(path.dirname(project.file))).toEqual([]);
  expect(await project.ask("history")).toMatchObject([{ edited: [] }]);
});

test("a line list that has not been counted is not exported", async () => {
  const project = await startApp().example();
  const towns = ["East", "North", "South", "West"];
  const rows = range(40).map((n) => `${SECRET} ${n},${towns[n % 4]},2025-01-${10 + (n >> 2)},9000`);
  const people = await project.store("people.csv", `full name,town,date,size\n${rows.join("\n")}`);
  await project.edit((draft) => {
    draft.tables.push(people);
    draft.covariates.push({ file: people.name });
  });
  const folder = folderWith();
  await project.ask("exportAnalysis", { folder });

  await project.edit((draft) => {
    draft.covariates = [{ file: people.name, pop: { column: "size" } }];
  });
  await expect(project.ask("exportAnalysis", { folder })).rejects.toThrow(/own `full name`/);
  await project.edit((draft) => (draft.data.file = people.name));
  await expect(project.ask("exportAnalysis", { folder })).rejects.toThrow(/cases/);
  expect(filesWithNames(folder)).toEqual([]);
});

test("counts whose rows are numbered are no line list", async () => {
  const file = writeAnalysis({
    model: "parameters { rate: positive = 1 }\nobserve { cases ~ poisson(rate) }",
    data: `id,town,date,cases\n${range(9)
      .map((n) => `${n},East,2021-03-1${n},${n % 2}`)
      .join("\n")}`,
    toml: 'unit = "town"\ntime_unit = "day"',
  });
  const exported = await (
    await startApp().imported(file)
  ).ask("exportAnalysis", { folder: folderWith() });
  expect(loadAnalysis(exported).analysis.panel).toEqual(loadAnalysis(file).analysis.panel);
});

test("a line list's rows with no date can be left out", async () => {
  const project = await startApp().imported(lineList());
  const text =
    "name,district,pop,onset\na,East,1,2021-03-01\nb,East,1,\nc,East,1,2021-03-14\nd,East,1,";
  await project.edit(async (draft) => (draft.tables = [await project.store("data.csv", text)]));
  const [{ choices }] = (await project.ask("review")).problems.data;
  expect(choices[0].label).toBe("Leave out the 2 rows");
  await project.edit((draft) => Object.assign(draft.data.read, choices[0].read));
  expect((await project.ask("review")).problems.data).toEqual([]);
});
