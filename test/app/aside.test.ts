/** Checks, baselines and exports keep out of the way of the handler and of the queue. */

import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { Stopped } from "../../src-main/engine/execution.ts";
import { takeLock } from "../../src-main/project/lock.ts";
import { withProject } from "../../src-main/project/open.ts";
import { inTurn } from "../../src-main/runs/queue/aside.ts";
import { compareRuns } from "../../src-main/presentation/views/compare.ts";
import { startApp } from "../support/app.ts";
import { folderWith } from "../support/files.ts";
import { inNewProject } from "../support/runs.ts";
import { startServer } from "../support/server.ts";

vi.mock("node:os", async (original) => ({ ...(await original()), availableParallelism: () => 8 }));

test("such work has the project's cores, but only one beside a run", () =>
  inNewProject(async (project) => {
    const threads = () => inTurn(project, async (given) => given);
    project.exec("UPDATE queue SET cores = 6");
    expect(await threads()).toBe(6);
    const release = takeLock(project);
    expect(await threads()).toBe(1);
    release();
    expect(await threads()).toBe(6);
  }));

test("one piece waits for another, even one that fails", () =>
  inNewProject(async (project) => {
    const order = [];
    await Promise.allSettled([
      inTurn(project, async () => {
        await sleep(20);
        order.push("first");
        throw new Error("failed");
      }),
      inTurn(project, async () => order.push("second")),
    ]);
    expect(order).toEqual(["first", "second"]);
  }));

test("baselines stop between units, and those who ask next share what is left", async () => {
  const project = await startApp().example();
  const run = await project.fit();
  await withProject(project.file, "read", async (open) => {
    const controller = new AbortController();
    const stopping = {
      signal: controller.signal,
      onProgress: () => setImmediate(() => controller.abort()),
    };
    await expect(compareRuns(open, [run], stopping)).rejects.toThrow(Stopped);
    const shares = [];
    const compare = () => compareRuns(open, [run], { onProgress: (done) => shares.push(done) });
    const [first, second] = await Promise.all([compare(), compare()]);
    expect(shares).toEqual([0.5, 0.75, 1]);
    expect(first).toEqual(second);
  });
});

test("the handler keeps answering while an export is made", async () => {
  const app = startApp();
  const project = await app.example();
  const run = await project.fit();
  const server = await startServer(app.home);
  onTestFinished(() => server.end());
  const timed = async (route, input) => {
    const began = performance.now();
    const body = JSON.stringify({ project: project.file, ...input });
    const response = await fetch(`${server.url}api/${route}`, { method: "POST", body });
    expect(response.status, await response.text()).toBe(200);
    return performance.now() - began;
  };
  await timed("queue");
  let took;
  const exported = timed("exportRun", { run, folder: folderWith() }).then((time) => (took = time));
  const waits = [];
  while (!(await Promise.race([exported, sleep(10)]))) waits.push(await timed("queue"));
  // On one thread, drawing the figures holds it for a large part of that time.
  expect(Math.max(...waits)).toBeLessThan(took / 8);
});
