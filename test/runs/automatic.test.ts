/** A search that chooses its own sizes, as a run: its time, its interruptions and what follows from it. */

import path from "node:path";
import { expect, test } from "vitest";
import { Stopped } from "../../src-main/engine/execution.ts";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { listEstimates } from "../../src-main/project/estimates.ts";
import { request, setProgress } from "../../src-main/project/queue.ts";
import { getRun } from "../../src-main/project/runs.ts";
import { collect } from "../../src-main/runs/cluster/collect.ts";
import { planForCluster } from "../../src-main/runs/cluster/create.ts";
import { readManifest } from "../../src-main/runs/cluster/folder.ts";
import { runElement } from "../../src-main/runs/cluster/task.ts";
import { passesOf } from "../../src-main/runs/fit/budget.ts";
import { scoreTop } from "../../src-main/runs/fit/climbing.ts";
import { planContinuation, planFit, planMore } from "../../src-main/runs/fit/plans.ts";
import { planProfile } from "../../src-main/runs/profile/plans.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { attend, contextOf } from "../../src-main/runs/queue/work.ts";
import { workOfStage } from "../../src-main/runs/stages/stage.ts";
import { planRepeat, prospectsOf, reportRun } from "../../src-main/runs/stored.ts";
import { draftOfRun } from "../../src-main/workspace/restore.ts";
import { analysisOf, problemsOf, range } from "../support/analyses.ts";
import { panelfit, panelfitJson } from "../support/command.ts";
import { folderWith, GOMPERTZ } from "../support/files.ts";
import { fitWithin } from "../support/fit.ts";
import { inNewProject, numbersOf } from "../support/runs.ts";
import { total } from "../support/statistics.ts";

const WORK = 200_000;
const gompertz = (search) => loadAnalysis(GOMPERTZ, { units: undefined, search }).analysis;
const workOf = ({ kind, analysis }) => total(kind.stages(analysis).map(workOfStage));

async function carryOut(project, plan) {
  const run = enqueue(project, plan);
  await attend(project, run, {});
  return reportRun(project, run);
}

const undisturbed = () =>
  inNewProject(async (project) => {
    await fitWithin(project, gompertz(), WORK, { threads: 1 });
    return numbersOf(project.name);
  });

/** An execution that stops itself after so many reports of progress. */
function stoppingAfter(reports, onStop = () => undefined) {
  const controller = new AbortController();
  const onProgress = () => {
    if (--reports !== 0) return;
    onStop();
    controller.abort();
  };
  return { signal: controller.signal, onProgress };
}

test.each([
  ["", true],
  ['[search]\ntime = "2m"\ncooling = 0.4\nmethod = "pif"\n[evaluate]\nparticles = 500', true],
  ["[search]\nstarts = 4", false],
  ["[search]\niterations = 50", false],
  ["[search]\nparticles = 1000", false],
  ['[search]\nalgorithm = "paper"', false],
  ["[evaluate]\nat = [10]", false],
])("sizes are chosen only if none is given: %s", (toml, isChosen) => {
  const analysis = analysisOf({
    model: "parameters { k: positive = 1 }\nobserve { y ~ poisson(k) }",
    toml: `[parameters]\nk = { role = "shared" }\n${toml}`,
  });
  const { budget, search } = planFit(analysis).analysis.settings;
  expect(budget !== undefined).toBe(isChosen);
  if (!isChosen) expect(search).toMatchObject({ starts: 4, iterations: 50, particles: 1000 });
});

test.each([3e4, 3e5, 3e7, 3e10])("the stages of a search fit in %d passes", (work) => {
  for (const search of [{}, { iterations: 5000 }]) {
    const plan = planFit(gompertz(search), work);
    const isTooShort = plan.warnings.some(({ message }) => message.includes("too short"));
    expect(isTooShort).toBe(Boolean(search.iterations) && work === 3e4);
    if (!isTooShort) expect(workOf(plan)).toBeLessThanOrEqual(1.1 * work);
  }
});

test("work that is too little to climb goes to iterating", () => {
  const [lean, ample] = [4e4, 3e5].map((work) => planFit(gompertz(), work).analysis.settings);
  expect(lean.budget.searching.work).toBeGreaterThan(lean.budget.climbing.work);
  expect(lean.budget.searching.starts).toBe(2);
  expect(ample.budget.climbing.work).toBeGreaterThan(2 * ample.budget.searching.work);
});

test.each([16, 64])(
  "a timed search has a tile for each of %d threads in every stage",
  (threads) => {
    for (const work of [2e4 * threads, 2e5 * threads]) {
      const plan = planFit(gompertz(), work, threads);
      const { search, budget } = plan.analysis.settings;
      expect(search.starts * search.particles).toBeGreaterThanOrEqual(256 * threads);
      const particles = budget.searching.work / passesOf(budget.searching.iterations);
      expect(particles).toBeGreaterThanOrEqual(256 * threads);
      expect(workOf(plan)).toBeLessThanOrEqual(1.1 * work);
    }
  },
);

test("a last climb that ends clearly below a start gives way to it, and says so", async () => {
  await inNewProject(async (project) => {
    const { run, best, starts } = await fitWithin(project, gompertz(), 6e4);
    const context = contextOf(project, run, {});
    const { start } = starts.at(-1);
    project
      .prepare("UPDATE estimates SET loglik = ? WHERE purpose = 'start' AND start = ?")
      .run(best.loglik + 99, start);
    await scoreTop(context, listEstimates(project, run, "run")[0]);
    const report = reportRun(project, run);
    expect(report).toMatchObject({ settled: false, best: { start, loglik: best.loglik + 99 } });
    expect(JSON.stringify(report)).toContain("ended 99.0 log units below the best start");
  });
});

test("given sizes lose iterations to a time, and say so", () => {
  const { analysis, warnings } = planFit(gompertz({ iterations: 5000 }), 1e6);
  const { iterations } = analysis.settings.search;
  expect(warnings).toMatchObject([
    {
      code: "short-time",
      message: `The time allows ${iterations} iterations of the 5,000 that were asked for.`,
    },
  ]);
  expect(workOf(planFit(gompertz({ iterations: iterations + 1 })))).toBeGreaterThan(1e6);
});

test("a time becomes work once, so that a rerun repeats it", async () => {
  const folder = folderWith();
  const first = await panelfitJson(folder, "fit", GOMPERTZ, "--time", "3s");
  expect(first.settings.search.time).toBe("3s");
  const again = await panelfitJson(folder, "rerun", "gompertz.panelfit", "1", "--threads", "1");
  expect([again.best, again.settled]).toEqual([first.best, first.settled]);
});

test.each(["10", "0m", "ten minutes", "1d"])("`%s` is refused as a time", async (time) => {
  const { status, stderr } = await panelfit(folderWith(), "fit", GOMPERTZ, "--time", time);
  expect([status, stderr]).toEqual([2, expect.stringContaining('a time such as "90s"')]);
  expect(
    await problemsOf(() =>
      analysisOf({ model: "observe { y ~ poisson(1) }", toml: `[search]\ntime = "${time}"` }),
    ),
  ).toMatchObject([{ code: "bad-setting", line: 5 }]);
});

test("paused all through, on two threads, it gives the numbers of one that never was", async () => {
  const expected = await undisturbed();
  await inNewProject(async (project) => {
    const run = enqueue(project, planFit(gompertz(), WORK));
    const heights = [];
    const noteHeight = () => heights.push(prospectsOf(project, getRun(project, run)).bestSoFar);
    for (let reports = 2; getRun(project, run).status !== "finished"; reports++) {
      request(project, run, "queued");
      await attend(project, run, { threads: 2, ...stoppingAfter(reports, noteHeight) });
    }
    expect(heights.length).toBeGreaterThan(4);
    expect(Math.abs(heights.at(-1) - reportRun(project, run).best.loglik)).toBeLessThan(5);
    expect(await numbersOf(project.name)).toEqual(expected);
  });
});

test("work that is done again after a crash does not count as progress", async () => {
  await inNewProject(async (project) => {
    const run = enqueue(project, planFit(gompertz(), WORK));
    setProgress(project, run, 0.5, null);
    const shares = [];
    await attend(project, run, { onProgress: (share) => shares.push(share) });
    expect(Math.min(...shares)).toBe(0.5);
    expect(Math.max(...shares)).toBeGreaterThan(0.5);
  });
});

test("a cluster's tasks give those numbers too, although each is stopped once", async () => {
  const expected = await undisturbed();
  await inNewProject(async (project) => {
    const folder = await planForCluster(project, planFit(gompertz(), WORK), {
      folder: path.join(folderWith(), "job"),
    });
    for (const [stage, { tasks }] of readManifest(folder).stages.entries()) {
      for (const task of range(tasks).reverse()) {
        await runElement(folder, stage + 1, task + 1, stoppingAfter(2)).catch((thrown) =>
          expect(thrown).toBeInstanceOf(Stopped),
        );
        await runElement(folder, stage + 1, task + 1, {});
      }
    }
    expect(collect(project, folder).problems).toEqual([]);
    expect(await numbersOf(project.name)).toEqual(expected);
  });
});

test("what follows from it", () =>
  inNewProject(async (project) => {
    const first = await fitWithin(project, gompertz(), WORK);

    const longer = await carryOut(project, planMore(project, 1, 10));
    expect(longer.settings.search.iterations).toBe(first.settings.search.iterations + 10);
    await carryOut(project, planRepeat(project, longer.run));
    expect(await numbersOf(project.name, 3)).toEqual(await numbersOf(project.name, 2));

    const continued = await carryOut(project, planContinuation(project, 1, 2));
    expect(continued.starts[0].trials.map(({ kind }) => kind)).toContain("given");
    expect(continued.best.loglik).toBeGreaterThan(first.best.loglik - 1.5);

    const { search } = planProfile(project, 1, { parameter: "r" }).analysis.settings;
    expect(search).toMatchObject({ iterations: 50, particles: 1000 });
    const draft = draftOfRun(project, 1);
    expect([draft.search, draft.evaluate]).toEqual([
      { method: "mpif", algorithm: "refined", cooling: 0.5, schedule: "geometric" },
      { at: [] },
    ]);
  }));
