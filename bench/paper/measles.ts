/**
 * The paper's analysis of measles in 20 towns: a fit with the cohort effect shared, that effect's profile, and the
 * two other variants onward from the fit. It takes seven hours on two cores.
 *
 *   npm run paper:analysis -- [--only fit,profile,iota-shared,7-shared] [--time 10m] [--keep]
 *
 * The runs are kept in `bench/results/measles.panelfit`, so a command that was stopped goes on where it was.
 * `--time` replaces the time of each run that is not yet begun. If `--only` leaves out the fit, the one in
 * `measles-fit.json` stands in for it, and `--keep` writes that file anew.
 */

import { mkdirSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { mean, sum } from "../../src-main/common/moments.ts";
import { ProblemError } from "../../src-main/common/problem.ts";
import { formatDuration } from "../../src-main/common/wording.ts";
import { type Analysis, withSettings } from "../../src-main/input/analysis/analysis.ts";
import { readParameterTable } from "../../src-main/input/analysis/parameter-table.ts";
import type { UnitValues } from "../../src-main/input/analysis/values.ts";
import { estimateLikelihoods } from "../../src-main/methods/likelihood/likelihood.ts";
import type { Loglik } from "../../src-main/methods/likelihood/replicates.ts";
import {
  countParameters,
  layoutOf,
  toUnitValues,
} from "../../src-main/methods/parameters/layout.ts";
import { type Project, withProject } from "../../src-main/project/open.ts";
import { getAnalysis, labelRun, listRuns } from "../../src-main/project/runs.ts";
import { beginningAt } from "../../src-main/runs/fit/plans.ts";
import type { Plan } from "../../src-main/runs/kind.ts";
import { estimateFor } from "../../src-main/runs/fit/estimate.ts";
import { planProfile } from "../../src-main/runs/profile/plans.ts";
import { reportProfile } from "../../src-main/runs/profile/report.ts";
import { enqueue } from "../../src-main/runs/queue/enqueue.ts";
import { limitFor, planSearch } from "../../src-main/runs/queue/time-limit.ts";
import { attend } from "../../src-main/runs/queue/work.ts";
import { reportRun } from "../../src-main/runs/stored.ts";
import { loadBare, table } from "../search/problems.ts";
import { shared } from "../shared.ts";
import { writeTable } from "./figure.ts";
import { keepFit, restoreFit } from "./kept-fit.ts";

const FILE = path.join(import.meta.dirname, "../results/measles.panelfit");
const VARIANTS = ["iota-shared", "7-shared"];

/** The same for every estimate, with random numbers that no search has seen. */
const EVALUATION = { particles: 10_000, replicates: 10, at: [] };

const { values: options } = parseArgs({
  options: {
    only: { type: "string", default: ["fit", "profile", ...VARIANTS].join() },
    keep: { type: "boolean" },
    time: { type: "string" },
  },
});
const chosen = options.only.split(",");

/** The run of that name, which is planned if the project has none, and then seen to its end. */
async function finished(
  project: Project,
  name: string,
  plan: () => Promise<Plan>,
): Promise<number> {
  const run =
    listRuns(project).find((one) => one.name === name)?.id ?? enqueue(project, await plan());
  labelRun(project, run, { name });
  await attend(project, run, {});
  return run;
}

function planVariant(
  name: string,
  time: string,
  valuesFor?: (analysis: Analysis) => UnitValues,
): Promise<Plan> {
  const bare = loadBare(`models/measles-${name}.toml`, { seed: 1 });
  const search = { ...bare.settings.search, time: options.time ?? time };
  const [analysis, values] = [withSettings(bare, { search }), valuesFor?.(bare)];
  return planSearch(values ? beginningAt(analysis, values) : analysis, {});
}

function valuesOf(project: Project, run: number): UnitValues {
  const { analysis, point } = estimateFor(project, run);
  return toUnitValues(layoutOf(analysis), point);
}

/** The variants have a line in place of each town's visitors. It begins as that of least squares. */
function withVisitorLine(values: UnitValues, { panel }: Analysis): UnitValues {
  const census = table("data/uk-measles/demography.csv").filter(({ year }) => year === "1950");
  const xs = panel.units.map(({ name }) =>
    Math.log(Number(census.find(({ unit }) => unit === name)?.pop) / 1e5),
  );
  const ys = (values.get("iota") ?? []).map(Math.log);
  const offsets = xs.map((x) => x - mean(xs));
  const slope = sum(offsets.map((x, u) => x * ys[u])) / sum(offsets.map((x) => x * x));
  return new Map([...values, ["iota_1", [mean(ys) - slope * mean(xs)]], ["iota_2", [slope]]]);
}

async function evaluated(analysis: Analysis, values: UnitValues): Promise<Loglik> {
  const alike = withSettings(analysis, { seed: 0, evaluate: EVALUATION });
  const { result } = await estimateLikelihoods(alike, [{ values, stream: [0] }], {});
  if ("failure" in result[0]) throw new ProblemError([result[0].failure]);
  return result[0];
}

function writeEstimates(name: string, { panel }: Analysis, values: UnitValues): void {
  writeTable(
    `measles-${name}`,
    [...panel.units.keys()],
    [
      { heading: "unit", cell: (u) => panel.units[u].name, isText: true },
      ...[...values].map(([heading, own]) => ({
        heading,
        cell: (u: number) => own[u].toPrecision(6),
      })),
    ],
  );
}

async function compareFits(project: Project, fits: Map<string, number>): Promise<void> {
  const rows = [];
  for (const [name, run] of fits) {
    const [analysis, values] = [getAnalysis(project, run), valuesOf(project, run)];
    writeEstimates(name, analysis, values);
    const { settled, seconds, uncertainty } = reportRun(project, run);
    const errors = uncertainty.filter(({ derived }) => !derived).map(({ se }) => se !== null);
    const [numbers, { loglik, se }] = [
      countParameters(analysis),
      await evaluated(analysis, values),
    ];
    rows.push({ name, settled, seconds, errors, numbers, loglik, se });
  }
  writeTable("measles-variants", rows, [
    { heading: "variant", cell: ({ name }) => name, isText: true },
    { heading: "log-likelihood", cell: ({ loglik }) => loglik.toFixed(1) },
    { heading: "s.e.", cell: ({ se }) => Number(se).toFixed(1) },
    { heading: "parameters", cell: ({ numbers }) => String(numbers) },
    { heading: "AIC", cell: ({ loglik, numbers }) => (2 * (numbers - loglik)).toFixed(0) },
    {
      heading: "errors",
      cell: ({ errors }) => `${errors.filter(Boolean).length} of ${errors.length}`,
    },
    { heading: "settled", cell: ({ settled }) => (settled ? "yes" : "no"), isText: true },
    { heading: "time", cell: ({ seconds }) => formatDuration(Number(seconds)) },
  ]);
  const plain = loadBare("models/measles-untuned.toml", {});
  const earlier = readParameterTable(shared("data/uk-measles/he2010-estimates.csv"), plain);
  const { loglik, se } = await evaluated(plain, earlier);
  console.log(`The 2010 estimates have ${loglik.toFixed(1)} (s.e. ${Number(se).toFixed(1)}).`);
}

mkdirSync(path.dirname(FILE), { recursive: true });
await withProject(FILE, "create", async (project) => {
  const { time, keep } = options;
  if (!chosen.includes("fit") && listRuns(project).length === 0) {
    const run = restoreFit(project, loadBare("models/measles-untuned.toml", { seed: 1 }));
    labelRun(project, run, { name: "fit" });
  }
  const fit = await finished(project, "fit", () => planVariant("untuned", "2.5h"));
  if (keep) keepFit(project, fit);
  if (chosen.includes("profile")) {
    const run = await finished(project, "profile", async () => {
      const limit = await limitFor(getAnalysis(project, fit), time ?? "2.5h", {});
      return planProfile(project, fit, { parameter: "cohort", limit });
    });
    const { mle, lower, upper, se_stat, se_mc, problems } = reportProfile(project, run).report;
    console.log({ mle, lower, upper, se_stat, se_mc }, ...problems.map(({ message }) => message));
  }
  const fits = new Map([["cohort-shared", fit]]);
  for (const name of VARIANTS.filter((one) => chosen.includes(one))) {
    const onward = (analysis: Analysis): UnitValues =>
      withVisitorLine(valuesOf(project, fit), analysis);
    fits.set(name, await finished(project, name, () => planVariant(name, "1h", onward)));
  }
  if (chosen.some((name) => name !== "profile")) await compareFits(project, fits);
});
