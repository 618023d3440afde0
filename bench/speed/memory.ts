/** The peak memory of whole fits, with their checkpoints and evaluations, each in a process of its own. */

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { swarmBytes } from "../../src-main/methods/search/search.ts";
import { formatTable } from "../../src-main/runs/report/text.ts";
import { shared } from "../shared.ts";
import { FILES, type Work, workOf } from "./work.ts";

const ALLOWANCE_MEGABYTES = 200;
const THREADS = 2;

interface Case {
  model: Work["model"];
  data?: string;
  particles: number;
  iterations: number;
}

const large = shared("data/gompertz/u2500.csv");
const CASES: Case[] = [
  { model: "measles", particles: 5000, iterations: 1 },
  { model: "gompertz", particles: 1000, iterations: 20 },
  { model: "gompertz", particles: 1000, iterations: 200 },
  { model: "gompertz", data: large, particles: 1000, iterations: 2 },
  { model: "gompertz", data: large, particles: 1000, iterations: 10 },
  { model: "gompertz", data: large, particles: 5000, iterations: 2 },
];

function peakMegabytes({ model, data, particles, iterations }: Case): number {
  const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));
  const flags = { particles, iterations, starts: THREADS, threads: THREADS, algorithm: "paper" };
  const evaluation = { "eval-particles": 200, "eval-replicates": 2 };
  try {
    const printed = execFileSync(
      process.execPath,
      [
        "--import",
        pathToFileURL(path.join(import.meta.dirname, "report-peak.js")).href,
        path.join(import.meta.dirname, "../../bin/panelfit.js"),
        "fit",
        shared(FILES[model]),
        ...Object.entries({ ...flags, ...evaluation, ...(data && { data }) }).map(
          ([flag, value]) => `--${flag}=${value}`,
        ),
      ],
      {
        cwd: folder,
        encoding: "utf8",
        stdio: "pipe",
        // Far more often than the usual minute, so that every case saves several times.
        env: { ...process.env, PANELFIT_SAVE_SECONDS: "2" },
      },
    );
    return Number(printed.trim().split("\n").at(-1));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const rows = CASES.map((each) => {
  const { analysis } = workOf(each.model, "search", each.particles, { data: each.data });
  const [swarms, peak] = [(THREADS * swarmBytes(analysis)) / 1e6, peakMegabytes(each)];
  return { ...each, units: analysis.panel.units.length, swarms, peak };
});
console.log(
  formatTable(rows, [
    { heading: "model", cell: ({ model }) => model, isText: true },
    ...(["units", "particles", "iterations"] as const).map((heading) => ({
      heading,
      cell: (row: (typeof rows)[number]) => row[heading].toLocaleString("en"),
    })),
    { heading: "swarms, MB", cell: ({ swarms }) => swarms.toFixed(0) },
    { heading: "peak, MB", cell: ({ peak }) => peak.toFixed(0) },
    { heading: "beyond the swarms", cell: ({ peak, swarms }) => (peak - swarms).toFixed(0) },
  ]),
);
if (rows.some(({ peak, swarms }) => peak - swarms > ALLOWANCE_MEGABYTES)) process.exitCode = 1;
