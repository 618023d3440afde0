/** Runs that keep to a time, on a clock that counts their work, so that nothing depends on the machine. */

import { afterEach, expect, test, vi } from "vitest";
import { loadAddon } from "../../src-main/engine/addon.ts";
import { withSettings } from "../../src-main/input/analysis/analysis.ts";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { estimateLikelihoods } from "../../src-main/methods/likelihood/likelihood.ts";
import { raiseParticles } from "../../src-main/methods/likelihood/spread.ts";
import { TUNING } from "../../src-main/methods/tuning.ts";
import { stepsByUnit, stepsOf } from "../../src-main/methods/work.ts";
import { planFit } from "../../src-main/runs/fit/plans.ts";
import { planProfile } from "../../src-main/runs/profile/plans.ts";
import { reportProfile } from "../../src-main/runs/profile/report.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { attend } from "../../src-main/runs/queue/work.ts";
import { workLeft } from "../../src-main/runs/stages/clock.ts";
import { planRepeat, reportRun } from "../../src-main/runs/stored.ts";
import { analysisOf, range } from "../support/analyses.ts";
import { GOMPERTZ } from "../support/files.ts";
import { fitWithin } from "../support/fit.ts";
import { inNewProject, numbersOf } from "../support/runs.ts";
import { total } from "../support/statistics.ts";

/** In seconds, the pace that the runs are planned at. */
const PER_STEP = 1e-6;

afterEach(() => vi.restoreAllMocks());

/** From now on, time passes only as the engine filters: `slowness` times as fast as was planned. */
function countWork(analysis, slowness) {
  const { Job } = loadAddon();
  const [steps, perUnit] = [stepsOf(analysis), stepsByUnit(analysis)[0]];
  let now = 0;
  const workOf = {
    conditionals: ({ filters }) => perUnit * total(filters.map(({ particles }) => particles)),
    likelihood: ({ points, particles, replicates }) =>
      steps * points.length * particles * replicates,
    search: ({ starts, particles, lastIteration }) =>
      steps * particles * total(starts.map(({ iteration }) => lastIteration + 1 - iteration)),
  };
  for (const [name, work] of Object.entries(workOf)) {
    const real = Job.prototype[name];
    vi.spyOn(Job.prototype, name).mockImplementation(function (model, request) {
      now += 1000 * slowness * PER_STEP * work(JSON.parse(request));
      return real.call(this, model, request);
    });
  }
  vi.spyOn(performance, "now").mockImplementation(() => now);
}

const { analysis } = loadAnalysis(GOMPERTZ, { units: undefined });
const limitOf = (work) => ({ seconds: (work * stepsOf(analysis) * PER_STEP) / 0.8, work });

async function carryOut(project, plan) {
  const run = enqueue(project, plan);
  await attend(project, run, {});
  return reportRun(project, run);
}

test.each([0.5, 1, 2])(
  "a search that cannot settle uses its time and no more, at %d times the planned pace",
  (slowness) =>
    inNewProject(async (project) => {
      vi.spyOn(TUNING.climb.tolerances, "last", "get").mockReturnValue([1e-9, 0]);
      countWork(analysis, slowness);
      const limit = limitOf(300_000);
      const { seconds } = await carryOut(
        project,
        planFit(withSettings(analysis, { limit }), limit.work),
      );
      expect(seconds / limit.seconds).toBeGreaterThan(0.9);
      expect(seconds / limit.seconds).toBeLessThan(1.05);

      vi.restoreAllMocks();
      vi.spyOn(TUNING.climb.tolerances, "last", "get").mockReturnValue([1e-9, 0]);
      await carryOut(project, planRepeat(project, 1));
      expect(await numbersOf(project.name, 2)).toEqual(await numbersOf(project.name, 1));
    }),
);

test("a task has the time that is left, though earlier ones have had all the planned work", () =>
  inNewProject((project) => {
    const limit = limitOf(100_000);
    const timed = withSettings(analysis, { limit });
    const run = enqueue(project, planFit(timed, limit.work));
    const clock = { seconds: () => limit.seconds / 2, end: 1 };
    const left = workLeft({ project, run, analysis: timed, clock }, "late", -1000, () => 0);
    expect(left() / stepsOf(analysis)).toBeCloseTo(limit.work / 2, 3);
  }));

test.each([
  [400_000, 2, []],
  [60_000, 1, ["short-time"]],
])(
  "a profile of %d passes keeps to its time at %d times the planned pace, and says beforehand if that is too short",
  (work, slowness, codes) =>
    inNewProject(async (project) => {
      await fitWithin(project, analysis, 200_000);
      countWork(analysis, slowness);
      const limit = limitOf(work);
      const plan = planProfile(project, 1, { parameter: "sigma", limit });
      expect(plan.warnings.map(({ code }) => code)).toEqual(codes);
      const { seconds, run } = await carryOut(project, plan);
      expect(seconds / limit.seconds).toBeLessThan(1.05);
      const { points } = reportProfile(project, run).report;
      expect(points.length).toBeGreaterThan(4);
      for (const { shortfall } of points) expect(shortfall).toBeGreaterThan(0);
    }),
);

test("an evaluation that cannot afford four times the particles takes as many as it can", async () => {
  const narrow = analysisOf({
    model:
      "states { x: real }\ninitial { x = 0 }\nstep 1 { x ~ normal(0, 1) }\nobserve { y ~ normal(x, 0.0008) }",
    data: `time,y\n${range(30)
      .map((n) => `${n + 1},${Math.sin(n)}`)
      .join("\n")}`,
  });
  const point = { values: new Map(), stream: [0] };
  const [first] = (await estimateLikelihoods(narrow, [point], {})).result;
  const raised = await raiseParticles(
    narrow,
    point,
    first,
    {},
    { tolerance: "nothing", allowance: 2.5 },
  );
  expect(raised.warnings.at(-1).message).toContain("up to 5,000 particles");
  expect(raised.loglik).toBeGreaterThan(first.loglik);
});
