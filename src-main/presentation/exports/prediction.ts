/** What forecasts, hidden states and backtests add to an export. */

import { html } from "hono/html";
import { dateOf, toDay } from "../../input/data/time.ts";
import { formatDay } from "../../input/language/dates.ts";
import { predictionPlot } from "../figures/prediction.ts";
import { shownOf } from "../../methods/simulation/shown.ts";
import { backtestOf } from "../../runs/prediction/backtest.ts";
import { forecastOf } from "../../runs/prediction/forecast.ts";
import type { PredictionSettings } from "../../runs/prediction/prediction.ts";
import { statesOf } from "../../runs/prediction/states.ts";
import { descriptionOf } from "../../runs/stored.ts";
import { runName } from "../../common/wording.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, listRuns, type Run } from "../../project/runs.ts";
import { viewPrediction } from "../views/prediction.ts";
import { type Captioned, GRID, MOST_UNITS } from "./figures.ts";
import { type Markup, table, warnings } from "./markup.ts";
import { backtestSheets, forecastSheets, hubSheet, statesSheets } from "./prediction-tables.ts";
import type { Sheet } from "./sheets.ts";

/** The others are in the tables. */
const MOST_SERIES = 6;

export interface PredictionExport {
  sheets: Record<string, Sheet>;
  /** By their files' names. They are CSV only. */
  forHubs: Record<string, Sheet>;
  figures: Captioned[];
  section: Markup;
}

/** The run's own, or else the latest of each kind that were made from it. */
export function predictionsOf(project: Project, run: number): PredictionExport[] {
  const runs = listRuns(project).filter((other) => {
    const { looksFrom } = descriptionOf(other);
    return (
      other.status === "finished" && looksFrom !== undefined && [other.id, looksFrom].includes(run)
    );
  });
  return Array.from(new Map(runs.map((one) => [one.kind, one])).values(), (one) =>
    exportOf(project, one),
  );
}

function exportOf(project: Project, run: Run): PredictionExport {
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
  const { size, origin } = descriptionOf(run);
  const section = html`<h2>${size}</h2>
    <p>${runName(run)}, ${origin}, with seed ${run.settings.seed}. ${first.notes.join(" ")}</p>
    ${warnings(first.problems)}
    ${first.tables.map(
      ({ caption, header, rows }) =>
        html`<p>${caption}</p>
          ${table(header, rows)}`,
    )}`;

  const { quantiles } = (run.settings as PredictionSettings).outlook;
  const forecast = run.kind === "forecast" && forecastOf(project, run.id);
  const states = run.kind === "states" && statesOf(project, run.id);
  const backtest = run.kind === "backtest" && backtestOf(project, run.id);
  const sheets = {
    ...(forecast && forecastSheets(forecast, quantiles)),
    ...(states && statesSheets(states, quantiles)),
    ...(backtest && backtestSheets(backtest)),
  };
  if (!forecast) return { sheets, forHubs: {}, figures, section };
  const { calendar } = panel;
  // Where dates start their periods, a time is the start of the next one.
  const endOf = (time: number): string | number =>
    calendar?.period
      ? formatDay(Math.round(toDay(time, calendar)) - 1)
      : (dateOf(time, calendar) ?? time);
  const observed = shownOf(analysis, true).flatMap(({ name, isObserved }) =>
    isObserved ? [name] : [],
  );
  return {
    sheets,
    forHubs: {
      [`hub/${endOf(forecast.origin)}-team-panelfit.csv`]: hubSheet(forecast, observed, endOf),
    },
    figures,
    section,
  };
}
