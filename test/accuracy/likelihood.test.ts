import { readFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { readParameterTable } from "../../src-main/input/analysis/parameter-table.ts";
import { loadAddon } from "../../src-main/engine/addon.ts";
import { analysisOf, likelihoodOf } from "../support/analyses.ts";
import { IS_FULL_SIZE } from "../support/effort.ts";
import { GOMPERTZ, readCsv, shared, sharedTest } from "../support/files.ts";
import {
  expectMean,
  expectWithinError,
  gompertzLoglik,
  gompertzPanelLoglik,
  mean,
  total,
  variance,
} from "../support/statistics.ts";

const TRUTH = { r: 0.1, sigma: 0.1, tau: 0.1 };

test.each(loadAddon().instructionSets())(
  "on %s, the filter agrees with the Kalman filter",
  async (instructionSet) => {
    const { analysis } = loadAnalysis(GOMPERTZ, { evaluate: { particles: 5000, replicates: 30 } });
    const found = await likelihoodOf(analysis, new Map(), { instructionSet });
    expectWithinError(
      found.loglik,
      gompertzPanelLoglik(analysis.panel, { shared: TRUTH }),
      found.se,
    );
    expect(found.se).toBeLessThan(0.2);
    for (const [u, unit] of analysis.panel.units.entries()) {
      expectWithinError(
        found.units[u].loglik,
        gompertzLoglik(unit, TRUTH),
        found.units[u].se,
        unit.name,
      );
    }
  },
);

test.each([1, 3, 257])(
  "the likelihood is unbiased with %i particles, gaps and uneven units",
  async (particles) => {
    const model = readFileSync(path.join(GOMPERTZ, "../gompertz.model"), "utf8");
    const data = "unit,time,Y\nA,1,1.1\nA,2,NA\nA,5,0.9\nA,6,1.05\nB,3,1.2\n";
    const analysis = analysisOf(
      { model, data, toml: "t0 = 0" },
      { evaluate: { particles, replicates: 20_000 } },
    );
    const { units } = await likelihoodOf(analysis, new Map([["tau", [0.1, 0.2]]]));
    for (const [u, tau] of [0.1, 0.2].entries()) {
      const exact = gompertzLoglik(analysis.panel.units[u], { ...TRUTH, tau });
      expectMean(
        units[u].replicates.map((loglik) => Math.exp(loglik - exact)),
        1,
      );
    }
  },
);

sharedTest(
  "on the paper's 50 Gompertz units, filter, Kalman filter and reference agree",
  async () => {
    const { analysis } = loadAnalysis(shared("models/gompertz.toml"), {
      evaluate: { particles: 5000, replicates: 20 },
    });
    const exact = readCsv(shared("reference/gompertz.csv")).find(
      ({ units }) => units === 50,
    ).loglik_at_truth;
    expect(gompertzPanelLoglik(analysis.panel, { shared: TRUTH })).toBeCloseTo(exact, 3);
    const { loglik, se } = await likelihoodOf(analysis);
    expectWithinError(loglik, exact, se);
    expect(se).toBeLessThan(0.5);
  },
);

sharedTest("contacts agrees with panelPomp, and with a separate implementation", async () => {
  const { analysis } = loadAnalysis(shared("models/contacts.toml"), {
    evaluate: { particles: 10_000, replicates: 10 },
  });
  const { loglik, se } = await likelihoodOf(analysis);
  expectWithinError(loglik, -9555.5, Math.hypot(se, 0.5));
  expectWithinError(loglik, -9554.4, Math.hypot(se, 0.4));
  expect(se).toBeLessThan(0.6);
});

sharedTest("the plain filter of measles agrees with pomp's in each town", async () => {
  const reference = readCsv(shared("reference/measles-loglik.csv")).filter(
    ({ unit }) => IS_FULL_SIZE || ["Halesworth", "London"].includes(unit),
  );
  const [{ particles, reps }] = reference;
  // The reference's 8 filters can show half a town's true spread, so twice as many are run to gauge it.
  const replicates = 2 * reps;
  const { analysis } = loadAnalysis(shared("models/measles-c-shared.toml"), {
    units: reference.map(({ unit }) => unit),
    search: { algorithm: "paper" },
    evaluate: { particles, replicates },
  });
  const found = await likelihoodOf(
    analysis,
    readParameterTable(shared("data/uk-measles/he2010-estimates.csv"), analysis),
  );
  expect(analysis.panel.units.map(({ name }) => name)).toEqual(reference.map(({ unit }) => unit));

  // Single filters of equal size are compared, since a jackknife of 8 is too rough to test against.
  const towns = reference.map((town, u) => {
    const own = found.units[u].replicates;
    const pooled =
      ((replicates - 1) * variance(own) + (reps - 1) * town.sd ** 2) / (replicates + reps - 2);
    const errorVariance = pooled * (1 / replicates + 1 / reps);
    expectWithinError(mean(own), town.mean, Math.sqrt(errorVariance), town.unit);
    return {
      difference: mean(own) - town.mean,
      errorVariance,
      spreadRatio: Math.log(Math.sqrt(variance(own)) / town.sd),
    };
  });
  // A bias too small to show in one town would show in their sum, and a noisier filter in the spreads.
  expectWithinError(
    total(towns.map((town) => town.difference)),
    0,
    Math.sqrt(total(towns.map((town) => town.errorVariance))),
  );
  if (IS_FULL_SIZE) {
    expectMean(
      towns.map((town) => town.spreadRatio),
      0,
    );
  }
  expectWithinError(
    found.loglik,
    total(reference.map((town) => town.loglik)),
    Math.hypot(found.se, ...reference.map((town) => town.se)),
  );
});
