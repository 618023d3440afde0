import { median } from "../../common/quantile.ts";
import { type Censored, formatBounds } from "./ranges.ts";
import { type Calendar, describeTime } from "./time.ts";

export const INTERPOLATIONS = ["linear", "constant", "spline"] as const;
export type Interpolation = (typeof INTERPOLATIONS)[number];

/** One unit's values of one covariate. With no times, its single value holds at all times. */
export interface Series {
  times?: number[];
  values: number[];
  /** Where it is made of two, which are interpolated apart so that the later cannot change the past. */
  joined?: { earlier: Series; at: number; later: Series };
}

export interface Unit {
  name: string;
  t0: number;
  /** A time comes once for each measurement that was made at it. */
  times: number[];
  /** For each of the panel's columns, a value or null at each time. */
  observations: (number | null)[][];
  censored?: Censored[];
  /** For each of the panel's covariates. */
  covariates: Series[];
}

/** All the data of an analysis, on the model's scale of time. Projects store it as JSON. */
export interface Panel {
  columns: string[];
  covariates: { name: string; interpolate: Interpolation }[];
  /** Present when the times were dates. */
  calendar?: Calendar;
  units: Unit[];
}

/** Of a unit that stands for several. The first keeps its name. */
export function nameOfCopy(name: string, n: number): string {
  return n === 0 ? name : `${name} (copy ${n + 1})`;
}

export function originalOf(name: string): string {
  return name.replace(/ \(copy \d+\)$/, "");
}

export function intervalsOf(times: number[]): number[] {
  return times.slice(1).map((time, index) => time - times[index]);
}

/** The median time from one observation to the next. */
export function usualInterval(units: Pick<Unit, "times">[]): number | undefined {
  return median(units.flatMap(({ times }) => intervalsOf(times).filter(Boolean)));
}

/** The nth time, with how many measurements were made at it before this one, if any were. */
export function momentAt(times: number[], n: number): Pick<Censored, "time" | "repeat"> {
  let repeat = 0;
  while (times[n - repeat - 1] === times[n]) repeat++;
  return { time: times[n], ...(repeat > 0 && { repeat }) };
}

/** The fewest equal steps, of at most the `longest`, that an interval is cut into. */
export function stepsIn(interval: number, longest: number): number {
  return Math.ceil(interval / longest / (1 + 1.5e-8));
}

export function emptyColumns({ columns, units }: Panel): string[] {
  return columns.filter((_, index) =>
    units.every(({ observations }) => observations[index].every((value) => value === null)),
  );
}

export function changingCovariates({ covariates, units }: Panel): Set<string> {
  const changes = ({ values }: Series): boolean => values.some((value) => value !== values[0]);
  return new Set(
    covariates.flatMap(({ name }, index) =>
      units.some((unit) => changes(unit.covariates[index])) ? name : [],
    ),
  );
}

export function observedUnits({ units }: Panel): Unit[] {
  return units.filter(({ observations }) =>
    observations.some((column) => column.some((value) => value !== null)),
  );
}

/** By their places among the unit's times, the values of a column that are known only as ranges. */
export function rangesIn(
  { times, observations, censored = [] }: Unit,
  column: number,
): Map<number, Censored> {
  const own = censored.filter((one) => one.column === column);
  const firsts = new Map(
    own.length > 0 ? times.map((time, n) => [time, n] as const).reverse() : [],
  );
  return new Map(
    own.flatMap((range) => {
      const n = Number(firsts.get(range.time)) + (range.repeat ?? 0);
      return typeof observations[column][n] === "number" ? [[n, range] as const] : [];
    }),
  );
}

/** For each column, its values as a table would have them. */
export function cellsOf(unit: Unit): (number | string | null)[][] {
  return unit.observations.map((values, column) => {
    const ranges = rangesIn(unit, column);
    if (ranges.size === 0) return values;
    return values.map((value, n) => {
      const range = ranges.get(n);
      return range ? formatBounds(range) : value;
    });
  });
}

/** Whether any column has a value at the unit's nth time. */
export function isObservedAt({ observations }: Unit, n: number): boolean {
  return observations.some((column) => column[n] !== null);
}

/** The model's unit of time, where dates gave it one, and when the process starts. */
export function describeClock({ calendar, units }: Panel): string {
  const starts = Float64Array.from(new Set(units.map(({ t0 }) => t0))).sort();
  const [first, last] = [starts[0], starts[starts.length - 1]].map((t0) =>
    describeTime(t0, calendar),
  );
  const when = starts.length === 1 ? `at ${first}` : `between ${first} and ${last}`;
  return `Rates are per ${calendar?.unit ?? "unit of the data's time"}. The process starts ${when}.`;
}

/** Up to when a series has values of its own. */
export function endOf({ times, joined }: Series): number {
  return (joined?.later ?? { times }).times?.at(-1) ?? Infinity;
}
