/** Tables as agencies lay them out give the rows of the plain table. */

import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { load, problemsOf, range } from "../support/analyses.ts";
import { dateCell, read, workbook } from "./tables.ts";

const lines = (text) => text.replaceAll(" / ", "\n");
const rowsOf = (data, toml) => read(typeof data === "string" ? lines(data) : data, toml).rows;
const refusal = async (...args) => (await problemsOf(() => rowsOf(...args)))[0];

describe("a header of two rows", () => {
  const PLAIN = ["A 2023-01-02 5", "A 2023-01-09 7", "B 2023-01-02 6", "B 2023-01-09 8"];

  test.each([
    "town,2023-01-02,,2023-01-09, / ,cases,deaths,cases,deaths / A,5,0,7,1 / B,6,1,8,0",
    "date,A,,B, /  / ,cases,deaths,cases,deaths / 2023-01-02,5,0,6,1 / 2023-01-09,7,1,8,0",
    "date,A,,B, / ,deaths,cases,deaths,cases / 2023-01-02,0,5,1,6 / 2023-01-09,1,7,0,8",
    "date,A,,B, / ,cases,deaths,deaths,cases / 2023-01-02,5,0,1,6 / 2023-01-09,7,1,0,8",
  ])("gives each upper heading its own columns: %s", (data) => {
    expect(rowsOf(data)).toEqual(PLAIN);
  });

  test("keeps a bad cell's place in the file", async () => {
    const data =
      "date,A,,B, / ,cases,deaths,cases,deaths / 2023-01-02,5,0,6,1 / 2023-01-09,7,1,x,0";
    expect(await refusal(data)).toMatchObject({ code: "bad-number", line: 4, column: 4 });
  });

  test("may have years above their months", () => {
    const data = "town,2022,,2023, / ,Nov,Dec,Nov,Dec / A,1,2,3,4";
    expect(rowsOf(data).filter((row) => !row.endsWith("null"))).toEqual([
      "A 2022-11-01 1",
      "A 2022-12-01 2",
      "A 2023-11-01 3",
      "A 2023-12-01 4",
    ]);
  });
});

describe("a row to each year", () => {
  test("has weeks as its columns, and a week 53 only where the year has one", () => {
    const weeks = range(53).map((n) => n + 1);
    const data = `town,year,${weeks} / A,2020,${weeks} / A,2021,${weeks.slice(0, 52)},`;
    const rows = rowsOf(data, 'read.weeks = "iso"');
    expect(rows).toHaveLength(105);
    expect(rows.slice(52, 54)).toEqual(["A 2020-12-28 53", "A 2021-01-04 1"]);
  });

  test("or quarters", () => {
    expect(rowsOf("year,Q1,Q2 / 2020,3,4")).toEqual(["unit1 2020-01-01 3", "unit1 2020-04-01 4"]);
  });

  test("is not seen in a table that has its own column of weeks", () => {
    expect(rowsOf("year,week,1,2 / 2021,1,5,6", 'read.weeks = "iso"')).toEqual([
      "1 2021-01-04 5",
      "2 2021-01-04 6",
    ]);
  });
});

test("a merged year serves its months, and a merged count is not repeated", () => {
  const rows = [
    ["Year", "Month", "cases"],
    [2022, "Jan", 10],
    [null, "Feb"],
    [null, "Mar", 12],
  ];
  expect(rowsOf(workbook({ rows }, { merges: ["A2:A4", "C2:C3"] }))).toEqual([
    "unit1 2022-01-01 10",
    "unit1 2022-02-01 null",
    "unit1 2022-03-01 12",
  ]);
});

test("an empty cell at the end of a workbook's rows does not move its header", () => {
  const rows = [
    ["Year", "North", "South"],
    [2020, 3, "X", ""],
    [2021, 4, 6, ""],
    [2022, 5, 7, ""],
  ];
  expect(rowsOf(workbook({ rows }), 'read.missing = ["X"]').slice(0, 4)).toEqual([
    "North 2020 3",
    "North 2021 4",
    "North 2022 5",
    "South 2020 null",
  ]);
});

test.each([
  "town,date,cases / A,tbc,tbc / B,2020-01-02,4 / C,2020-01-03,5",
  "town,date,cases / A,2020-01-01,tbc / B,2020-01-02,4 / C,2020-01-03,5",
  "when,cases / tbc,tbc / 2020-01-02,4 / 2020-01-03,5",
  "cases,when / tbc,2020-01-01 / 4,2020-01-02 / 5,2020-01-03",
])("a spoilt first row is refused at its place: %s", async (data) => {
  expect(await refusal(data, data.includes("when") ? 'time = "when"' : "")).toMatchObject({
    code: expect.stringMatching(/^bad-(time|number)$/),
    line: 2,
  });
});

test.each([27, 31, 55, 58])("Excel's built-in format %i is a date", (format) => {
  const rows = [
    ["date", "cases"],
    [dateCell(44928, "m/d/yy"), 5],
  ];
  const parts = unzipSync(workbook({ rows }));
  const styles = strFromU8(parts["xl/styles.xml"]);
  expect(styles).toContain('numFmtId="14"');
  parts["xl/styles.xml"] = strToU8(styles.replace('numFmtId="14"', `numFmtId="${format}"`));
  expect(rowsOf(Buffer.from(zipSync(parts)))).toEqual(["unit1 2023-01-02 5"]);
});

test("notes below a table may hold a bare address", () => {
  const data =
    'state\tyear\tcases / A\t2020\t3 / A\t2021\t4 / "---" / "http://example.org/x" / "End"';
  expect(rowsOf(data)).toEqual(["A 2020 3", "A 2021 4"]);
});

test("Eurostat's flags and unknown week are passed over, and its colon is missing", () => {
  const data = "geo\\time\t2020W99 \t2020W03 \t2020W02  / AA\t2 \t153 p\t: c";
  expect(rowsOf(data, 'read = { blank = "zero", weeks = "iso" }')).toEqual([
    "AA 2020-01-06 null",
    "AA 2020-01-13 153",
  ]);
});

test("a heading among dates that is none can be left out", async () => {
  const data = "town,2020-01-01,unknown,2020-01-02 / A,1,9,2";
  const { choices } = await refusal(data);
  expect(choices).toMatchObject([{ read: { except: { time: ["unknown"] } } }]);
  expect(rowsOf(data, 'read.except.time = ["unknown"]')).toEqual([
    "A 2020-01-01 1",
    "A 2020-01-02 2",
  ]);
});

describe("JSON", () => {
  const records = [{ date: "2024-01-01", cases: 1.234, tags: [] }, { date: "2024-01-08" }];

  test.each([[records], [{ count: 2, results: records }]])("is read as records", (whole) => {
    expect(rowsOf(JSON.stringify(whole))).toEqual([
      "unit1 2024-01-01 1.234",
      "unit1 2024-01-08 null",
    ]);
  });

  test.each([JSON.stringify(records).slice(0, -3), '{"a": 1}'])("is refused: %s", async (data) => {
    expect((await refusal(data)).message).toContain("JSON");
  });
});

describe("versions of a report", () => {
  const data =
    "date,as_of,age,cases / 2024-01-06,2024-01-17,young,10 / 2024-01-06,2024-01-17,old,1 / " +
    "2024-01-06,2024-01-31,young,12 / 2024-01-06,2024-01-24,young,11 / 2024-01-13,2024-01-24,old,7";

  test("are not offered to be added up", async () => {
    const { choices } = await refusal(data, 'read.where.age = ["young"]');
    expect(choices).toMatchObject([{ read: { latest: "as_of" } }]);
  });

  test("give way to the latest of each kind", () => {
    expect(rowsOf(data, 'read = { latest = "as_of", sum = true }')).toEqual([
      "unit1 2024-01-06 13",
      "unit1 2024-01-13 7",
    ]);
  });
});

test("new cases that are said to be running totals are warned of, whatever becomes of the falls", () => {
  const codes = (values) =>
    read(
      `time,cases\n${values.map((value, n) => `${n + 1},${value}`).join("\n")}`,
      'read = { cumulative = true, negative = "zero" }',
    ).warnings.map(({ code }) => code);
  expect(codes([5, 9, 7, 12, 8, 6, 7, 3])).toContain("not-totals");
  expect(codes([5, 9, 8, 12, 18, 26, 27, 33])).not.toContain("not-totals");
});

test("a covariate's row for a unit that is spelt otherwise is not dropped", async () => {
  const parts = (read) => ({
    model: "covariates { pop } states { C: real } observe { y ~ normal(pop, 1) }",
    data: "town,time,y\nEast,1,0\nEast,2,0",
    toml: `[[covariates]]\nfile = "pop.csv"\n${read}`,
    files: { "pop.csv": lines("town,time,pop / East,0,3 / east,1,6 / East,2,3 / West,0,1") },
  });
  expect(await problemsOf(() => load(parts("")))).toMatchObject([
    { code: "unknown-unit", line: 3, message: expect.stringContaining("`east`") },
  ]);
  const { panel } = load(parts('read.except.town = ["east"]')).analysis;
  expect(panel.units[0].covariates[0].values).toEqual([3, 3]);
});
