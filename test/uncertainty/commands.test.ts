import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { formatInterval } from "../../src-main/common/wording.ts";
import { explainNoIntervals, REASONS } from "../../src-main/methods/errors/reasons.ts";
import { withProject } from "../../src-main/project/open.ts";
import { planUncertainty } from "../../src-main/runs/errors/kind.ts";
import { runSource } from "../../src-main/runs/prediction/source.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { range, writeAnalysis } from "../support/analyses.ts";
import { panelfit, panelfitJson } from "../support/command.ts";
import { folderWith, readCsv } from "../support/files.ts";
import { meanOf, normals, squaresOf } from "../support/normals.ts";
import { numbersOf } from "../support/runs.ts";
import { copyOfStored } from "../support/stored.ts";

test("a run from before standard errors gets them on request, and then reports them itself", async () => {
  const folder = path.dirname(copyOfStored("format-2"));
  const run = (...args) => panelfitJson(folder, ...args);
  const before = await run("runs", "p.panelfit", "1");
  expect(new Set(before.uncertainty.map(({ se, reason }) => [se, reason].join()))).toEqual(
    new Set([",Standard errors have not been measured for this run."]),
  );
  const measured = await run("uncertainty", "p.panelfit", "1", "--time", "3s");
  const after = await run("runs", "p.panelfit", "1");
  expect(after.uncertainty).toEqual(measured.uncertainty);
  expect(after.uncertainty).not.toEqual(before.uncertainty);
  expect(after.best).toEqual(before.best);
});

test("a forecast that is asked for while standard errors are being measured says so", async () => {
  const file = copyOfStored("format-2");
  await withProject(file, "write", (project) => {
    expect(runSource(project, 1).omission).toMatch(/uncertainty is left out\.$/);
    const run = enqueue(project, planUncertainty(project, 1));
    expect(runSource(project, 1).omission).toContain(`Run ${run} is measuring them`);
  });
});

test("where no number has an interval, a reason about some of them names them", () => {
  const rows = (...reasons) =>
    reasons.map((reason, n) => ({ parameter: "abb"[n], reason: REASONS[reason] }));
  expect(explainNoIntervals(rows("unmeasured", "unmeasured"))).toBe(
    `There are no intervals. ${REASONS.unmeasured}`,
  );
  expect(explainNoIntervals(rows("flat"))).toBe(
    `There are no intervals. For \`a\`: ${REASONS.flat}`,
  );
  expect(explainNoIntervals(rows("flat", "boundary", "boundary"))).toBe(
    `There are no intervals. For \`a\`: ${REASONS.flat} For \`b\`: ${REASONS.boundary}`,
  );
});

test("an estimate that is far from the top has no interval, and the fit says so", async () => {
  const { analysis, run } = normals(undefined, {
    toml: `[parameters]\nmu = { role = "specific", start = [4, 5] }
      [search]\nstarts = 1\niterations = 1\nparticles = 2`,
  });
  const { uncertainty, doubts } = await run("fit", analysis);
  expect(uncertainty).toMatchObject(
    Array(2).fill({ se: null, reason: expect.stringContaining("not at the top") }),
  );
  expect(doubts.map(({ code }) => code)).toContain("off-peak");
});

test("sharing a mean that differs, and freeing a spread that does not, give the exact ratios", async () => {
  const { analysis, file, folder, run } = normals();
  await run("fit", analysis);
  const [a, b] = [squaresOf("A"), squaresOf("B")];
  const centre = (meanOf("A") + meanOf("B")) / 2;

  const { sharing: ofMean, best } = await run("share", file, 1, "--parameter", "mu");
  const ratio = 40 * Math.log((squaresOf("A", centre) + squaresOf("B", centre)) / (a + b));
  expect(best.shared.mu).toBeCloseTo(centre, 1);
  expect(ofMean).toMatchObject({
    shared: { run: 2, parameters: 2 },
    specific: { run: 1, parameters: 3 },
    df: 1,
    likelihood_ratio: expect.closeTo(ratio, 1),
    delta_aic: expect.closeTo(2 - ratio, 1),
    se: 0,
    preferred: "specific",
    answer: expect.stringContaining("Give each unit its own `mu`"),
  });

  const { sharing: ofSpread } = await run("share", file, 1, "--parameter", "sd");
  const small = 40 * Math.log((a + b) / 2) - 20 * Math.log(a * b);
  expect(ofSpread).toMatchObject({
    likelihood_ratio: expect.closeTo(small, 1),
    preferred: "shared",
  });
  expect(ofSpread.p_value).toBeGreaterThan(0.8);

  await run("rerun", file, 3);
  expect(await numbersOf(file, 4)).toEqual(await numbersOf(file, 3));
  expect((await run("profile", file, "--parameter", "sd", "--queue")).fit.run).toBe(1);

  await run("export", file, 1, "--folder", "out");
  const table = (name) => readCsv(path.join(folder, "out", `${name}.csv`));
  expect(table("sharing")).toMatchObject([
    { parameter: "mu", preferred: "specific" },
    { parameter: "sd", preferred: "shared" },
  ]);
  expect(table("uncertainty")[0]).toMatchObject({
    parameter: "sd",
    se: expect.closeTo(1 / Math.sqrt(80), 2),
  });
  const report = readFileSync(path.join(folder, "out", "report.html"), "utf8");
  expect(report).toMatch(/quadratic approximation[^]*Give each unit its own mu/);
  expect(readFileSync(path.join(folder, "out/figures/forest.svg"), "utf8")).toContain(">B</text>");
});

test("what cannot be shared or measured is refused", async () => {
  const { analysis, file, folder, run } = normals();
  await run("slice", analysis, "--parameter", "sd");
  await run("fit", analysis, "--units", "A");
  for (const [command, flags, words] of [
    ["share", "1 --parameter sdd", "Did you mean `sd`?"],
    ["share", "2 --parameter sd", "not a fit"],
    ["share", "3 --parameter mu", "With one unit"],
    ["uncertainty", "2", "not a fit"],
  ]) {
    const { status, stderr } = await panelfit(folder, command, file, ...flags.split(" "));
    expect([status, stderr]).toEqual([2, expect.stringContaining(words)]);
  }
});

/** Each state is drawn afresh, so the likelihood is that of normal draws with a variance of 1 + sd². */
async function loglikWith(sd, ...flags) {
  const ys = range(30).map((n) => Math.sin(n));
  const analysis = writeAnalysis({
    model: `states { x: real }\ninitial { x = 0 }\nstep 1 { x ~ normal(0, 1) }\nobserve { y ~ normal(x, ${sd}) }`,
    data: `time,y\n${ys.map((y, n) => `${n + 1},${y}`).join("\n")}`,
  });
  const variance = 1 + sd ** 2;
  const exact = ys.reduce(
    (total, y) => total - (Math.log(2 * Math.PI * variance) + y ** 2 / variance) / 2,
    0,
  );
  const found = await panelfitJson(path.dirname(analysis), "loglik", analysis, ...flags);
  return { ...found, exact, codes: found.problems.map(({ code }) => code) };
}

test("replicates that are far apart get more particles, or else are called a lower bound", async () => {
  const given = await loglikWith(0.0008, "--particles", "2000");
  expect(given).toMatchObject({ lower_bound: true, codes: ["lower-bound"] });
  expect(given.loglik).toBeLessThan(given.exact);
  const raised = await loglikWith(0.0008);
  expect(raised).toMatchObject({ lower_bound: false, codes: ["more-particles"] });
  expect(Math.abs(raised.loglik - raised.exact)).toBeLessThan(3 * raised.se);
  expect(await loglikWith(1e-6)).toMatchObject({ lower_bound: true, codes: ["lower-bound"] });
  expect(await loglikWith(0.5)).toMatchObject({ lower_bound: false, codes: [] });
});

test("`mcap` keeps the published method's numbers for a table with stuck searches, and warns", async () => {
  const folder = folderWith();
  const run = async (loglikAt) => {
    const rows = range(21).map((n) => `${n},${loglikAt(n)}`);
    writeFileSync(path.join(folder, "t.csv"), `value,loglik\n${rows.join("\n")}`);
    return panelfitJson(folder, "mcap", "t.csv");
  };
  const hill = (n) => -((n - 10) ** 2) / 18;
  expect(await run(hill)).toMatchObject({ upper: expect.closeTo(10 + 3 * 1.96, 2), problems: [] });
  const stuck = await run((n) => (n === 14 || n === 15 ? -11 : hill(n)));
  expect(stuck.upper).toBeLessThan(14);
  expect(stuck.problems.map(({ code }) => code)).toContain("low-points");
  const cliff = await run((n) => (n > 11 ? -30 - n : -((n - 11) ** 2) / 40));
  expect(cliff.problems.map(({ message }) => message)).toContainEqual(
    expect.stringContaining("leaves out the best point"),
  );
});

test("a unit with no observation adds no degree of freedom", async () => {
  const { analysis, file, run } = normals(undefined, {
    data: `unit,time,y\n${range(8)
      .flatMap((n) => [`A,${n},${Math.sin(n)}`, `B,${n},${Math.cos(n)}`, `C,${n},NA`])
      .join("\n")}`,
  });
  await run("fit", analysis);
  expect((await run("share", file, 1, "--parameter", "mu", "--time", "3s")).sharing.df).toBe(1);
});

test("an interval is written with enough digits to tell its ends apart", () => {
  expect(formatInterval({ mle: 1e6, lower: 999_170, upper: 1_001_130 })).toBe(
    "9.9917e+5 to 1.0011e+6",
  );
  expect(formatInterval({ mle: 1000, lower: 999.9991, upper: 1000.0012 })).toBe(
    "999.99910 to 1000.0012",
  );
  expect(formatInterval({ mle: 2, lower: 1.5, upper: null })).toBe("1.500 to open");
});
