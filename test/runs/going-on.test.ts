/** Runs that go on from an earlier one, or from their own stored answers. */

import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { REASONS } from "../../src-main/methods/errors/reasons.ts";
import { describeRun } from "../../src-main/presentation/views/results.ts";
import { VERSION } from "../../src-main/project/version.ts";
import { planContinuation, planFit, planRefit } from "../../src-main/runs/fit/plans.ts";
import { planProfile } from "../../src-main/runs/profile/plans.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { attend } from "../../src-main/runs/queue/work.ts";
import { rememberIn, storeAnswers } from "../../src-main/runs/stages/answers.ts";
import { reportRun } from "../../src-main/runs/stored.ts";
import { draftOfRun } from "../../src-main/workspace/restore.ts";
import { analysisOf } from "../support/analyses.ts";
import { GOMPERTZ } from "../support/files.ts";
import { fitWithin } from "../support/fit.ts";
import { inNewProject } from "../support/runs.ts";

async function carryOut(project, plan) {
  const run = enqueue(project, plan);
  await attend(project, run, {});
  return reportRun(project, run);
}

test("each week's refit has the same work, and standard errors", () =>
  inNewProject(async (project) => {
    const { analysis } = loadAnalysis(GOMPERTZ, { units: undefined });
    await fitWithin(project, analysis, 150_000);
    for (const run of [1, 2, 3]) {
      const { settings, uncertainty } = await carryOut(
        project,
        planRefit(project, run, analysis, run + 1),
      );
      expect(settings.budget.work).toBe(50_000);
      expect(uncertainty.filter(({ se }) => se === null)).toEqual([]);
    }
  }));

test.each([[{}], [{ searches: 1, iterations: 5 }]])(
  "a search from a derived value's profile has the fit's own parameters: %j",
  (sizes) =>
    inNewProject(async (project) => {
      const analysis = analysisOf({
        model:
          "parameters { a, b: positive = 1 }\nobserve {\ny ~ poisson(a)\nz ~ poisson(b)\n}\nderived { ratio = a / b }",
        data: "unit,time,y,z\nA,1,30,12\nB,1,9,40",
        toml: '[parameters]\na = { role = "specific", start = [1, 50] }\nb = { role = "specific", start = [1, 50] }',
      });
      const fit = await fitWithin(project, analysis);
      const profile = await carryOut(
        project,
        planProfile(project, 1, { parameter: "ratio", unit: "A", ...sizes }),
      );
      const plan = planContinuation(project, profile.run, 2);
      const { ratio, b } = profile.best.specific.A;
      expect([...plan.pointOf(1)].slice(0, 2)).toEqual([expect.closeTo(ratio * b, 9), b]);
      const { best, settings, run } = await carryOut(project, plan);
      expect(settings.parameters.map(({ name, role }) => [name, role])).toEqual(
        fit.settings.parameters.map(({ name, role }) => [name, role]),
      );
      expect(best.specific.A.a).toBeCloseTo(30, 1);
      const shown = [profile.run, run].flatMap((id) => [
        describeRun(project, id),
        draftOfRun(project, id),
      ]);
      expect(JSON.stringify(shown)).not.toContain("solved_from");
    }),
);

test("a stored answer is given only to the version and instruction set that stored it", () =>
  inNewProject(async (project) => {
    const run = enqueue(project, planFit(loadAnalysis(GOMPERTZ).analysis));
    const ask = (instructionSet, value) =>
      rememberIn({ project, run, execution: { instructionSet } })("slope", async () => value);
    expect([await ask("avx2", 1), await ask("avx2", 2), await ask("neon", 3)]).toEqual([1, 1, 3]);
    storeAnswers(project);
    project.prepare("UPDATE notes SET name = replace(name, ?, '0.0.1')").run(VERSION);
    expect(await ask("avx2", 4)).toBe(4);
  }));

test("standard errors of 1,000 parameters are in proportion to a brief search", () =>
  inNewProject(async (project) => {
    const analysis = analysisOf(
      {
        model:
          "groups { a: 1..1000 }\nparameters { m[a]: positive = 5 }\nstates { C[a]: count resets }\nstep 1 { C[a] ~ poisson(m[a]) }\nobserve { y ~ normal(sum(C), 1000) }",
        toml: '[parameters]\nm = { role = "shared", start = [4, 6] }',
        data: "time,y\n1,5001\n2,4997\n",
      },
      {
        search: { starts: 1, iterations: 2, particles: 32 },
        evaluate: { particles: 32, replicates: 2 },
      },
    );
    const { uncertainty } = await fitWithin(project, analysis);
    expect(new Set(uncertainty.map(({ reason }) => reason))).toEqual(
      new Set([REASONS["too-brief"]]),
    );
  }));
