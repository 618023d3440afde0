import path from "node:path";
import { expect, test } from "vitest";
import { readParameterTable } from "../../src-main/input/analysis/parameter-table.ts";
import { warnAboutValues } from "../../src-main/input/analysis/values.ts";
import { layoutOf } from "../../src-main/methods/parameters/layout.ts";
import { simulate } from "../../src-main/methods/simulation/simulate.ts";
import { drawStart } from "../../src-main/methods/parameters/starts.ts";
import { analysisOf, problemsOf } from "../support/analyses.ts";
import { folderWith } from "../support/files.ts";

const model = `parameters { k: positive = 7 \n a, b, c: simplex = 2, 3, 5 }
  states { K, A, B, C: real }
  initial { K = k \n A = a \n B = b \n C = c }
  observe { y ~ poisson(1) }`;

const FORMULA = `k = { role = "formula", formula = "slope * size" }
  slope = { role = "shared", domain = "real", start = [0, 1] }`;

/** For each of two units, the values of k, a, b and c that the model sees. */
async function seen(parameters, table) {
  const analysis = analysisOf({
    model,
    data: "unit,time,y\nP,1,0\nQ,1,0\n",
    toml: `[[covariates]]\nfile = "size.csv"\n[parameters]\n${parameters}`,
    files: { "size.csv": "unit,size\nP,10\nQ,20\n" },
  });
  const values = table
    ? readParameterTable(path.join(folderWith({ "p.csv": table }), "p.csv"), analysis)
    : new Map();
  return Array.from(await simulate(analysis, values, 1, {}), ({ values }) =>
    [...values.subarray(1)].map((value) => Number(value.toFixed(12))),
  );
}

test.each([
  ['k = { role = "shared", start = [1, 2] }', "", [7, 0.2, 0.3, 0.5], [7, 0.2, 0.3, 0.5]],
  [
    'k = { role = "fixed", value = 0 }\na = { role = "fixed", value = 0.6 }',
    "",
    [0, 0.6, 0.15, 0.25],
    [0, 0.6, 0.15, 0.25],
  ],
  [
    'k = { role = "fixed", value = 3 }',
    "unit,k\nQ,2\nR,9\nP,1\n",
    [1, 0.2, 0.3, 0.5],
    [2, 0.2, 0.3, 0.5],
  ],
  ["", "unit,a,b,c\nP,0.1,0.1,0.6\nQ,0,1,0\n", [7, 0.125, 0.125, 0.75], [7, 0, 1, 0]],
  ["", "unit,c\nP,0\nQ,0.9\n", [7, 0.4, 0.6, 0], [7, 0.04, 0.06, 0.9]],
  ["", "Unit,K,remark\nP,1,fine\nQ,2,\n", [1, 0.2, 0.3, 0.5], [2, 0.2, 0.3, 0.5]],
  [
    'c = { role = "fixed", value = 0.5 }',
    "a,b\n0.1,0.1\n",
    [7, 0.25, 0.25, 0.5],
    [7, 0.25, 0.25, 0.5],
  ],
  [
    'a = { role = "fixed", value = 0.6 }\nb = { role = "fixed" }',
    "",
    [7, 0.6, 0.3, 0.1],
    [7, 0.6, 0.3, 0.1],
  ],
  [FORMULA, "", [7, 0.2, 0.3, 0.5], [7, 0.2, 0.3, 0.5]],
  [FORMULA, "slope\n2\n", [20, 0.2, 0.3, 0.5], [40, 0.2, 0.3, 0.5]],
  [FORMULA, "k\n2\n", [2, 0.2, 0.3, 0.5], [2, 0.2, 0.3, 0.5]],
])("%j with the table %j", async (parameters, table, ...expected) => {
  expect(await seen(parameters, table)).toEqual(expected);
});

test.each([
  ["", "unit,kk\nP,1\nQ,1\n", "unknown-parameter", "Did you mean `k`"],
  ["", "unit,k\nP,1\n", "unknown-unit", "`Q`"],
  ["", "unit,k\nP,1\nQ,1\nQ,2\n", "bad-table", "Line 3"],
  ["", "unit,k\nP,1\nQ,-1\n", "bad-parameter", "not -1"],
  ["", "unit,k\nP,1\nQ,NA\n", "bad-parameter", "not missing"],
  [
    'a = { role = "fixed", value = 0.8 }\nb = { role = "fixed" }',
    "",
    "bad-simplex",
    "`a` and `b` add up to 1.1",
  ],
  ["", "a,b\n0.7,0.7\n", "bad-simplex", "1.4"],
  [
    FORMULA,
    "slope\n-1\n",
    "bad-value",
    "The formula for `k` is -10 in `P` at t = 0, where slope = -1, size = 10",
  ],
])("%j with the table %j gives %s", async (parameters, table, code, words) => {
  const [problem] = await problemsOf(() => seen(parameters, table));
  expect([problem.code, `${problem.message} ${problem.suggestion}`]).toEqual([
    code,
    expect.stringContaining(words),
  ]);
});

test("a formula that falls back to the model's default says so", () => {
  const analysis = analysisOf({ model, toml: `[parameters]\n${FORMULA.replace("size", "2")}` });
  expect(warnAboutValues(analysis, new Map())).toMatchObject([
    { message: expect.stringMatching(/`k` is at the model's default, 7,.*`slope`/) },
  ]);
  expect(warnAboutValues(analysis, new Map([["slope", [1]]]))).toEqual([]);
});

test("shares that are scaled by more than rounding say so", () => {
  const warn = (c) =>
    warnAboutValues(analysisOf({ model }), new Map(Object.entries({ a: [0.2], b: [0.2], c: [c] })));
  expect(warn(0.599)).toEqual([]);
  expect(warn(0.1)).toMatchObject([
    { message: expect.stringContaining("`a` is scaled from 0.2 to 0.4") },
  ]);
});

test("a negative value is not taken for a share that was scaled", () => {
  const analysis = analysisOf({
    model: "parameters { x: real = 0 }\nobserve { y ~ normal(x, 1) }",
  });
  expect(warnAboutValues(analysis, new Map([["x", [-2]]]))).toEqual([]);
});

test("a share may start at 1, since the starts are scaled to add up", () => {
  const analysis = analysisOf({
    model,
    toml: `[parameters]\n${["a", "b", "c"].map((name) => `${name} = { role = "shared", start = 1 }`).join("\n")}`,
  });
  expect([...drawStart(analysis.settings, layoutOf(analysis), 1)]).toEqual([1 / 3, 1 / 3, 1 / 3]);
});
