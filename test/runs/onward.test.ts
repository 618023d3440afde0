/** A search that begins at the values in a table. */

import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { beginningAt } from "../../src-main/runs/fit/plans.ts";
import { writeAnalysis } from "../support/analyses.ts";
import { normals } from "../support/normals.ts";

const FILES = {
  model:
    "parameters { a, b: positive = 1, 1; p: fraction = 0.5 }\nobserve { y ~ poisson(a * b * p) }",
  data: "unit,time,y\nA,1,1\nB,1,2\nC,1,3",
  toml: `[parameters]
a = { role = "shared", start = [1, 2] }
b = { role = "specific", start = [3, 4] }
p = { role = "specific", start = [0.2, 0.3] }`,
};

function pointOf(values) {
  const { analysis } = loadAnalysis(writeAnalysis(FILES));
  return beginningAt(analysis, new Map(Object.entries(values))).settings.continues.point;
}

const between = (low, high) => expect.toSatisfy((value) => value > low && value < high);

test("a shared parameter begins at the median, and what is lacking or on an edge is drawn", () => {
  const [b, p] = [between(3, 4), between(0.2, 0.3)];
  expect(pointOf({ a: [900, 5, 7], p: [0.6, 1, 0.7] })).toEqual([7, b, 0.6, b, p, b, 0.7]);
});

test("a table with no estimated parameter is refused", () => {
  expect(() => pointOf({})).toThrow("no value for `a`, `b` or `p`");
});

test("`fit --params` reaches a peak that the start ranges do not lead to", async () => {
  const { analysis: file, run } = normals(undefined, {
    model:
      "parameters { mu: real = 0 }\nobserve { y ~ normal(0, if abs(mu) < 50 then 40 + mu^2 else 2 + (mu - 60)^2) }",
    toml: '[parameters]\nmu = { role = "shared", start = [-1, 1] }',
    files: { "earlier.csv": "mu\n61\n" },
  });
  expect((await run("fit", file)).best.shared.mu).toBeCloseTo(0, 1);
  expect((await run("fit", file, "--params", "earlier.csv")).best.shared.mu).toBeCloseTo(60, 0);
});
