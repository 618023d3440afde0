/** Turns one unit's paths, or the panel's total, into the rows of a forecast. */

import { dateOf, toDate } from "../../input/data/time.ts";
import type { Grid } from "./grid.ts";
import type { Drawn } from "./periods.ts";
import type { Forecasted } from "./series.ts";
import { addTo, type Spread, spreadOf } from "./summary.ts";

interface Of {
  scenario: string;
  /** Null for the panel's total. */
  unit: string | null;
  name: string;
}

export interface ForecastRow extends Of, Spread {
  /** In periods after the panel's last observation. A unit that ended sooner, or a scenario in the past, has some up to 0. */
  horizon: number;
  time: number;
  date: string | null;
}

/** Of whole paths, over the horizons from 1. */
export interface Summary extends Of {
  /** Present where it counts from a scenario's start instead, as one in the past and its partner do. */
  from?: { time: number; date: string | null };
  peak: Spread;
  /** The first time at which a path is at its highest. */
  peak_time: Spread & { dates?: Record<string, string | null> };
  /** The share of the paths that are highest at the last time, and so may peak later. */
  peak_at_end: number;
  /** Null for a series that is not of what happened within each period. */
  total: Spread | null;
  threshold?: { value: number; probability: number };
}

/** Every field is public. */
export interface ForecastTables {
  forecast: ForecastRow[];
  summaries: Summary[];
  /** A scenario's paths less those as fitted that they are paired with. */
  differences: ForecastRow[];
  /** The other way round, and added up from the scenario's start. */
  averted: (Of & Spread)[];
}

/** One series under one scenario: its paths at each time. */
export type Course = (Drawn & { time: number; horizon: number })[];

export interface Wording {
  grid: Grid;
  probabilitiesOf: (series: Forecasted) => number[];
  thresholds: Record<string, number>;
}

export function noTables(): ForecastTables {
  return { forecast: [], summaries: [], differences: [], averted: [] };
}

export function joinTables(parts: ForecastTables[]): ForecastTables {
  return {
    forecast: parts.flatMap(({ forecast }) => forecast),
    summaries: parts.flatMap(({ summaries }) => summaries),
    differences: parts.flatMap(({ differences }) => differences),
    averted: parts.flatMap(({ averted }) => averted),
  };
}

export function tally(
  tables: ForecastTables,
  of: Of,
  series: Forecasted,
  course: Course,
  from: number | undefined,
  { grid, probabilitiesOf, thresholds }: Wording,
): void {
  const [{ calendar }, probabilities] = [grid, probabilitiesOf(series)];
  const spread = (values: Float64Array): Spread => spreadOf(values, probabilities);
  for (const { time, horizon, values, difference } of course) {
    const keys = { ...of, horizon, time, date: dateOf(time, calendar) };
    tables.forecast.push({ ...keys, ...spread(values) });
    if (difference) tables.differences.push({ ...keys, ...spread(difference) });
  }
  const ahead = course.filter(({ time, horizon }) =>
    from === undefined ? horizon > 0 : !grid.isAtMost(time, from),
  );
  if (ahead.length === 0) return;
  const peaks = ahead[0].values.slice();
  const [peakTimes, total] = [peaks.map(() => ahead[0].time), peaks.map(() => 0)];
  for (const { time, values } of ahead) {
    addTo(total, values);
    for (let path = 0; path < values.length; path++) {
      if (!(values[path] <= peaks[path])) {
        [peaks[path], peakTimes[path]] = [Math.max(values[path], peaks[path]), time];
      }
    }
  }
  const share = (values: Float64Array, holds: (value: number) => boolean): number =>
    values.filter(holds).length / values.length;
  const when = spread(peakTimes);
  const dates =
    calendar &&
    Object.fromEntries(
      Object.entries(when.quantiles).map(([p, time]) => [p, dateOf(time ?? NaN, calendar)]),
    );
  const limit = Object.hasOwn(thresholds, of.name) ? thresholds[of.name] : undefined;
  tables.summaries.push({
    ...of,
    ...(from !== undefined && {
      from: { time: from, date: calendar ? toDate(from, calendar) : null },
    }),
    peak: spread(peaks),
    peak_time: { ...when, dates },
    peak_at_end: share(peakTimes, (time) => time === ahead[ahead.length - 1].time),
    total: series.addsOverTime ? spread(total) : null,
    threshold:
      limit === undefined
        ? undefined
        : { value: limit, probability: share(peaks, (peak) => peak > limit) },
  });
  const differences = ahead.flatMap(({ difference }) => difference ?? []);
  if (series.addsOverTime && differences.length > 0) {
    const averted = differences.reduce(
      (all, one) => addTo(all, one, -1),
      peaks.map(() => 0),
    );
    tables.averted.push({ ...of, ...spread(averted) });
  }
}
