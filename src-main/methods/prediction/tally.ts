/** Turns one unit's paths, or the panel's total, into the rows of a forecast. */

import { AS_FITTED } from "../../input/analysis/scenarios.ts";
import { type Calendar, dateOf } from "../../input/data/time.ts";
import type { Grid } from "./grid.ts";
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

/** One series under one scenario: each path's value at each time, and the same less its partner's. */
export type Course = { time: number; values: Float64Array; difference?: Float64Array }[];

export interface Wording {
  grid: Grid;
  calendar?: Calendar;
  probabilities: number[];
  thresholds: Record<string, number>;
}

export function tally(
  tables: ForecastTables,
  of: Of,
  series: Forecasted,
  course: Course,
  wording: Wording,
): void {
  const { grid, calendar, probabilities, thresholds } = wording;
  const spread = (values: Float64Array): Spread => spreadOf(values, probabilities);
  for (const { time, values, difference } of course) {
    const keys = { ...of, horizon: grid.horizonOf(time), time, date: dateOf(time, calendar) };
    tables.forecast.push({ ...keys, ...spread(values) });
    if (difference) tables.differences.push({ ...keys, ...spread(difference) });
  }
  const ahead = course.filter(({ time }) => grid.horizonOf(time) > 0);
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
    peak: spread(peaks),
    peak_time: { ...when, dates },
    peak_at_end: share(peakTimes, (time) => time === ahead[ahead.length - 1].time),
    total: series.addsOverTime ? spread(total) : null,
    threshold:
      limit === undefined
        ? undefined
        : { value: limit, probability: share(peaks, (peak) => peak > limit) },
  });
}

/** Each path's differences, added up and turned round. */
export function avertedOn(course: Course, paths: number): Float64Array {
  return course.reduce<Float64Array>(
    (total, { difference }) => (difference ? addTo(total, difference, -1) : total),
    new Float64Array(paths),
  );
}

export function isScenario({ scenario }: Of): boolean {
  return scenario !== AS_FITTED;
}
