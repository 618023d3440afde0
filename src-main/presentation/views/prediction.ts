/** A forecast, hidden states or a backtest, for one series in a few units. The screen and the report both show this. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { changesOf } from "../../input/analysis/scenarios.ts";
import type { Panel } from "../../input/data/panel.ts";
import { backtestOf } from "../../runs/prediction/backtest.ts";
import { forecastOf, type ForecastSettings } from "../../runs/prediction/forecast.ts";
import { statesOf } from "../../runs/prediction/states.ts";
import { stemOf } from "../../input/language/groups.ts";
import { labelsOf } from "../../input/language/model.ts";
import {
  type Backtest,
  sizeBacktest,
  type Sweep,
  type Trial,
} from "../../methods/prediction/backtest.ts";
import type { Forecast } from "../../methods/prediction/forecast.ts";
import { gridOf, TOTAL_PERIODS, type TotalPeriod } from "../../methods/prediction/grid.ts";
import { seriesOf } from "../../methods/prediction/series.ts";
import type { HiddenStates } from "../../methods/prediction/states.ts";
import type { Spread } from "../../methods/prediction/summary.ts";
import type { ForecastRow } from "../../methods/prediction/tally.ts";
import { attempt, fail, type Problem, ProblemError } from "../../common/problem.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, getRun } from "../../project/runs.ts";
import {
  captionOfSummaries,
  wordByDate,
  wordCorrelations,
  type Worded,
  wordPaths,
  wordScenario,
  wordScores,
  wordSummaries,
} from "../../runs/prediction/rows.ts";
import { listSeries } from "../../runs/prediction/results.ts";
import { observedIn, type Subject, subjectOf, unobserved } from "./subjects.ts";

export interface Selection {
  /** By default, the first. */
  name?: string;
  /** Null is the panel's total. */
  units: (string | null)[];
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
  /** Of a forecast, with a column to each unit. */
  byDate?: Worded & { caption: string };
  /** Whether it is a dated forecast of a whole observed series. */
  suitsHubs: boolean;
  /** What the model calls its series. */
  labels: Record<string, string>;
  /** What it rests on. */
  basis: string[];
  notes: string[];
  problems: Problem[];
}

/** What the form for a forecast offers. */
interface Choices {
  series: string[];
  changeable: string[];
  hasCovariates: boolean;
  /** What one is called, such as a week. */
  period: string;
  /** The others that reports can be added up by. */
  periods: TotalPeriod[];
  /** For a backtest. */
  sweep: Sweep;
}

export function choicesFor(project: Project, run: number): Choices {
  const analysis = getAnalysis(project, run);
  const { panel, settings } = analysis;
  const names = [...settings.parameters, ...panel.covariates].map(({ name }) => name);
  const canChange = (stem: string): boolean =>
    attempt([], () => changesOf(analysis, { set: { [stem]: stem } })) !== undefined;
  const stems = new Set([...new Set(names.map(stemOf))].filter(canChange));
  const { period } = gridOf(panel);
  return {
    series: seriesOf(analysis).map(({ name }) => name),
    changeable: [
      ...new Set(names.flatMap((name) => (stems.has(stemOf(name)) ? [stemOf(name), name] : []))),
    ],
    hasCovariates: panel.covariates.length > 0,
    period,
    sweep: attempt([], () => sizeBacktest(panel, {})) ?? { origins: 1, horizon: 1 },
    periods: panel.calendar ? TOTAL_PERIODS.filter((other) => other !== period) : [],
  };
}

/** `readLater` may give what came after a forecast. Only its charts ask for that. */
export function viewPrediction(
  project: Project,
  run: number,
  selection: Selection,
  readLater?: () => Panel | undefined,
): PredictionView {
  const { kind, failure, settings, warnings } = getRun(project, run);
  if (failure) throw new ProblemError([failure]);
  const analysis = getAnalysis(project, run);
  const unfinished = (): never =>
    fail("no-estimate", `Run ${run} is not a finished forecast, backtest or run of hidden states.`);
  const bySeries = listSeries(project, run);
  const series = [...bySeries.keys()];
  const name = series.find((other) => other === selection.name) ?? series[0];
  const units = (bySeries.get(name) ?? []).sort((a, b) => Number(b === null) - Number(a === null));
  const chosen = { name, units: units.filter((unit) => selection.units.includes(unit)) };
  const { outlook, design } = settings as ForecastSettings;
  // The notes on the total are given whichever units are shown.
  const read = [null, ...chosen.units];
  const view =
    kind === "forecast"
      ? viewForecast(
          analysis,
          forecastOf(project, run, read) ?? unfinished(),
          chosen,
          design.totalsBy,
          readLater,
        )
      : kind === "states"
        ? viewStates(
            analysis,
            statesOf(project, run, [...read, ...units.slice(0, 1)]) ?? unfinished(),
            chosen,
          )
        : viewBacktest(analysis, backtestOf(project, run, read) ?? unfinished(), chosen);
  return {
    ...view,
    ...{ series, name, units },
    labels: labelsOf(analysis.model),
    suitsHubs:
      kind === "forecast" &&
      analysis.panel.calendar !== undefined &&
      seriesOf(analysis).some((one) => one.name === name && one.isObserved && !one.isMember),
    basis: outlook.basis ?? [],
    notes: [...outlook.notes, ...view.notes],
    problems: [...view.problems, ...warnings],
  };
}

type Chosen = Required<Selection>;
type Contents = Pick<PredictionView, "figures" | "tables" | "byDate" | "notes" | "problems">;

function select<Row extends { name: string; unit: string | null }>(
  rows: Row[],
  { name, units }: Chosen,
): [string | null, Row[]][] {
  const byUnit = Map.groupBy(
    rows.filter((row) => row.name === name),
    ({ unit }) => unit,
  );
  return units.flatMap((unit) => (byUnit.has(unit) ? [[unit, byUnit.get(unit) ?? []]] : []));
}

function viewForecast(
  analysis: Analysis,
  found: Forecast,
  selection: Chosen,
  totalsBy?: TotalPeriod,
  readLater?: () => Panel | undefined,
): Contents {
  const [{ name }, shown] = [selection, select(found.forecast, selection)];
  const scenarios = [...new Set(found.forecast.map(({ scenario }) => scenario))].map(wordScenario);
  const fanned = (subject: Subject, what: string, rows: ForecastRow[]): Chart => ({
    ...subject,
    what,
    scenarios,
    fans: [...Map.groupBy(rows, ({ scenario }) => wordScenario(scenario))],
  });
  const grid = gridOf(analysis.panel, totalsBy);
  const { isAtMost } = grid;
  const later = shown.length > 0 ? readLater?.() : undefined;
  const charts = shown.map(([unit, rows]) => {
    const ordered = rows.toSorted((a, b) => a.time - b.time);
    const isAhead = (time: number): boolean =>
      !isAtMost(time, found.origin) && isAtMost(time, ordered[ordered.length - 1].time);
    return {
      ...fanned(subjectOf(analysis, grid, name, unit, ordered), "Forecast", rows),
      later: later && observedIn({ ...analysis, panel: later }, grid, name, unit, isAhead),
    };
  });
  const differences = select(found.differences, selection).map(([unit, rows]) =>
    fanned(unobserved(grid, name, unit), "Difference", rows),
  );
  const summaries = shown.flatMap(([unit]) =>
    found.summaries.filter((row) => row.name === name && row.unit === unit),
  );
  const distinct = Object.entries(found.distinct_states).map(
    ([scenario, count]) =>
      `In each unit, ${scenario} sets out from at least ${count.toLocaleString("en")} different states.`,
  );
  return {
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
    byDate: {
      caption: `Forecast of ${name} by ${analysis.panel.calendar ? "date" : "time"}: medians, with 95% intervals.`,
      ...wordByDate(shown.flatMap(([, rows]) => rows)),
    },
    notes: [...wordCorrelations(found), ...distinct],
    problems: found.problems,
  };
}

function viewStates(
  analysis: Analysis,
  { states, problems }: HiddenStates,
  selection: Chosen,
): Contents {
  const [{ name }, shown] = [selection, select(states, selection)];
  const fans = shown.map(([unit, rows]): Chart => ({
    ...unobserved(analysis.panel, name, unit),
    what: "Estimate",
    scenarios: [],
    fans: [[name, rows]],
  }));
  const counts = shown.map(([unit, rows]) => ({
    ...unobserved(analysis.panel, name, unit),
    paths: rows.map(({ time, paths }) => ({ time, paths })),
  }));
  return {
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

function viewBacktest(analysis: Analysis, found: Backtest, selection: Chosen): Contents {
  const shown = select(
    found.trials.filter(({ model }) => model === "model"),
    selection,
  );
  const { name } = selection;
  const unit_scores = found.unit_scores.filter(
    (row) => row.name === name && selection.units.includes(row.unit),
  );
  const [byHorizon, byUnit] = wordScores({ ...found, unit_scores });
  const grid = gridOf(analysis.panel);
  const charts = shown.map(([unit, trials]) => ({
    ...subjectOf(analysis, grid, name, unit, trials),
    trials,
  }));
  return {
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
