/** When each unit's process starts, where the analysis says so. */

import { fail, type Place } from "../../../common/problem.ts";
import { isMissing } from "../cells.ts";
import { withRows } from "../long/filter.ts";
import type { TimedRows, UnitRows } from "../long/rows.ts";
import { readTimes } from "../long/times.ts";
import type { ObservationOptions } from "../long/wanted.ts";
import { allRows, cellAt, requireColumn } from "../table.ts";
import { type Calendar, describeTime, type Stamp, toTime } from "../time.ts";

type StartOf = (unit: UnitRows) => { stamp: Stamp; place: Place };

/** It may stand on one of a unit's rows, or on them all. */
function startsInColumn({ table, originOf }: TimedRows, heading: string): StartOf {
  const column = requireColumn(table, heading, "which the analysis names as `t0`");
  const known = allRows(table).filter((row) => !isMissing(cellAt(table, row, column)));
  const places = new Map(known.map((row, place) => [row, place]));
  const times = known.length > 0 ? readTimes(withRows(table, known), [column]) : undefined;
  return ({ name, rows }) => {
    const own = rows.map(originOf).filter((row) => places.has(row));
    if (!times || own.length === 0) {
      const place = table.placeOf(column, originOf(rows[0]));
      fail("bad-time", `\`${name}\` has no \`${heading}\`.`, place, "Give each unit its start.");
    }
    const at = (row: number): number => times.at(places.get(row) ?? NaN);
    const other = own.find((row) => at(row) !== at(own[0]));
    if (other !== undefined) {
      const message = `This is a second value of \`${heading}\` for \`${name}\`.`;
      fail("bad-time", message, table.placeOf(column, other), "Give each unit one start.");
    }
    return {
      stamp: { isDate: times.isDate, value: at(own[0]) },
      place: table.placeOf(column, own[0]),
    };
  };
}

/** `first` is the time of the unit's first observation. */
export function givenStarts(
  long: TimedRows,
  calendar: Calendar | undefined,
  { t0, placeOf }: ObservationOptions,
): ((unit: UnitRows, first: number) => number) | undefined {
  if (t0 === undefined) return undefined;
  const startOf: StartOf =
    typeof t0 === "string" ? startsInColumn(long, t0) : () => ({ stamp: t0, place: placeOf("t0") });
  return (unit, first) => {
    const { stamp, place } = startOf(unit);
    const start = toTime(stamp, calendar, place);
    if (start <= first) return start;
    return fail(
      "bad-time",
      `\`t0\` comes after the first observation of \`${unit.name}\`, at ${describeTime(first, calendar)}.`,
      place,
      "Make `t0` earlier, or set `from` to leave out what comes before it.",
    );
  };
}
