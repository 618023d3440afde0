import { expect, test } from "vitest";
import { reportRun } from "../../src-main/runs/stored.ts";
import { withProject } from "../../src-main/project/open.ts";
import { listStarts, listTraces } from "../../src-main/project/results.ts";
import { startApp } from "../support/app.ts";
import { panelfitJson } from "../support/command.ts";
import { SIR } from "../support/files.ts";
import { total } from "../support/statistics.ts";

const report = ({ file }, run) => withProject(file, "read", (project) => reportRun(project, run));

test("the app shows the numbers that the command line prints", async () => {
  const app = startApp();
  const project = await app.example();
  const run = await project.fit();
  const sizes =
    "--starts 3 --iterations 4 --particles 100 --eval-particles 100 --eval-replicates 3";
  const { best, starts } = await panelfitJson(app.home, "fit", SIR, ...sizes.split(" "));

  const detail = await project.ask("describeRun", { run });
  expect(detail.columns.map(({ name }) => name)).toEqual(["R0", "gamma", "rho"]);
  expect(detail.starts).toMatchObject(
    starts
      .toSorted((a, b) => b.loglik - a.loglik)
      .map(({ start, loglik, se }) => ({ start, loglik, se })),
  );
  const valuesOf = ({ shared, specific }, unit) => [shared.R0, shared.gamma, specific[unit].rho];
  expect(detail.combined).toMatchObject({ start: 0, loglik: best.loglik, se: best.se });
  const units = await project.ask("estimatesOfStart", { run, start: 0 });
  expect(units).toMatchObject(detail.units.map((unit) => ({ unit, values: valuesOf(best, unit) })));
  expect(total(units.map(({ loglik }) => loglik))).toBeCloseTo(best.loglik, 9);
  expect(await project.ask("estimatesInUnit", { run, unit: "South" })).toMatchObject(
    [best, ...starts].map((start) => ({ values: valuesOf(start, "South") })),
  );

  const { points, cursor } = await project.ask("traces", { run, unit: "West", cursor: 0 });
  expect(points).toHaveLength(12);
  const [{ means }] = await withProject(project.file, "read", (open) =>
    listTraces(open, run, 2, 4, 4),
  );
  expect(points.findLast(({ start }) => start === 2)).toMatchObject({
    iteration: 4,
    values: [means[0], means[1], means[5]],
  });
  expect((await project.ask("traces", { run, unit: "West", cursor })).points).toEqual([]);
});

test("a run is marked by what has been edited, opens as it was, and can be restored", async () => {
  const project = await startApp().example();
  const run = await project.fit();
  const before = await project.ask("describeRun", { run });
  const edited = async () => (await project.ask("history"))[0].edited;

  await project.edit((draft) => (draft.parameters.R0.walk = 0.1));
  expect(await edited()).toEqual([]);
  await project.edit((draft) => (draft.model.text += "broken"));
  expect(await edited()).toEqual(["model"]);
  await project.edit(
    async (draft) => (draft.tables[1] = await project.store("towns.csv", "pop\n9000\n")),
  );
  expect(await edited()).toEqual(["model", "data"]);
  expect(await project.ask("describeRun", { run })).toEqual(before);
  expect(
    (await project.ask("simulateEstimate", { run, start: 1, units: ["East"] })).series,
  ).toHaveLength(1);

  await project.edit(async (draft) =>
    Object.assign(draft, await project.ask("restoreRun", { run })),
  );
  expect(await edited()).toEqual([]);
  expect((await report(project, await project.fit())).starts).toEqual(
    (await report(project, run)).starts,
  );
});

test("a run is repeated exactly, with a new seed, or from its best estimate", async () => {
  const project = await startApp().example();
  const run = await project.fit({ iterations: 25, cooling: 0.25 });
  const first = await report(project, run);
  expect((await report(project, await project.repeat(run, "same"))).starts).toEqual(first.starts);
  expect((await report(project, await project.repeat(run, "new-seed"))).loglik).not.toBe(
    first.loglik,
  );

  const next = await project.repeat(run, "continue");
  const { shared, specific } = first.best;
  const best = [shared.R0, shared.gamma, ...Object.values(specific).map(({ rho }) => rho)];
  const points = await withProject(project.file, "read", (open) =>
    listStarts(open, next).map(({ point }) => [...point]),
  );
  expect(points).toEqual([best, best, best]);
  const continued = await report(project, next);
  // 0.25^(25 / 50)
  expect(continued.settings.parameters[0].walk).toBeCloseTo(
    first.settings.parameters[0].walk / 2,
    12,
  );
  await project.ask("deleteRun", { run });
  expect((await report(project, await project.repeat(next, "same"))).starts).toEqual(
    continued.starts,
  );
});

test("deleting a run frees what only it had, and leaves the others' names and notes", async () => {
  const project = await startApp().example();
  const kept = await project.fit();
  await project.ask("labelRun", { run: kept, name: "<b>First</b>" });
  await project.ask("labelRun", { run: kept, note: "Two\nlines" });
  await project.edit((draft) => (draft.data.units = ["East"]));
  await project.ask("deleteRun", { run: await project.fit() });
  expect(await project.ask("history")).toMatchObject([
    { id: kept, name: "<b>First</b>", note: "Two\nlines" },
  ]);
  const counts = await withProject(project.file, "read", (open) =>
    ["models", "datasets", "starts", "traces", "estimates"].map((table) =>
      open.prepare(`SELECT count(*) FROM ${table}`).pluck().get(),
    ),
  );
  // Three starts of four iterations, each with its estimate, and the estimate that the best climbed to.
  expect(counts).toEqual([1, 1, 3, 3 * 4, 3 + 1]);
});

test("costs grow with the work asked for, and a trial finds a model that cannot run", async () => {
  const project = await startApp().example();
  await project.edit(({ search }) => (search.time = "1h"));
  const timed = await project.ask("estimateSearch");
  expect(timed.draft.seconds).toBeGreaterThan(1800);
  expect(timed.draft.seconds).toBeLessThan(3600);

  // Intervals take their share of a search this large, and no more.
  await project.edit(({ search, evaluate }) => {
    Object.assign(search, { time: undefined, particles: 10_000 });
    evaluate.particles = 20_000;
  });
  const { draft } = await project.ask("estimateSearch");
  await project.edit(({ search, evaluate }) => {
    search.particles *= 10;
    evaluate.particles *= 10;
  });
  expect((await project.ask("estimateSearch")).draft.seconds / draft.seconds).toBeCloseTo(10, 9);

  await project.edit(({ model }) => (model.text = model.text.replace("at gamma", "at -gamma")));
  expect(await project.ask("estimateSearch")).toMatchObject({
    draft: { seconds: null },
    failure: { line: 27 },
  });
});
