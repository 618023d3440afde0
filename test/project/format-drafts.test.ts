/** The draft of formats 1 and 2: its migration, and the routes that still take and give it. */

import { readFileSync } from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import {
  fromReleased,
  releasedSchema,
  toReleased,
} from "../../src-main/input/analysis/released-draft.ts";
import { problemsOf } from "../support/analyses.ts";
import { startApp } from "../support/app.ts";
import { folderWith } from "../support/files.ts";

const stored = (name) => readFileSync(path.join(import.meta.dirname, name));
const UNFINISHED = JSON.parse(stored("format-2-unfinished.json"));

/** A copy of a stored project, perhaps with another draft, and the draft that it holds before it is opened. */
function projectOf(format, draft) {
  const folder = folderWith({ "p.panelfit": stored(`format-${format}.panelfit`) });
  const database = new Database(path.join(folder, "p.panelfit"));
  if (draft) database.prepare("UPDATE draft SET content = ?").run(JSON.stringify(draft));
  const before = JSON.parse(database.prepare("SELECT content FROM draft").pluck().get());
  database.close();
  return { ...startApp().open(database.name), before };
}

test.each([
  [1, "paper"],
  [2, "refined"],
])("the complete draft of format %i is migrated whole", async (format, algorithm) => {
  const { ask, before } = projectOf(format);
  expect(await ask("openProject")).toEqual({
    revision: 1,
    draft: { ...before, search: { ...before.search, algorithm } },
  });
  expect((await ask("review")).size).toEqual({ units: 4 });
});

test("an unfinished draft is migrated to the analysis file's shape, with nothing lost", async () => {
  const { ask } = projectOf(2, UNFINISHED);
  const { title, seed, model, search, evaluate, data, covariateTables } = UNFINISHED;
  expect((await ask("openDraft")).draft).toEqual({
    ...{ title, seed, model, search, evaluate },
    data: {
      file: "cases.csv",
      read: { missing: ["-9"], gaps: "keep" },
      unit: "town",
      time: "date",
      observed: { cases: "cases", deaths: "Dead" },
      ...UNFINISHED.scope,
    },
    covariates: [
      {
        file: "towns.csv",
        read: { decimal: "point" },
        time: false,
        pop: { column: "pop", shift: 2 },
      },
      { file: "cases.csv", lagged: { column: "cases" } },
      {
        file: "",
        births: { interpolate: "spline", shift: "4 years" },
        "time (covariate)": { interpolate: "constant" },
      },
      { file: "removed.csv", rain: { column: "mm" } },
    ],
    parameters: {
      R0: { role: "shared", start: [0, null], walk: "small" },
      gamma: { role: "specific", start: [null, 0.5], value: 3, formula: "2 *" },
      rho: { role: "fixed", start: ["a", 2], walk: 0.1 },
      size: { role: "formula", formula: "k + q" },
      k: { role: "shared", domain: "real", start: [-1, 1] },
      gone: { role: "shared", start: [1, 2] },
    },
    tables: [data, ...covariateTables].map(({ table }) => ({ ...table, read: undefined })),
  });
  expect((await ask("openProject")).draft).toEqual(UNFINISHED);
});

test("only what an unfinished draft has in use is found fault with", async () => {
  const { problems, parameters } = await projectOf(2, UNFINISHED).ask("review");
  expect(problems.parameters).toMatchObject([
    { setting: ["parameters", "R0", "walk"] },
    { setting: ["parameters", "size", "formula"], unknownName: "q" },
  ]);
  expect(parameters.find(({ name }) => name === "gamma").start).toEqual([0.5, 0.5]);
});

test("a client of the first routes edits, stores tables, and restores a run", async () => {
  const project = projectOf(2);
  const table = await project.store("census.csv", "note\npop\n5000\n");
  const choice = { table: { ...table, read: { header: 2 } }, unit: false };
  choice.table.header = await project.ask("readTable", { choice });
  expect(choice.table.header).toEqual(["pop"]);
  await project.editAsReleased((draft) => {
    draft.parameters.R0.low = 2;
    draft.scope.units = ["East"];
    draft.covariateTables.push(choice);
    draft.covariates.pop = { table: "census.csv" };
  });
  const { parameters, size } = await project.ask("review");
  expect([parameters[0].start, size]).toEqual([[2, 4], { units: 1 }]);
  expect((await project.ask("openProject")).draft.covariateTables[1]).toEqual(choice);

  const restored = await project.ask("draftOfRun", { run: 1 });
  expect(restored.parameters).toEqual(project.before.parameters);
  await project.editAsReleased((draft) => Object.assign(draft, restored));
  expect(await project.ask("history")).toMatchObject([{ edited: [] }]);
  expect((await project.ask("templates"))[0].parameters.R0).toMatchObject({
    low: expect.any(Number),
    high: expect.any(Number),
  });
});

test("a draft of the wrong shape is refused by either route", async () => {
  const { edit, editAsReleased } = projectOf(2);
  for (const route of [edit, editAsReleased]) {
    const problems = await problemsOf(() => route(({ search }) => (search.method = "guess")));
    expect(problems).toMatchObject([{ code: "bad-request" }]);
  }
});

test("keys that the first form does not know survive a trip through it", () => {
  const draft = fromReleased(UNFINISHED);
  const { data, search, covariates, parameters } = draft;
  for (const part of [draft, data, data.read, search, covariates[0].pop, parameters.R0]) {
    part.later = 1;
  }
  expect(fromReleased(releasedSchema.parse(toReleased(draft)))).toEqual(draft);
});

test.each([
  [[2, 20, 500], [1000, 4], {}, "1m"],
  [[4, 50, 1000], [2000, 10], {}, "10m"],
  [[16, 200, 5000], [10_000, 10], {}, "8h"],
  [[4, 51, 1000], [2000, 10], {}, undefined],
  [[4, 50, 1000], [2000, 9], {}, undefined],
  [[4, 50, 1000], [2000, 10], { algorithm: "paper" }, undefined],
])(
  "only an untouched preset moves to its time: %j %j %j",
  async (sizes, evaluation, more, time) => {
    const [starts, iterations, particles] = sizes;
    const search = {
      method: "pif",
      cooling: 0.4,
      algorithm: "refined",
      starts,
      iterations,
      particles,
      ...more,
    };
    const evaluate = { particles: evaluation[0], replicates: evaluation[1], at: [] };
    const { ask } = projectOf(2, { ...UNFINISHED, search, evaluate });
    const { draft } = await ask("openDraft");
    expect([draft.search.time, draft.search.starts]).toEqual([time, time ? undefined : starts]);
    expect((await ask("openProject")).draft).toMatchObject({ search, evaluate });
  },
);
