/** Forecasts and scores in words, for the terminal, the report and the screen alike. */

import { AS_FITTED, partnerOf } from "../../input/analysis/scenarios.ts";
import type { Backtest } from "../../methods/prediction/backtest.ts";
import type { Score } from "../../methods/prediction/scores.ts";
import type { Forecast } from "../../methods/prediction/forecast.ts";
import type { StateRow } from "../../methods/prediction/states.ts";
import type { Spread } from "../../methods/prediction/summary.ts";
import { formatNumber } from "../../common/wording.ts";

export const TOTAL = "all units";

export interface Worded {
  header: string[];
  rows: string[][];
  /** How many of the first columns are names. */
  keys: number;
}

export function roughly(value: number | null): string {
  if (value === null) return "–";
  return Math.abs(value) >= 100
    ? Math.round(value).toLocaleString("en")
    : formatNumber(Number(value.toPrecision(3)));
}

export function wordScenario(name: string): string {
  if (name.startsWith(partnerOf(""))) {
    return `as fitted, beside ${name.slice(partnerOf("").length)}`;
  }
  return name === AS_FITTED ? "as fitted" : name;
}

export function wordCorrelations({ correlations = {}, forecast }: Forecast): string[] {
  const first = Object.entries(correlations).at(0);
  if (!forecast.some(({ unit }) => unit === null)) return [];
  if (!first) {
    return [
      "The series are too short to tell whether the units err together, so the total takes them as independent.",
    ];
  }
  const [name, own] = first;
  const [low, high] = [Math.min(...own), Math.max(...own)].map((value) => value.toFixed(2));
  return [
    own.some(Boolean)
      ? `The units' recent forecasts of ${name} erred together, with a correlation of ${low === high ? low : `${low} to ${high}`}. The total's interval allows for that.`
      : `The units' recent forecasts of ${name} did not clearly err together, so the total takes them as independent.`,
  ];
}

export function wordPaths(states: StateRow[]): string {
  const [paths, lags] = (["paths", "lag"] as const).map((field) =>
    Float64Array.from(states, (row) => row[field]).sort(),
  );
  const middle = Math.floor(states.length / 2);
  if (paths[paths.length - 1] === 1) return "Each time rests on one path.";
  return `A time usually rests on ${roughly(paths[middle])} different paths (at least ${roughly(paths[0])}), and on the next ${lags[middle]} observations.`;
}

function withInterval(at: (p: number) => string): string {
  return `${at(0.5)} (${at(0.025)} to ${at(0.975)})`;
}

function worded(spread: Spread | null | undefined): string {
  return spread ? withInterval((p) => roughly(spread.quantiles[p])) : "";
}

function percent(share: number): string {
  return share > 0 && share < 0.005
    ? "under 1%"
    : share < 1 && share >= 0.995
      ? "over 99%"
      : `${Math.round(100 * share)}%`;
}

export function captionOfSummaries({ summaries }: Pick<Forecast, "summaries">): string {
  const other = summaries.some(({ from }) => from) ? ", or from where a scenario began" : "";
  return `Over the periods ahead${other}: medians, with 95% intervals.`;
}

export function wordSummaries({
  summaries,
  averted,
}: Pick<Forecast, "summaries" | "averted">): Worded {
  const keyOf = (row: Forecast["averted"][number] | Forecast["summaries"][number]): string =>
    JSON.stringify([row.scenario, row.unit, row.name]);
  const saved = new Map(averted.map((row) => [keyOf(row), row]));
  const columns: [string, (row: Forecast["summaries"][number]) => string][] = [
    ["Unit", ({ unit }) => unit ?? TOTAL],
    ["Series", ({ name }) => name],
    ["Scenario", ({ scenario }) => wordScenario(scenario)],
    ["From", ({ from }) => (from ? (from.date ?? formatNumber(from.time)) : "")],
    ["Total", ({ total }) => worded(total)],
    ["Averted", (row) => worded(saved.get(keyOf(row)))],
    ["Peak", ({ peak }) => worded(peak)],
    [
      "Time of peak",
      ({ peak_time: { dates, quantiles }, peak_at_end }) =>
        withInterval((p) => dates?.[p] ?? formatNumber(quantiles[p] ?? NaN)).replace(
          /^(.+) \(\1 to \1\)$/,
          "$1",
        ) + (peak_at_end >= 0.25 ? ", or later" : ""),
    ],
    [
      "Chance of passing",
      ({ threshold }) =>
        threshold ? `${formatNumber(threshold.value)}: ${percent(threshold.probability)}` : "",
    ],
  ];
  const used = columns.filter(([, cell]) => summaries.some((row) => cell(row) !== ""));
  return {
    header: used.map(([heading]) => heading),
    rows: summaries.map((row) => used.map(([, cell]) => cell(row))),
    keys: 3 + Number(summaries.some(({ from }) => from)),
  };
}

/** What lies ahead of one series, with a column to each unit. */
export function wordByDate(forecast: Forecast["forecast"]): Worded {
  const ahead = forecast.filter(({ horizon }) => horizon > 0);
  const units = [...new Set(ahead.map(({ unit }) => unit))];
  const hasScenarios = ahead.some(({ scenario }) => scenario !== ahead[0].scenario);
  const lines = Map.groupBy(
    ahead.toSorted((a, b) => a.time - b.time),
    ({ time, scenario }) => `${time} ${scenario}`,
  );
  return {
    header: [
      ahead.at(0)?.date ? "Date" : "Time",
      ...(hasScenarios ? ["Scenario"] : []),
      ...units.map((unit) => unit ?? TOTAL),
    ],
    keys: 1 + Number(hasScenarios),
    rows: Array.from(lines.values(), (rows) => [
      rows[0].date ?? formatNumber(rows[0].time),
      ...(hasScenarios ? [wordScenario(rows[0].scenario)] : []),
      ...units.map((unit) => worded(rows.find((row) => row.unit === unit))),
    ]),
  };
}

/** By horizon, and by unit. */
export function wordScores({
  scores,
  unit_scores,
}: Pick<Backtest, "scores" | "unit_scores">): [Worded, Worded] {
  const table = <Row extends Score>(
    all: Row[],
    header: string[],
    keysOf: (row: Row) => string[],
  ): Worded => ({
    header: [
      ...header,
      "Forecasts",
      "WIS",
      "Baseline's WIS",
      "Ratio",
      "Ratio, log scale",
      "In 50%",
      "In 95%",
      "Baseline's, in 95%",
    ],
    keys: header.length,
    rows: Array.from(Map.groupBy(all, (row) => keysOf(row).join("\n")).values(), ([own, plain]) => [
      ...keysOf(own),
      own.forecasts.toLocaleString("en"),
      roughly(own.wis),
      roughly(plain.wis),
      plain.wis > 0 ? (own.wis / plain.wis).toFixed(2) : "–",
      own.relative_log_wis?.toFixed(2) ?? "–",
      ...[own.coverage_50, own.coverage_95, plain.coverage_95].map(percent),
    ]),
  });
  return [
    table(scores, ["Series", "Horizon"], ({ name = "all", horizon }) => [name, String(horizon)]),
    table(unit_scores, ["Unit", "Series"], ({ unit, name }) => [unit, name]),
  ];
}
