/** The migration of the drafts of earlier formats. */

import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { problemsOf } from "../support/analyses.ts";
import { startApp } from "../support/app.ts";
import { copyOfStored, readStored } from "../support/stored.ts";

const UNFINISHED = readStored("format-2-unfinished.json");

/** A copy of a stored project, perhaps with another draft, and the draft that it holds before it is opened. */
function projectOf(format, draft) {
  const database = new Database(copyOfStored(`format-${format}`));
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
  const { title, seed, model, search, parameters } = before;
  const { low, high, ...R0 } = parameters.R0;
  expect(await ask("openDraft")).toMatchObject({
    revision: 1,
    draft: {
      ...{ title, seed, model },
      search: { ...search, algorithm },
      parameters: { R0: { ...R0, start: [low, high] } },
    },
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
});

test("only what an unfinished draft has in use is found fault with", async () => {
  const { problems, parameters } = await projectOf(2, UNFINISHED).ask("review");
  expect(problems.parameters).toMatchObject([
    { setting: ["parameters", "R0", "walk"] },
    { setting: ["parameters", "size", "formula"], unknownName: "q" },
  ]);
  expect(parameters.find(({ name }) => name === "gamma").start).toEqual([0.5, 0.5]);
});

test("tables of one name are kept apart", async () => {
  const { data, covariateTables } = UNFINISHED;
  const namesake = { table: { ...covariateTables[0].table, name: data.table.name } };
  const { ask } = projectOf(2, { ...UNFINISHED, covariateTables: [namesake] });
  expect((await ask("openDraft")).draft.tables).toMatchObject([
    { name: "cases.csv", digest: data.table.digest },
    { name: "cases 2.csv", digest: namesake.table.digest },
  ]);
});

test("a draft of the wrong shape is refused", async () => {
  const { edit } = projectOf(2);
  const problems = await problemsOf(() => edit(({ search }) => (search.method = "guess")));
  expect(problems).toMatchObject([{ code: "bad-request" }]);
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
  },
);

test.each([
  [{ particles: 2000, replicates: 10 }, {}],
  [{ particles: 2000, replicates: 9 }],
  [{ particles: "2000x", replicates: 10 }],
])(
  "an evaluation of %j loses its sizes only if both are the defaults",
  async (sizes, kept = sizes) => {
    const { ask } = projectOf(2, { ...UNFINISHED, evaluate: { ...sizes, at: [3] } });
    expect((await ask("openDraft")).draft.evaluate).toEqual({ ...kept, at: [3] });
  },
);
