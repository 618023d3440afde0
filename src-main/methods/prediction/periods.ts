/** One unit's reports, added up into the periods of a grid. */

import { sum } from "../../common/moments.ts";
import type { Unit } from "../../input/data/panel.ts";
import type { Reporting } from "./future.ts";
import type { Grid } from "./grid.ts";
import type { Forecasted } from "./series.ts";
import { addTo } from "./summary.ts";

/** Each path's value, and the same less that of its partner as fitted. */
export interface Drawn {
  values: Float64Array;
  difference?: Float64Array;
}

/** It covers the time `since` the one before it. With no values, it is missing. */
export type Report = { since: number; time: number } & Partial<Drawn>;

/** Of the unit's first so many rows, each with its value on so many `paths`. A hidden series has none. */
export function pastReports(
  { t0, times, observations }: Unit,
  { columns }: Reporting,
  { places, isObserved }: Forecasted,
  rows: number,
  isWanted: (time: number) => boolean,
  paths = 1,
): { reports: Report[]; since: number } {
  const reports: Report[] = [];
  let since = t0;
  for (let n = 0; n < rows; n++) {
    const value = isObserved ? sum(places.map((place) => observations[place][n] ?? NaN)) : NaN;
    const isBetween = isObserved && Number.isNaN(value) && places.some((place) => columns[place]);
    if (isBetween || times[n] === times[n - 1]) continue;
    if (isWanted(times[n])) {
      const values = Number.isNaN(value) ? undefined : new Float64Array(paths).fill(value);
      reports.push({ since, time: times[n], values });
    }
    since = times[n];
  }
  return { reports, since };
}

/**
 * By horizon: the sum of what adds up over time, and else the last value. A period that lacks a part is null.
 * `interval` is that of the reports.
 */
export function byPeriod(
  reports: Report[],
  { addsOverTime }: Forecasted,
  { timeAt, horizonOf, isAtMost, isAsked }: Grid,
  interval: number,
): Map<number, Drawn | null> {
  const periods = new Map<number, Drawn | null>();
  for (const { since, time, values, difference } of reports) {
    const last = horizonOf(time, interval);
    if (!addsOverTime) {
      if (values) periods.set(last, { values, difference });
      continue;
    }
    let first = last;
    while (isAsked && !isAtMost(timeAt(first - 1), since)) first--;
    for (let horizon = first; horizon <= last; horizon++) {
      const [start, known] = [timeAt(horizon - 1), periods.get(horizon)];
      const isPart = isAsked && known === undefined && !isAtMost(since, start);
      if (!values || known === null || isPart) {
        periods.set(horizon, null);
        continue;
      }
      const overlap = Math.min(time, timeAt(horizon)) - Math.max(since, start);
      const share = first === last ? 1 : overlap / (time - since);
      const added = (total: Float64Array | undefined, part: Float64Array): Float64Array =>
        addTo(total ?? new Float64Array(part.length), part, share);
      periods.set(horizon, {
        values: added(known?.values, values),
        difference: difference ? added(known?.difference, difference) : known?.difference,
      });
    }
  }
  return periods;
}
