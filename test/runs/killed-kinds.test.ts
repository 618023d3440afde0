/** Each kind of run that rests on climbs or on a fit, killed outright and resumed. */

import { copyFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { planFit } from "../../src-main/runs/fit/plans.ts";
import { withProject } from "../../src-main/project/open.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { launch, panelfitJson } from "../support/command.ts";
import { sized } from "../support/effort.ts";
import { folderWith, SIR } from "../support/files.ts";
import { numbersOf, valueIn } from "../support/runs.ts";

const KILLS = sized(1, 3);

/** In passes. */
const WORK = 8e4;

const FOLLOWING = [
  ["uncertainty"],
  ["share", "--parameter", "rho"],
  ["profile", "--parameter", "R0"],
  ["forecast", "--horizon", "8", "--particles", "10000"],
  ["states", "--particles", "20000"],
  ["backtest", "--origins", "3", "--horizon", "2", "--refit"],
];

/** Works through the project's one waiting run, with kills, and holds it to a copy that was left alone. */
async function killAndResume(folder, file, run) {
  const whole = path.join(folder, "whole.panelfit");
  copyFileSync(file, whole);
  await panelfitJson(folder, "resume", whole);
  const stateOf = (column) => valueIn(file, `SELECT ${column} FROM runs WHERE id = ${run}`);
  let landed = 0;
  for (let kill = 0; kill < KILLS; kill++) {
    const { child, ended } = launch(folder, ["resume", file]);
    const isDue = async () =>
      (await stateOf("status")) === "running" && (await stateOf("done")) >= kill / KILLS / 2;
    while (child.exitCode === null && !(await isDue())) await sleep(5);
    await sleep(kill === 0 ? 30 : 0);
    child.kill("SIGKILL");
    await ended;
    expect(await valueIn(file, "PRAGMA integrity_check")).toBe("ok");
    landed += Number((await stateOf("status")) !== "finished");
  }
  expect(landed, `run ${run}`).toBeGreaterThan(0);
  await panelfitJson(folder, "resume", file);
  expect(await stateOf("status")).toBe("finished");
  expect(await numbersOf(file, run)).toEqual(await numbersOf(whole, run));
}

test("an automatic search, and each kind of run that follows from it, ends as if it had never been killed", async () => {
  const folder = folderWith();
  const file = path.join(folder, "p.panelfit");
  await withProject(file, "create", (project) =>
    enqueue(project, planFit(loadAnalysis(SIR).analysis, WORK)),
  );
  await killAndResume(folder, file, 1);
  for (const [index, [command, ...flags]] of FOLLOWING.entries()) {
    const from = command === "profile" ? ["--run", "1"] : ["1"];
    await panelfitJson(folder, command, file, ...from, ...flags, "--queue");
    await killAndResume(folder, file, index + 2);
  }
});
