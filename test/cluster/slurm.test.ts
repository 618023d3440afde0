/** Against the real Slurm that `.ci/slurm` starts. */

import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { resultFile } from "../../src-main/runs/cluster/folder.ts";
import { cancel, countStates, submit } from "../../src-main/runs/cluster/slurm.ts";
import { panelfit } from "../support/command.ts";
import { numbersOf, until } from "../support/runs.ts";
import { sent } from "./sent.ts";

const hasCluster = Boolean(process.env.PANELFIT_TEST_SLURM);
if (!hasCluster) console.warn("The Slurm tests were skipped. `.ci/run` starts a cluster for them.");

async function drained(folder) {
  while (Object.keys(await countStates(folder)).length > 0) await sleep(300);
}

describe.runIf(hasCluster)("on Slurm", () => {
  test("a fit runs stage by stage to the numbers of a local one", async () => {
    const { home, file, folder, run, local } = await sent(
      "--starts 3 --iterations 20 --particles 100",
      "--submit",
    );
    expect(await panelfit(home, "cluster", "submit", folder)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("still in Slurm's queue"),
    });
    await drained(folder);
    expect(await run("cluster", "status", folder)).toMatchObject({ done: 1 });
    await run("cluster", "collect", folder);
    expect(await numbersOf(file)).toEqual(await local());
  });

  test("a task near its time limit saves and is requeued, and cancelling keeps what was saved", async () => {
    const { folder, run } = await sent(
      "--starts 1 --iterations 1000000 --particles 1000 --algorithm paper",
    );
    onTestFinished(() => cancel(folder));
    const [job] = await submit(folder, ["--time=60"]);
    const log = path.join(folder, "logs/1-1.log");
    const said = () => (existsSync(log) ? readFileSync(log, "utf8") : "");
    const begun = () => said().match(/Stage 1, task 1 \[/g)?.length ?? 0;
    const limitTo = (minutes) =>
      execFileSync("scontrol", ["update", `JobId=${job}`, `TimeLimit=${minutes}`]);
    // A task that is warned before it has begun has nothing to save.
    await until(() => begun() > 0);
    // Its warning is then due at once, and comes when Slurm next looks at time limits.
    limitTo(2);
    await until(() => said().includes("goes back in the queue"));
    const before = begun();
    limitTo(60);
    const saved = resultFile(folder, 1, 1, "saved");
    const first = readFileSync(saved);
    await until(() => begun() > before);
    expect(execFileSync("scontrol", ["show", "job", job], { encoding: "utf8" })).toMatch(
      /Restarts=[1-9]/,
    );

    await run("cluster", "cancel", folder);
    await drained(folder);
    expect(readFileSync(saved).length).toBeGreaterThan(first.length);
    expect(await run("cluster", "collect", folder)).toMatchObject({ status: "cluster" });
  });
});
