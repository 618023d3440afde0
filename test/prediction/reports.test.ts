/** A forecast is of the reports that will come. Counts here are exact: 100 a day. */

import { expect, test } from "vitest";
import { formatDay, parseDate } from "../../src-main/input/data/time.ts";
import { sizeBacktest } from "../../src-main/methods/prediction/backtest.ts";
import { viewPrediction } from "../../src-main/presentation/views/prediction.ts";
import { planForecast } from "../../src-main/runs/prediction/forecast.ts";
import { givenSource } from "../../src-main/runs/prediction/source.ts";
import { analysisOf, load, problemsOf, range, simulated } from "../support/analyses.ts";
import { inNewProject } from "../support/runs.ts";
import { look, lookFrom, where } from "./runs.ts";

const MONDAY = parseDate("2023-01-02");
const rowsOf = (unit, days, value = (day, n) => 100 * (n > 0 ? day - days[n - 1] : 7)) =>
  days.map((day, n) => `${unit},${formatDay(MONDAY + day)},${value(day, n)}`);
const every = (step, count, first = 0) => range(count).map((n) => first + step * n);
const steady = (rows, { resets = "resets", toml = "" } = {}) =>
  analysisOf({
    model: `parameters { r: positive = 100; rho: fraction = 0.5 }
      states { C: real ${resets} }
      step 1 { C += 2 * rho * r * dt }
      observe { y ~ normal(C, 1e-3 + if t < 0 then 1e3 else 0) tolerance 1e-9 }`,
    data: ["unit,date,y", ...rows].join("\n"),
    toml: `time_unit = "day"\n${toml}`,
  });
const reports = ({ forecast }, unit, scenario = "as_fitted") =>
  where(forecast, { unit, name: "y", scenario }).map(
    ({ date, mean }) => `${date.slice(5)} ${Math.round(mean)}`,
  );

const TWICE = every(7, 6).flatMap((day) => [day, day + 3]);
const WORKDAYS = range(26).filter((day) => day % 7 < 5);

test.each([
  ["Mondays and Thursdays", TWICE, 3, ["02-13 400", "02-16 300", "02-20 400"]],
  ["those, but for a holiday", TWICE.toSpliced(-2, 1), 2, ["02-13 400", "02-16 300"]],
  ["working days", WORKDAYS, 2, ["01-30 300", "01-31 100"]],
  ["Mondays, and last on a Tuesday", [...every(7, 6), 43], 2, ["02-20 600", "02-27 700"]],
])("reports on %s go on so", async (_, days, horizon, expected) => {
  expect(reports(await look(steady(rowsOf("A", days)), "forecast", { horizon }), "A")).toEqual(
    expected,
  );
});

test("batches come on their own day, and a threshold is of them", async () => {
  const rows = rowsOf("A", range(28), (day) => (day % 7 === 6 ? 700 : "NA"));
  const found = await look(steady(rows, { resets: "resets when observed" }), "forecast", {
    horizon: 7,
    thresholds: { y: 500 },
  });
  expect(reports(found, "A")).toEqual(["02-05 700"]);
  expect(where(found.summaries, { name: "y" })[0].threshold.probability).toBe(1);
});

test("the blanks between batches are not offered as zeros", () => {
  const data = `time,y\n${range(28)
    .map((n) => `${n + 1},${n % 7 === 6 ? 700 : ""}`)
    .join("\n")}`;
  const codesWith = (resets) =>
    load({
      model: `states { C: real ${resets} }\nstep 1 { C += 100 }\nobserve { y ~ poisson(C) }`,
      data,
    }).warnings.map(({ code }) => code);
  expect(codesWith("resets")).toContain("blank-counts");
  expect(codesWith("resets when observed")).toEqual([]);
});

test("a weekly unit beside a daily one, and one with no data, add up by week", async () => {
  const rows = [
    ...rowsOf("weekly", every(7, 4, 6)),
    ...rowsOf("daily", range(31), () => 100),
    ...rowsOf("none", every(7, 4, 6), () => "NA"),
  ];
  const found = await look(steady(rows), "forecast", { horizon: 2 });
  expect(reports(found, "weekly")).toEqual(["02-05 700", "02-12 700"]);
  expect(reports(found, "daily")).toHaveLength(11);
  expect(reports(found, null)).toEqual(["02-05 1400", "02-12 1400"]);
  expect(found.notes).toContain("leaves out `none`");
});

test.each([
  ["daily", "week", range(31), "", ["02-08 700", "02-15 700"]],
  ["daily", "month", range(40), "", ["02-28 2800", "03-31 3100"]],
  ["weekly", "day", every(7, 6), "", ["02-07 100", "02-08 100"]],
  ["weekly", "month", every(7, 6), "", ["02-28 2800", "03-31 3100"]],
  ["weekly", "month", every(7, 6), 'dates_mark = "start"', ["02-01 2800", "03-01 3100"]],
])("%s counts are added up by %s", (_, period, days, toml, expected) =>
  inNewProject(async (project) => {
    const analysis = steady(
      rowsOf("A", days, () => 100 * (days[1] - days[0])),
      { toml },
    );
    const found = await lookFrom(project, givenSource(analysis, new Map()), "forecast", {
      horizon: 2,
      period,
    });
    expect(reports(found, "A")).toEqual(expected);
    const [chart] = viewPrediction(project, 1, { units: ["A"] }).figures[0].charts;
    const lengths = { day: [100], week: [700], month: [3100] }[period];
    expect(lengths).toEqual(
      expect.arrayContaining(chart.values.flatMap((y) => (y === null ? [] : Math.round(y)))),
    );
  }),
);

test("a scenario in the past stands beside its partner, over one span", async () => {
  const toml = '[scenarios.half]\nfrom = 2023-01-16\nunits = ["A"]\nset = { r = "r / 2" }';
  const analysis = steady(
    ["A", "B"].flatMap((unit) => rowsOf(unit, every(7, 6))),
    { toml },
  );
  const { summaries, averted, basis } = await look(analysis, "forecast", {
    horizon: 1,
    scenarios: ["half"],
  });
  const totals = where(summaries, { unit: null, name: "C" });
  expect(totals.map(({ scenario, from, total }) => [scenario, from?.date, total.mean])).toEqual([
    ["as_fitted", undefined, 1400],
    ["as_fitted:half", "2023-01-16", 5600],
    ["half", "2023-01-16", 4200],
  ]);
  expect(where(averted, { unit: null, name: "C" })[0].mean).toBe(1400);
  expect(basis.join(" ")).toMatch(/2023-02-06.*`r = r \/ 2`, from 2023-01-16, in `A`/);
});

test("a scenario may not take a parameter out of its domain, or a name that is in use", async () => {
  const rows = rowsOf("A", every(7, 3));
  const { failure } = await look(steady(rows), "forecast", { horizon: 1, set: { rho: "3 * rho" } });
  expect(failure.message).toMatch(/scenario `set`, `rho` is 1.5/);
  const toml = '[scenarios."As fitted"]\nset = { r = 1 }';
  expect(await problemsOf(() => steady(rows, { toml }))).toMatchObject([{ code: "bad-scenario" }]);
});

test("a forecast that could not be held is refused before it is queued", () =>
  inNewProject(async (project) => {
    const rows = range(200).flatMap((u) => rowsOf(`u${u}`, [0, 1]));
    const source = givenSource(steady(rows), new Map());
    expect(
      await problemsOf(() => planForecast(project, source, { horizon: 10_000 })),
    ).toMatchObject([{ code: "too-large", message: expect.stringContaining("4,000,000 rows") }]);
  }));

test.each([0, 0.3, 0.8])(
  "a total's interval allows for errors with a correlation of %d",
  async (share) => {
    // The model knows nothing of what the units share, and each one's own forecast is right.
    const [units, times] = [10, 53];
    const table = (count, value) =>
      [
        "unit,time,y",
        ...range(count).flatMap((u) => range(times).map((n) => `u${u},${n + 1},${value(u, n)}`)),
      ].join("\n");
    const model = "observe { y ~ normal(0, 1) }";
    const noise = (await simulated(analysisOf({ model, data: table(units + 1, () => 0) }))).map(
      ({ y }) => y,
    );
    const valueAt = (u, n) =>
      Math.sqrt(share) * noise[units * times + n] + Math.sqrt(1 - share) * noise[u * times + n];
    const { forecast } = await look(
      analysisOf({ model, data: table(units, valueAt) }),
      "forecast",
      { horizon: 2, paths: 8000 },
    );
    const sdOf = ({ quantiles }) => (quantiles[0.975] - quantiles[0.025]) / 3.92;
    const exact = Math.sqrt(units + units * (units - 1) * share);
    // A standard deviation from 52 times has an error of a tenth.
    for (const row of where(forecast, { unit: null })) {
      expect(Math.abs(sdOf(row) / exact - 1)).toBeLessThan(0.2);
    }
    for (const row of where(forecast, { unit: "u0" })) expect(sdOf(row)).toBeCloseTo(1, 1);
  },
);

test.each([
  [6, { origins: 3, horizon: 1 }],
  [14, { origins: 5, horizon: 3 }],
  [100, { origins: 8, horizon: 4 }],
])("a backtest of %i periods keeps half of them before its first origin", (count, sweep) => {
  expect(sizeBacktest(steady(rowsOf("A", every(7, count))).panel, {})).toEqual(sweep);
});

test("a backtest keeps its series apart, and scores them against the baseline", async () => {
  const analysis = analysisOf({
    model: "observe { cases ~ poisson(1000); deaths ~ poisson(2) }",
    data: [
      "time,cases,deaths",
      ...range(12).map((n) => `${n + 1},${950 + 100 * (n % 2)},${n % 4}`),
    ].join("\n"),
  });
  const { scores } = await look(analysis, "backtest", { horizon: 1 });
  const [cases, plain, deaths] = scores;
  expect([cases.name, plain.model, deaths.name]).toEqual(["cases", "baseline", "deaths"]);
  expect(cases.relative_wis).toBe(cases.wis / plain.wis);
  // About a level of 1,000, the log scale is that scale over 1,000.
  expect((1000 * cases.log_wis) / cases.wis).toBeCloseTo(1, 1);
  expect(deaths.log_wis).toBeGreaterThan(cases.log_wis);
});
