/** Tables that are easily read as something else. */

import { expect, test } from "vitest";
import { readTable } from "../../src-main/input/data/read-table.ts";
import { problemsOf } from "../support/analyses.ts";
import { read } from "./tables.ts";

const lines = (text) => `${text.replaceAll(" / ", "\n")}\n`;

test.each([
  [
    "a withheld count under years",
    "region,2018,2019 / A,1,2 / B,3,<5 / C,6,7",
    'read.missing = ["<5"]',
    "A 2018 1,A 2019 2,B 2018 3,B 2019 null,C 2018 6,C 2019 7",
  ],
  [
    "a word for a missing count, under weeks",
    "region,1,2 / A,NR,2 / B,3,4",
    'read.missing = ["NR"]',
    "A 1 null,A 2 2,B 1 3,B 2 4",
  ],
  [
    "a title of two cells over years",
    "Table 1,Cases, / region,2018,2019 / A,5,2",
    "",
    "A 2018 5,A 2019 2",
  ],
  [
    "counts that rise by one, under a header that is not clear",
    "unit,time,cases / A,1,NR / A,2,3 / A,3,4",
    'read.missing = ["NR"]',
    "A 1 null,A 2 3,A 3 4",
  ],
  [
    "a missing code with decimals",
    "time,cases / 1,5.0 / 2,999.0",
    "read.missing = [999]",
    "unit1 1 5,unit1 2 null",
  ],
  [
    "weeks with no W",
    "region,2020-12,2020-13 / A,1,2",
    'read.weeks = "iso"',
    "A 2020-03-16 1,A 2020-03-23 2",
  ],
  [
    "German weeks",
    "Jahr;Woche;cases / 2020;2;1 / 2020;3;2",
    "",
    "unit1 2020-01-06 1,unit1 2020-01-13 2",
  ],
  [
    "German weeks in one column",
    "Meldewoche;cases / 2020-02;1 / 2020-03;2",
    "",
    "unit1 2020-01-06 1,unit1 2020-01-13 2",
  ],
  [
    "Stata's weeks",
    "time,cases / 2020w52,1 / 2021w1,2",
    'read.weeks = "stata"',
    "unit1 2020-12-23 1,unit1 2021-01-01 2",
  ],
  [
    "R's headings for dates",
    "region,X2020.01.06,X2020.01.13 / A,1,2",
    "",
    "A 2020-01-06 1,A 2020-01-13 2",
  ],
  [
    "a rule above the notes",
    'time\tcases / 1\t5 / 2\t6 / "---" / "Dataset: deaths"',
    "",
    "unit1 1 5,unit1 2 6",
  ],
])("%s is read", (_, text, toml, expected) => {
  expect(read(lines(text), toml).rows.join()).toBe(expected);
});

test.each([
  ["weeks past 12 among headings", "region,2020-11,2020-12,2020-13 / A,1,2,3", "bad-time", 1, 4],
  ["a marked last heading", "region,2020-01-06,2020-01-13,2020-01-20* / A,1,2,3", "bad-time", 1, 4],
  ["a marked first heading", "region,Jan 2020 (a),Feb 2020,Mar 2020 / A,1,2,3", "bad-time", 1, 2],
  ["a provisional year", "region,2018,2019,2020 (provisional) / A,1,2,3", "bad-time", 1, 4],
  ["a unit that is all withheld", "time,A,B,C / 1,5,*,3 / 2,6,*,4", "bad-number", 2, 3],
  ["a header of two rows", ",2019,,2020, / region,51,52,1,2 / A,1,2,3,4", "bad-time", 1, 3],
  ["seasons", "year,cases / 2009/10,5 / 2010/11,6", "bad-time", 2, 1],
  ["days with no year", "date,cases / 06-Jan,5 / 13-Jan,6", "bad-time", 2, 1],
  ["weeks that may be Stata's", "time,cases / 2020w52,1 / 2021w1,2", "ambiguous-time", 3, 1],
  ["a year left empty", "year,week,cases / 2020,51,1 / ,52,2", "bad-time", 3, 1],
])("%s is refused at its cell", async (_, text, code, line, column) => {
  const toml = text.split(" / ")[0].includes("cases") ? "" : 'read.wide = "cases"';
  expect(await problemsOf(() => read(lines(text), toml))).toMatchObject([{ code, line, column }]);
});

test("a last heading that is not a time is refused also where the table was not said to be wide", async () => {
  const text = lines("region,2018,2019,2020* / A,1,2,3");
  expect(await problemsOf(() => read(text))).toMatchObject([
    { code: "bad-time", line: 1, column: 4 },
  ]);
});

test.each([
  ["region,1,2 / A,1,2 / B,4,5 / England,5,7", ["total-row"]],
  ["region,1,2 / A,1,2 / B,4,5 / C,7,5", []],
  ["season,week,cases / 2019-20,2,1 / 2019-20,1,2", ["doubtful-times"]],
])("%s warns of %j", (text, codes) => {
  expect(read(lines(text)).warnings.map(({ code }) => code)).toEqual(codes);
});

test("R's row names may stand beside one column", () => {
  const table = readTable("p.csv", {}, Buffer.from(lines('"","a" / "A",2 / "B",3')));
  expect([table.header, table.size]).toEqual([["", "a"], 2]);
});

test("of many towns, Cowes is not a slip for `cases`", () => {
  const towns = ["Cowes", ...Array.from({ length: 19 }, (_, town) => `Town ${town}`)];
  const { rows } = read(lines(`time,${towns} / 1,${towns.map(() => 4)}`));
  expect([rows.length, rows[0]]).toEqual([20, "Cowes 1 4"]);
});

test.each([
  ['unit\u00A0= "region"', "non-breaking"],
  ["unit = “region”", "curly"],
])("the pasted line %s is explained", async (toml, word) => {
  expect(await problemsOf(() => read("time,cases\n1,2", toml))).toMatchObject([
    { suggestion: expect.stringContaining(word) },
  ]);
});
