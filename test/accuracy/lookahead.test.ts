/** The filter that looks ahead, against exact likelihoods, pomp's and the plain filter's. */

import { Matrix } from "ml-matrix";
import { expect, test, vi } from "vitest";
import { herdLoglik } from "../../bench/search/herds-exact.ts";
import { loadAddon } from "../../src-main/engine/addon.ts";
import { withSettings } from "../../src-main/input/analysis/analysis.ts";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { readParameterTable } from "../../src-main/input/analysis/parameter-table.ts";
import { likelihoodObjective } from "../../src-main/methods/objective/likelihood.ts";
import { measure } from "../../src-main/methods/objective/measure.ts";
import { request } from "../../src-main/project/queue.ts";
import { getRun } from "../../src-main/project/runs.ts";
import { planFit } from "../../src-main/runs/fit/plans.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { attend } from "../../src-main/runs/queue/work.ts";
import { analysisOf, likelihoodOf, range, simulated } from "../support/analyses.ts";
import { IS_FULL_SIZE } from "../support/effort.ts";
import { readCsv, shared, sharedTest } from "../support/files.ts";
import { fitWithin } from "../support/fit.ts";
import { inNewProject, numbersOf } from "../support/runs.ts";
import { expectMean, expectWithinError, total, variance } from "../support/statistics.ts";

const plainly = (analysis) =>
  withSettings(analysis, { search: { ...analysis.settings.search, algorithm: "paper" } });

/** With data that the model itself made, and none at the times that are `missing`. */
async function withOwnData(model, times, overrides, { missing = () => false, toml = "" } = {}) {
  const table = (value) =>
    `time,y\n${range(times)
      .map((n) => `${n + 1},${value(n)}`)
      .join("\n")}`;
  const parts = { model, toml: `t0 = 0\n${toml}` };
  const rows = await simulated(
    analysisOf({ ...parts, data: table((n) => (missing(n) ? "NA" : 0)) }),
  );
  return analysisOf({ ...parts, data: table((n) => (missing(n) ? "NA" : rows[n].y)) }, overrides);
}

/** Its state is negative as often as not, and is seen precisely. */
const WANDERING = `
parameters { memory: real = 0.9; drift: real = 0 }
states { x: real }
step 0.25 { x ~ normal(memory * x + drift, 0.5) }
observe { y ~ normal(x, 0.3) }`;

/** Each observation's log-likelihood given the past. */
function kalman({ observations: [ys] }, memory = 0.9, drift = 0) {
  let [x, spread] = [0, 0];
  return ys.map((y) => {
    for (let step = 0; step < 4; step++) {
      [x, spread] = [memory * x + drift, memory ** 2 * spread + 0.25];
    }
    if (y === null) return 0;
    const [error, whole] = [y - x, spread + 0.09];
    [x, spread] = [x + (spread / whole) * error, (spread * 0.09) / whole];
    return -0.5 * (Math.log(2 * Math.PI * whole) + error ** 2 / whole);
  });
}

const SIZES = { evaluate: { particles: 500, replicates: 200 } };
const EVERY_FIFTH = { missing: (n) => n % 5 === 3 };

test.each(loadAddon().instructionSets())(
  "on %s, it agrees with the Kalman filter, with far less noise than the plain one",
  async (instructionSet) => {
    const analysis = await withOwnData(WANDERING, 100, SIZES, EVERY_FIFTH);
    const exact = total(kalman(analysis.panel.units[0]));
    const [guided] = (await likelihoodOf(analysis, new Map(), { instructionSet })).units;
    const [plain] = (await likelihoodOf(plainly(analysis), new Map(), { instructionSet })).units;
    expect([guided.isGuided, plain.isGuided]).toEqual([true, false]);
    expectMean(
      guided.replicates.map((loglik) => Math.exp(loglik - exact)),
      1,
    );
    expect(variance(guided.replicates)).toBeLessThan(variance(plain.replicates) / 3);
  },
);

test("its numbers depend on the seed alone", async () => {
  const analysis = await withOwnData(WANDERING, 60, {
    evaluate: { particles: 3000, replicates: 15 },
  });
  const [one, two, five] = await Promise.all(
    [1, 2, 5].map((threads) => likelihoodOf(analysis, new Map(), { threads })),
  );
  expect(one.units[0].isGuided).toBe(true);
  expect([two, five]).toEqual([one, one]);
});

const toml = `[parameters]
memory = { role = "shared", start = [0.5, 1] }
drift = { role = "shared", start = [-1, 1] }`;

test("a fit that looks ahead ends with the same numbers, however often it is paused", async () => {
  const analysis = await withOwnData(WANDERING, 60, {}, { toml });
  const jobs = vi.spyOn(loadAddon().Job.prototype, "conditionals");
  await inNewProject(async (project) => {
    await fitWithin(project, analysis, 1e6);
    expect(jobs.mock.calls.some(([, asked]) => JSON.parse(asked).guides.length > 0)).toBe(true);
    const run = enqueue(project, planFit(analysis, 1e6));
    for (const share of [0.4, 0.5, 0.6, 0.8, 0.9, 2]) {
      const stop = new AbortController();
      request(project, run, "queued");
      const onProgress = (done) => done > share && stop.abort();
      await attend(project, run, { signal: stop.signal, onProgress });
      if (share === 0.4) expect(getRun(project, run).status).not.toBe("finished");
      if (getRun(project, run).status === "finished") break;
    }
    expect(await numbersOf(project.name, run)).toEqual(await numbersOf(project.name, 1));
  });
});

test("its gradient and information are the Kalman filter's", async () => {
  const analysis = await withOwnData(WANDERING, 400, {}, { ...EVERY_FIFTH, toml });
  const requests = [];
  const remember = async (_, compute) => requests[requests.push(await compute()) - 1];
  const objective = likelihoodObjective(
    analysis,
    { stream: [1], planned: () => 1e10 },
    remember,
    {},
  );
  const [point, lengths] = [
    [0, 0.9],
    [0.012, 0.012],
  ];
  const frame = {
    shared: Matrix.diag(lengths),
    units: [{ axes: Matrix.zeros(0, 0), coupling: Matrix.zeros(0, 2) }],
  };
  const effort = { particles: [4096], spacings: [[1, 1]] };
  const { gradient, information } = (
    await measure(objective, Float64Array.from(point), frame, effort)
  ).shared;
  expect(requests[1][0].ratios, "only a guided filter gives these").toHaveLength(4);

  for (const j of range(2)) {
    const [down, here, up] = [-1, 0, 1].map((side) => {
      const [drift, memory] = point.with(j, point[j] + side * lengths[j]);
      return total(kalman(analysis.panel.units[0], memory, drift));
    });
    expectWithinError(gradient.value[j], (up - down) / 2, Math.sqrt(gradient.variance[j]));
    expect(gradient.variance[j]).toBeLessThan(0.02);
    expect(Math.abs(information.value.get(j, j) / (2 * here - up - down) - 1)).toBeLessThan(0.2);
  }
});

const outbreak = ({ C = "resets", flows = "flows", force = "I", wait = "", event = "" }) => `
parameters { beta: positive = 1.6 }
states { S, E, I: count; C: count ${C} }
initial { S = 2000; I = 15 }
step 0.25 {
  let noise ~ gamma_noise(0.2)
  ${flows} {
    outside -> S at 25
    S -> E at beta * noise * (${force} + 2) / 2000
    onset: E -> I at 1.5 ${wait}
    I -> outside at 1
  }
  C += onset
  ${event}
}
observe { y ~ negative_binomial(0.7 * C + 0.1, 200) }`;

test.each([
  ["missing counts", {}, EVERY_FIFTH],
  ["counts in batches", { C: "resets when observed" }, EVERY_FIFTH],
  ["a lag", { force: "lag(I, 1)" }],
  ["stages", { wait: "in 3 stages" }],
  ["an event", { event: "if t >= 9 and t < 9.25 { let spared ~ binomial(S, 0.7); S = spared }" }],
  ["exact flows", { flows: "flows exact" }],
])("with %s, it agrees with the plain filter and is less noisy", async (_, form, gaps) => {
  const evaluate = form.flows
    ? { particles: 300, replicates: 50 }
    : { particles: 1000, replicates: 100 };
  const analysis = await withOwnData(outbreak(form), 25, { evaluate }, gaps);
  const [guided, plain] = [await likelihoodOf(analysis), await likelihoodOf(plainly(analysis))];
  expect(guided.units[0].isGuided).toBe(true);
  expectWithinError(guided.loglik, plain.loglik, Math.hypot(guided.se, plain.se));
  expect(guided.se).toBeLessThan(plain.se);
});

test.each([
  ["too little work to learn in", WANDERING, { particles: 500, replicates: 4 }],
  [
    "draws that no guide can steer, and no memory",
    WANDERING.replace(/x ~ .*?\)/, "x ~ uniform(-1, 1)"),
    SIZES.evaluate,
  ],
  ["no random draws", WANDERING.replace(/x ~ .*?\)/, "x = memory * x + 1"), SIZES.evaluate],
])("with %s, the numbers are the plain filter's", async (_, model, evaluate) => {
  const analysis = await withOwnData(model, 100, { evaluate });
  expect(await likelihoodOf(analysis)).toEqual(await likelihoodOf(plainly(analysis)));
});

sharedTest("each herd's likelihood is the exact one", async () => {
  const { analysis } = loadAnalysis(shared("problems/herds/herds.toml"), SIZES);
  const values = readParameterTable(shared("problems/herds/best.csv"), analysis);
  const { units } = await likelihoodOf(analysis, values);
  expect(units.filter(({ isGuided }) => isGuided).length).toBeGreaterThan(units.length / 2);
  const ratios = units.flatMap(({ replicates }, u) => {
    const own = Object.fromEntries([...values].map(([name, each]) => [name, each[u]]));
    const exact = herdLoglik(analysis.panel.units[u].observations[0], own);
    return replicates.map((loglik) => Math.exp(loglik - exact));
  });
  expectMean(ratios, 1);
});

sharedTest(
  "measles agrees with pomp where that is precise, and in all with 100,000 plain particles",
  async () => {
    const isTaken = ({ unit }) => IS_FULL_SIZE || ["Halesworth", "London", "Mold"].includes(unit);
    const [pomp, ample] = ["", "-100000"].map((name) =>
      readCsv(shared(`reference/measles-loglik${name}.csv`)).filter(isTaken),
    );
    const { analysis } = loadAnalysis(shared("models/measles-untuned.toml"), {
      units: pomp.map(({ unit }) => unit),
      evaluate: { particles: 2000, replicates: 12 },
    });
    const values = readParameterTable(shared("data/uk-measles/he2010-estimates.csv"), analysis);
    const { units, loglik, se } = await likelihoodOf(analysis, values);
    expect(units.filter(({ isGuided }) => isGuided).length).toBeGreaterThan(units.length / 2);
    // Elsewhere the mean of pomp's 8 likelihoods is far too low.
    const precise = [...pomp.entries()].filter(([, { sd }]) => sd < 1.5);
    expect(precise.length).toBeGreaterThan(1);
    for (const [u, { loglik: truth, sd, reps, unit }] of precise) {
      expectWithinError(
        units[u].loglik,
        truth,
        Math.hypot(units[u].se, sd / Math.sqrt(reps)),
        unit,
      );
    }
    const error = Math.hypot(se, ...ample.map((town) => town.se));
    expectWithinError(loglik, total(ample.map((town) => town.loglik)), error);
  },
);
