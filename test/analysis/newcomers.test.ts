/** The slips of someone who comes from R each get the fix. */

import path from "node:path";
import { expect, test } from "vitest";
import { readParameterTable } from "../../src-main/input/analysis/parameter-table.ts";
import { load, problemsOf } from "../support/analyses.ts";
import { folderWith } from "../support/files.ts";

const observing = (call) => `parameters { a: positive = 1 }\nobserve { y ~ ${call} }`;
const model = observing("poisson(a)");

test.each([
  [{ model: observing("dnbinom_mu(a, 1)") }, "negative_binomial(mean, size)"],
  [{ model: observing("poisson(rbinom(3, a))") }, "x ~ binomial(n, p)"],
  [{ model: observing("poisson(nearbyint(a))") }, "round(x)"],
  [{ model: observing("poisson(pow(a, 2))") }, "x^y"],
  [{ model, toml: '[parameters]\na = { role = "shared", start = c(1, 2) }' }, "square brackets"],
  [{ model, toml: '[parameters]\na = { role = "shared", start = [1, 2], rw.sd = 1 }' }, "`walk`"],
  [{ model, toml: "[search]\nNp = 100" }, "`particles`"],
  [{ model, data: "school,time,y\nA,1,1\nB,1,1\nA,2,1\n" }, 'unit = "school"'],
  [{ model, data: "unit,time,sick,well\nA,1,1,x\n" }, "observed = { y ="],
  [
    {
      model: `covariates { N }\n${observing("poisson(N)")}`,
      data: "unit,time,y,pupils\nA,1,1,9\n",
      toml: '[[covariates]]\nfile = "data.csv"',
    },
    "N = { column =",
  ],
])("%j is told of %s", async (analysis, fix) => {
  expect((await problemsOf(() => load(analysis)))[0].suggestion).toContain(fix);
});

test("a parameter table in another layout is told of the right one", async () => {
  const file = path.join(folderWith({ "p.csv": "term,coefficient\na,1\n" }), "p.csv");
  expect(await problemsOf(() => readParameterTable(file, load({ model }).analysis))).toMatchObject([
    { suggestion: expect.stringContaining("estimates.csv") },
  ]);
});
