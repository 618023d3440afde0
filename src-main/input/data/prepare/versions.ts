/** Tables that hold each report as it stood on several dates. */

import { countOf } from "../../../common/wording.ts";
import type { TimedRows } from "../long/rows.ts";
import { readTimes } from "../long/times.ts";
import { requireColumn } from "../table.ts";
import { labelColumns, repeatsIn, tellApart } from "./repeats.ts";

/** A version may hold only what has changed, so each unit, time and kind of row has its own latest. */
export function keepLatest(long: TimedRows): TimedRows {
  const { table, time } = long;
  if (table.reading.latest === undefined) return long;
  const column = requireColumn(table, table.reading.latest, "which is said to date the versions");
  const versionOf = readTimes(table, [column]).at;
  const versions = long.units.flatMap(({ rows }) => [...Map.groupBy(rows, versionOf).values()]);
  const labels = labelColumns(long).filter((label) => label !== column);
  const kinds = tellApart(long, repeatsIn(long, versions), labels).columns;
  const reportOf = (row: number): string =>
    [time.at(row), ...kinds.map((kind) => table.columns[kind].codes[row])].join();
  const units = long.units.map(({ name, rows }) => ({
    name,
    rows: [...Map.groupBy(rows, reportOf).values()].flatMap((reports) => {
      const last = reports.reduce((most, row) => Math.max(most, versionOf(row)), -Infinity);
      return reports.filter((row) => versionOf(row) === last);
    }),
  }));
  const latest = countOf(units.flatMap(({ rows }) => rows).length, "row");
  return { ...long, units, effects: { ...long.effects, latest } };
}
