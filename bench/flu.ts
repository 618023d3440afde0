/**
 * Forecasts of influenza admissions in 52 jurisdictions by the forecasting template, from each week of a season, with
 * only the data up to that week. The template was chosen on the season of 2022.
 *
 *   npm run bench:flu -- [--season 2023] [--time 5m] [--refit-every 4] [--draws 100]
 *
 * `--time` is that of the fit at the first origin. Later fits go on from it.
 */

import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { mean, sum } from "../src-main/common/moments.ts";
import { fail } from "../src-main/common/problem.ts";
import type { Analysis } from "../src-main/input/analysis/analysis.ts";
import { type Draft, draftSchema, emptyDraft } from "../src-main/input/analysis/draft.ts";
import { formatDay } from "../src-main/input/data/time.ts";
import { unchanged } from "../src-main/methods/prediction/backtest.ts";
import { gridOf } from "../src-main/methods/prediction/grid.ts";
import { type Marks, score } from "../src-main/methods/prediction/scores.ts";
import { HUB_QUANTILES, spreadOf } from "../src-main/methods/prediction/summary.ts";
import type { ForecastRow } from "../src-main/methods/prediction/tally.ts";
import { type Project, withProject } from "../src-main/project/open.ts";
import { planRefit } from "../src-main/runs/fit/plans.ts";
import type { Plan } from "../src-main/runs/kind.ts";
import { forecastOf, planForecast } from "../src-main/runs/prediction/forecast.ts";
import { runSource } from "../src-main/runs/prediction/source.ts";
import { enqueue } from "../src-main/runs/queue/enqueue.ts";
import { planSearch } from "../src-main/runs/queue/time-limit.ts";
import { attend } from "../src-main/runs/queue/work.ts";
import { formatTable } from "../src-main/runs/report/text.ts";
import { listTemplates } from "../src-main/workspace/catalogue.ts";
import { draftAnalysis } from "../src-main/workspace/resolve.ts";
import { addTable } from "../src-main/workspace/tables.ts";
import { tailorTemplate } from "../src-main/workspace/tailor.ts";
import { shared } from "./shared.ts";

const [WEEKS, HORIZON] = [30, 4];
const TARGET = { states: [0.9, 0.98], totals: 0.88, ratio: 0.85 };

const { values: options } = parseArgs({
  options: {
    season: { type: "string", default: "2023" },
    time: { type: "string", default: "5m" },
    "refit-every": { type: "string", default: "4" },
    draws: { type: "string", default: "100" },
  },
});

interface Trial extends Marks {
  horizon: number;
  /** The baseline's. The total has none. */
  plain?: Marks;
}

/** The Saturdays from the first of October. */
function originsIn(year: number): string[] {
  const october = Date.UTC(year, 9) / 86_400_000;
  const first = october + ((9 - (october % 7)) % 7);
  return Array.from({ length: WEEKS }, (_, week) => formatDay(first + 7 * week));
}

/** As the app makes it from the data up to the first origin. */
function templateOn(project: Project, to: string): Draft {
  const { model, parameters, measures } =
    listTemplates().find(({ name }) => name === "For forecasts") ??
    fail("usage", "The template has gone.");
  const tables: Draft["tables"] = [];
  const bytes = readFileSync(shared("data/surveillance/flusight-hospital-admissions.csv"));
  const data = {
    ...addTable(project, tables, "admissions.csv", bytes),
    ...{ unit: "location", time_unit: "day", observed: { cases: "value" }, to },
    read: { except: { location: ["US"] } },
  };
  const search = { time: options.time };
  const draft = draftSchema.parse({
    ...emptyDraft("flu"),
    model,
    parameters,
    data,
    tables,
    search,
  });
  return {
    ...draft,
    parameters: { ...parameters, ...tailorTemplate(project, draft, measures).parameters },
  };
}

function trialsOf(rows: ForecastRow[], { panel }: Analysis): Trial[] {
  const grid = gridOf(panel);
  return rows.flatMap((row): Trial[] => {
    const units = panel.units.filter(({ name }) => name === (row.unit ?? name));
    const n = units[0].times.indexOf(row.time);
    const observed = sum(units.map(({ observations }) => observations[0][n] ?? NaN));
    if (row.name !== "cases" || row.horizon < 1 || Number.isNaN(observed)) return [];
    const values =
      row.unit === null ? undefined : unchanged(units[0], 0, n - row.horizon, n, grid, true);
    const plain = values && score(spreadOf(values, HUB_QUANTILES), observed);
    return [{ ...score(row, observed), horizon: row.horizon, plain }];
  });
}

async function runSeason(project: Project): Promise<Trial[]> {
  const finished = async (plan: Plan): Promise<number> => {
    const run = enqueue(project, plan);
    await attend(project, run, {});
    return run;
  };
  const origins = originsIn(Number(options.season));
  const draft = templateOn(project, origins[0]);
  const upTo = (to?: string): Analysis =>
    draftAnalysis(project, { ...draft, data: { ...draft.data, to } }).analysis;
  let fit = await finished(await planSearch(upTo(origins[0]), {}));
  const [whole, trials] = [upTo(), [] as Trial[]];
  for (const [week, origin] of origins.entries()) {
    if (week > 0 && week % Number(options["refit-every"]) === 0) {
      fit = await finished(planRefit(project, fit, upTo(origin), week));
    }
    const source = runSource(project, fit, false, upTo(origin));
    const run = await finished(
      planForecast(project, source, { horizon: HORIZON, draws: Number(options.draws) }),
    );
    trials.push(...trialsOf(forecastOf(project, run)?.forecast ?? [], whole));
    console.error(origin);
  }
  return trials;
}

function summarise(
  horizon: string,
  trials: Trial[],
): Record<keyof typeof TARGET | "logRatio", number> & { horizon: string } {
  const states = trials.filter(({ plain }) => plain);
  const ratioOf = (key: "wis" | "log_wis"): number =>
    sum(states.map((one) => Number(one[key]))) /
    sum(states.map(({ plain }) => Number(plain?.[key])));
  const covered = (some: Trial[]): number => mean(some.map(({ coverage_95 }) => coverage_95));
  const totals = covered(trials.filter(({ plain }) => !plain));
  return {
    horizon,
    states: covered(states),
    totals,
    ratio: ratioOf("wis"),
    logRatio: ratioOf("log_wis"),
  };
}

const folder = mkdtempSync(path.join(tmpdir(), "panelfit-"));
try {
  const trials = await withProject(path.join(folder, "flu.panelfit"), "create", runSeason);
  const all = summarise("all", trials);
  const rows = Array.from(
    Map.groupBy(trials, ({ horizon }) => horizon),
    ([ahead, own]) => summarise(String(ahead), own),
  );
  console.log(
    formatTable(
      [...rows, all],
      [
        { heading: "weeks ahead", cell: ({ horizon }) => horizon, isText: true },
        { heading: "states in 95%", cell: ({ states }) => states.toFixed(3) },
        { heading: "totals in 95%", cell: ({ totals }) => totals.toFixed(3) },
        { heading: "WIS over the baseline's", cell: ({ ratio }) => ratio.toFixed(2) },
        { heading: "on the log scale", cell: ({ logRatio }) => logRatio.toFixed(2) },
      ],
    ),
  );
  const [low, high] = TARGET.states;
  const isMet =
    all.states >= low &&
    all.states <= high &&
    all.totals >= TARGET.totals &&
    all.ratio <= TARGET.ratio;
  if (!isMet) process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true });
}
