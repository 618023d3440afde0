/** Arrays in tables, in an analysis's parameters, and in its formulas. */

import path from "node:path";
import { expect, test } from "vitest";
import { readParameterTable } from "../../src-main/input/analysis/parameter-table.ts";
import { allValues } from "../../src-main/methods/parameters/all-values.ts";
import { analysisOf, load, problemsOf } from "../support/analyses.ts";
import { folderWith } from "../support/files.ts";

const AGES = 'groups { age: "0-4", "5+" }';
const OBSERVING = `${AGES}\nobserve { cases[age] ~ poisson(1) }`;
const observed = (data, toml, model = OBSERVING) =>
  analysisOf({ model, data, toml }).panel.units.map(({ observations }) => observations);

test.each([
  ["unit,time,age,cases\nA,2,5+,4\nA,1,0-4,1\nA,1,5+,3\nA,2,0-4,2", ""],
  [
    "unit,time,Band,n\nA,1,00–04,1\nA,1,5 +,3\nA,2,00–04,2\nA,2,5 +,4",
    'groups = { age = "Band" }\nobserved = { cases = "n" }',
  ],
  ["time,cases_5+,cases_0-4\n1,3,1\n2,4,2", ""],
  ['time,cases[0-4],"cases[""5+""]"\n1,1,3\n2,2,4', ""],
  ["time,kids,cases_5+\n1,1,3\n2,2,4", 'observed = { "cases[0-4]" = "kids" }'],
  ["time,age,cases\n1,0-4,1\n2,0-4,3\n1,5+,3\n2,5+,7", "read = { cumulative = true }"],
  [
    "time,age,sex,cases\n1,0-4,f,1\n2,0-4,f,1\n2,0-4,m,1\n1,5+,f,3\n2,5+,m,4\n1,all,f,4",
    'read = { sum = true, except = { age = "all" } }',
  ],
  [
    `time,age\n1,0-4\n${"2,0-4\n".repeat(2)}${"1,5+\n".repeat(3)}${"2,5+\n".repeat(4)}`,
    'read = { count = "cases" }',
  ],
])("%j is read by member", (data, toml) => {
  expect(observed(data, toml)).toEqual([
    [
      [1, 2],
      [3, 4],
    ],
  ]);
});

test("a member's missing row is a missing value, or 0 where that is asked for", () => {
  const data =
    "unit,time,age,cases\nA,1,0-4,1\nA,2,0-4,1\nA,3,0-4,1\nA,1,5+,2\nA,3,5+,2\nB,1,5+,7\nB,2,5+,7\nB,3,5+,7";
  expect(observed(data, "")).toEqual([
    [
      [1, 1, 1],
      [2, null, 2],
    ],
    [
      [null, null, null],
      [7, 7, 7],
    ],
  ]);
  expect(observed(data, 'read = { gaps = "zero" }')).toEqual([
    [
      [1, 1, 1],
      [2, 0, 2],
    ],
    [
      [0, 0, 0],
      [7, 7, 7],
    ],
  ]);
});

test("a column with no members is given once or repeated, and is added up only when asked", async () => {
  const model = `${AGES}\nobserve { cases[age] ~ poisson(1); deaths ~ poisson(1) }`;
  const data = (last) => `time,age,cases,deaths\n1,0-4,1,\n1,5+,1,5\n2,0-4,1,6\n2,5+,1,${last}`;
  expect(observed(data(6), "", model)[0][2]).toEqual([5, 6]);
  expect(observed(data(7), "read = { sum = true }", model)[0][2]).toEqual([null, 13]);
  expect(await problemsOf(() => observed(data(7), "", model))).toMatchObject([
    { line: 4, message: expect.stringContaining("6 and 7") },
  ]);
});

test.each([
  [
    "time,age,cases\n1,0-4,1\n1,5+,1\n1,All,2",
    "",
    { code: "unknown-member", line: 4, choices: [{ read: { except: { age: ["All"] } } }] },
  ],
  [
    "time,age,cases\n1,0-4,1\n2,0-4,1",
    "",
    { code: "unknown-member", message: expect.stringContaining("cases[5+]") },
  ],
  [
    "time,band,cases\n1,0-4,1\n1,5+,1",
    "",
    { code: "missing-column", suggestion: expect.stringContaining("groups = { age") },
  ],
  ["time,age,cases\n1,0-4,1\n1,5+,1", 'groups = { ages = "age" }', { code: "unknown-key" }],
  ["time,age,cases\n1,0-4,1\n1,5+,1\n1,5+,2", "", { code: "duplicate-time", line: 4 }],
])("%j is refused", async (data, toml, problem) => {
  expect(await problemsOf(() => observed(data, toml))).toMatchObject([problem]);
});

const withTable = (declared, table, keys = "") =>
  load({
    model: `${AGES}\ncovariates { ${declared} }\nobserve { y ~ poisson(1) }`,
    toml: `[[covariates]]\nfile = "c.csv"\n${keys}`,
    files: { "c.csv": table },
  });
const valuesOf = ({ analysis }) => analysis.panel.units[0].covariates.map(({ values }) => values);
const MATRIX = 'matrix = "c"';

test.each([
  ["1,2\n3,4", MATRIX],
  ["0-4,5+\n1,2\n3,4", MATRIX],
  [",5+,0-4\n0-4,2,1\n5+,4,3", MATRIX],
  ["5+,3,4\n0-4,1,2", MATRIX],
  ["5+,0-4,age\n2,1,0-4\n4,3,5+", MATRIX],
  ['"","V1","V2"\n"1",1,2\n"2",3,4', MATRIX],
  ['"X0.4" "X5."\n"1" 1 2\n"2" 3 4', MATRIX],
  ["from,to,c\n5+,0-4,3\n0-4,0-4,1\n0-4,5+,2\n5+,5+,4", 'groups = { age = ["from", "to"] }'],
])("%j is a matrix", (table, keys) => {
  const loaded = withTable("c[age, age]", table, keys);
  expect([valuesOf(loaded).flat(), loaded.warnings]).toEqual([[1, 2, 3, 4], []]);
});

test("a matrix's totals are left out, and named", () => {
  const loaded = withTable(
    "c[age, age]",
    "age,0-4,5+,all\n0-4,1,2,3\n5+,3,4,7\nall,4,6,10",
    MATRIX,
  );
  expect(valuesOf(loaded).flat()).toEqual([1, 2, 3, 4]);
  expect(loaded.warnings).toMatchObject([{ message: expect.stringContaining("without `all`") }]);
});

test("a matrix of another size is refused, and one with other headings is warned of", async () => {
  expect(
    await problemsOf(() => withTable("c[age, age]", "7,8,9\n6,1,2\n5,3,4", MATRIX)),
  ).toMatchObject([{ message: expect.stringContaining("2 rows of 2") }]);
  expect(await problemsOf(() => withTable("c[age, age]", "1,2\n3,x", MATRIX))).toMatchObject([
    { code: "bad-number", line: 2, column: 2 },
  ]);
  expect(withTable("c[age, age]", "young,old\n1,2\n3,4", MATRIX).warnings).toMatchObject([
    { code: "doubtful-members" },
  ]);
});

test("a grouped covariate may change over time, and covariates named `groups` and `matrix` keep their keys", () => {
  expect(
    valuesOf(
      withTable(
        "pop[age]",
        "time,age,n\n0,5+,3\n0,0-4,1\n2,0-4,2\n2,5+,4",
        'pop = { column = "n" }',
      ),
    ),
  ).toEqual([
    [1, 2],
    [3, 4],
  ]);
  expect(
    valuesOf(
      withTable(
        "groups, matrix",
        "a,b\n1,2",
        'groups = { column = "b" }\nmatrix = { column = "a" }',
      ),
    ),
  ).toEqual([[2], [1]]);
});

const WITH_PARAMETERS = {
  model: `groups { age: "0-4", "5+", "10+"; setting: town, farm }
    parameters { rho[age], z[age]: fraction = 0.5; level[setting]: real = 7, 9; b, start: real = 0 }
    covariates { pop[age] }
    observe { y ~ poisson(sum(rho) + b) }`,
  data: "unit,date,y\nA,2020-01-01,0\nB,2020-01-01,0",
  files: { "p.csv": "age,pop\n0-4,1\n5+,3\n10+,4", "u.csv": "unit,setting\nA,farm\nB,town" },
  toml: `time_unit = "week"
    [[covariates]]
    file = "p.csv"
    [[covariates]]
    file = "u.csv"
    [parameters]
    'rho["5+"]' = { role = "fixed", value = 0.2 }
    rho = { role = "fixed", value = 0.1 }
    z = { role = "formula", formula = "pop[age] / sum(pop)" }
    b = { role = "formula", formula = "level[setting]" }
    start = { role = "formula", formula = 'date("2020-01-15")' }`,
};

test("settings and formulas for arrays, for a unit's own member, and with dates", async () => {
  const values = await allValues(analysisOf(WITH_PARAMETERS), new Float64Array());
  expect([...values].filter(([name]) => !name.startsWith("level"))).toEqual([
    ["b", [9, 7]],
    ["rho[0-4]", [0.1, 0.1]],
    ["rho[5+]", [0.2, 0.2]],
    ["rho[10+]", [0.1, 0.1]],
    ["start", [2, 2]],
    ["z[0-4]", [0.125, 0.125]],
    ["z[5+]", [0.375, 0.375]],
    ["z[10+]", [0.5, 0.5]],
  ]);
});

test("a table of parameters may name an array, and one of its elements", () => {
  const file = path.join(folderWith({ "p.csv": "rho[10+],rho\n0.9,0.3" }), "p.csv");
  expect(Object.fromEntries(readParameterTable(file, analysisOf(WITH_PARAMETERS)))).toEqual({
    "rho[0-4]": [0.3, 0.3],
    "rho[5+]": [0.3, 0.3],
    "rho[10+]": [0.9, 0.9],
  });
});

test("a date needs dated observations", async () => {
  const model = 'observe {\ny ~ poisson(t > date("2020-01-01"))\n}';
  expect(await problemsOf(() => load({ model }))).toMatchObject([{ code: "bad-time", line: 2 }]);
});
