import { fail, type Problem } from "../../problems/problem.ts";
import { inFile } from "../../problems/wording.ts";
import { median } from "../../statistics/quantile.ts";
import { nameOfKey } from "../long/keys.ts";
import type { NumberReader } from "../long/numbers.ts";
import type { TimedRows } from "../long/rows.ts";
import type { ObservationOptions } from "../long/wanted.ts";
import { intervalsOf, type Panel } from "../panel.ts";
import { findCalendar } from "../prepare/times.ts";
import { cellAt } from "../table.ts";
import { type Calendar, describeTime, toTime } from "../time.ts";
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
  warnings: Problem[];
}

export function toObservations(long: TimedRows, options: ObservationOptions): Observations {
  const { table, unitColumn, time } = long;
  const calendar = findCalendar(long, options);
  const scaled = long.units.map(({ rows }) =>
    rows.map((row) => toTime({ isDate: time.isDate, value: time.at(row) }, calendar, {})),
  );
  let usual: number | undefined;
  const usualInterval = (): number =>
    (usual ??= median(scaled.flatMap(intervalsOf)) ?? options.fallbackInterval);
  const readers = long.valueColumns.map((column, index) =>
    options.columns[index].isCount ? countReader(long, column) : long.readerOf(column),
  );
  const units = long.units.map(({ name, rows }, index) => ({
    name,
    t0: startTime(name, scaled[index], usualInterval, calendar, options),
    times: scaled[index],
    observations: readers.map((read) => rows.map(read)),
    covariates: [],
  }));
  const columns = options.columns.map(({ name }) => name);
  const panel = { columns, covariates: [], calendar, units };
  const warnings = warnAboutRows(long, panel, options);
  return {
    file: table.file,
    panel,
    keys: {
      unit: unitColumn === undefined ? undefined : table.header[unitColumn],
      time: nameOfKey(table, time.key),
    },
    timeForm: time.form,
    areGapsKnown:
      table.reading.gaps === "keep" || warnings.some(({ code }) => code === "missing-rows"),
    warnings,
  };
}

function startTime(
  unit: string,
  times: number[],
  usualInterval: () => number,
  calendar: Calendar | undefined,
  { t0, placeOf }: ObservationOptions,
): number {
  const first = times[0];
  if (!t0) return first - (times.length > 1 ? times[1] - first : usualInterval());
  const start = toTime(t0, calendar, placeOf("t0"));
  if (start <= first) return start;
  const message = `\`t0\` comes after the first observation of \`${unit}\`, at ${describeTime(first, calendar)}.`;
  return fail(
    "bad-time",
    message,
    placeOf("t0"),
    "Make `t0` earlier, or set `from` to leave out what comes before it.",
  );
}

function countReader({ table, readerOf }: TimedRows, column: number): NumberReader {
  const read = readerOf(column);
  return (row) => {
    const value = read(row);
    if (value === null || (Number.isSafeInteger(value) && value >= 0)) return value;
    const message = `\`${cellAt(table, row, column)}\` is not a count, but the model observes \`${table.header[column]}\` as one.`;
    const suggestion = "Correct it, have it read as missing, or use a continuous distribution.";
    return fail(
      "bad-count",
      message,
      table.placeOf(column, row),
      inFile(suggestion, '`read = { missing = ["-99"] }`'),
    );
  };
}
