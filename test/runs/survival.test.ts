/** The built command line, killed and starved. */

import {
  chmodSync,
  copyFileSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { withProject } from "../../src-main/project/open.ts";
import { problemsOf } from "../support/analyses.ts";
import { launch, panelfit, panelfitJson } from "../support/command.ts";
import { sized } from "../support/effort.ts";
import { folderWith, GOMPERTZ } from "../support/files.ts";
import { fit } from "../support/fit.ts";
import { numbersOf, seeded, until, valueIn } from "../support/runs.ts";

const sizes = (starts, iterations, particles, evaluation = particles) =>
  `--starts ${starts} --iterations ${iterations} --particles ${particles} --eval-particles ${evaluation} --eval-replicates 3`.split(
    " ",
  );

/** A project with one run in its queue, and the numbers that the run gives if it is left alone. */
async function queued(flags) {
  const folder = folderWith();
  const [file, whole] = ["p.panelfit", "whole.panelfit"].map((name) => path.join(folder, name));
  await panelfitJson(folder, "fit", GOMPERTZ, ...flags, "--queue", "--project", file);
  copyFileSync(file, whole);
  await panelfitJson(folder, "resume", whole);
  return { folder, file, expected: await numbersOf(whole) };
}

const statusOf = (file) => valueIn(file, "SELECT status FROM runs");

test.each([
  ["mpif", sized(8, 25)],
  ["pif", sized(4, 10)],
])(
  "%s, killed at random moments, ends with the numbers of a run that never was",
  async (method, kills) => {
    const { folder, file, expected } = await queued([
      ...sizes(4, 40, sized(600, 1500), sized(4000, 10_000)),
      "--method",
      method,
    ]);
    const random = seeded(20_260_101);
    const pristine = readFileSync(file);
    const env = { ...process.env, PANELFIT_SAVE_SECONDS: "0.01" };
    const work = () =>
      valueIn(file, "SELECT (SELECT count(*) FROM traces) + (SELECT count(*) FROM estimates)");
    const allWork = expected[1].length + expected[2].length;

    // A moment is a share of the work and a short wait, so that the kills fall all through it at any speed.
    for (let landed = 0; landed < kills; writeFileSync(file, pristine)) {
      for (const share of Array.from({ length: kills }, random).sort()) {
        const { child, ended } = launch(
          folder,
          ["resume", file, "--threads", random() < 0.5 ? "1" : "2"],
          { env },
        );
        const goal = Math.min(Math.max(share * allWork, (await work()) + 1), allWork);
        while ((await work()) < goal && child.exitCode === null) await sleep(3);
        await sleep(20 * random());
        child.kill("SIGKILL");
        await ended;
        expect(await valueIn(file, "PRAGMA integrity_check")).toBe("ok");
        if ((await statusOf(file)) === "finished") break;
        if (++landed === kills) break;
      }
      expect((await panelfitJson(folder, "resume", file)).status).toBe("finished");
      expect(await numbersOf(file)).toEqual(expected);
      expect(await valueIn(file, "SELECT count(*) FROM checkpoints")).toBe(0);
      expect(await valueIn(file, "PRAGMA freelist_count")).toBe(0);
    }
  },
);

test.skipIf(process.platform === "win32")(
  "Ctrl-C saves, and the swarms give their space back at the end",
  async () => {
    const { folder, file, expected } = await queued(sizes(2, 10, 20_000, 100));
    const { child, ended } = launch(folder, ["resume", file]);
    await until(() => valueIn(file, "SELECT count(*) FROM traces"));
    child.kill("SIGINT");
    expect(await ended).toMatchObject({
      status: 130,
      stderr: expect.stringContaining("panelfit resume"),
    });
    expect(await valueIn(file, "SELECT max(iteration) FROM checkpoints")).toBe(
      1 + (await valueIn(file, "SELECT max(iteration) FROM traces")),
    );
    const paused = statSync(file).size;
    await panelfitJson(folder, "resume", file);
    expect(await numbersOf(file)).toEqual(expected);
    expect(statSync(file).size).toBeLessThan(paused / 5);
    expect(readdirSync(folder).sort()).toEqual(["p.panelfit", "whole.panelfit"]);
  },
);

test("processes that all resume one project do each run once", async () => {
  const { folder, file, expected } = await queued(sizes(2, 10, 500));
  for (let more = 0; more < 3; more++) await panelfitJson(folder, "rerun", file, "1", "--queue");
  await withProject(file, "write", (project) =>
    project.exec(`
      CREATE TABLE claims (run INTEGER);
      CREATE TRIGGER claimed AFTER UPDATE OF status ON runs WHEN new.status = 'running'
      BEGIN INSERT INTO claims VALUES (new.id); END`),
  );
  const outcomes = await Promise.all([1, 2, 3].map(() => panelfit(folder, "resume", file)));
  expect(outcomes.map(({ status }) => status)).toEqual([0, 0, 0]);
  expect(await valueIn(file, "SELECT group_concat(run) FROM claims")).toBe("1,2,3,4");
  for (const run of [1, 2, 3, 4]) expect(await numbersOf(file, run)).toEqual(expected);
});

test("a full disk is named, and the run carries on once there is room", async () => {
  const { folder, file, expected } = await queued(sizes(2, 10, 5000, 100));
  const { analysis } = loadAnalysis(GOMPERTZ, {
    search: { starts: 2, iterations: 10, particles: 5000 },
    evaluate: { particles: 100, replicates: 3 },
  });
  const onSmallDisk = () =>
    withProject(file, "write", (project) => {
      project.pragma(`max_page_count = ${project.pragma("page_count", { simple: true }) + 20}`);
      return fit(project, analysis, {});
    });
  await panelfitJson(folder, "resume", file);
  expect(await problemsOf(onSmallDisk)).toMatchObject([{ file, message: "The disk is full." }]);
  expect(await numbersOf(file, 1)).toEqual(expected);
  await panelfitJson(folder, "resume", file);
  expect(await numbersOf(file, 2)).toEqual(expected);
});

test.skipIf(process.platform === "win32")(
  "a read-only folder is named, and its project can still be read",
  async ({ skip }) => {
    const { folder, file } = await queued(sizes(1, 1, 10));
    const before = readFileSync(file);
    // Permissions mean nothing to root.
    const user = process.getuid() === 0 ? { uid: 65_534, gid: 65_534 } : {};
    chmodSync(folder, 0o555);
    const run = (...args) => launch(folder, args, user).ended;
    try {
      const version = await run("--version").catch(() => undefined);
      skip(version?.status !== 0, "needs a checkout that an ordinary user can read");
      expect((await run("runs", file)).stdout).toContain("queued");
      for (const args of [
        ["resume", file],
        ["fit", GOMPERTZ],
      ]) {
        expect(await run(...args)).toMatchObject({
          status: 2,
          stderr: expect.stringContaining("a folder that you may write to"),
        });
      }
    } finally {
      chmodSync(folder, 0o755);
    }
    expect(readFileSync(file).equals(before)).toBe(true);
  },
);

test.each([
  ["cut short", (bytes) => bytes.subarray(0, bytes.length / 2)],
  ["overwritten in part", (bytes) => bytes.fill(7, bytes.length - 4096)],
])("a project that was %s is called damaged, and is not written to", async (_, damage) => {
  const { folder, file } = await queued(sizes(1, 1, 10));
  const bytes = damage(readFileSync(file));
  writeFileSync(file, bytes);
  for (const args of [
    ["resume", file],
    ["fit", GOMPERTZ, "--project", file],
  ]) {
    expect(await panelfit(folder, ...args)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("damaged"),
    });
  }
  expect(readFileSync(file).equals(bytes)).toBe(true);
});
