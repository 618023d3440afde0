import { expect, test } from "vitest";
import { analysisOf, load, problemsOf } from "../support/analyses.ts";

const model = "observe { y ~ poisson(1) }";
const panelOf = (data, toml = "", overrides = {}) =>
  analysisOf({ model, data, toml }, overrides).panel;
const CLEAN = "unit,time,y\nÅs,1,5\nÅs,3,NA\nÅs,4,0\n";

test("units of unequal length and spacing are sorted, and each gets its own t0", () => {
  expect(
    panelOf("Town,Day,Y,note\nu10,4,1,x\nu2,9,2,\nu10,1,3,\nNA,5,,\nu2,8,4,\nu2,15,5,\n").units,
  ).toMatchObject([
    { name: "NA", t0: 2, times: [5], observations: [[null]] },
    { name: "u2", t0: 7, times: [8, 9, 15], observations: [[4, 2, 5]] },
    { name: "u10", t0: -2, times: [1, 4], observations: [[3, 1]] },
  ]);
});

test("a guessed encoding and a row of totals are warned of", () => {
  const warningsOf = (data) => load({ model, data }).warnings;
  expect(warningsOf(CLEAN)).toEqual([]);
  expect(warningsOf(Buffer.from(`${CLEAN}Total,8,5\n`, "latin1"))).toMatchObject([
    { code: "total-row", line: 5 },
    { code: "guessed-encoding", line: 2, message: expect.stringContaining("`Ås`") },
  ]);
});

test.each([
  ["clinic,time,y\nA,1,0\nA,2,0\nB,3,0\n", "", ["doubtful-units"]],
  ["clinic,time,y\nA,1,0\nA,2,0\nB,3,0\n", 'unit = "clinic"', []],
  ["id,time,y\n1,1,0\n2,2,0\n", "", ["doubtful-units"]],
  ["id,time,y\n1,1,0\n2,2,0\n", 'unit = "id"', []],
  ["unit,time,y\nLeeds,1,0\nleeds,2,0\n", "", ["doubtful-units"]],
  ["time,y,note\n1,0,late\n2,0,\n3,0,\n", "", []],
  ["time,y\n202052,0\n202101,0\n", "", ["doubtful-times"]],
  ["date,y\n43861,0\n", "", ["doubtful-times"]],
  ["year,week,y\n2020,52,0\n2021,1,0\n", 'time = "week"', ["doubtful-times"]],
  ["time,y\n1,NA\n", "", ["empty-column"]],
])("%j with %j warns of %j", (data, toml, codes) => {
  expect(load({ model, data, toml }).warnings.map(({ code }) => code)).toEqual(codes);
});

test("among semicolons, one plain decimal settles what a column's points mean", () => {
  expect(panelOf("time;y\n1;3.000\n2;4.0\n").units[0].observations).toEqual([[3, 4]]);
});

const DATED = "unit,date,y\nA,1951-12-25,0\nA,1952-01-08,0\nA,1953-01-06,0\nB,1952-01-15,0\n";

test.each([
  ['time_unit = "day"', [0, 14, 378]],
  ['time_unit = "week"', [0, 2, 54]],
  ['time_unit = "year"', [1951 + 358 / 365.25, 1951 + 372 / 365.25, 1951 + 736 / 365.25]],
  ['time_unit = "year"\nfrom = 1952-01-08', [1952 + 7 / 365.25, 1952 + 371 / 365.25]],
  ['time_unit = "year"\nfrom = 1952\nto = 1953', [1952 + 7 / 365.25]],
  ['time_unit = "week"\nfrom = "1952-01-01"', [0, 52]],
  ['time_unit = "week"\nunits = ["B"]', [0]],
])("with %j, dates become %j", (toml, times) => {
  expect(panelOf(DATED, toml).units[0].times).toEqual(times);
});

test("t0 may be a date, and the columns may be named", () => {
  const toml = 'time_unit = "day"\nt0 = 2020-02-27\nunit = "where"\ntime = "when"';
  expect(panelOf("where,when,y\n01001,2020-03-01,1\n", toml).units).toMatchObject([
    { name: "01001", t0: -3, times: [0] },
  ]);
});

test.each([
  ["time,y\n1,5-1\n", "", "bad-number", { line: 2, column: 2 }],
  ["time;y\n1;1,5\n", "", "bad-count", { line: 2, column: 2 }],
  [
    "time;y\n1;12\n2;3.000\n",
    "",
    "bad-number",
    { line: 3, message: "`3.000` could be 3 or 3000." },
  ],
  ["time,y\n1,0x10\n", "", "bad-number", { line: 2, column: 2 }],
  ["time,y\n1,0\n\n2,1.5\n", "", "bad-count", { line: 4, column: 2 }],
  ["time,y\n1,-1\n", "", "bad-count", { line: 2, column: 2 }],
  ["time,y\n1,1,000\n", "", "bad-table", { line: 2 }],
  ['time,y\n1,"2\n2,0\n3,0\n', "", "bad-table", { line: 2 }],
  [
    "time,y\n1,0\n2,0\n1.0,3\n",
    "",
    "duplicate-time",
    { line: 4, message: expect.stringContaining("Line 2") },
  ],
  ["time,y\n1,0\nNA,0\n", "", "bad-time", { line: 3, column: 1 }],
  ["date,y\n2021-02-28,0\n2021-02-30,0\n", 'time_unit = "day"', "bad-time", { line: 3 }],
  ["date,y\n01/02/2021,0\n", 'time_unit = "day"', "ambiguous-time", { line: 2 }],
  ["unit,time,y\nA,1,0\n,2,0\n", "", "missing-unit", { line: 3, column: 1 }],
  ["time,cases\n1,0\n", "", "missing-column", { suggestion: expect.stringContaining("`cases`") }],
  ["when,y\n1,0\n", "", "missing-column", {}],
  ["day,week,y\n8,2,0\n", "", "ambiguous-column", {}],
  ["time,y,y\n1,0,0\n", "", "ambiguous-column", {}],
  ["time,y\n", "", "empty-table", {}],
  ["PK\u0003\u0004\0\0", "", "unreadable-file", {}],
  [DATED, "", "missing-time-unit", { line: 2 }],
  [DATED, 'time_unit = "week"\nfrom = 3', "bad-time", { line: 5 }],
  ["time,y\n1,0\n", "t0 = 2", "bad-time", { line: 4 }],
  ["time,y\n1,0\n", "t0 = 2020-01-01", "bad-time", { line: 4 }],
  ["time,y\n1,0\n", "from = 2", "empty-window", { line: 4 }],
  [
    "unit,time,y\nLondon,1,0\n",
    'units = ["Lodnon"]',
    "unknown-unit",
    { suggestion: "Did you mean `London`?" },
  ],
])("%j with %j gives %s", async (data, toml, code, details) => {
  expect(await problemsOf(() => panelOf(data, toml))).toMatchObject([{ code, ...details }]);
});

test.each([
  [
    "an observed column under another heading",
    "unit,time,y,New cases\nA,1,9,5\n",
    'observed = { y = "New cases" }',
    "A",
  ],
  ["no unit column, though one looks like it", "id,time,y\n7,1,5\n", "unit = false", "unit1"],
  [
    "dates under a heading that says nothing",
    "unit,Reported,y\nA,2020-01-01,5\n",
    'time_unit = "day"',
    "A",
  ],
])("%s", (_, data, toml, name) => {
  expect(panelOf(data, toml)).toMatchObject({
    columns: ["y"],
    units: [{ name, observations: [[5]] }],
  });
});
