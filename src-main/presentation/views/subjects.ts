/** The observations that a forecast's chart shows beside it. */

import { sum } from "../../common/moments.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import type { Calendar } from "../../input/data/time.ts";
import { reportingOf } from "../../methods/prediction/future.ts";
import type { Grid } from "../../methods/prediction/grid.ts";
import { byPeriod, pastReports } from "../../methods/prediction/periods.ts";
import { hasData, seriesOf } from "../../methods/prediction/series.ts";
import { TOTAL } from "../../runs/prediction/rows.ts";

/** Of the observations before a fan: so many times its length, and at least so many periods. */
const LEAD_IN = { times: 3, periods: 30 };

/** What one chart is of, with its observations. A state has none. */
export interface Subject {
  title: string;
  name: string;
  calendar?: Calendar;
  times: number[];
  values: (number | null)[];
}

export function unobserved(
  { calendar }: { calendar?: Calendar },
  name: string,
  unit: string | null,
): Subject {
  return { title: unit ?? TOTAL, name, calendar, times: [], values: [] };
}

/** With the observations that lead up to the rows. */
export function subjectOf(
  analysis: Analysis,
  grid: Grid,
  name: string,
  unit: string | null,
  rows: { time: number }[],
): Subject {
  const [first, last] = [rows[0], rows[rows.length - 1]].map(({ time }) => grid.horizonOf(time));
  const from = grid.timeAt(
    Math.min(first, 0) - Math.max(LEAD_IN.times * (last - first), LEAD_IN.periods),
  );
  const isWanted = (time: number): boolean => !grid.isAtMost(time, from);
  return { ...unobserved(grid, name, unit), ...observedIn(analysis, grid, name, unit, isWanted) };
}

/** Added up as the forecast is. A total has those periods in which no unit's report is missing. */
export function observedIn(
  analysis: Analysis,
  grid: Grid,
  name: string,
  unit: string | null,
  isWanted: (time: number) => boolean,
): Pick<Subject, "times" | "values"> {
  const { model, panel } = analysis;
  const series = seriesOf(analysis).find((one) => one.name === name && one.isObserved);
  if (!series) return { times: [], values: [] };
  const units = panel.units.filter((one) =>
    unit === null ? hasData(one, series) : one.name === unit,
  );
  const parts = units.map((one) => {
    const reporting = reportingOf(one, model, grid, panel.calendar);
    const { reports } = pastReports(one, reporting, series, one.times.length, isWanted);
    const { interval } = reporting.rows;
    const last = one.times[one.times.length - 1];
    // Its last period is not over if another report is due in it.
    const open = grid.isAsked
      ? grid.horizonOf(last + 0.1 * Math.min(interval, grid.interval))
      : grid.horizonOf(last + interval, interval);
    return {
      reports,
      open,
      isSparse: series.places.some((place) => reporting.columns[place]),
      periods: byPeriod(reports, series, grid, interval),
    };
  });
  if (unit !== null && !grid.isAsked) {
    const reports = parts.flatMap((part) => part.reports);
    return {
      times: reports.map(({ time }) => time),
      values: reports.map(({ values }) => values?.[0] ?? null),
    };
  }
  const horizons = [...new Set(parts.flatMap(({ periods }) => [...periods.keys()]))]
    .filter((horizon) => isWanted(grid.timeAt(horizon)))
    .sort((a, b) => a - b);
  const totals = horizons.map((horizon) =>
    sum(
      parts.map(({ periods, open, isSparse }) => {
        const own = periods.get(horizon);
        return horizon >= open
          ? NaN
          : (own?.values[0] ?? (own === undefined && isSparse ? 0 : NaN));
      }),
    ),
  );
  return {
    times: horizons.map(grid.timeAt),
    values: totals.map((total) => (Number.isNaN(total) ? null : total)),
  };
}
