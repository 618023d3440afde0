/** What the steps that add rows up, or change their values, are built from. */

import { sum } from "../../../common/moments.ts";
import { checkLimit } from "../limits.ts";
import type { NumberReader } from "../long/numbers.ts";
import type { TimedRows } from "../long/rows.ts";

/** A new row. With no members its values are 0, and if it is not whole they are missing. */
export interface Group {
  time: number;
  members: number[];
  isWhole: boolean;
}

/** `groups` has each unit's new rows. `combine` gives a column's value from its members'. */
export function regroup(
  long: TimedRows,
  groups: Group[][],
  combine: (column: number, read: NumberReader) => (members: number[]) => number | null = addUp,
): TimedRows {
  const { nextRow, units, time, table } = long;
  const all = groups.flat();
  checkLimit("rows", all.length, { file: table.file });
  const origins = groups.flatMap((own, u) =>
    own.map(({ members }) => members.at(0) ?? units[u].rows[0]),
  );
  let next = nextRow;
  return {
    ...long,
    units: units.map(({ name }, u) => ({ name, rows: groups[u].map(() => next++) })),
    nextRow: nextRow + all.length,
    originOf: (row) => long.originOf(origins[row - nextRow]),
    time: { ...time, at: (row) => all[row - nextRow].time },
    readerOf(column, leeway) {
      const valueOf = combine(column, long.readerOf(column, leeway));
      return (row) => {
        const { members, isWhole } = all[row - nextRow];
        return isWhole ? valueOf(members) : null;
      };
    },
  };
}

export function addUp(_: number, read: NumberReader): (members: number[]) => number | null {
  return (members) => {
    const values = members.map(read);
    return values.includes(null) ? null : sum(values as number[]);
  };
}

/** Gives some columns other values. `change` is given each series in turn, and changes it in place. */
export function revalue(
  long: TimedRows,
  series: number[][],
  columns: number[],
  change: (values: (number | null)[], rows: number[], column: number) => void,
): TimedRows {
  const readers = new Map<number, NumberReader>();
  const changed = (column: number): NumberReader => {
    const [read, all] = [long.readerOf(column), new Float64Array(long.nextRow)];
    for (const rows of series) {
      const values = rows.map(read);
      change(values, rows, column);
      rows.forEach((row, n) => (all[row] = values[n] ?? NaN));
    }
    const reader: NumberReader = (row) => (Number.isNaN(all[row]) ? null : all[row]);
    readers.set(column, reader);
    return reader;
  };
  return {
    ...long,
    readerOf: (column, leeway) =>
      columns.includes(column) && !leeway
        ? (readers.get(column) ?? changed(column))
        : long.readerOf(column, leeway),
  };
}

/** How many of the values that are in use are below 0. */
export function countNegatives({ units, readerOf }: TimedRows, columns: number[]): number {
  const readers = columns.map((column) => readerOf(column));
  return sum(
    units.flatMap(({ rows }) =>
      readers.map((read) => rows.filter((row) => (read(row) ?? 0) < 0).length),
    ),
  );
}
