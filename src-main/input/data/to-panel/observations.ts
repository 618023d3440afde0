import { isDeepStrictEqual } from "node:util";
import { error, fail, type Place, type Problem, ProblemError } from "../../../common/problem.ts";
import { formatNumber } from "../../../common/wording.ts";
import { median } from "../../../common/quantile.ts";
import { nameOfKey } from "../long/keys.ts";
import type { Located } from "../long/members.ts";
import type { Leeway, NumberReader } from "../long/numbers.ts";
import { type TimedRows, withRepeats } from "../long/rows.ts";
import type { ObservationOptions } from "../long/wanted.ts";
import { intervalsOf, momentAt, type Panel, type Unit, usualInterval } from "../panel.ts";
import { coveredBy, periodOfRows } from "../prepare/grid.ts";
import { findCalendar } from "../prepare/times.ts";
import { mayBeRange } from "../ranges.ts";
import { describeSteps, type Step } from "../steps.ts";
import { cellAt, type Table } from "../table.ts";
import { addPeriods, type Period, toTime } from "../time.ts";
import { joinMembers } from "./members.ts";
import { copier, givenStarts } from "./per-unit.ts";
import { offerCorrections } from "./value-warnings.ts";
import { warnAboutRows } from "./warnings.ts";

export interface Observations {
  file: string;
  /** Its covariates are yet to be read. */
  panel: Panel;
  /** The headings of the columns that were taken as the unit and the time. */
  keys: { unit?: string; time: string };
  /** How the times were written, in words. */
  timeForm: string;
  /** Whether rows that are left out have been warned of, or accepted by the user. */
  areGapsKnown: boolean;
  /** How the table was prepared. */
  steps: Step[];
  /** Whether a table of covariates is this one, read in the same way. */
  isOwnTable: (table: Table) => boolean;
  /** Where which end of their period the dates name has not been said: the days in one, and their place. */
  unmarked?: { days: number; place: Place };
  /** Whether the rows were added up into periods. */
  isByPeriod: boolean;
  /** Repeats each unit by its weight. */
  withCopies?: (units: Unit[]) => Unit[];
  /** Whether a covariate comes from another table of dates. */
  isBesideDates?: boolean;
  warnings: Problem[];
}

export function toObservations(
  long: TimedRows,
  located: Located[],
  options: ObservationOptions,
): Observations {
  const { table, unitColumn, time } = long;
  const [dated, period] = [findCalendar(long, options), periodBefore(long, options)];
  const calendar = dated && period ? { ...dated, period } : dated;
  const timeAt = (value: number): number => toTime({ isDate: time.isDate, value }, calendar, {});
  const covered = coveredBy(long, options);
  const endOf = covered?.endOf ?? ((day: number): number => addPeriods(day, period, 1));
  const timeOf = (row: number): number => timeAt(endOf(time.at(row)));
  const scaled = long.units.map(({ rows }) => ({ times: rows.map(timeOf) }));
  let usual: number | undefined;
  const givenStart = givenStarts(long, calendar, options);
  const firstInterval = ([first, ...later]: number[]): number =>
    later.length > 0
      ? later[0] - first
      : (usual ??= usualInterval(scaled) ?? options.fallbackInterval);
  const starts = long.units.map((unit, u) => {
    const { times } = scaled[u];
    return (
      givenStart?.(unit, times[0]) ??
      (period ? timeAt(time.at(unit.rows[0])) : times[0] - firstInterval(times.slice(0, 2)))
    );
  });
  const isCount = (column: number): boolean =>
    located.some(({ index }, place) => index === column && options.columns[place].isCount);
  const seriesIn = ({ units }: TimedRows, leeway?: Leeway): Unit[] => {
    const readers = long.valueColumns.map((column) =>
      isCount(column) && !leeway ? countReader(long, column) : long.readerOf(column, leeway),
    );
    return units.map(({ name, rows }, u) => ({
      name,
      t0: starts[u],
      times: units === long.units ? scaled[u].times : rows.map(timeOf),
      observations: readers.map((read) => rows.map(read)),
      covariates: [],
    }));
  };
  const [series, whole] = [seriesIn(long), withRepeats(long)];
  const unitsOf = (leeway?: Leeway): Unit[] => {
    const own = whole === long && !leeway ? series : seriesIn(whole, leeway);
    return long.axes ? joinMembers(whole, own, located, options) : own;
  };
  const hasRanges = long.valueColumns.some((column) =>
    table.columns[column].texts.some(mayBeRange),
  );
  const units = hasRanges ? withRanges(unitsOf(), unitsOf("below"), unitsOf("above")) : unitsOf();
  const columns = options.columns.map(({ name }) => name);
  const panel = { columns, covariates: [], calendar, units };
  const headings = long.valueColumns.map((column) => table.header[column]);
  const asRead = { ...panel, columns: long.axes ? headings : columns, units: series };
  const warnings = warnAboutRows(long, asRead, panel, options);
  return {
    file: table.file,
    panel,
    keys: {
      unit: unitColumn === undefined ? undefined : table.header[unitColumn],
      time: nameOfKey(table, time.key),
    },
    timeForm: time.form,
    areGapsKnown:
      table.reading.gaps === "keep" ||
      warnings.some(({ code }) => code === "missing-rows" || code === "odd-time"),
    steps: describeSteps({ weeks: time.weeks, ...table.reading }, long.effects),
    isOwnTable: ({ file, reading }) =>
      file === table.file &&
      isDeepStrictEqual({ ...reading, wide: 0 }, { ...table.reading, wide: 0 }),
    unmarked:
      calendar && !options.datesMark && !period
        ? { days: usualDays(long), place: table.placeOf(time.key[0]) }
        : undefined,
    withCopies: options.weight === undefined ? undefined : copier(long, options.weight),
    isByPeriod: table.reading.per !== undefined,
    warnings,
  };
}

/** The other two have how far each value may lie to each side. */
function withRanges(units: Unit[], below: Unit[], above: Unit[]): Unit[] {
  return units.map((unit, u) => {
    const censored = unit.observations.flatMap((values, column) =>
      values.flatMap((value, n) => {
        const [down, up] = [below, above].map((side) => side[u].observations[column][n] ?? 0);
        if (value === null || down + up === 0) return [];
        const [low, high] = [value - down, value + up].map((end) =>
          Number.isFinite(end) ? end : null,
        );
        return [{ column, ...momentAt(unit.times, n), low, high }];
      }),
    );
    return censored.length > 0 ? { ...unit, censored } : unit;
  });
}

function usualDays({ units, time }: TimedRows): number {
  return median(intervalsOf(units[0].rows.map(time.at))) ?? 1;
}

/** The period of an observation whose date names its start. */
function periodBefore(long: TimedRows, options: ObservationOptions): Period | undefined {
  const [{ datesMark, placeOf }, { per }] = [options, long.table.reading];
  const covered = coveredBy(long, options);
  // Ranges of unlike lengths are known by their last days.
  if (covered) return covered.each ?? { days: 1 };
  if ((datesMark ?? (per && "start")) !== "start") return undefined;
  if (!long.time.isDate) {
    fail(
      "bad-time",
      "The times are numbers, and only dates can name the start of a period.",
      placeOf("dates_mark"),
      "Leave that choice out, or give the year.",
    );
  }
  if (per) {
    return { day: { days: 1 }, week: { days: 7 }, month: { months: 1 }, year: { months: 12 } }[per];
  }
  const own = periodOfRows(long);
  // A late report does not make a weekly series daily.
  const usual = median(long.units.flatMap(({ rows }) => intervalsOf(rows.map(long.time.at))));
  return "days" in own && own.days === 1 && usual !== undefined && Math.abs(usual - 7) <= 1
    ? { days: 7 }
    : own;
}

function countReader(long: TimedRows, column: number): NumberReader {
  const read = long.readerOf(column);
  return (row) => {
    const value = read(row);
    if (value === null || (Number.isSafeInteger(value) && value >= 0)) return value;
    const { table } = long;
    const written =
      row < table.size && !table.reading.cumulative
        ? cellAt(table, row, column)
        : formatNumber(value);
    const problem = error(
      "bad-count",
      `\`${written}\` is not a count, but the model observes \`${table.header[column]}\` as one.`,
      table.placeOf(column, long.originOf(row)),
      "Correct it, or use a continuous distribution.",
    );
    throw new ProblemError([
      Number.isInteger(value) && value < 0 ? offerCorrections(problem, long, value) : problem,
    ]);
  };
}
