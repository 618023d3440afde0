/** Several measurements at one time, and units that stand for several, against exact likelihoods. */

import path from "node:path";
import jStat from "jstat";
import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { readParameterTable } from "../../src-main/input/analysis/parameter-table.ts";
import { gridOf } from "../../src-main/methods/prediction/grid.ts";
import { draftOfRun, hasSameData } from "../../src-main/workspace/restore.ts";
import { analysisOf, likelihoodOf, problemsOf, range, writeAnalysis } from "../support/analyses.ts";
import { fitWithin } from "../support/fit.ts";
import { inNewProject } from "../support/runs.ts";
import { expectWithinError, total } from "../support/statistics.ts";

const poisson = (y, mean) => Math.log(jStat.poisson.pdf(y, mean));
const counting = (resets = "resets") =>
  `parameters { r: positive = 5 }\nstates { C: real ${resets} }\nstep 1 { C += r * dt }\nobserve { y ~ poisson(C) }`;
const REPEATS = "t0 = 0\nread.repeats = true";
const loglikOf = async (parts) => (await likelihoodOf(analysisOf(parts))).loglik;

test("rows of one time are offered as separate measurements", async () => {
  const [{ choices }] = await problemsOf(() =>
    analysisOf({ model: counting(), data: "time,y\n1,4\n1,6\n" }),
  );
  expect(choices).toContainEqual(expect.objectContaining({ read: { repeats: true } }));
});

test("each sees the same count, and a range stays with its own", async () => {
  const data = "time,y\n1,4\n2,7\n1,6\n2,<3\n2,0\n3,5\n";
  const hidden = Math.log(Math.exp(poisson(1, 5)) + Math.exp(poisson(2, 5)));
  const exact = total([4, 6, 7, 0, 5].map((y) => poisson(y, 5))) + hidden;
  expect(await loglikOf({ model: counting(), data, toml: REPEATS })).toBeCloseTo(exact, 9);
});

test("a correction among them leaves the others as they are", () => {
  const toml = `${REPEATS}\nread.negative = "zero"`;
  const { units } = analysisOf({ model: counting(), data: "time,y\n1,4\n1,-1\n1,6\n", toml }).panel;
  expect(units[0].observations).toEqual([[0, 4, 6]]);
});

test("a batch is over if any measurement at a time has a value", async () => {
  const parts = { model: counting("resets when observed"), toml: REPEATS };
  expect(await loglikOf({ ...parts, data: "time,y\n1,4\n1,NA\n2,NA\n2,NA\n3,9\n" })).toBeCloseTo(
    poisson(4, 5) + poisson(9, 10),
    9,
  );
});

test("members of a group, and a covariate beside them, may be repeated too", async () => {
  const model = "groups { g: a, b }\ncovariates { x }\nobserve { y[g] ~ poisson(x) }";
  const data = "time,g,y,x\n1,a,1,2\n1,a,3,2\n1,b,4,2\n2,b,5,6\n2,a,7,6\n2,b,8,6\n";
  const toml = `${REPEATS}\n[[covariates]]\nfile = "data.csv"\nread.repeats = true`;
  const exact = total([
    ...[1, 3, 4].map((y) => poisson(y, 2)),
    ...[5, 7, 8].map((y) => poisson(y, 6)),
  ]);
  expect(await loglikOf({ model, data, toml })).toBeCloseTo(exact, 9);
});

test("the filter of a hidden walk that is measured thrice agrees with Kalman's", async () => {
  const rows = range(90).map((k) => [
    1 + Math.floor(k / 3),
    2 * Math.sin(k / 9) + Math.cos(7 * k) / 3,
  ]);
  let [mean, variance, exact] = [0, 0, 0];
  for (const [k, [, y]] of rows.entries()) {
    variance += Number(k % 3 === 0);
    const spread = variance + 0.09;
    exact += Math.log(jStat.normal.pdf(y, mean, Math.sqrt(spread)));
    [mean, variance] = [mean + (variance / spread) * (y - mean), (variance * 0.09) / spread];
  }
  const analysis = analysisOf({
    model: "states { X: real }\nstep 1 { X ~ normal(X, 1) }\nobserve { y ~ normal(X, 0.3) }",
    data: `time,y\n${rows.join("\n")}`,
    toml: `${REPEATS}\n[evaluate]\nparticles = 5000\nreplicates = 20`,
  });
  const { loglik, se } = await likelihoodOf(analysis);
  expect(se).toBeLessThan(0.1);
  expectWithinError(loglik, exact, se);
  expect(gridOf(analysis.panel).timeAt(1)).toBe(31);
});

const WEIGHTED = {
  model: counting(),
  data: "unit,time,y,n\nA,1,2,3\nA,2,4,\nB,1,9,1\nB,2,9,1\nC,1,50,0\nC,2,50,0\n",
  toml: 'weight = "n"\n[parameters]\nr = { role = "shared", start = [1, 20] }',
};

test.each([
  ["units that stand for several", WEIGHTED],
  [
    "repeated measurements",
    {
      ...WEIGHTED,
      data: "time,y\n1,2\n1,2\n1,2\n1,9\n2,4\n2,4\n2,4\n2,9\n",
      toml: WEIGHTED.toml.replace('weight = "n"', "read.repeats = true"),
    },
  ],
])("%s count in full in an estimate, its error and a restored run", (_, parts) =>
  inNewProject(async (project) => {
    const { best, uncertainty } = await fitWithin(project, analysisOf(parts));
    // Eight counts add up to 36. The error is that of log r.
    expect(best.shared.r).toBeCloseTo(4.5, 2);
    expect(uncertainty[0].se).toBeCloseTo(1 / Math.sqrt(36), 3);
    expect(hasSameData(project, draftOfRun(project, 1), 1)).toBe(true);
  }),
);

test.each(["unit,r\nA,3\nB,9", "parameter,unit,estimate\nr,A,3\nr,B,9"])(
  "copies take their unit's values and scenarios: %j",
  (table) => {
    const toml = `${WEIGHTED.toml}\n[scenarios.less]\nunits = ["A"]\nset = { r = 1 }`;
    const file = writeAnalysis({ ...WEIGHTED, toml, files: { "p.csv": table } });
    const { analysis } = loadAnalysis(file, {});
    const values = readParameterTable(path.join(file, "../p.csv"), analysis);
    expect(values.get("r")).toEqual([3, 3, 3, 9]);
    expect(analysis.settings.scenarios[0].units).toEqual(["A", "A (copy 2)", "A (copy 3)"]);
  },
);

test.each([
  ["1.5", "cannot stand for 1.5"],
  ["-1", "cannot stand for -1"],
  ["", "has no `n`"],
])("a weight of %j is refused at its cell", async (weight, message) => {
  const data = `unit,time,y,n\nA,1,2,3\nB,1,9,${weight}\n`;
  expect(await problemsOf(() => analysisOf({ ...WEIGHTED, data }))).toMatchObject([
    { code: "bad-count", line: 3, column: 4, message: expect.stringContaining(message) },
  ]);
});
