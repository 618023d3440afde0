/** A forecast, with any scenarios. */

import type { Scenario } from "../../input/analysis/analysis.ts";
import { AS_FITTED, resolveScenario } from "../../input/analysis/scenarios.ts";
import {
  forecast,
  type Forecast,
  type ForecastDesign,
  layOut,
} from "../../methods/prediction/forecast.ts";
import type { TotalPeriod } from "../../methods/prediction/grid.ts";
import { requirePaths } from "../../methods/prediction/paths.ts";
import { freeName } from "../../input/analysis/file-names.ts";
import { observedUnits, type Panel } from "../../input/data/panel.ts";
import { toDate } from "../../input/data/time.ts";
import { sum } from "../../common/moments.ts";
import { type Forecasted, seriesOf } from "../../methods/prediction/series.ts";
import {
  ascending,
  HUB_QUANTILES,
  narrowed,
  type Spread,
} from "../../methods/prediction/summary.ts";
import { fail } from "../../common/problem.ts";
import { countOf, formatNumber, listNames, suggest } from "../../common/wording.ts";
import type { Project } from "../../project/open.ts";
import { fitBaselines, warnOfBaselines } from "../report/baselines.ts";
import { wordCorrelations } from "./rows.ts";
import { formatForecast } from "./text.ts";
import type { Plan, RunKind } from "../kind.ts";
import {
  CHARTED,
  describePrediction,
  describeUncertainty,
  failureOf,
  planPrediction,
  type PredictionOptions,
  type PredictionSettings,
  printPrediction,
  sizesOf,
  type Source,
  stagesFor,
} from "./prediction.ts";
import { findResult, requireRows } from "./results.ts";

/** The scenario that changes are made into when they have no name of their own. */
const SET = "set";

const PAIRED =
  "Compared paths share their parameters, their state at the scenario's start and their random numbers. The interval of a difference depends on that pairing: its mean does not.";

const PAST =
  "A scenario that begins in the past sets out from the states of that time, given the later data too. It is compared with paths as fitted from there, and not with the observations.";

export interface ForecastSettings extends PredictionSettings {
  design: ForecastDesign;
  /** What one is called, such as a week. */
  period?: string;
  /** Of the fit, to set against the baselines. */
  aic?: number;
}

export interface ForecastOptions extends PredictionOptions {
  horizon: number;
  period?: TotalPeriod;
  /** Of the analysis's. */
  scenarios?: string[];
  set?: Record<string, string>;
  /** By series, where an empty name is the first that is observed. */
  thresholds?: Record<string, number>;
}

function sizeOf({
  design: { horizon, paths, scenarios },
  period = "period",
}: ForecastSettings): string {
  return [
    "Forecast",
    countOf(horizon, period),
    countOf(paths, "path"),
    ...scenarios.map(({ name }) => name),
  ].join(" · ");
}

export function forecastOf(
  project: Project,
  run: number,
  units?: (string | null)[],
): Forecast | undefined {
  return findResult(project, run, units) as Forecast | undefined;
}

export const FORECAST: RunKind<ForecastSettings> = {
  name: "forecast",
  stages(analysis) {
    const { design, outlook, aic } = analysis.settings;
    const [ofReports, ofHidden] = [HUB_QUANTILES, CHARTED].map((some) =>
      ascending([...some, ...outlook.quantiles]),
    );
    const probabilitiesOf = ({ isObserved }: Forecasted): number[] =>
      isObserved ? ofReports : ofHidden;
    return stagesFor(
      "Forecasting",
      design.draws * design.particles + design.paths,
      async ({ project, run, execution }, belief) => {
        const found = await forecast(analysis, belief, design, probabilitiesOf, execution);
        if (aic === undefined) return found;
        const baselines = await fitBaselines(project, run, { signal: execution.signal });
        return { ...found, problems: [...found.problems, ...warnOfBaselines(baselines, aic)] };
      },
    );
  },
  describe: (settings) => describePrediction(settings, sizeOf(settings)),
  failure: failureOf,
  print(project, report, { file }) {
    const { design, outlook } = report.settings;
    const found = forecastOf(project, report.run);
    if (!found) return printPrediction(report, file, sizeOf(report.settings));
    // With `--set` alone, that is the forecast which was asked for.
    const isSet = design.scenarios.length === 1 && design.scenarios[0].name === SET;
    const isShown = ({ scenario }: { scenario: string }): boolean =>
      !isSet || scenario !== AS_FITTED;
    const shown = {
      ...found,
      forecast: found.forecast.filter(isShown),
      summaries: found.summaries.filter(isShown),
    };
    const { problems, ...fields } = narrowForecast(shown, outlook.quantiles);
    return printPrediction(report, file, sizeOf(report.settings), {
      problems,
      fields,
      notes: wordCorrelations(found),
      paragraphs: formatForecast(shown, outlook.quantiles),
    });
  },
};

function narrowForecast(found: Forecast, quantiles: number[]): Forecast {
  const narrow = <Row extends Spread>(row: Row): Row => narrowed(row, quantiles);
  return {
    ...found,
    forecast: found.forecast.map(narrow),
    differences: found.differences.map(narrow),
    averted: found.averted.map(narrow),
    summaries: found.summaries.map(({ peak, peak_time: when, total, ...rest }) => ({
      ...rest,
      peak: narrow(peak),
      peak_time: {
        ...narrow(when),
        dates: when.dates && Object.fromEntries(quantiles.map((p) => [p, when.dates?.[p] ?? null])),
      },
      total: total && narrow(total),
    })),
  };
}

export function planForecast(project: Project, source: Source, options: ForecastOptions): Plan {
  const { analysis } = source;
  const { horizon, set = {} } = options;
  const known = analysis.settings.scenarios ?? [];
  const names = known.map(({ name }) => name);
  const scenarios: Scenario[] = [...new Set(options.scenarios)].map(
    (name) =>
      known.find((scenario) => scenario.name === name) ??
      fail(
        "bad-scenario",
        `There is no scenario \`${name}\`.`,
        {},
        suggest(
          name,
          names,
          `Add \`[scenarios.${name}]\` to the analysis. A run has those that it had when it was fitted, unless it is given \`--analysis\`.`,
        ),
      ),
  );
  if (Object.keys(set).length > 0) {
    const name = freeName(SET, (other) => scenarios.some((scenario) => scenario.name === other));
    scenarios.push(resolveScenario(analysis, name, { set }, undefined, () => ({})));
  }
  const { grid, branches, units } = layOut(analysis, {
    scenarios,
    horizon,
    totalsBy: options.period,
  });
  const { timeAt, period } = grid;
  for (const { name } of scenarios.filter(({ from = -Infinity }) => from >= timeAt(horizon))) {
    fail(
      "bad-scenario",
      `The scenario \`${name}\` begins after the forecast has ended.`,
      {},
      "Give a longer horizon.",
    );
  }
  const series = seriesOf(analysis).map(({ name }) => name);
  const thresholds = Object.entries(options.thresholds ?? {}).map(
    ([name, value]): [string, number] => [
      series.find((other) => !name || other === name || other === `sum(${name})`) ??
        fail(
          "unknown-name",
          `There is no series \`${name}\` to set a threshold for.`,
          {},
          suggest(name, series),
        ),
      value,
    ],
  );
  const sizes = sizesOf(source, options);
  const rows = units.map(({ departures, places }) =>
    sum(places.map(([d]) => departures[d].last - departures[d].after)),
  );
  requireRows(sum(rows) * series.length, "units, periods or scenarios");
  const longest = units[rows.indexOf(rows.reduce((a, b) => Math.max(a, b)))];
  requirePaths(analysis, longest.departures, sizes.paths);
  const empty = analysis.panel.units.filter(
    (unit) => !observedUnits({ ...analysis.panel, units: [unit] }).length,
  );
  const notes = [
    ...describeUncertainty(source, sizes),
    ...(empty.length > 0 && units.length > 1
      ? [`The total leaves out ${listNames(empty.map(({ name }) => name))}, with no data.`]
      : []),
    ...(scenarios.length > 0 ? [PAIRED] : []),
    ...(branches.some(({ from }) => from !== undefined) ? [PAST] : []),
  ];
  const basis = scenarios.map((scenario) =>
    describeScenario(scenario, grid.origin, analysis.panel),
  );
  const design = {
    ...sizes,
    horizon,
    totalsBy: options.period,
    scenarios,
    thresholds: Object.fromEntries(thresholds),
  };
  const own = { design, period, aic: source.aic };
  return planPrediction(project, FORECAST, source, own, { notes, basis }, options);
}

function describeScenario(
  { name, from, units, set, covariates }: Scenario,
  origin: number,
  { calendar }: Panel,
): string {
  const changes = [
    ...Object.entries(set).map(([key, value]) => `\`${key} = ${value}\``),
    ...Object.keys(covariates).map((key) => `\`${key}\` from a table of its own`),
  ];
  const what = changes.length > 0 ? new Intl.ListFormat("en").format(changes) : "no change";
  const when = calendar ? toDate(from ?? origin, calendar) : `t = ${formatNumber(from ?? origin)}`;
  return `The scenario \`${name}\` has ${what}, from ${when}, in ${units ? listNames(units) : "all units"}.`;
}
