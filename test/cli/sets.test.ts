import { writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { writeAnalysis } from "../support/analyses.ts";
import { panelfit, panelfitJson } from "../support/command.ts";

function withSets(table) {
  const file = writeAnalysis({
    model: "parameters { rate: positive = 1 }\nobserve { y ~ poisson(rate) }",
    data: "unit,time,y\na,1,2\na,2,0\nb,1,1\nb,2,0\n",
  });
  const folder = path.dirname(file);
  writeFileSync(path.join(folder, "sets.csv"), table);
  return (run, command) => run(folder, command, file, "--params", "sets.csv");
}

const exact = (a, b) => 2 * Math.log(a) - Math.LN2 - 2 * a + Math.log(b) - 2 * b;

test.each([
  "set,unit,rate\n2,a,3\nnone,a,0\n1,a,0.5\n2,b,4\n1,b,2\nnone,b,0\n",
  "name,value,set\nrate[a],3,2\nrate[b],4,2\nrate,0,none\nrate[a],0.5,1\nrate[b],2,1\n",
])("each set has its own log-likelihood, and an impossible one spoils no other", async (table) => {
  const { sets } = await withSets(table)(panelfitJson, "loglik");
  expect(sets).toMatchObject([
    { set: "2", loglik: expect.closeTo(exact(3, 4), 5) },
    { set: "none", loglik: null, problems: [{ severity: "error" }] },
    { set: "1", loglik: expect.closeTo(exact(0.5, 2), 5) },
  ]);
});

test("each set is simulated, and a fit refuses to choose among them", async () => {
  const call = withSets("set,rate\nnone,0\nmany,1000\n");
  const { simulations } = await call(panelfitJson, "simulate");
  expect(simulations.map(({ set, y }) => [set, y > 800])).toEqual([
    ...Array(4).fill(["none", false]),
    ...Array(4).fill(["many", true]),
  ]);
  expect((await call(panelfit, "fit")).stderr).toContain("2 sets of values");
});
