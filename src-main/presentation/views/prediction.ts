/** A forecast, hidden states or a backtest, for one series in a few units. The screen and the report both show this. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import type { Panel } from "../../input/data/panel.ts";
import { type Calendar, dateOf } from "../../input/data/time.ts";
import { shownOf } from "../../methods/simulation/shown.ts";
import { backtestOf } from "../../runs/prediction/backtest.ts";
import { forecastOf } from "../../runs/prediction/forecast.ts";
import type { PredictionSettings } from "../../runs/prediction/prediction.ts";
import { statesOf } from "../../runs/prediction/states.ts";
import { stemOf } from "../../input/language/groups.ts";
import type { Backtest, Trial } from "../../methods/prediction/backtest.ts";
import type { Forecast } from "../../methods/prediction/forecast.ts";
import { gridOf } from "../../methods/prediction/grid.ts";
import { seriesOf } from "../../methods/prediction/series.ts";
import type { HiddenStates } from "../../methods/prediction/states.ts";
import type { Spread } from "../../methods/prediction/summary.ts";
import type { ForecastRow } from "../../methods/prediction/tally.ts";
import { fail, type Problem, ProblemError } from "../../common/problem.ts";
import { formatNumber } from "../../common/wording.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, getRun } from "../../project/runs.ts";
import {
  captionOfSummaries,
  TOTAL,
  type Worded,
  wordPaths,
  wordScenario,
  wordScores,
  wordSummaries,
} from "../../runs/prediction/rows.ts";
import { sum } from "../../common/moments.ts";

/** Of the observations before a fan: so many times its length, and at least so many periods. */
const LEAD_IN = { times: 3, periods: 30 };

export interface Selection {
  /** By default, the first. */
  name?: string;
  /** Null is the panel's total. */
  units: (string | null)[];
}

/** What one chart is of, with its observations. A state has none. */
export interface Subject {
  title: string;
  name: string;
  calendar?: Calendar;
  times: number[];
  values: (number | null)[];
}

export type Chart = Subject &
  (
    | {
        what: string;
        fans: [scenario: string, (Spread & { time: number })[]][];
        scenarios: string[];
        /** Observations that the forecast did not have. */
        later?: Pick<Subject, "times" | "values">;
      }
    | { trials: Trial[] }
    | { paths: { time: number; paths: number }[] }
  );

export interface PredictionView {
  series: string[];
  name: string;
  /** All that it has this series for. */
  units: (string | null)[];
  figures: { name: string; caption: string; charts: Chart[] }[];
  tables: (Worded & { caption: string })[];
  notes: string[];
  problems: Problem[];
}

/** What the form for a forecast offers. */
interface Choices {
  series: string[];
  changeable: string[];
  hasCovariates: boolean;
  end: string;
  /** What one is called, such as a week. */
  period: string;
}

export function choicesFor(project: Project, run: number): Choices {
  const analysis = getAnalysis(project, run);
  const { panel, settings } = analysis;
  const names = [...settings.parameters, ...panel.covariates].map(({ name }) => name);
  const { timeAt, period } = gridOf(panel);
  const end = timeAt(0);
  return {
    series: seriesOf(analysis).map(({ name }) => name),
    changeable: [...new Set(names.flatMap((name) => [stemOf(name), name]))],
    hasCovariates: panel.covariates.length > 0,
    end: dateOf(end, panel.calendar) ?? formatNumber(end),
    period,
  };
}

/** `readLater` may give what came after a forecast. Only its charts ask for that. */
export function viewPrediction(
  project: Project,
  run: number,
  selection: Selection,
  readLater?: () => Panel | undefined,
): PredictionView {
  const { kind, failure, settings } = getRun(project, run);
  if (failure) throw new ProblemError([failure]);
  const analysis = getAnalysis(project, run);
  const unfinished = (): never =>
    fail("no-estimate", `Run ${run} is not a finished forecast, backtest or run of hidden states.`);
  const view =
    kind === "forecast"
      ? viewForecast(analysis, forecastOf(project, run) ?? unfinished(), selection, readLater)
      : kind === "states"
        ? viewStates(analysis, statesOf(project, run) ?? unfinished(), selection)
        : viewBacktest(analysis, backtestOf(project, run) ?? unfinished(), selection);
  return { ...view, notes: [...(settings as PredictionSettings).outlook.notes, ...view.notes] };
}

function select<Row extends { name: string; unit: string | null }>(
  rows: Row[],
  { name: asked, units: wanted }: Selection,
): { listed: Pick<PredictionView, "series" | "name" | "units">; shown: [string | null, Row[]][] } {
  const series = [...new Set(rows.map(({ name }) => name))];
  const name = series.find((other) => other === asked) ?? series[0];
  const byUnit = Map.groupBy(
    rows.filter((row) => row.name === name),
    ({ unit }) => unit,
  );
  const units = [...byUnit.keys()].sort((a, b) => Number(b === null) - Number(a === null));
  return {
    listed: { series, name, units },
    shown: units
      .filter((unit) => wanted.includes(unit))
      .map((unit) => [unit, byUnit.get(unit) ?? []]),
  };
}

function unobserved({ panel }: Analysis, name: string, unit: string | null): Subject {
  return { title: unit ?? TOTAL, name, calendar: panel.calendar, times: [], values: [] };
}

/** With the observations that lead up to the rows. */
function subjectOf(
  analysis: Analysis,
  name: string,
  unit: string | null,
  rows: { time: number }[],
): Subject {
  const { timeAt, horizonOf } = gridOf(analysis.panel);
  const [first, last] = [rows[0], rows[rows.length - 1]].map(({ time }) => horizonOf(time));
  const from = timeAt(
    Math.min(first, 0) - Math.max(LEAD_IN.times * (last - first), LEAD_IN.periods),
  );
  return {
    ...unobserved(analysis, name, unit),
    ...observedIn(analysis, name, unit, (time) => time > from),
  };
}

/** A total has those times at which every unit was observed. */
function observedIn(
  analysis: Analysis,
  name: string,
  unit: string | null,
  isWanted: (time: number) => boolean,
): Pick<Subject, "times" | "values"> {
  const places =
    shownOf(analysis, true).find((one) => one.name === name && one.isObserved)?.places ?? [];
  const units = analysis.panel.units.filter((one) => one.name === (unit ?? one.name));
  const cells = units.flatMap(({ times, observations }) =>
    places.flatMap((place) =>
      times.flatMap((time, n) => (isWanted(time) ? [{ time, value: observations[place][n] }] : [])),
    ),
  );
  const byTime = [...Map.groupBy(cells, ({ time }) => time)].sort(([a], [b]) => a - b);
  const values = byTime.map(([, own]) => {
    const known = own.flatMap(({ value }) => value ?? []);
    return known.length === units.length * places.length ? sum(known) : null;
  });
  return { times: byTime.map(([time]) => time), values };
}

function viewForecast(
  analysis: Analysis,
  found: Forecast,
  selection: Selection,
  readLater?: () => Panel | undefined,
): PredictionView {
  const { listed, shown } = select(found.forecast, selection);
  const { name } = listed;
  const scenarios = [...new Set(found.forecast.map(({ scenario }) => scenario))].map(wordScenario);
  const fanned = (subject: Subject, what: string, rows: ForecastRow[]): Chart => ({
    ...subject,
    what,
    scenarios,
    fans: [...Map.groupBy(rows, ({ scenario }) => wordScenario(scenario))],
  });
  const { isAtMost } = gridOf(analysis.panel);
  const later = shown.length > 0 ? readLater?.() : undefined;
  const charts = shown.map(([unit, rows]) => {
    const ordered = rows.toSorted((a, b) => a.time - b.time);
    const isAhead = (time: number): boolean =>
      !isAtMost(time, found.origin) && isAtMost(time, ordered[ordered.length - 1].time);
    return {
      ...fanned(subjectOf(analysis, name, unit, ordered), "Forecast", rows),
      later: later && observedIn({ ...analysis, panel: later }, name, unit, isAhead),
    };
  });
  const differences = select(found.differences, { ...selection, name }).shown.map(([unit, rows]) =>
    fanned(unobserved(analysis, name, unit), "Difference", rows),
  );
  const summaries = shown.flatMap(([unit]) =>
    found.summaries.filter((row) => row.name === name && row.unit === unit),
  );
  const distinct = Object.entries(found.distinct_states).map(
    ([scenario, count]) =>
      `In each unit, ${scenario} sets out from at least ${count.toLocaleString("en")} different states.`,
  );
  return {
    ...listed,
    figures: [
      {
        name: "forecast",
        caption: `Forecast of ${name}${charts.some(({ times }) => times.length > 0) ? ", after the most recent observations" : ""}${scenarios.length > 1 ? ": medians, with 95% intervals" : ""}.`,
        charts,
      },
      {
        name: "differences",
        caption: "Each scenario less the forecast as fitted: medians, with 95% intervals.",
        charts: differences,
      },
    ].filter((figure) => figure.charts.length > 0),
    tables: [
      {
        caption: captionOfSummaries(found),
        ...wordSummaries({ ...found, summaries }),
      },
    ],
    notes: distinct,
    problems: found.problems,
  };
}

function viewStates(
  analysis: Analysis,
  { states, problems }: HiddenStates,
  selection: Selection,
): PredictionView {
  const { listed, shown } = select(states, selection);
  const { name } = listed;
  const fans = shown.map(([unit, rows]): Chart => ({
    ...unobserved(analysis, name, unit),
    what: "Estimate",
    scenarios: [],
    fans: [[name, rows]],
  }));
  const counts = shown.map(([unit, rows]) => ({
    ...unobserved(analysis, name, unit),
    paths: rows.map(({ time, paths }) => ({ time, paths })),
  }));
  return {
    ...listed,
    figures: [
      {
        name: "hidden-states",
        caption: `${name}, given the later data as well as the earlier.`,
        charts: fans,
      },
      {
        name: "hidden-paths",
        caption: "How many different paths each time rests on.",
        charts: counts,
      },
    ],
    tables: [],
    notes: [wordPaths(states)],
    problems,
  };
}

function viewBacktest(analysis: Analysis, found: Backtest, selection: Selection): PredictionView {
  const { listed, shown } = select(
    found.trials.filter(({ model }) => model === "model"),
    selection,
  );
  const { name } = listed;
  const unit_scores = found.unit_scores.filter(
    (row) => row.name === name && selection.units.includes(row.unit),
  );
  const [byHorizon, byUnit] = wordScores({ ...found, unit_scores });
  const charts = shown.map(([unit, trials]) => ({
    ...subjectOf(analysis, name, unit, trials),
    trials,
  }));
  return {
    ...listed,
    figures: [
      {
        name: "backtest",
        caption: `Forecasts of ${name} from each origin, and what came.`,
        charts,
      },
    ],
    tables: [
      {
        caption: "By horizon. A ratio under 1 beats the baseline.",
        ...byHorizon,
      },
      { caption: "By unit.", ...byUnit },
    ],
    notes: [],
    problems: found.problems,
  };
}
