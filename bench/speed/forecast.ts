/** The time and peak memory of a year's forecast of measles, and the paths that its hidden states rest on. */

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { loadAnalysis } from "../../src-main/input/analysis/load.ts";
import { shared } from "../shared.ts";
import { FILES } from "./work.ts";

const TARGET_SECONDS = 20;

const file = shared(FILES.measles);
const towns = loadAnalysis(file).analysis.panel.units.map(({ name }) => name);

function measure(
  what: string,
  command: string,
  flags: string[],
): { seconds: number; lines: string[] } {
  const cwd = mkdtempSync(path.join(tmpdir(), "panelfit-"));
  const reporter = pathToFileURL(path.join(import.meta.dirname, "report-peak.js")).href;
  const program = path.join(import.meta.dirname, "../../bin/panelfit.js");
  const args = [
    "--import",
    reporter,
    program,
    command,
    file,
    "--params",
    shared("data/uk-measles/he2010-estimates.csv"),
    "--threads=2",
    ...flags,
  ];
  try {
    const began = performance.now();
    const lines = execFileSync(process.execPath, args, { cwd, encoding: "utf8", stdio: "pipe" })
      .trim()
      .split("\n");
    const seconds = (performance.now() - began) / 1000;
    console.log(`${what}: ${seconds.toFixed(1)} s, ${Number(lines.at(-1)).toFixed(0)} MB`);
    return { seconds, lines };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

const year = ["--horizon=52", "--paths=2000"];
const { seconds } = measure(`${towns.length} towns, 52 weeks, 2,000 paths`, "forecast", year);
measure("5 of them", "forecast", [...year, `--units=${towns.slice(0, 5).join()}`]);
for (const town of ["London", "Halesworth"]) {
  const { lines } = measure(`Hidden states in ${town}`, "states", [`--units=${town}`]);
  console.log(lines.find((line) => line.includes("different paths (")));
}
if (seconds > TARGET_SECONDS) process.exitCode = 1;
