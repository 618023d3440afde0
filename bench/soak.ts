/**
 * Long runs under strain: 100 kills, 50 runs in one process, and what saving costs.
 *
 *   npm run bench:soak -- [--only memory|kills|saving]
 */

import { spawn } from "node:child_process";
import { hash } from "node:crypto";
import { once } from "node:events";
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import type { Analysis } from "../src-main/input/analysis/analysis.ts";
import { loadAnalysis, type Overrides } from "../src-main/input/analysis/load.ts";
import { swarmBytes } from "../src-main/methods/search/search.ts";
import { planFit } from "../src-main/runs/fit/plans.ts";
import { reportRun } from "../src-main/runs/stored.ts";
import { withProject } from "../src-main/project/open.ts";
import { getRun } from "../src-main/project/runs.ts";
import { enqueue } from "../src-main/runs/queue/enqueue.ts";
import { median } from "../src-main/common/quantile.ts";
import { fit } from "../test/support/fit.ts";
import { shared } from "./shared.ts";

const TARGET = { kills: 100, runs: 50, growth: 1.1, savingShare: 0.02 };
const LAUNCHER = path.join(import.meta.dirname, "../bin/panelfit.js");

const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));

function gompertz(units: number, search: Overrides["search"], particles = 1000): Analysis {
  const data = shared(`data/gompertz/u${units}.csv`);
  const evaluate = { particles, replicates: 3 };
  return loadAnalysis(shared("models/gompertz.toml"), { data, search, evaluate }).analysis;
}

function digestOf(file: string): Promise<string> {
  return withProject(file, "read", (project) => {
    const { best, starts } = reportRun(project, 1);
    return hash("sha256", JSON.stringify([best, starts]));
  });
}

/** Gives whether it was killed before it ended. */
async function resume(file: string, milliseconds?: number): Promise<boolean> {
  const env = { ...process.env, PANELFIT_SAVE_SECONDS: "0.05" };
  const child = spawn(process.execPath, [LAUNCHER, "resume", file], { env, stdio: "ignore" });
  const ended = once(child, "exit");
  if (milliseconds) {
    await Promise.race([ended, sleep(milliseconds).then(() => child.kill("SIGKILL"))]);
  }
  await ended;
  return child.signalCode === "SIGKILL";
}

async function surviveKills(): Promise<boolean> {
  const [whole, killed] = ["whole", "killed"].map((name) => path.join(folder, `${name}.panelfit`));
  const analysis = gompertz(50, { starts: 6, iterations: 200 }, 10_000);
  await withProject(whole, "create", (project) => enqueue(project, planFit(analysis)));
  const pristine = path.join(folder, "pristine.panelfit");
  copyFileSync(whole, pristine);
  await resume(whole);
  const tally = { kills: 0, runs: 0, differing: 0, damaged: 0 };
  while (tally.kills < TARGET.kills) {
    copyFileSync(pristine, killed);
    // The golden ratio spreads the delays evenly, from before the project is open to a second after.
    while (await resume(killed, 100 + 1200 * ((tally.kills * 0.618034) % 1))) {
      const verdict = await withProject(killed, "read", (project) =>
        project.pragma("integrity_check", { simple: true }),
      );
      if (verdict !== "ok") tally.damaged++;
      if (++tally.kills === TARGET.kills) break;
    }
    await resume(killed);
    tally.runs++;
    if ((await digestOf(killed)) !== (await digestOf(whole))) tally.differing++;
  }
  console.log(
    `${tally.kills} kills over ${tally.runs} runs: ${tally.damaged} damaged files, ${tally.differing} other results.`,
  );
  return tally.damaged + tally.differing === 0;
}

async function keepMemoryFlat(): Promise<boolean> {
  const analysis = gompertz(200, { starts: 2, iterations: 2, particles: 2000 }, 100);
  const megabytes: number[] = [];
  await withProject(path.join(folder, "many.panelfit"), "create", async (project) => {
    while (megabytes.length < TARGET.runs) {
      await fit(project, analysis, {});
      megabytes.push(process.memoryUsage.rss() / 1e6);
    }
  });
  const tens = [0, 10, 20, 30, 40].map(
    (first) => median(megabytes.slice(first, first + 10)) ?? NaN,
  );
  console.log(
    `Resident MB over ${TARGET.runs} runs, the median of each ten: ${tens.map(Math.round).join(", ")}.`,
  );
  return tens[4] < TARGET.growth * tens[1];
}

/** The same search is saved several times a second, and only at its end. */
async function saveCheaply(): Promise<boolean> {
  const analysis = gompertz(2500, { algorithm: "paper", starts: 2, iterations: 2 }, 10);
  const measure = (saveEvery: number): Promise<{ seconds: number; saves: number }> => {
    process.env.PANELFIT_SAVE_SECONDS = String(saveEvery);
    return withProject(path.join(folder, "saved.panelfit"), "create", async (project) => {
      let saves = 0;
      project.function("count_save", () => saves++);
      project.exec(`CREATE TEMP TRIGGER saved AFTER INSERT ON checkpoints
        WHEN new.start = 1 AND new.part = 0 BEGIN SELECT count_save(); END`);
      const { searchSeconds } = getRun(project, await fit(project, analysis, {}));
      return { seconds: searchSeconds ?? NaN, saves };
    });
  };
  const costs: number[] = [];
  while (costs.length < 3) {
    const [often, seldom] = [await measure(0.2), await measure(1e9)];
    costs.push((often.seconds - seldom.seconds) / (often.saves - seldom.saves));
  }
  const share = (median(costs) ?? NaN) / 60;
  console.log(
    `Saving two swarms of ${(swarmBytes(analysis) / 1e6).toFixed(0)} MB costs ${costs.map((cost) => cost.toFixed(2)).join(", ")} s: ${(100 * share).toFixed(2)}% of a minute.`,
  );
  return share < TARGET.savingShare;
}

const { values: options } = parseArgs({ options: { only: { type: "string" } } });
try {
  const parts = { memory: keepMemoryFlat, kills: surviveKills, saving: saveCheaply };
  for (const [name, measure] of Object.entries(parts)) {
    if ((options.only ?? name) === name && !(await measure())) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
}
