/** Published models with splines and delays, against the same models with those written out. */

import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { readParameterTable } from "../../src-main/input/analysis/parameter-table.ts";
import { analysisOf, likelihoodOf, range, simulated } from "../support/analyses.ts";
import { readCsv, shared, sharedTest } from "../support/files.ts";

const text = (file) => readFileSync(shared(`problems/${file}`), "utf8");
const withColumns = (file, count) =>
  text(file)
    .trim()
    .split("\n")
    .map((line) => line.split(",").slice(0, count).join())
    .join("\n");

function rewrite(model, changes) {
  return changes.reduce((changed, [from, to]) => {
    expect(changed).toMatch(from);
    return changed.replace(from, to);
  }, model);
}

/** At the best known estimate. `b3` becomes `b[3]`. */
async function logliks(name, parts, particles) {
  const evaluate = { particles, replicates: 6 };
  const { analysis } = loadAnalysis(shared(`problems/${name}/${name}.toml`), { evaluate });
  const best = readParameterTable(shared(`problems/${name}/best.csv`), analysis);
  const renamed = new Map(
    [...best].map(([key, value]) => [key.replace(/^(b|logbeta|logomega)(\d)$/, "$1[$2]"), value]),
  );
  const rewritten = analysisOf(parts, { evaluate });
  expect(rewritten.settings.parameters.map((one) => one.name)).toEqual(
    expect.arrayContaining([...renamed.keys()]),
  );
  return [await likelihoodOf(analysis, best), await likelihoodOf(rewritten, renamed)];
}

const expectSame = ([a, b]) =>
  expect(Math.abs(a.loglik - b.loglik)).toBeLessThan(4 * Math.hypot(a.se, b.se));
const SEASONS = "groups { season: 1..6 }\n";
const COVARIATES = '\n[[covariates]]\nfile = "c.csv"';

for (const [name, x] of [
  ["polio", "t"],
  ["dhaka", "t - 1 / 12"],
]) {
  sharedTest(`the periodic splines are pomp's basis, as ${name} has it`, async () => {
    const table = readCsv(shared(`problems/${name}/covariates.csv`)).slice(0, 120);
    const rows = await simulated(
      analysisOf({
        model: `groups { k: 1..6; j: 1..6 }\nparameters { c[k, j]: real = k == j }
          observe { y ~ poisson(1) }\nderived { for a in k { basis[a] = periodic_spline(c[a, j], ${x}, 1) } }`,
        data: `time,y\n${table.map(({ time }) => `${time},0`).join("\n")}`,
      }),
    );
    for (const [n, row] of rows.entries()) {
      for (const k of range(6)) {
        expect(row[`basis[${k + 1}]`]).toBeCloseTo(Number(table[n][`season${k + 1}`]), 6);
      }
    }
  });
}

sharedTest("polio, with no spline columns", async () => {
  const model = rewrite(SEASONS + text("polio/polio.model"), [
    [/b1, b2.*b6:/, "b[season]:"],
    [/season1, .*/, ""],
    [/b1 \* season1[^)]*/, "periodic_spline(b, t, 1)"],
  ]);
  const files = { "c.csv": withColumns("polio/covariates.csv", 3) };
  expectSame(
    await logliks(
      "polio",
      { model, data: text("polio/cases.csv"), toml: `t0 = 1932.3333333333${COVARIATES}`, files },
      20_000,
    ),
  );
});

sharedTest("dhaka, with no spline columns and no column of growth", async () => {
  const model = rewrite(SEASONS + text("dhaka/dhaka.model"), [
    [/logbeta1: [^]*(?=sd_beta: )/, "logbeta[season], logomega[season]: real = 0\n"],
    [/growth {2}".*\n.*/, ""],
    [/logbeta1 \* season1[^)]*/, "periodic_spline(logbeta, t - 1 / 12, 1)"],
    [/logomega1 \* season1[^)]*/, "periodic_spline(logomega, t - 1 / 12, 1)"],
    [/= growth/, "= slope(pop)"],
  ]);
  const files = { "c.csv": withColumns("dhaka/covariates.csv", 2) };
  expectSame(
    await logliks(
      "dhaka",
      { model, data: text("dhaka/deaths.csv"), toml: `t0 = 1891${COVARIATES}`, files },
      3000,
    ),
  );
});

sharedTest(
  "blowflies, with no unrolled delay, has the same likelihood to the last digit",
  async () => {
    const original = text("blowflies/blowflies.model");
    const early = [...original.matchAll(/lag(\d+) = ([\d.]+)\n/g)].map(
      ([, lag, count]) => `${14 - lag},${count}`,
    );
    const model = rewrite(`covariates { early }\n${original}`, [
      [/lag1, lag2.*/, ""],
      [/ *lag\d+ = .*\n/g, ""],
      [/let recruits/, "let laying = lag(N, 14, early(t - 14))\nlet recruits"],
      [/lag14/g, "laying"],
    ]);
    const files = { "c.csv": `time,early\n${early.join("\n")}` };
    const [a, b] = await logliks(
      "blowflies",
      { model, data: text("blowflies/counts.csv"), toml: `t0 = 14${COVARIATES}`, files },
      5000,
    );
    expect(b.loglik).toBe(a.loglik);
  },
);

sharedTest(
  "16 age bands have the likelihood of the model that was written out by hand",
  async () => {
    const { analysis, warnings } = loadAnalysis(shared("problems/ages/ages.toml"), {
      evaluate: { particles: 2000, replicates: 6 },
    });
    expect(warnings).toEqual([]);
    const found = await likelihoodOf(
      analysis,
      readParameterTable(shared("problems/ages/best.csv"), analysis),
    );
    expectSame([found, { loglik: -2511.97, se: 0.06 }]);
    expect(found.se).toBeLessThan(0.3);
  },
);
