/** `--params` takes each table of estimates that an export has. */

import path from "node:path";
import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { readParameterTable } from "../../src-main/input/analysis/parameter-table.ts";
import { analysisOf, problemsOf, writeAnalysis } from "../support/analyses.ts";
import { panelfitJson } from "../support/command.ts";
import { folderWith, readCsv } from "../support/files.ts";

const UNITS = ["-1", "NA", "St Ives [old], east"];
const PARTS = {
  model: `groups { age: child, "65+" }
parameters { value: real = 1; level[age]: real = 0; own: real = 0; sd: positive = 1; twice: real = 0 }
derived { gap = level[child] - value }
observe {
  for a in age { y[a] ~ normal(level[a] + twice / 9, sd) }
  z ~ normal(value, sd)
  w ~ normal(own, sd)
}`,
  data: `unit,time,y[child],y[65+],z,w\n${UNITS.flatMap((unit, u) =>
    [1, 2, 3, 4].map((n) => `"${unit}",${n},${u + n / 4},${n % 3},${n / 2},${u - (n % 2)}`),
  ).join("\n")}`,
  toml: `[parameters]
value = { role = "shared", start = [0, 2] }
level = { role = "specific", start = [0, 2] }
own = { role = "specific", start = [0, 2] }
twice = { role = "formula", formula = "2 * own" }`,
};

test("every exported table of estimates gives back the fit's values", async () => {
  const file = writeAnalysis(PARTS);
  const folder = path.dirname(file);
  const sizes = "--starts 3 --iterations 5 --particles 100 --eval-particles 10".split(" ");
  const fit = await panelfitJson(folder, "fit", file, ...sizes);
  await panelfitJson(folder, "export", "a.panelfit", "1", "--folder", "out", "--threads", "1");
  const { analysis } = loadAnalysis(file);
  const read = (name, of = analysis) =>
    Object.fromEntries(readParameterTable(path.join(folder, "out", name), of));

  const all = read("estimates.csv");
  const { sd, twice, ...estimated } = all;
  expect([sd, twice]).toEqual([[1, 1, 1], all.own.map((own) => 2 * own)]);
  expect(new Set(all["level[child]"]).size).toBe(3);
  for (const name of ["estimates", "panelpomp", "estimates_long"]) {
    expect(read(`${name}.csv`), name).toEqual(all);
    expect(read(`json/${name}.json`), name).toEqual(all);
  }
  expect(read("results.xlsx")).toEqual(all);
  expect(read("uncertainty.csv")).toEqual(estimated);
  expect(read("json/uncertainty.json")).toEqual(estimated);

  const [best] = fit.starts
    .filter(({ loglik }) => loglik !== null)
    .toSorted((a, b) => b.loglik - a.loglik);
  expect(
    new Set(readCsv(path.join(folder, "out/starts.csv")).map(({ start }) => start)).size,
  ).toBeGreaterThan(1);
  expect(read("starts.csv").own).toEqual(UNITS.map((unit) => best.specific[unit].own));

  const one = loadAnalysis(file, { units: [UNITS[2]] }).analysis;
  expect(read("panelpomp.csv", one)["level[65+]"]).toEqual([all["level[65+]"][2]]);

  const loglikAt = async (name) =>
    (await panelfitJson(folder, "loglik", file, "--params", `out/${name}`, "--particles", "10"))
      .loglik;
  expect(await loglikAt("panelpomp.csv")).toBe(await loglikAt("estimates.csv"));
});

function readList(text, name = "p.csv") {
  return readParameterTable(path.join(folderWith({ [name]: text }), name), analysisOf(PARTS));
}

test("a unit's own value outranks that of all, and an element's its array's", () => {
  const text = "name,value\nlevel[child][NA],3\nlevel[child],2\nlevel,1\nlevel[-1],4";
  expect(Object.fromEntries(readList(text))).toEqual({
    "level[child]": [4, 3, 2],
    "level[65+]": [4, 1, 1],
  });
});

test("a profile's interval gives its estimate", () => {
  const text = "run,parameter,unit,level,mle,lower,upper\n2,value,NA,0.95,1.5,1,2";
  expect(Object.fromEntries(readList(text))).toEqual({ value: [1.5, 1.5, 1.5] });
});

test.each([
  ["name,value\nsd,1\nonw[NA],1", { code: "unknown-parameter", line: 3, column: 1 }],
  ["name,value\nlevel,1\nlevel[chlid],1", { code: "unknown-parameter", line: 3 }],
  ["name,value\nown[NA],1", { code: "unknown-unit", message: expect.stringContaining("`-1`") }],
  ["name,value\nsd,1\nsd,2", { code: "bad-table", line: 3 }],
  ["name,value\nown,1\nsd,-1", { code: "bad-parameter", line: 3, column: 2 }],
  ["start,iteration,loglik,unit,parameter,value\n1,1,-3,NA,sd,1", { code: "bad-table", column: 2 }],
])("the list %j is refused, with the place", async (text, problem) => {
  expect(await problemsOf(() => readList(text))).toMatchObject([problem]);
});

test("JSON that is not a table is refused", async () => {
  expect(await problemsOf(() => readList('{"run": 1}', "run.json"))).toMatchObject([
    { code: "bad-table" },
  ]);
});
