/** Units' series, thinned to what a small chart can show. */

import { interpolate, valueAt } from "../../input/data/interpolate.ts";
import { type Panel, rangesIn, type Unit } from "../../input/data/panel.ts";
import type { Calendar } from "../../input/data/time.ts";

const MOST_POINTS = 1500;

export interface UnitSeries {
  unit: string;
  times: number[];
  /** Empty for what is never observed. */
  values: (number | null)[];
  /** Counted before thinning. */
  missing: number;
  /** The places of the values that each only stand for a range. */
  censored?: number[];
  covariate?: number[];
  /** At each time, the simulations' 5%, 25%, 50%, 75% and 95% points. */
  quantiles?: number[][];
  /** One whole simulation. */
  path?: number[];
}

export interface SeriesSet {
  column: string;
  /** All that the same simulations could show. */
  columns?: string[];
  labels?: Record<string, string>;
  calendar?: Calendar;
  series: UnitSeries[];
}

export function keepUnits(panel: Panel, names: string[]): Panel {
  return { ...panel, units: panel.units.filter(({ name }) => names.includes(name)) };
}

/** The panel's first column, with its first covariate if it has any. */
export function observedSeries({ columns, covariates, calendar, units }: Panel): SeriesSet {
  const series = units.map((unit) => {
    const thinned = thinSeries(unit, 0).series;
    if (covariates.length === 0) return thinned;
    const curve = interpolate(unit.covariates[0], covariates[0].interpolate);
    return { ...thinned, covariate: thinned.times.map((time) => valueAt(curve, time)) };
  });
  return { column: columns[0], calendar, series };
}

/** `kept` has the place in the unit of each point that is left. */
export function thinSeries(unit: Unit, column: number): { series: UnitSeries; kept: number[] } {
  const [{ name, times, observations }, ranges] = [unit, rangesIn(unit, column)];
  const values = observations[column];
  const kept = thin(values);
  const series = {
    unit: name,
    times: kept.map((n) => times[n]),
    values: kept.map((n) => values[n]),
    missing: values.filter((value) => value === null).length,
    ...(ranges.size > 0 && { censored: kept.flatMap((n, place) => (ranges.has(n) ? place : [])) }),
  };
  return { series, kept };
}

/** Keeps the lowest, the highest and a missing value of each stretch, so that no peak or gap is lost. */
function thin(values: (number | null)[]): number[] {
  const places = [...values.keys()];
  if (values.length <= MOST_POINTS) return places;
  const width = Math.ceil((3 * values.length) / MOST_POINTS);
  const kept = Map.groupBy(places, (n) => Math.floor(n / width))
    .values()
    .flatMap((stretch) => {
      const known = stretch
        .filter((n) => values[n] !== null)
        .sort((a, b) => Number(values[a]) - Number(values[b]));
      return [known.at(0), known.at(-1), stretch.find((n) => values[n] === null)].filter(
        (n) => n !== undefined,
      );
    });
  return [...new Set([0, ...kept, values.length - 1])].sort((a, b) => a - b);
}
