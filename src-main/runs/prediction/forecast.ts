/** A forecast, with any scenarios. */

import type { Scenario } from "../../input/analysis/analysis.ts";
import { AS_FITTED, resolveScenario } from "../../input/analysis/scenarios.ts";
import { forecast, type Forecast, type ForecastDesign } from "../../methods/prediction/forecast.ts";
import { gridOf } from "../../methods/prediction/grid.ts";
import { seriesOf } from "../../methods/prediction/series.ts";
import {
  ascending,
  HUB_QUANTILES,
  narrowed,
  type Spread,
} from "../../methods/prediction/summary.ts";
import { fail } from "../../common/problem.ts";
import { countOf, suggest } from "../../common/wording.ts";
import type { Project } from "../../project/open.ts";
import { fitBaselines, warnOfBaselines } from "../report/baselines.ts";
import { formatForecast } from "./text.ts";
import type { Plan, RunKind } from "../kind.ts";
import {
  describePrediction,
  describeUncertainty,
  failureOf,
  type PredictionOptions,
  type PredictionSettings,
  planPrediction,
  printPrediction,
  resultOf,
  sizesOf,
  stagesFor,
} from "./prediction.ts";
import type { Source } from "./source.ts";

/** The scenario that changes are made into when they have no name of their own. */
const SET = "set";

const PAIRED =
  "Compared paths share their parameters, their state at the scenario's start and their random numbers. The interval of a difference depends on that pairing: its mean does not.";

const APART =
  "Units are simulated apart, so the interval of their total is too narrow if something moves them all at once, such as a holiday. Its median can lie well above the sum of theirs, since some unit runs high on most paths.";

export interface ForecastSettings extends PredictionSettings {
  design: ForecastDesign;
  /** What one is called, such as a week. */
  period?: string;
  /** Of the fit, to set against the baselines. */
  aic?: number;
}

export interface ForecastOptions extends PredictionOptions {
  horizon: number;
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

export function forecastOf(project: Project, run: number): Forecast | undefined {
  return resultOf(project, run) as Forecast | undefined;
}

export const FORECAST: RunKind<ForecastSettings> = {
  name: "forecast",
  stages(analysis) {
    const { design, outlook, aic } = analysis.settings;
    const probabilities = ascending([...HUB_QUANTILES, ...outlook.quantiles]);
    return stagesFor(
      "Forecasting",
      design.draws * design.particles + design.paths,
      async ({ project, run, execution }, belief) => {
        const found = await forecast(analysis, belief, design, probabilities, execution);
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
    const name = scenarios.some((scenario) => scenario.name === SET) ? `${SET}_2` : SET;
    scenarios.push(resolveScenario(analysis, name, { set }, undefined, () => ({})));
  }
  const { timeAt, period } = gridOf(analysis.panel);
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
  const isPast = scenarios.some(({ from = Infinity }) => from < timeAt(0));
  const notes = [
    ...describeUncertainty(source, sizes),
    ...(analysis.panel.units.length > 1 ? [APART] : []),
    ...(scenarios.length > 0 ? [PAIRED] : []),
    ...(isPast
      ? [
          "A scenario that begins in the past sets out from the states of that time, given the later data too. It is compared with paths as fitted from there, and not with the observations.",
        ]
      : []),
  ];
  const design = { ...sizes, horizon, scenarios, thresholds: Object.fromEntries(thresholds) };
  return planPrediction(
    project,
    FORECAST,
    source,
    { design, period, aic: source.aic },
    notes,
    options,
  );
}
