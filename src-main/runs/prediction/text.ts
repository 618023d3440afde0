/** Forecasts, hidden states and backtests, for the terminal. */

import type { Backtest } from "../../methods/prediction/backtest.ts";
import type { Forecast } from "../../methods/prediction/forecast.ts";
import type { HiddenStates } from "../../methods/prediction/states.ts";
import type { Spread } from "../../methods/prediction/summary.ts";
import { formatNumber, formatPercent } from "../../common/wording.ts";
import {
  captionOfSummaries,
  roughly,
  TOTAL,
  type Worded,
  wordPaths,
  wordScenario,
  wordScores,
  wordSummaries,
} from "./rows.ts";
import { formatTable } from "../report/text.ts";

const MOST_ROWS = 60;
const REST = "--json and `export` give every row.";

export function formatWorded({ header, rows, keys }: Worded): string {
  const columns = header.map((heading, index) => ({
    heading: heading.replace(/^\w(?=[a-z])/, (first) => first.toLowerCase()),
    cell: (row: string[]) => row[index],
    isText: index < keys,
  }));
  const more =
    rows.length > MOST_ROWS
      ? `\nand ${(rows.length - MOST_ROWS).toLocaleString("en")} more rows`
      : "";
  return formatTable(rows.slice(0, MOST_ROWS), columns) + more;
}

function spreadCells({ mean, quantiles }: Spread, probabilities: number[]): string[] {
  return [mean, ...probabilities.map((p) => quantiles[p])].map(roughly);
}

/** Of the first observed series, and any that has a threshold. By time, only the panel's total is shown. */
export function formatForecast(found: Forecast, probabilities: number[]): string[] {
  if (found.forecast.length === 0) return ["No report is due within this horizon."];
  const [{ name: first, unit: only }] = found.forecast;
  const whole = found.forecast.some(({ unit }) => unit === null) ? null : only;
  const rows = found.forecast.filter(
    ({ unit, name, horizon }) => unit === whole && name === first && horizon > 0,
  );
  const summaries = found.summaries
    .filter(({ name, threshold }) => name === first || threshold)
    .sort((a, b) => Number(b.unit === null) - Number(a.unit === null));
  return [
    `${first} in ${whole ?? TOTAL}\n` +
      formatWorded({
        header: ["scenario", "time", "horizon", "mean", ...probabilities.map(formatPercent)],
        rows: rows.map((row) => [
          wordScenario(row.scenario),
          row.date ?? formatNumber(row.time),
          String(row.horizon),
          ...spreadCells(row, probabilities),
        ]),
        keys: 2,
      }),
    `${captionOfSummaries(found)}\n${formatWorded(wordSummaries({ ...found, summaries }))}`,
    REST,
  ];
}

/** At each unit's last time. */
export function formatStates({ states }: HiddenStates, probabilities: number[]): string[] {
  const last = new Map(states.map((row) => [JSON.stringify([row.unit, row.name]), row]));
  return [
    "At each unit's last time\n" +
      formatWorded({
        header: ["unit", "state", "time", "mean", ...probabilities.map(formatPercent)],
        rows: Array.from(last.values(), (row) => [
          row.unit,
          row.name,
          row.date ?? formatNumber(row.time),
          ...spreadCells(row, probabilities),
        ]),
        keys: 3,
      }),
    `${wordPaths(states)} ${REST}`,
  ];
}

export function formatBacktest(found: Backtest): string[] {
  return wordScores(found).map(formatWorded);
}
