import { fail } from "../../../common/problem.ts";
import type { TimedRows } from "../long/rows.ts";
import type { ObservationOptions } from "../long/wanted.ts";
import { type Calendar, calendarFrom, toTime } from "../time.ts";
import { failRepeated } from "./repeats.ts";

/** From here on, a unit has one row to each time. */
export function sortTimes(long: TimedRows): TimedRows {
  return {
    ...long,
    units: long.units.map(({ name, rows }) => ({ name, rows: inTimeOrder(long, rows) })),
  };
}

/** Refuses two rows for one time. */
export function inTimeOrder(long: TimedRows, given: number[]): number[] {
  const { at } = long.time;
  const rows = given.toSorted((a, b) => at(a) - at(b));
  const repeat = rows.map(at).findIndex((time, index, times) => time === times[index - 1]);
  return repeat < 0 ? rows : failRepeated(long, rows[repeat - 1], rows[repeat]);
}

/** Keeps the rows between `from` and `to`. */
export function chooseTimes(long: TimedRows, options: ObservationOptions): TimedRows {
  if (!options.from && !options.to) return long;
  const { isDate, at } = long.time;
  const calendar = findCalendar(long, options);
  const limit = (key: "from" | "to", otherwise: number): number => {
    const stamp = options[key];
    // Weeks and days count from the first observation kept, so they cannot also say which that is.
    if (stamp && !stamp.isDate && calendar && calendar.unit !== "year") {
      fail(
        "bad-time",
        `\`${key}\` must be a date, as the observations' times are.`,
        options.placeOf(key),
        `Write \`${key} = 2020-01-31\`.`,
      );
    }
    return stamp ? toTime(stamp, calendar, options.placeOf(key)) : otherwise;
  };
  const [from, to] = [limit("from", -Infinity), limit("to", Infinity)];
  const isWithin = (row: number): boolean => {
    const time = toTime({ isDate, value: at(row) }, calendar, {});
    return time >= from && time <= to;
  };
  const windowed = long.units.map(({ name, rows }) => ({ name, rows: rows.filter(isWithin) }));
  const kept = windowed.filter(({ rows }) => rows.length > 0);
  // A unit may lie wholly outside the window, unless it was asked for by name.
  const emptied = windowed.find(({ rows }) => rows.length === 0);
  if (emptied && (kept.length === 0 || options.units)) {
    const who = kept.length === 0 ? "No observation" : `No observation of \`${emptied.name}\``;
    fail(
      "empty-window",
      `${who} lies between \`from\` and \`to\`.`,
      options.placeOf(options.from ? "from" : "to"),
      "Widen the window.",
    );
  }
  return { ...long, units: kept };
}

export function findCalendar(
  { units, time }: TimedRows,
  { timeUnit, placeOf }: ObservationOptions,
): Calendar | undefined {
  if (!time.isDate) return undefined;
  if (!timeUnit) {
    const suggestion =
      'Under `[data]`, set `time_unit` to "year", "week" or "day": whichever the model\'s rates are per.';
    fail(
      "missing-time-unit",
      "The times are dates, and the model's unit of time is not given.",
      placeOf("time_unit"),
      suggestion,
    );
  }
  const first = units.reduce((day, { rows }) => Math.min(day, time.at(rows[0])), Infinity);
  return calendarFrom(first, timeUnit);
}
