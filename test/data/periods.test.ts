/** A count covers the period that it is labelled with, and no offer of ours changes what it covers. */

import jStat from "jstat";
import { describe, expect, test } from "vitest";
import { likelihoodOf, load, problemsOf, range, simulated } from "../support/analyses.ts";
import { total } from "../support/statistics.ts";

/** Its state is the number of days that a count covers. */
const DAYS = `states { C: real resets }\nstep 1 { C += dt }\nobserve { y ~ normal(C, 1) }`;

const day = (n) => new Date(Date.UTC(2023, 0, 1 + n)).toISOString().slice(0, 10);

const loaded = (lines, toml = "", model = DAYS) =>
  load({ model, data: lines.join("\n"), toml: `time_unit = "day"\n${toml}` });

/** The first and last day that each observed count covers. */
async function covered(lines, toml) {
  const { analysis } = loaded(lines, toml);
  const { calendar, units } = analysis.panel;
  const dateOf = (time) => day(calendar.originDay + time - Date.UTC(2023, 0) / 864e5);
  return (await simulated(analysis))
    .filter((_, n) => units[0].observations[0][n] !== null)
    .map(({ time, C }) => `${dateOf(time - Math.round(C))} ${dateOf(time - 1)}`);
}

const labelled = (...labels) => ["date,y", ...labels.map((label) => `${label},1`)];
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

const WEEKS = ["2023-01-02 2023-01-08", "2023-01-09 2023-01-15"];
const MONTHS = ["2023-01-01 2023-01-31", "2023-02-01 2023-02-28"];
const QUARTERS = ["2023-01-01 2023-03-31", "2023-04-01 2023-06-30"];

test.each([
  [labelled("2023-W01", "2023-W02"), WEEKS],
  [labelled("2023-01-02/2023-01-08", "2023-01-09/2023-01-15"), WEEKS],
  [labelled("2023-01-02/2023-01-09", "2023-01-09/2023-01-16"), WEEKS],
  [labelled("02/01/2023 - 08/01/2023", "09/01/2023 - 15/01/2023"), WEEKS],
  [labelled("2 Jan 2023 to 8 Jan 2023", "9 Jan 2023 to 15 Jan 2023"), WEEKS],
  [labelled("2023-01", "2023-02"), MONTHS],
  [labelled("Jan 2023", "Feb 2023"), MONTHS],
  [labelled("2023-01-01/2023-01-31", "2023-02-01/2023-02-28"), MONTHS],
  [labelled("2023Q1", "2023Q2"), QUARTERS],
  [["year,quarter,y", "2023,1,1", "2023,2,1"], QUARTERS],
  [["ano,mes,y", "2023,1,1", "2023,2,1"], MONTHS],
  [["år,veckonummer,y", "2023,1,1", "2023,2,1"], WEEKS],
  [
    ["year,fortnight,y", "2022,26,1", "2023,1,1"],
    ["2022-12-17 2022-12-31", "2023-01-01 2023-01-14"],
  ],
  [
    labelled("2023-01-01/2023-01-15", "2023-02-01/2023-02-15", "2023-02-16/2023-02-28"),
    ["2023-01-01 2023-01-15", "2023-02-01 2023-02-15", "2023-02-16 2023-02-28"],
  ],
  [labelled("2023-W01", "2023-W04"), [WEEKS[0], "2023-01-23 2023-01-29"]],
])("the counts of %j cover their periods", async (lines, periods) => {
  expect(await covered(lines)).toEqual(periods);
});

test("a rate that falls on a date falls in the right week", async () => {
  const lines = ["week,y", ...range(10).map((n) => `2023-W${n + 1},${n < 5 ? 700 : 350}`)];
  const model = `states { C: real resets }\nobserve { y ~ poisson(C) }
    step 1 { C += 100 * dt * (if t >= date("2023-02-06") then 0.5 else 1) }`;
  const atMean = (y) => 5 * (y * Math.log(y) - y - jStat.gammaln(y + 1));
  const { loglik } = await likelihoodOf(loaded(lines, "", model).analysis);
  expect(loglik).toBeCloseTo(atMean(700) + atMean(350), 5);
});

test("a label stays its first day where nothing adds up, or where that is asked for", () => {
  const timesOf = (...rest) =>
    loaded(labelled("2023-W01", "2023-W02"), ...rest).analysis.panel.units[0].times;
  expect(timesOf()).toEqual([7, 14]);
  expect(timesOf('dates_mark = "end"')).toEqual([0, 7]);
  expect(timesOf("", "observe { y ~ normal(0, 1) }")).toEqual([0, 7]);
});

test("a period that is left out is said to be missing, and those that overlap are refused", async () => {
  const [{ code, message }] = loaded(labelled("2023-W01", "2023-W04")).warnings;
  expect([code, message]).toEqual([
    "missing-rows",
    expect.stringMatching(/2023-01-09.*as missing/),
  ]);
  const rolling = labelled("2023-01-02/2023-01-08", "2023-01-03/2023-01-09");
  expect(await problemsOf(() => loaded(rolling))).toMatchObject([{ code: "bad-time", line: 3 }]);
});

describe("a year beside a column of another name", () => {
  const lines = (last, years = [2024]) => [
    "ano,SE,y",
    ...years.flatMap((year) => range(last).map((n) => `${year},${n + 1},1`)),
  ];
  const firstOf = async (rows, more = "") => (await covered(rows, `time = "ano + SE"\n${more}`))[0];

  test("is of weeks if they are given, and otherwise what its numbers show", async () => {
    expect(await firstOf(lines(8), 'read = { weeks = "mmwr" }')).toBe("2023-12-31 2024-01-06");
    expect(await firstOf(lines(20))).toBe("2024-01-01 2024-01-07");
    expect(await firstOf(lines(4, [2024, 2025]))).toBe("2024-01-01 2024-03-31");
    expect(await firstOf(lines(12, [2024, 2025]))).toBe("2024-01-01 2024-01-31");
  });

  test("is asked about if they show nothing", async () => {
    expect(await problemsOf(() => loaded(lines(8), 'time = "ano + SE"'))).toMatchObject([
      { code: "ambiguous-time" },
    ]);
  });
});

test("a week 53 that its year lacks is named", async () => {
  const lines = ["year,week,y", "2020,53,4", "2021,53,3", "2021,1,7"];
  expect(await problemsOf(() => loaded(lines))).toMatchObject([
    { message: expect.stringContaining("2021 has no week 53"), line: 3 },
  ]);
});

describe("in a weekly series", () => {
  test.each([1, 4, 6])(
    "a date that is %i days early is named, and filling does no harm",
    async (early) => {
      const days = range(14).flatMap((n) => (n === 11 ? [] : [7 * n - (n === 6 ? early : 0)]));
      const lines = labelled(...days.map(day));
      const { warnings } = loaded(lines);
      expect(warnings.map(({ code, message }) => [code, /\d+-\d+-\d+/.exec(message)[0]])).toEqual([
        ["missing-rows", day(77)],
        ["odd-time", day(42 - early)],
      ]);
      for (const gaps of ["fill", "zero"]) {
        const { times } = loaded(lines, `read = { gaps = "${gaps}" }`).analysis.panel.units[0];
        expect(times).toEqual([...days, 77].sort((a, b) => a - b));
      }
    },
  );
});

test.each([
  [
    [1, 4],
    [400, 300],
  ],
  [
    [1, 2, 3, 4, 5],
    [300, 100, 100, 100, 100],
  ],
])(
  "reports on the weekdays %j add up to whole weeks, but for one that lacks a report",
  (weekdays, counts) => {
    const rows = range(5).flatMap((week) =>
      weekdays.map((weekday, k) => `${day(7 * week + weekday)},${counts[k]}`),
    );
    const lines = ["date,y", ...rows.toSpliced(weekdays.length, 1)];
    const { observations } = loaded(lines, 'read = { per = "week" }').analysis.panel.units[0];
    expect(observations[0]).toEqual([total(counts), null, 700, 700, 700]);
  },
);

test("reports on Mondays and Thursdays have no rows left out", () => {
  const lines = labelled(...range(8).map((n) => day(1 + Math.floor(3.5 * n))));
  expect(codesOf(loaded(lines))).toEqual([]);
});
