/** What the analysis says of each whole unit: when its process starts, and how many like units it stands for. */

import { fail, type Place } from "../../../common/problem.ts";
import { sum } from "../../../common/moments.ts";
import { isMissing } from "../cells.ts";
import { checkLimit } from "../limits.ts";
import { withRows } from "../long/filter.ts";
import { numberReader } from "../long/numbers.ts";
import type { TimedRows, UnitRows } from "../long/rows.ts";
import { readTimes } from "../long/times.ts";
import type { ObservationOptions } from "../long/wanted.ts";
import { nameOfCopy, type Unit } from "../panel.ts";
import { allRows, cellAt, requireColumn, type Table } from "../table.ts";
import { type Calendar, describeTime, toTime } from "../time.ts";

type Reader = (table: Table, column: number) => { isDate?: boolean; at: (row: number) => unknown };

/** The value may stand on one of a unit's rows, or on them all. */
function inColumn(
  { table, originOf, repeats }: TimedRows,
  [key, heading, code]: string[],
  reader: Reader,
): (unit: UnitRows) => { isDate: boolean; value: number; place: Place } {
  const column = requireColumn(table, heading, `which the analysis names as \`${key}\``);
  const known = allRows(table).filter((row) => !isMissing(cellAt(table, row, column)));
  const places = new Map(known.map((row, place) => [row, place]));
  const read = known.length > 0 ? reader(withRows(table, known), column) : undefined;
  const at = (row: number): number => Number(read?.at(places.get(row) ?? NaN) ?? NaN);
  return ({ name, rows }) => {
    const all = rows.flatMap((row) => repeats?.get(row) ?? originOf(row));
    const own = all.filter((row) => places.has(row));
    const wrong = own.length === 0 ? all[0] : own.find((row) => !Object.is(at(row), at(own[0])));
    if (wrong !== undefined) {
      const message = `\`${name}\` has ${own.length > 0 ? "a second value of" : "no"} \`${heading}\`.`;
      fail(code, message, table.placeOf(column, wrong), "Give each unit one value.");
    }
    return { isDate: !!read?.isDate, value: at(own[0]), place: table.placeOf(column, own[0]) };
  };
}

/** `first` is the time of the unit's first observation. */
export function givenStarts(
  long: TimedRows,
  calendar: Calendar | undefined,
  { t0, placeOf }: ObservationOptions,
): ((unit: UnitRows, first: number) => number) | undefined {
  if (t0 === undefined) return undefined;
  const startOf =
    typeof t0 === "string"
      ? inColumn(long, ["t0", t0, "bad-time"], (table, column) => readTimes(table, [column]))
      : () => ({ ...t0, place: placeOf("t0") });
  return (unit, first) => {
    const { place, ...stamp } = startOf(unit);
    const start = toTime(stamp, calendar, place);
    if (start <= first) return start;
    const message = `\`t0\` comes after the first observation of \`${unit.name}\`, at ${describeTime(first, calendar)}.`;
    const suggestion = "Make `t0` earlier, or set `from` to leave out what comes before it.";
    return fail("bad-time", message, place, suggestion);
  };
}

/** Like units have the same data but chances of their own, so each becomes a unit. */
export function copier(long: TimedRows, heading: string): (units: Unit[]) => Unit[] {
  const weightOf = inColumn(long, ["weight", heading, "bad-count"], (table, column) => ({
    at: numberReader(table, column),
  }));
  const weights = new Map<string, number>();
  for (const [name, series] of Map.groupBy(long.units, (one) => one.name)) {
    const { value, place } = weightOf({ name, rows: series.flatMap(({ rows }) => rows) });
    if (!Number.isInteger(value) || value < 0) {
      const message = `\`${name}\` cannot stand for ${value} units.`;
      fail("bad-count", message, place, "Give a whole number. Survey weights are not taken.");
    }
    weights.set(name, value);
  }
  const [total, place] = [sum([...weights.values()]), { file: long.table.file }];
  checkLimit("units", total, place);
  if (total === 0) fail("empty-table", `Every unit's \`${heading}\` is 0.`, place);
  const copyOf = (unit: Unit, n: number): Unit => {
    const name = nameOfCopy(unit.name, n);
    if (n === 0 || !weights.has(name)) return { ...unit, name };
    return fail("unknown-unit", `\`${name}\` is the name of a copy.`, place, "Rename that unit.");
  };
  return (units) =>
    units.flatMap((unit) =>
      Array.from({ length: weights.get(unit.name) ?? 0 }, (_, n) => copyOf(unit, n)),
    );
}
