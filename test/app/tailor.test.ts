import { expect, test } from "vitest";
import { analysisOf, range, simulated } from "../support/analyses.ts";
import { startApp } from "../support/app.ts";

/** An SIR outbreak by small steps, in which few of many are reported. */
const TRUTH = { R0: 1.3, gamma: 0.25, rho: 0.004, I_0: 2000, pop: 5e6 };

function weeklyReports() {
  const { R0, gamma, rho, I_0, pop } = TRUTH;
  let [S, I] = [pop - I_0, I_0];
  return range(30).map(() => {
    const before = S;
    for (let step = 0; step < 700; step++) {
      const infected = (0.01 * R0 * gamma * S * I) / pop;
      [S, I] = [S - infected, I + infected - 0.01 * gamma * I];
    }
    return Math.round(rho * (before - S));
  });
}

async function projectWith(text) {
  const app = startApp();
  const project = await app.example();
  const { read, ...table } = await project.store("own.csv", text);
  await project.edit((draft) => {
    Object.assign(draft, { tables: [table], covariates: [] });
    draft.data = { file: table.name, read, time_unit: "day" };
  });
  return { app, project };
}

async function tailored(name, timeOf, units = 1) {
  const rows = range(units).flatMap((u) =>
    weeklyReports().map((cases, n) => `town${u},${timeOf(n)},${cases},${TRUTH.pop}`),
  );
  const { app, project } = await projectWith(["unit,time,cases,pop", ...rows].join("\n"));
  const { model, parameters, measures } = (await app.call("listTemplates")).find(
    (template) => template.name === name,
  );
  await project.edit((draft) => Object.assign(draft, { model, parameters }));
  const found = await project.ask("tailorTemplate", { measures });
  await project.edit((draft) => {
    draft.model.text = found.text;
    Object.assign(draft.parameters, found.parameters);
  });
  const { problems } = await project.ask("review");
  return { ...found, problems: Object.values(problems).flat() };
}

const dated = (n) => new Date(Date.UTC(2023, 8, 2 + 7 * n)).toISOString().slice(0, 10);

test("the start ranges hold the values behind counts of quite another scale", async () => {
  const { parameters } = await tailored("SIR", dated);
  for (const name of ["R0", "rho", "I_0"]) {
    const [low, high] = parameters[name].start;
    expect([name, low <= TRUTH[name] && TRUTH[name] <= high, high / low < 20]).toEqual([
      name,
      true,
      true,
    ]);
  }
});

test("many units have their reporting rates pooled, and few do not", async () => {
  const [few, many] = [await tailored("SIR", dated, 3), await tailored("SIR", dated, 12)];
  expect(few.parameters.rho.role).toBe("specific");
  expect(many.parameters.rho).toEqual({ ...few.parameters.rho, role: "pooled" });
  expect(many.problems).toEqual([]);
});

test("a curve spans the data, and measures begin within them, with dates or without", async () => {
  const peak = weeklyReports().indexOf(Math.max(...weeklyReports()));
  for (const [name, timeOf, text] of [
    ["Changing transmission", dated, 'spline(log_R, t, date("2023-08-26"), date("2024-03-23"))'],
    ["Changing transmission", (n) => 7 * n, "spline(log_R, t, -7, 203)"],
    ["An intervention", dated, `t >= date("${dated(peak - 1)}")`],
    ["An intervention", (n) => 7 * n, `t >= ${7 * (peak - 1)} then`],
  ]) {
    expect(await tailored(name, timeOf)).toMatchObject({
      text: expect.stringContaining(text),
      problems: [],
    });
  }
});

test.each(["SEIR", "SIRS", "Mosquito-borne"])(
  "the template %s is sound once it is tailored",
  async (name) => {
    expect(await tailored(name, dated)).toMatchObject({
      parameters: {
        I_0: { role: "specific" },
        gamma: { role: "shared", prior: expect.any(Array) },
      },
      problems: [],
    });
  },
);

test("the template for forecasts starts from about as many as the first reports need", async () => {
  const { parameters, problems } = await tailored("For forecasts", dated);
  // It takes half of the infections to be reported.
  const needed = (TRUTH.I_0 * TRUTH.rho) / 0.5;
  expect(Math.abs(Math.log(parameters.I_0.value / needed))).toBeLessThan(Math.LN2);
  expect(problems).toEqual([]);
});

test("a line list is offered to be counted first, and then asked for its date", async () => {
  const rows = range(10).map((n) => `${n},East,${dated(n)},${dated(n + 1)}`);
  const { project } = await projectWith(["id,district,onset,tested", ...rows].join("\n"));
  const question = async () => (await project.ask("review")).problems.data[0];
  const { choices } = await question();
  expect(choices.map(({ label }) => label)).toEqual([
    "Count them, as a line list",
    "Count them by week",
  ]);
  await project.edit((draft) => (draft.data.read = choices[1].read));
  expect((await question()).choices).toMatchObject([
    { data: { time: "onset" } },
    { data: { time: "tested" } },
  ]);
});

test("names are offered for coded units only where each code has one", async () => {
  for (const [names, offered] of [
    ["AABB", "label"],
    ["ABAB", undefined],
  ]) {
    const rows = range(4).map((n) => `0${1 + (n >> 1)},${names[n]},${dated(n % 2)},1`);
    const { project } = await projectWith(["location,label,date,cases", ...rows].join("\n"));
    expect((await project.ask("outlineData")).tables[0].unitNames).toBe(offered);
  }
});

test("in the template for forecasts, a case infects Rt others on average", async () => {
  const { model } = (await startApp().call("listTemplates")).find(
    ({ name }) => name === "For forecasts",
  );
  const analysis = analysisOf({
    model: model.text,
    data: "time,cases\n100,0\n200,0\n",
    toml: "t0 = 0",
  });
  const values = Object.entries({
    R_usual: 0.5,
    swing: 0,
    damping: 0,
    iota: 0,
    I_0: 1e6,
    I_range: 0,
  }).map(([name, value]) => [name, [value]]);
  const [{ C }] = await simulated(analysis, 1, {}, new Map(values));
  // A half, a quarter and so on add up to 1. The standard deviation is under 0.003.
  expect(Math.abs(C / 1e6 - 1)).toBeLessThan(0.01);
});
