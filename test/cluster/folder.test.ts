/** A cluster's folder, with the test doing what Slurm would. */

import { spawnSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { resultFile } from "../../src-main/runs/cluster/folder.ts";
import { runElement } from "../../src-main/runs/cluster/task.ts";
import { Stopped } from "../../src-main/engine/execution.ts";
import { problemsOf, range } from "../support/analyses.ts";
import { panelfit } from "../support/command.ts";
import { folderWith, ROOT } from "../support/files.ts";
import { numbersOf } from "../support/runs.ts";
import { ODD_NAME, sent } from "./sent.ts";

const SMALL = "--starts 3 --iterations 20 --particles 100";

async function work(folder, stages, ...numbers) {
  for (const stage of numbers) {
    for (const task of range(stages[stage - 1].tasks).reverse()) {
      await runElement(folder, stage, task + 1, {});
    }
  }
}
const all = (stages) => range(stages.length).map((index) => index + 1);

test.each([
  SMALL,
  `${SMALL} --method pif --algorithm paper`,
  "--starts 8 --iterations 20 --particles 3",
])("tasks give the numbers of a local run, wherever the folder is: %s", async (sizes) => {
  const { home, file, folder, run, local, stages } = await sent(sizes);
  const moved = path.join(home, "scratch");
  renameSync(folder, moved);
  const before = readFileSync(path.join(moved, "run.panelfit"));
  await work(moved, stages, ...all(stages));
  expect(readFileSync(path.join(moved, "run.panelfit")).equals(before)).toBe(true);
  const expected = await local();
  for (const flags of [[], [], ["--project", "new.panelfit"]]) {
    expect(await run("cluster", "collect", moved, ...flags)).toMatchObject({ status: "finished" });
  }
  expect(await numbersOf(file)).toEqual(expected);
  expect(await numbersOf(path.join(home, "new.panelfit"))).toEqual(expected);
});

test("collecting names what is missing or damaged, and the rest can be done here", async () => {
  const { home, file, folder, run, local, stages } = await sent(SMALL);
  await work(folder, stages, 1);
  for (const task of [1, 3]) await runElement(folder, 2, task, {});
  expect(await problemsOf(() => runElement(folder, 3, 1, {}))).toMatchObject([
    { code: "missing-result", file: resultFile(folder, 2, 2, "done") },
  ]);
  expect((await run("cluster", "status", folder)).stages.slice(0, 3)).toMatchObject([
    { missing: [] },
    { missing: [2] },
    { missing: [1] },
  ]);
  const result = resultFile(folder, 2, 3, "done");
  const whole = readFileSync(result);
  writeFileSync(result, whole.subarray(0, 5000));
  const { stderr } = await panelfit(home, "cluster", "collect", folder);
  expect(stderr).toMatch(/2-3\.done\s+This result cannot be read[^]*tasks 2-3 of stage 2/);
  await run("resume", file, "1");
  expect(await numbersOf(file)).toEqual(await local());
});

test("a task that is stopped saves, and carries on from there", async () => {
  const { file, folder, run, local, stages } = await sent(
    "--starts 1 --iterations 6 --particles 20000 --algorithm paper",
  );
  const controller = new AbortController();
  const onProgress = (done) => done > 0.4 && controller.abort();
  await expect(runElement(folder, 1, 1, { signal: controller.signal, onProgress })).rejects.toThrow(
    Stopped,
  );
  const shares = [];
  await runElement(folder, 1, 1, { onProgress: (done) => shares.push(done) });
  expect(shares[0]).toBeGreaterThan(0.3);
  for (const stage of [2, 3]) await work(folder, stages, stage);
  await run("cluster", "collect", folder);
  expect(await numbersOf(file)).toEqual(await local());
  expect(readdirSync(path.join(folder, "results"))).toEqual(["1-1.done", "2-1.done", "3-1.done"]);
});

test("a task refuses another version, and a project another run's folder", async () => {
  const [{ home, folder }, other] = [await sent(SMALL), await sent(SMALL)];
  expect(await panelfit(home, "cluster", "collect", folder, "--project", other.file)).toMatchObject(
    {
      status: 2,
      stderr: expect.stringContaining("does not have the run"),
    },
  );
  const manifest = path.join(folder, "job.json");
  writeFileSync(manifest, readFileSync(manifest, "utf8").replace(/"version": "/, "$&9"));
  expect(await problemsOf(() => runElement(folder, 1, 1, {}))).toMatchObject([
    { code: "other-version" },
  ]);
  rmSync(manifest);
  expect(await problemsOf(() => runElement(folder, 1, 1, {}))).toMatchObject([
    { code: "bad-folder" },
  ]);
});

test.skipIf(process.platform === "win32")(
  "the script hands names to sbatch as they were written",
  async () => {
    const { folder, stages } = await sent(SMALL, "--partition", ODD_NAME, "--account", "a\nb");
    const tools = folderWith({
      sbatch: `#!/bin/sh\nprintf '%s\\0' "$@" >>arguments\necho '7;main'\n`,
    });
    chmodSync(path.join(tools, "sbatch"), 0o755);
    const submit = (PANELFIT) =>
      spawnSync("sh", [path.join(folder, "submit.sh"), "--qos=a b"], {
        env: { PATH: `${tools}:${process.env.PATH}`, PANELFIT },
        encoding: "utf8",
      });
    expect(submit("false")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("This folder needs Panelfit"),
    });
    await work(folder, stages, 1);
    await runElement(folder, 2, 2, {});
    expect(submit(path.join(ROOT, "bin/panelfit.js")).status).toBe(0);
    const words = readFileSync(path.join(folder, "arguments"), "utf8").split("\0");
    expect(words).toEqual(
      expect.arrayContaining([
        `--partition=${ODD_NAME}`,
        "--account=a\nb",
        "--qos=a b",
        "--dependency=afterok:7",
      ]),
    );
    expect(words.filter((word) => word.startsWith("--array")).slice(0, 2)).toEqual([
      "--array=1,3",
      "--array=1",
    ]);
    expect(readdirSync(folder).filter((name) => name.length === 1)).toEqual([]);
  },
);
