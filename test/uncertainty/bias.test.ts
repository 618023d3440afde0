/** Many short series with specific parameters, for which the right answers have formulas. */

import { readFileSync } from "node:fs";
import path from "node:path";
import jStat from "jstat";
import { describe, expect, test } from "vitest";
import { TUNING } from "../../src-main/methods/tuning.ts";
import { planProfile } from "../../src-main/runs/profile/plans.ts";
import { reportProfile } from "../../src-main/runs/profile/report.ts";
import { runSource } from "../../src-main/runs/prediction/source.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { attend } from "../../src-main/runs/queue/work.ts";
import { planSharing } from "../../src-main/runs/sharing/plan.ts";
import { reportSharing } from "../../src-main/runs/sharing/report.ts";
import { analysisOf, range, writeAnalysis } from "../support/analyses.ts";
import { panelfit, panelfitJson } from "../support/command.ts";
import { readCsv } from "../support/files.ts";
import { fitWithin } from "../support/fit.ts";
import { drawPanel, MODELS, tableOf } from "../support/pooled.ts";
import { inNewProject, seeded } from "../support/runs.ts";
import { mean, total } from "../support/statistics.ts";

const Z = 1.959964;

const known = (ys) => ys.filter((y) => y !== null);
const squaresOf = (ys) => total(known(ys).map((y) => (y - mean(known(ys))) ** 2));

/** The estimate that allows for the means, and the standard error of its log. */
function withinUnits(series) {
  const freedom = total(series.map((ys) => Math.max(known(ys).length - 1, 0)));
  const squares = total(series.map(squaresOf));
  return { sd: Math.sqrt(squares / freedom), se: (2 * freedom) ** -0.5, squares, freedom };
}

const means = (series, { model = "exact", role = "specific", sd = "", more = "" } = {}) => ({
  model: MODELS[model],
  data: tableOf(series),
  toml: `[parameters]\nmu = { role = "${role}", start = [-3, 3] }
    sd = { role = "shared", start = [0.5, 2]${sd} }\n${more}`,
});

const fitted = (parts, work) =>
  inNewProject((project) => fitWithin(project, analysisOf(parts), work));

/** A search with given sizes explores briefly, and then climbs as any does. */
const BRIEF = "\n[search]\nstarts = 2\niterations = 40\nparticles = 256";

const offBy = (found, { sd, se }) => Math.abs(Math.log(found / sd)) / se;

const SERIES = drawPanel({ units: 60, times: 4, spread: 1 });
const TRUTH = withinUnits(SERIES);

describe("a shared standard deviation beside specific means", () => {
  test("is corrected, with its error, its profile, the units' intervals and its forecasts", () =>
    inNewProject(async (project) => {
      const { uncertainty, best, bias } = await fitWithin(project, analysisOf(means(SERIES)));
      const [sd, ...units] = uncertainty;
      const plain = Math.sqrt(TRUTH.squares / 240);
      expect([sd.maximum, best.shared.sd]).toEqual(Array(2).fill(expect.closeTo(plain, 3)));
      expect(offBy(sd.estimate, TRUTH)).toBeLessThan(0.1);
      expect(Math.abs(sd.se / TRUTH.se - 1)).toBeLessThan(0.15);
      expect(bias).toMatchObject({
        corrected: true,
        note: expect.stringMatching(/of sd by 3\.\d/),
      });
      for (const [u, { lower, upper, se }] of units.entries()) {
        const half = (Z * TRUTH.sd) / 2;
        expect(Math.abs(lower - mean(SERIES[u]) + half) / half).toBeLessThan(0.03);
        expect(Math.abs(upper - mean(SERIES[u]) - half) / half).toBeLessThan(0.03);
        expect(se / (TRUTH.sd / 2)).toBeCloseTo(1, 1);
      }
      expect(new Map(runSource(project, 1).belief.values).get("sd")[0]).toBe(sd.estimate);

      const run = enqueue(project, planProfile(project, 1, { parameter: "sd" }));
      await attend(project, run, {});
      const { lower, upper, uncorrected } = reportProfile(project, run).report;
      const exact = [0.975, 0.025].map((p) =>
        Math.sqrt(TRUTH.squares / jStat.chisquare.inv(p, 180)),
      );
      for (const [side, end] of [lower, upper].entries()) {
        expect(Math.abs(end - exact[side]) / (exact[1] - exact[0])).toBeLessThan(0.1);
      }
      const dropAt = (x) => 240 * Math.log(x / plain) + TRUTH.squares / (2 * x * x) - 120;
      for (const end of [uncorrected.lower, uncorrected.upper]) {
        expect(Math.abs(dropAt(end) - Z ** 2 / 2)).toBeLessThan(TUNING.interval.miss.least);
      }
    }));

  test("is corrected through particle filters", async () => {
    const [sd] = (await fitted(means(SERIES, { model: "noisy" }), 2_000_000)).uncertainty;
    expect(offBy(sd.maximum, TRUTH)).toBeGreaterThan(2);
    expect(offBy(sd.estimate, TRUTH)).toBeLessThan(0.4);
    expect(Math.abs(sd.se / TRUTH.se - 1)).toBeLessThan(0.2);
  });

  test("is corrected where series have gaps, unlike lengths, or no data", async () => {
    const ragged = drawPanel({ units: 60, times: 7, spread: 3 }).map((ys, u) =>
      ys.slice(0, 2 + (u % 6)).map((y, n) => (u === 5 || (n === 2 && u % 4 === 0) ? null : y)),
    );
    const [sd] = (await fitted(means(ragged))).uncertainty;
    expect(offBy(sd.estimate, withinUnits(ragged))).toBeLessThan(0.3);
  });

  test("is corrected only as far as its prior lets it move", async () => {
    const [centre, width] = [Math.log(1.2), 0.05];
    const prior = [-Z, Z].map((z) => Math.exp(centre + z * width));
    const [sd] = (await fitted(means(SERIES, { sd: `, prior = [${prior}]` }))).uncertainty;
    const slopeAt = (x) => TRUTH.squares * Math.exp(-2 * x) - 180 - (x - centre) / width ** 2;
    const top = range(4000)
      .map((k) => k / 4000 - 0.5)
      .find((x) => slopeAt(x) < 0);
    const se = (2 * TRUTH.squares * Math.exp(-2 * top) + width ** -2) ** -0.5;
    expect(offBy(sd.maximum, { sd: Math.exp(top), se })).toBeGreaterThan(1);
    expect(offBy(sd.estimate, { sd: Math.exp(top), se })).toBeLessThan(0.35);
  });

  test("is corrected beside a pooled slope", async () => {
    const slopes = drawPanel({ units: 60, times: 1, spread: 1, sd: 0 }, 7).flat();
    const xs = [-1.5, -0.5, 0.5, 1.5];
    const series = SERIES.map((ys, u) => ys.map((y, n) => y + slopes[u] * xs[n]));
    const ofLines = total(series.map((ys) => total(ys.map((y, n) => y * xs[n])) ** 2 / 5));
    const truth = {
      sd: Math.sqrt((total(series.map(squaresOf)) - ofLines) / 120),
      se: 240 ** -0.5,
    };
    const { uncertainty } = await fitted({
      ...means(series, { more: `b = { role = "pooled", start = [-2, 3] }${BRIEF}` }),
      model: `parameters { mu: real = 0; b: real = 0; sd: positive = 1 }
        observe { y ~ normal(mu + b * (t - 2.5), sd) }`,
    });
    const sd = uncertainty.find(({ parameter }) => parameter === "sd");
    expect(offBy(sd.maximum, truth)).toBeGreaterThan(2);
    expect(offBy(sd.estimate, truth)).toBeLessThan(0.35);
  });

  test("is left alone on long series, and by the paper's algorithm", async () => {
    const long = await fitted(means(drawPanel({ units: 4, times: 200, spread: 1 })));
    expect(long.settings.uncertainty.bias).toBeUndefined();
    expect([long.bias, long.uncertainty[0].maximum]).toEqual([null, undefined]);
    const more = `[search]\nalgorithm = "paper"\nstarts = 1\niterations = 100\nparticles = 1000`;
    const { uncertainty, best } = await fitted(means(SERIES.slice(0, 20), { more }));
    expect(uncertainty[0].estimate).toBe(best.shared.sd);
    expect(uncertainty.filter((row) => row.maximum ?? row.profiled)).toEqual([]);
  });

  test("is said to be in doubt where the model cannot be simulated", async () => {
    const model = MODELS.exact.replace("sd) }", "sd)\nloglik += 0 * sd }");
    const { bias, uncertainty } = await fitted({ ...means(SERIES.slice(0, 20)), model });
    expect(bias).toMatchObject({ corrected: false, measurable: false });
    expect(uncertainty[0].maximum).toBeUndefined();
  });

  test("is printed, exported and repeated", async () => {
    const folder = path.dirname(writeAnalysis(means(SERIES.slice(0, 20))));
    const { stdout } = await panelfit(folder, "fit", "a.toml");
    expect(stdout).toMatch(/estimate +uncorrected[^]*corrected for that/);
    const rowsOf = async (command) =>
      (await panelfitJson(folder, command, "a.panelfit", "1")).uncertainty;
    const [first, again] = [await rowsOf("runs"), await rowsOf("rerun")];
    expect(again).toEqual(first);
    await panelfit(folder, "export", "a.panelfit", "1", "--folder", "out");
    const [row] = readCsv(path.join(folder, "out/uncertainty.csv"));
    expect([row.estimate, row.maximum].map(Number)).toEqual([first[0].estimate, first[0].maximum]);
    expect(readFileSync(path.join(folder, "out/report.html"), "utf8")).toContain(
      "indirect inference",
    );
  });
});

test("an odds ratio in matched pairs, whose maximum is its square, is brought back", async () => {
  const uniform = seeded(5);
  const pairs = range(300).map((u) =>
    [1, 3].map((ratio) => Number(uniform() < 1 / (1 + Math.exp(1 - (u % 3)) / ratio))),
  );
  const [worse, better] = ["0,1", "1,0"].map(
    (kind) => pairs.filter((pair) => String(pair) === kind).length,
  );
  const { uncertainty } = await fitted({
    model: `parameters { odds: positive = 1; ratio: positive = 1 }
      observe { y ~ binomial(1, 1 / (1 + 1 / (odds * ratio^(t - 1)))) }`,
    data: tableOf(pairs),
    toml: `[parameters]\nodds = { role = "specific", start = [0.1, 3] }
      ratio = { role = "shared", start = [0.5, 5] }${BRIEF}`,
  });
  const conditional = { sd: worse / better, se: Math.sqrt(1 / worse + 1 / better) };
  expect(Math.log(uncertainty[0].maximum) / Math.log(conditional.sd)).toBeCloseTo(2, 1);
  expect(offBy(uncertainty[0].estimate, conditional)).toBeLessThan(0.5);
  expect(Math.abs(uncertainty[0].se / conditional.se - 1)).toBeLessThan(0.25);
});

test.each([
  ["shared", "exact", 0.04],
  ["specific", "exact", 0.04],
  ["shared", "noisy", 0.12],
])(
  "whether to share a mean that is %s has the F test's p-value, in a fit that is %s",
  (role, model, error) =>
    inNewProject(async (project) => {
      const series = drawPanel({ units: 60, times: 4, spread: 0.15 }, 99);
      await fitWithin(
        project,
        analysisOf(means(series, { role, model })),
        model === "noisy" ? 2e6 : undefined,
      );
      const run = enqueue(project, planSharing(project, 1, { parameter: "mu" }));
      await attend(project, run, {});
      const { squares } = withinUnits(series);
      const exact =
        1 -
        jStat.centralF.cdf((squaresOf(series.flat()) - squares) / 59 / (squares / 180), 59, 180);
      const { p_value, likelihood_ratio } = reportSharing(project, run);
      expect(Math.abs(1 - jStat.chisquare.cdf(likelihood_ratio, 59) - exact)).toBeGreaterThan(0.15);
      expect(Math.abs(p_value - exact)).toBeLessThan(error);
    }),
);
