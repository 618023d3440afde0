import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { median } from "../../src-main/common/quantile.ts";
import { analysisOf, range, searched } from "../support/analyses.ts";
import { IS_FULL_SIZE } from "../support/effort.ts";
import { readCsv, shared, sharedTest } from "../support/files.ts";
import { gompertzPanelLoglik } from "../support/statistics.ts";

test("MPIF finds a maximum that is known exactly", async () => {
  // Each unit's mean is its level, and every observation is 2 away from it.
  const levels = [-1, 0.5, 3];
  const rows = levels.flatMap((level, u) =>
    range(40).map((n) => `u${u},${n},${level + (n % 2 ? 2 : -2)}`),
  );
  const analysis = analysisOf({
    model: "parameters { level: real = 0 \n sd: positive = 1 }\nobserve { y ~ normal(level, sd) }",
    data: `unit,time,y\n${rows.join("\n")}`,
    toml: `[parameters]
      level = { role = "specific", start = [-5, 5] }
      sd = { role = "shared", start = [0.5, 8] }
      [search]
      algorithm = "paper"
      iterations = 150
      cooling = 0.2`,
  });
  const { estimates } = await searched(analysis);
  expect(estimates).toHaveLength(4);
  for (const { shared, specific } of estimates) {
    // A tenth of the statistical standard errors, which are 0.13 and 0.32.
    expect(Math.abs(shared.sd - 2)).toBeLessThan(0.013);
    for (const [u, level] of levels.entries()) {
      expect(Math.abs(specific[`u${u}`].level - level)).toBeLessThan(0.032);
    }
  }
});

// It takes minutes, and the median of fewer starts is too noisy for its limits.
const fullTest = IS_FULL_SIZE ? sharedTest : test.skip;

fullTest("on 200 Gompertz units, MPIF and PIF land where the paper's starts did", async () => {
  const paper = readCsv(shared("reference/gompertz.csv")).find(({ units }) => units === 200);
  const starts = 8;
  const score = async (method) => {
    const { analysis } = loadAnalysis(shared("models/gompertz.toml"), {
      data: shared("data/gompertz/u200.csv"),
      search: { method, starts },
    });
    const { estimates } = await searched(analysis);
    expect(estimates).toHaveLength(starts);
    return estimates.map((estimate) => gompertzPanelLoglik(analysis.panel, estimate));
  };
  const [mpif, pif] = [await score("mpif"), await score("pif")];
  console.info("Exact log-likelihoods of the starts:", { mpif, pif });

  // The median start lies within the paper's spread: its tenth percentile to its best for MPIF, and for
  // PIF, which has no percentile given, as far below its median as its best is above.
  expect(median(mpif)).toBeGreaterThan(paper.paper_mpif_q10);
  expect(median(mpif)).toBeLessThan(paper.paper_mpif_best);
  expect(Math.abs(median(pif) - paper.paper_pif_median)).toBeLessThan(
    paper.paper_pif_best - paper.paper_pif_median,
  );
  expect(median(mpif) - Math.max(...pif)).toBeGreaterThan(50);
  expect(Math.max(...mpif)).toBeLessThan(paper.max_loglik);
});
