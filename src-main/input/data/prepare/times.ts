import { fail } from "../../../common/problem.ts";
import type { TimedRows } from "../long/rows.ts";
import type { ObservationOptions } from "../long/wanted.ts";
import { cellAt } from "../table.ts";
import { type Calendar, calendarFrom, toTime } from "../time.ts";
import { failRepeated } from "./repeats.ts";

/** From here on, a unit has one row to each time. */
export function sortTimes(long: TimedRows): TimedRows {
  const { table, time, axes, valueColumns } = long;
  const repeats = new Map<number, number[]>();
  // The order of the lines must not matter, unless it pairs the rows of a group's members.
  const textOf = (row: number): string =>
    axes ? "" : valueColumns.map((column) => cellAt(table, row, column)).join();
  const firstOf = (alike: number[]): number => {
    if (alike.length === 1) return alike[0];
    alike.sort((a, b) => Number(textOf(a) > textOf(b)) - Number(textOf(a) < textOf(b)));
    repeats.set(alike[0], alike);
    return alike[0];
  };
  const areKept = table.reading.repeats && !table.reading.per;
  const units = long.units.map(({ name, rows }) => ({
    name,
    rows: inTimeOrder(long, areKept ? [...Map.groupBy(rows, time.at).values()].map(firstOf) : rows),
  }));
  return { ...long, units, repeats };
}

/** Refuses two rows for one time, unless they say the same. */
export function inTimeOrder(
  long: TimedRows,
  given: number[],
  areSame?: (one: number, other: number) => boolean,
): number[] {
  const { at } = long.time;
  return given
    .toSorted((a, b) => at(a) - at(b))
    .filter((row, n, rows) => {
      if (n === 0 || at(row) !== at(rows[n - 1])) return true;
      return !areSame?.(rows[n - 1], row) && failRepeated(long, rows[n - 1], row);
    });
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
