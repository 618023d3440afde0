/**
 * Profile intervals against exact ones, and their coverage over simulated panels.
 *
 *   npm run bench:profile -- [--only ends|coverage] [--panels 100]
 */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import type { Analysis } from "../src-main/analysis/analysis.ts";
import { loadAnalysis } from "../src-main/analysis/load.ts";
import { simulate } from "../src-main/inference/simulate.ts";
import { planProfile } from "../src-main/kinds/profile/plans.ts";
import { type ProfileReport, reportProfile } from "../src-main/kinds/profile/report.ts";
import { formatInterval } from "../src-main/problems/wording.ts";
import { type Project, withProject } from "../src-main/project/open.ts";
import { formatTable } from "../src-main/results/text.ts";
import { enqueue } from "../src-main/runs/enqueue.ts";
import { attend } from "../src-main/runs/work.ts";
import { maximise } from "../src-main/statistics/maximise.ts";
import { fit } from "../test/support/fit.ts";
import { withoutWalks } from "./paper/fit-study.ts";
import { gompertzPanelLoglik } from "./paper/kalman.ts";
import { shared } from "./shared.ts";

const EXACT = { r: [0.07077, 0.11773], sigma: [0.09216, 0.10704] };
const TARGET = { seconds: 300, miss: 0.15 };
const TRUTH = 0.1;
const CUTOFF = 1.9207;

const { values: options } = parseArgs({
  options: { only: { type: "string" }, panels: { type: "string", default: "100" } },
});

async function profile(
  project: Project,
  fitted: number,
  parameter: string,
): Promise<ProfileReport> {
  const run = enqueue(project, planProfile(project, fitted, { parameter }));
  await attend(project, run, {});
  return reportProfile(project, run).report;
}

async function matchEnds(project: Project): Promise<boolean> {
  const began = performance.now();
  const fitted = await fit(project, loadAnalysis(shared("models/gompertz.toml")).analysis, {});
  const fitting = performance.now() - began;
  const rows = [];
  for (const [parameter, [low, high]] of Object.entries(EXACT)) {
    const before = performance.now();
    const report = await profile(project, fitted, parameter);
    const misses = [(report.lower ?? -Infinity) - low, (report.upper ?? Infinity) - high].map(
      (miss) => Math.abs(miss) / (high - low),
    );
    rows.push({
      parameter,
      report,
      exact: `${low} to ${high}`,
      misses,
      seconds: (fitting + performance.now() - before) / 1000,
    });
  }
  console.log(
    formatTable(rows, [
      { heading: "parameter", cell: ({ parameter }) => parameter, isText: true },
      { heading: "interval", cell: ({ report }) => formatInterval(report) },
      { heading: "exact", cell: ({ exact }) => exact },
      {
        heading: "ends off, % of width",
        cell: ({ misses }) => misses.map((miss) => (100 * miss).toFixed(1)).join(", "),
      },
      { heading: "seconds, with the fit", cell: ({ seconds }) => seconds.toFixed(0) },
    ]),
  );
  return rows.every(
    ({ misses, seconds }) => seconds < TARGET.seconds && Math.max(...misses) < TARGET.miss,
  );
}

/** Five units by 30 times, at the model's defaults. */
async function smallPanel(seed: number): Promise<Analysis> {
  const { analysis } = loadAnalysis(shared("models/gompertz.toml"), {
    data: shared("data/gompertz/u5.csv"),
    seed,
    search: { starts: 2, iterations: 30, particles: 500 },
    evaluate: { particles: 1000, replicates: 4 },
  });
  const drawn = Map.groupBy(await simulate(analysis, new Map(), 1, {}), ({ unit }) => unit);
  const units = analysis.panel.units.map((unit) => {
    const rows = drawn.get(unit.name)?.slice(0, 30) ?? [];
    return {
      ...unit,
      times: rows.map(({ time }) => time),
      observations: [rows.map(({ values }) => values[0])],
    };
  });
  return withoutWalks({ ...analysis, panel: { ...analysis.panel, units } });
}

/** Whether the exact profile's interval holds the true sigma. */
function isCoveredExactly({ panel }: Analysis): boolean {
  const loglik = ([sigma, r, ...taus]: number[]): number =>
    gompertzPanelLoglik(panel, {
      shared: { sigma, r },
      specific: Object.fromEntries(panel.units.map(({ name }, u) => [name, { tau: taus[u] }])),
    });
  const top = (objective: typeof loglik, size: number): number =>
    maximise(objective, maximise(objective, new Array<number>(size).fill(TRUTH), 0.03).x, 0.01)
      .value;
  const size = 2 + panel.units.length;
  return top(loglik, size) - top((rest) => loglik([TRUTH, ...rest]), size - 1) < CUTOFF;
}

async function cover(project: Project): Promise<boolean> {
  const panels = Number(options.panels);
  const tally = { covered: 0, open: 0, none: 0, exact: 0, agreed: 0 };
  for (let seed = 1; seed <= panels; seed++) {
    const analysis = await smallPanel(seed);
    const { mle, lower, upper, open } = await profile(
      project,
      await fit(project, analysis, {}),
      "sigma",
    );
    const isCovered = mle !== null && (lower ?? 0) < TRUTH && TRUTH < (upper ?? Infinity);
    const isExact = isCoveredExactly(analysis);
    tally.covered += Number(isCovered);
    tally.open += Number(open.length > 0);
    tally.none += Number(mle === null);
    tally.exact += Number(isExact);
    tally.agreed += Number(isExact === isCovered);
  }
  console.log(
    `Of ${panels} intervals for sigma, ${tally.covered} hold the truth; ${tally.open} are open, and ${tally.none} could not be had. ` +
      `The exact profile's hold it in ${tally.exact}, and the two agree in ${tally.agreed}.`,
  );
  return tally.covered > 0.95 * panels - 2.5 * Math.sqrt(0.95 * 0.05 * panels);
}

const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));
try {
  for (const [name, measure] of Object.entries({ ends: matchEnds, coverage: cover })) {
    if ((options.only ?? name) !== name) continue;
    if (!(await withProject(path.join(folder, `${name}.panelfit`), "create", measure))) {
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
