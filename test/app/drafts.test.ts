import path from "node:path";
import { expect, test } from "vitest";
import { changeCovariate } from "../../src-main/input/analysis/draft-sources.ts";
import { problemsOf } from "../support/analyses.ts";
import { startApp } from "../support/app.ts";

const codesOf = ({ problems }) =>
  Object.fromEntries(
    Object.entries(problems).map(([step, list]) => [step, list.map(({ code }) => code)]),
  );

test("a new project says what each step lacks, until it can run", async () => {
  const app = startApp();
  const project = app.open(await app.call("createProject", { path: path.join(app.home, "Flu") }));
  expect(project.file).toBe(path.join(app.home, "Flu.panelfit"));
  const review = () => project.ask("review");
  expect(codesOf(await review())).toEqual({
    data: ["no-data"],
    model: ["no-model"],
    parameters: [],
    search: [],
  });

  await project.edit(async (draft) => {
    draft.tables.push(
      await project.store("flu.csv", "Ward,When,Ill\nA,2024-01-01,1\nA,2024-01-08,3\n"),
    );
    draft.data.file = "flu.csv";
    draft.model.text = "parameters { rate: positive = 1 }\nobserve { cases ~ poisson(rate) }";
  });
  expect(codesOf(await review()).model).toEqual(["unconnected-input"]);
  await project.edit((draft) => (draft.data.observed = { cases: "Ill" }));
  expect(codesOf(await review())).toMatchObject({ model: [], parameters: ["nothing-estimated"] });
  await project.edit((draft) => (draft.parameters.rate = { role: "shared" }));
  expect(await review()).toMatchObject({
    size: { units: 1 },
    parameters: [{ name: "rate", walk: 0.0707 }],
  });
});

test("every faulty setting is reported at its place, and sound rows keep their defaults", async () => {
  const project = await startApp().example();
  await project.edit(({ parameters, search }) => {
    parameters.R0.walk = "abc";
    parameters.rho.start[1] = 2;
    parameters.size = { role: "formula", formula: "a + b" };
    parameters.a = { role: "shared", domain: "real", start: [0, 1] };
    parameters.gone = { role: "shared" };
    search.particles = 0.5;
  });
  const { problems, parameters, size } = await project.ask("review");
  expect(problems.parameters.map(({ setting }) => setting.join("."))).toEqual([
    "parameters.R0.walk",
    "parameters.size.formula",
    "parameters.rho.start",
  ]);
  expect(problems.search).toMatchObject([{ setting: ["search", "particles"] }]);
  expect(parameters.find(({ name }) => name === "gamma").walk).toBe(0.0147);
  expect(size).toBeUndefined();
  expect(await problemsOf(() => project.ask("startSearch"))).not.toEqual([]);
  expect(await project.ask("history")).toEqual([]);
});

test("an edit made on an older revision is refused, and the newer one stands", async () => {
  const project = await startApp().example();
  const stale = await project.ask("openDraft");
  await project.edit((draft) => (draft.title = "Newer"));
  expect(await problemsOf(() => project.ask("storeDraft", stale))).toMatchObject([
    { code: "edited-elsewhere" },
  ]);
  expect((await project.ask("openDraft")).draft.title).toBe("Newer");
});

test.each([
  ["PK\x03\x04\0\0", "unreadable-file"],
  ["", "empty-table"],
  ["a,b\n1,2,3\n", "bad-table"],
])("the table %j is refused with %s", async (text, code) => {
  const project = await startApp().example();
  expect(await problemsOf(() => project.store("new.csv", text))).toMatchObject([
    { code, file: "new.csv" },
  ]);
});

test("a covariate that two tables have waits for a choice", async () => {
  const project = await startApp().example();
  await project.edit(async (draft) => {
    draft.tables.push(await project.store("census.csv", "pop\n5000\n"));
    draft.covariates.push({ file: "census.csv" });
  });
  expect(codesOf(await project.ask("review")).model).toEqual(["unconnected-input"]);
  await project.edit((draft) => changeCovariate(draft, "pop", { table: "census.csv" }));
  expect((await project.ask("review")).size).toEqual({ units: 4 });
});

test("each template fits the outbreak's data, or says which inputs it lacks", async () => {
  const app = startApp();
  const lacking = {};
  for (const { name, model, parameters, covariates } of await app.call("listTemplates")) {
    const project = await app.example();
    await project.edit((draft) => {
      Object.assign(draft, { model, parameters });
      draft.covariates.push({ file: "", ...covariates });
    });
    const { problems } = await project.ask("review");
    lacking[name] = Object.values(problems)
      .flat()
      .map(({ setting }) => setting[1]);
    if (lacking[name].length > 0) continue;
    await project.fit();
    expect(await project.ask("history")).toMatchObject([{ status: "finished" }]);
  }
  expect(lacking).toEqual({
    SIR: [],
    SEIR: [],
    SIRS: [],
    "For forecasts": [],
    Measles: ["births"],
    Gompertz: ["Y"],
    "Age groups": ["contacts"],
    "An intervention": [],
    "Changing transmission": [],
    "Mosquito-borne": [],
    "Cases and deaths": ["deaths"],
  });
});

test("a request of the wrong shape is bad input, and not a fault", async () => {
  const project = await startApp().example();
  expect(await problemsOf(() => project.ask("describeRun", { run: "one" }))).toMatchObject([
    { code: "bad-request" },
  ]);
  expect(await problemsOf(() => project.ask("describeRun", { run: 1 }))).toMatchObject([
    { code: "unknown-run" },
  ]);
});
