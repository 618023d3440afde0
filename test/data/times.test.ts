import { expect, test } from "vitest";
import { analysisOf, problemsOf } from "../support/analyses.ts";
import { read } from "./tables.ts";

const tableOf = (heading, times) => `${heading};cases\n${times.split("|").join(";0\n")};0\n`;
const timesOf = (heading, times, toml) =>
  read(tableOf(heading, times), toml)
    .rows.map((row) => row.split(" ")[1])
    .join(" ");

test.each([
  ["date", "2020/1/5|2020/01/31", "2020-01-05 2020-01-31"],
  ["date", "20200105|20200131", "2020-01-05 2020-01-31"],
  ["date", "05/01/2020|31/01/2020", "2020-01-05 2020-01-31"],
  ["date", "1/5/2020 12:00 AM|1/31/2020 1:30 PM", "2020-01-05 2020-01-31T13:30:00"],
  ["date", "5.1.2020|31.1.2020", "2020-01-05 2020-01-31"],
  ["date", "01/02/2020", "2020-02-01", 'read.dates = "day-first"'],
  ["date", "01/02/2020", "2020-01-02", 'read.dates = "month-first"'],
  ["date", "20-01-02", "2020-01-02", 'read.dates = "year-first"'],
  ["date", "31/12/99|07/01/00", "1999-12-31 2000-01-07"],
  ["date", "31/12/48|07/01/70", "1948-12-31 1970-01-07"],
  ["when", "2020-01-05T00:00:00+01:00|2020-01-06 06:00", "2020-01-05 2020-01-06T06:00:00"],
  [
    "when",
    "5 Jan 2020|Monday, February 3rd, 2020|04mar2020|5-Sept-20",
    "2020-01-05 2020-02-03 2020-03-04 2020-09-05",
  ],
  ["when", "1er février 2020|5. März 2020|7 de agosto de 2020", "2020-02-01 2020-03-05 2020-08-07"],
  [
    "month",
    "2020-01|2020m2|03/2020|April 2020|2020 May",
    "2020-01-01 2020-02-01 2020-03-01 2020-04-01 2020-05-01",
  ],
  ["month", "202012|202101", "2020-12-01 2021-01-01"],
  ["quarter", "2020Q4|2021-Q1", "2020-10-01 2021-01-01"],
  ["year;month", "2020;12|2021;Jan", "2020-12-01 2021-01-01"],
  ["Year;Month;Day", "2020;2;29", "2020-02-29"],
  ["week", "2020-W05|2020-W05-7", "2020-01-27 2020-02-02"],
  ["year_week", "202053|2021-01", "2020-12-28 2021-01-04"],
  // 2015 has a week 53 by ISO alone, and 2014 by MMWR alone.
  ["year;week", "2014;52|2015;53|2016;1", "2014-12-22 2015-12-28 2016-01-04", 'read.gaps = "keep"'],
  ["year;week", "2014;53|2015;1", "2014-12-28 2015-01-04"],
  ["MMWR Year;MMWR Week", "2020;53|2021;1", "2020-12-27 2021-01-03"],
  ["yr;wk", "2021;1", "2021-01-03", 'read.weeks = "mmwr"'],
  ["season;week", "2021;1", "2021-01-04", 'time = ["season", "week"]'],
  ["year", "1950,25|1950,5", "1950.25 1950.5"],
])("under %j, %j are %s", (heading, times, expected, toml) => {
  expect(timesOf(heading, times, toml)).toBe(expected);
});

test.each([
  [
    "date",
    "01/01/2020|01/02/2020",
    "ambiguous-time",
    3,
    "`01/02/2020` could be 2020-02-01 (day-first) or 2020-01-02 (month-first).",
  ],
  ["date", "20-01-21", "ambiguous-time", 2, "(year-first)"],
  ["year;week", "2014;52|2015;1", "ambiguous-time", 3, "2014-12-29 (iso) or 2015-01-04 (mmwr)"],
  ["date", "13/01/2020|14/01/2020|01/15/2020", "bad-time", 4, "day first"],
  ["year;week", "2021;52|2021;53", "bad-time", 3, "`2021 53`"],
  ["year;week", "2021;0", "bad-time", 2, "`2021 0`"],
  ["date", "2021-01-05|Febuary 2021", "bad-time", 3, "`Febuary 2021`"],
  ["time", "2012-12|2012-13", "bad-time", 3, "`2012-13`"],
  ["date", "2021-01-05|5 Jan 2021", "duplicate-time", 3, "Line 2"],
])("under %j, %j give %s", async (heading, times, code, line, words) => {
  expect(await problemsOf(() => timesOf(heading, times))).toMatchObject([
    { code, line, message: expect.stringContaining(words) },
  ]);
});

test("a year with no century is warned of", () => {
  expect(read(tableOf("date", "31/12/55")).warnings).toMatchObject([
    { code: "doubtful-times", message: expect.stringContaining("1955-12-31") },
  ]);
});

test.each([
  ["time", "1|2|5", "3 4"],
  ["date", "2020-01-06|2020-01-20|2020-01-27", "2020-01-13"],
  ["date", "2019-12|2020-01|2020-04", "2020-02-01 2020-03-01"],
  ["date", "2019-12-31|2020-01-31|2020-03-31", "2020-02-29"],
  ["year;week", "2020;51|2020;52|2021;1", "2020-12-28"],
  ["year", "1950.019|1950.038|1950.058|1950.096", "1950.077"],
])("under %j, %j lack %s", (heading, times, lacking) => {
  const data = tableOf(heading, times);
  expect(read(data).warnings).toMatchObject([
    {
      code: "missing-rows",
      message: expect.stringContaining(lacking.split(" ")[0]),
      choices: [{ read: { gaps: "fill" } }, {}, { read: { gaps: "zero" } }],
    },
  ]);
  const { rows, warnings } = read(data, 'read.gaps = "fill"');
  expect(rows.filter((row) => row.endsWith("null"))).toEqual(
    lacking.split(" ").map((time) => `unit1 ${time} null`),
  );
  expect([...warnings, ...read(data, 'read.gaps = "keep"').warnings]).toEqual([]);
});

test("an irregular series is not filled", () => {
  expect(timesOf("time", "0|1|3.5|4.7", 'read.gaps = "fill"')).toBe("0 1 3.5 4.7");
});

test("a wide table of covariates by calendar year serves a model that counts days", () => {
  const { panel } = analysisOf({
    model: "covariates { pop }\nobserve { y ~ poisson(pop) }",
    data: "unit,date,y\nA,2020-01-11,0\nB,2020-01-11,0\n",
    toml: 'time_unit = "day"\n[[covariates]]\nfile = "z.csv"',
    files: { "z.csv": "town;2020;2021\nA;1 000;1 100\nB;50;60\n" },
  });
  expect(panel.units.map(({ covariates }) => covariates[0])).toEqual([
    { times: [-10, 356], values: [1000, 1100] },
    { times: [-10, 356], values: [50, 60] },
  ]);
});
