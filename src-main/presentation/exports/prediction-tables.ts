/** The tables of forecasts, hidden states and backtests. */

import { nameApartFrom } from "../../input/analysis/file-names.ts";
import type { Panel } from "../../input/data/panel.ts";
import type { Backtest } from "../../methods/prediction/backtest.ts";
import type { Forecast } from "../../methods/prediction/forecast.ts";
import type { HiddenStates } from "../../methods/prediction/states.ts";
import { HUB_QUANTILES, type Spread } from "../../methods/prediction/summary.ts";
import type { Cells, Sheet } from "./sheets.ts";

type Field<Row> = {
  [Key in keyof Row]-?: Row[Key] extends Cells[number] | undefined ? Key : never;
}[keyof Row] &
  string;

function sheetOf<Row extends object>(rows: Row[], fields: Field<Row>[]): Sheet {
  return {
    header: fields,
    rows: () =>
      rows.values().map((row) => fields.map((field) => (row[field] ?? null) as Cells[number])),
  };
}

function withSpread<Row extends Spread>(
  rows: Row[],
  fields: Field<Row>[],
  quantiles: number[],
): Sheet {
  return {
    header: [...fields, "mean", ...quantiles.map((p) => `q${p}`)],
    rows: () =>
      rows
        .values()
        .map((row) => [
          ...fields.map((field) => row[field] as Cells[number]),
          row.mean,
          ...quantiles.map((p) => row.quantiles[p]),
        ]),
  };
}

/** A name for the panel's total that none of the units has. */
export function nameOfTotal({ units }: Panel): string {
  return nameApartFrom(
    "total",
    units.map(({ name }) => name),
  );
}

/** The panel's total has no unit, unless the `NA` that stands for none is a unit's name. */
export function forecastSheets(
  found: Forecast,
  quantiles: number[],
  panel: Panel,
): Record<string, Sheet> {
  const total = panel.units.some(({ name }) => name === "NA") ? nameOfTotal(panel) : null;
  const named = <Row extends { unit: string | null }>(rows: Row[]): Row[] =>
    total === null ? rows : rows.map((row) => (row.unit === null ? { ...row, unit: total } : row));
  const [forecast, differences] = [found.forecast, found.differences].map(named);
  const [summaries, averted] = [named(found.summaries), named(found.averted)];
  const keys = ["scenario", "unit", "name"] as const;
  const byTime = [...keys, "horizon", "time", "date"] as const;
  const measures = summaries.flatMap(({ scenario, unit, name, peak, peak_time, total }) =>
    Object.entries({ peak, peak_time, total }).flatMap(([measure, spread]) =>
      spread
        ? [{ scenario, unit, name, measure, mean: spread.mean, quantiles: spread.quantiles }]
        : [],
    ),
  );
  const chances = summaries.flatMap(({ scenario, unit, name, threshold }) =>
    threshold
      ? [{ scenario, unit, name, threshold: threshold.value, probability: threshold.probability }]
      : [],
  );
  return {
    forecast: withSpread(forecast, [...byTime], quantiles),
    forecast_summaries: withSpread(
      [...measures, ...averted.map((row) => ({ ...row, measure: "averted" }))],
      [...keys, "measure"],
      quantiles,
    ),
    ...(differences.length > 0 && {
      forecast_differences: withSpread(differences, [...byTime], quantiles),
    }),
    ...(chances.length > 0 && {
      forecast_thresholds: sheetOf(chances, [...keys, "threshold", "probability"]),
    }),
  };
}

export function statesSheets({ states }: HiddenStates, quantiles: number[]): Record<string, Sheet> {
  return {
    hidden_states: withSpread(states, ["unit", "name", "time", "date", "paths", "lag"], quantiles),
  };
}

export function backtestSheets({ scores, unit_scores, trials }: Backtest): Record<string, Sheet> {
  const scored = ["wis", "coverage_50", "coverage_95", "log_wis"] as const;
  const relative = ["relative_wis", "relative_log_wis"] as const;
  return {
    backtest_scores: sheetOf(scores, [
      "model",
      "horizon",
      "forecasts",
      ...scored,
      ...relative,
      "name",
    ]),
    backtest_units: sheetOf(unit_scores, [
      "model",
      "unit",
      "name",
      "forecasts",
      ...scored,
      ...relative,
    ]),
    backtest_forecasts: sheetOf(trials, [
      "model",
      "unit",
      "name",
      "origin",
      "horizon",
      "time",
      "date",
      "observed",
      "median",
      "lower_95",
      "upper_95",
      ...scored,
    ]),
  };
}

/** The hubverse's model output: task columns, and then `output_type`, `output_type_id` and `value`. `endOf` gives the last day of a period, or else its time. */
export function hubSheet(
  { forecast, differences, origin }: Forecast,
  observed: string[],
  total: string,
  endOf: (time: number) => string | number,
): Sheet {
  const hasScenarios = differences.length > 0;
  const rows = forecast.filter(({ name, horizon }) => horizon > 0 && observed.includes(name));
  return {
    header: [
      "reference_date",
      ...(hasScenarios ? ["scenario_id"] : []),
      "target",
      "horizon",
      "target_end_date",
      "location",
      "output_type",
      "output_type_id",
      "value",
    ],
    rows: () =>
      rows
        .values()
        .flatMap(({ scenario, name, horizon, time, unit, quantiles }) =>
          HUB_QUANTILES.map((p) => [
            endOf(origin),
            ...(hasScenarios ? [scenario] : []),
            name,
            horizon,
            endOf(time),
            unit ?? total,
            "quantile",
            p,
            quantiles[p],
          ]),
        ),
  };
}
