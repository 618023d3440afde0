/** What forecasts, hidden states and backtests add to an export. */

import { html } from "hono/html";
import { toDay } from "../../input/data/time.ts";
import { formatDay } from "../../input/language/dates.ts";
import { predictionPlot } from "../figures/prediction.ts";
import { shownOf } from "../../methods/simulation/shown.ts";
import { backtestOf } from "../../runs/prediction/backtest.ts";
import { forecastOf, type ForecastSettings } from "../../runs/prediction/forecast.ts";
import type { PredictionSettings } from "../../runs/prediction/prediction.ts";
import { statesOf } from "../../runs/prediction/states.ts";
import { descriptionOf } from "../../runs/stored.ts";
import { fail, type Problem } from "../../common/problem.ts";
import { gridOf } from "../../methods/prediction/grid.ts";
import { runName } from "../../common/wording.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, listRuns, type Run } from "../../project/runs.ts";
import { viewPrediction } from "../views/prediction.ts";
import { hubFile, type HubRequest } from "./hub.ts";
import { type Captioned, GRID, MOST_UNITS } from "./figures.ts";
import { captioned, type Markup, warnings } from "./markup.ts";
import {
  backtestSheets,
  forecastSheets,
  hubSheet,
  nameOfTotal,
  statesSheets,
} from "./prediction-tables.ts";
import type { Sheet } from "./sheets.ts";

/** The others are in the tables. */
const MOST_SERIES = 6;
/** As many as a page has room for. `forecast.csv` has every unit. */
const MOST_COLUMNS = 6;

export interface PredictionExport {
  sheets: Record<string, Sheet>;
  /** By their files' names. They are CSV only. */
  forHubs: Record<string, Sheet>;
  figures: Captioned[];
  section: Markup;
  problems: Problem[];
}

/** The run's own, or else the latest of each kind that were made from it. */
export function predictionsOf(project: Project, run: number, hub?: HubRequest): PredictionExport[] {
  const runs = listRuns(project).filter((other) => {
    const { looksFrom } = descriptionOf(other);
    return (
      other.status === "finished" && looksFrom !== undefined && [other.id, looksFrom].includes(run)
    );
  });
  if (hub && !runs.some(({ kind }) => kind === "forecast")) {
    fail("bad-hub", `Run ${run} has no forecast for a hub.`, {}, "Make one, and export that.");
  }
  return Array.from(new Map(runs.map((one) => [one.kind, one])).values(), (one) =>
    exportOf(project, one, hub),
  );
}

function exportOf(project: Project, run: Run, hub?: HubRequest): PredictionExport {
  const analysis = getAnalysis(project, run.id);
  const { panel } = analysis;
  const units = [null, ...panel.units.slice(0, MOST_UNITS).map(({ name }) => name)];
  const which = panel.units.length > MOST_UNITS ? ` The first ${MOST_UNITS} units are shown.` : "";
  const first = viewPrediction(project, run.id, { units });
  const others = first.series
    .slice(1, MOST_SERIES)
    .map((name) => viewPrediction(project, run.id, { units, name }));
  const figures = [first, ...others].flatMap((view, index) =>
    view.figures.slice(0, index > 0 ? 1 : undefined).map(({ name, caption, charts }) => ({
      name: index > 0 ? `${name}-${index + 1}` : name,
      caption: caption + which,
      plots: charts.map(predictionPlot),
      ...GRID,
    })),
  );
  const observed = shownOf(analysis, true).filter(({ isObserved }) => isObserved);
  const reported = others.filter(({ name }) => observed.some((one) => one.name === name));
  const tables = first.tables.map((table, place) => {
    const rows = [first, ...reported].flatMap((view) => view.tables[place].rows);
    return { ...table, rows: [...new Map(rows.map((row) => [JSON.stringify(row), row])).values()] };
  });
  const byDates = [first, ...reported]
    .flatMap(({ byDate }) => byDate ?? [])
    .map(({ header, rows, ...table }) => ({
      ...table,
      header: header.slice(0, MOST_COLUMNS),
      rows: rows.map((row) => row.slice(0, MOST_COLUMNS)),
    }));
  const { size, origin } = descriptionOf(run);
  const section = html`<h2>${size}</h2>
    <p>
      ${runName(run)}, ${origin}, with seed ${run.settings.seed}.
      ${first.basis.join(" ").replaceAll("`", "")}
    </p>
    <p>${first.notes.join(" ")}</p>
    ${warnings(first.problems)} ${[...byDates, ...tables].map(captioned)}`;

  const { quantiles } = (run.settings as PredictionSettings).outlook;
  const forecast = run.kind === "forecast" && forecastOf(project, run.id);
  const states = run.kind === "states" && statesOf(project, run.id);
  const backtest = run.kind === "backtest" && backtestOf(project, run.id);
  const sheets = {
    ...(forecast && forecastSheets(forecast, quantiles, panel)),
    ...(states && statesSheets(states, quantiles)),
    ...(backtest && backtestSheets(backtest)),
    [`${run.kind}_notes`]: {
      header: ["note"],
      rows: () =>
        [...first.basis, ...first.notes, ...first.problems.map(({ message }) => message)].map(
          (text) => [text],
        ),
    },
  };
  const exported = { sheets, forHubs: {}, figures, section, problems: [] };
  if (!forecast) return exported;
  const { calendar } = panel;
  // Where dates start their periods, a time is the start of the next one.
  const endOf =
    calendar &&
    ((time: number): number =>
      Math.floor(toDay(time, calendar) + 1e-6) - Number(Boolean(calendar.period)));
  if (hub) {
    const { period } = gridOf(panel, (run.settings as ForecastSettings).design.totalsBy);
    const series = observed.flatMap(({ name, isMember }) => (isMember ? [] : name));
    const { name, sheet, problems } = hubFile(hub, { forecast, series, period, endOf });
    return { ...exported, forHubs: { [name]: sheet }, problems };
  }
  const dated = (time: number): string | number => (endOf ? formatDay(endOf(time)) : time);
  const sheet = hubSheet(
    forecast,
    observed.map(({ name }) => name),
    nameOfTotal(panel),
    dated,
  );
  return { ...exported, forHubs: { [`hub/${dated(forecast.origin)}-team-panelfit.csv`]: sheet } };
}
