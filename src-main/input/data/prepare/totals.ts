/** Running totals as increments, parts added up, and corrections. */

import { warning } from "../../../common/problem.ts";
import { countOf, listNames } from "../../../common/wording.ts";
import { isBlank } from "../cells.ts";
import { holdsNumbers } from "../long/numbers.ts";
import { type TimedRows, withRepeats } from "../long/rows.ts";
import { withChoices } from "../reading.ts";
import { cellAt, requireColumn } from "../table.ts";
import { countNegatives, regroup, revalue } from "./regroup.ts";
import { labelColumns, repeatsIn, tellApart } from "./repeats.ts";
import { inTimeOrder } from "./times.ts";

/** Corrections are rare, while new cases fall about every other time. */
const COMMON_FALLS = { least: 3, share: 0.2 };

export function cumulativeColumns({ table, valueColumns }: TimedRows): number[] {
  const { cumulative } = table.reading;
  if (!Array.isArray(cumulative)) return cumulative ? valueColumns : [];
  return cumulative.map((name) =>
    requireColumn(table, name, "which is said to be a running total"),
  );
}

/** The first counts in full. After a missing total the increment is missing too, since it would span two periods. */
export function takeIncrements(long: TimedRows): TimedRows {
  const [{ table }, columns] = [long, cumulativeColumns(long)];
  if (columns.length === 0) return long;
  const labels = seriesLabels(long, columns);
  const series = long.units
    .flatMap(({ rows }) => [
      ...Map.groupBy(rows, (row) =>
        labels.map((column) => table.columns[column].codes[row]).join(),
      ).values(),
    ])
    .map((rows) => inTimeOrder(long, rows));
  const changed = revalue(long, series, columns, (values, rows, column) => {
    let before: number | null | undefined;
    for (const [n, value] of values.entries()) {
      const total = isBlank(cellAt(table, rows[n], column)) ? null : value;
      values[n] = total === null || before === null ? null : total - (before ?? 0);
      if (total !== null || before !== undefined) before = total;
    }
  });
  const falls = columns
    .filter((column) => long.valueColumns.includes(column))
    .map((column) => ({ name: table.header[column], count: countNegatives(changed, [column]) }))
    .filter(({ count }) => count > 0);
  const effect = [
    ...(labels.length > 0
      ? [`separately for each ${listNames(labels.map((column) => table.header[column]))}`]
      : []),
    ...falls.map(({ name, count }) => `\`${name}\` fell ${countOf(count, "time")}`),
  ];
  const rowCount = series.flat().length;
  const doubts = falls
    .filter(({ count }) => count >= Math.max(COMMON_FALLS.least, COMMON_FALLS.share * rowCount))
    .map(({ name, count }) => {
      const message = `\`${name}\` falls ${countOf(count, "time")} in ${countOf(rowCount, "row")}, which a running total hardly does.`;
      const place = table.placeOf(table.header.indexOf(name));
      const others = columns.map((column) => table.header[column]).filter((one) => one !== name);
      return withChoices(warning("not-totals", message, place), "cumulative", [
        ["They are new cases", others.length > 0 && others],
      ]);
    });
  return {
    ...changed,
    table: { ...table, warnings: [...table.warnings, ...doubts] },
    effects: { ...long.effects, cumulative: effect.join("; ") },
  };
}

/**
 * The columns that make rows separate series: those that tell a unit's rows at one time apart, and those
 * that change once and for all, as a season does. A remark on a few rows is neither.
 */
function seriesLabels(long: TimedRows, totals: number[]): number[] {
  const { table, time, units } = long;
  const candidates = labelColumns(long).filter((column) => !totals.includes(column));
  const { columns } = tellApart(
    long,
    repeatsIn(
      long,
      units.map(({ rows }) => rows),
    ),
    candidates,
  );
  const keyOf = (row: number): string =>
    columns.map((column) => table.columns[column].codes[row]).join();
  const series = units
    .flatMap(({ rows }) => [...Map.groupBy(rows, keyOf).values()])
    .map((rows) => rows.toSorted((a, b) => time.at(a) - time.at(b)));
  const changesForGood = (column: number): boolean => {
    const { codes, texts } = table.columns[column];
    const runs = series.map((rows) =>
      rows.map((row) => codes[row]).filter((code, n, all) => code !== all[n - 1]),
    );
    return (
      !holdsNumbers(table, column) &&
      !texts.includes("") &&
      runs.some(({ length }) => length > 1) &&
      runs.every(
        (own, index) =>
          new Set(own).size === own.length && 2 * own.length <= series[index].length + 1,
      )
    );
  };
  return [
    ...columns,
    ...candidates.filter((column) => !columns.includes(column) && changesForGood(column)),
  ];
}

export function addParts(long: TimedRows): TimedRows {
  const { table, time, units } = long;
  if (!table.reading.sum || table.reading.count) return long;
  const groups = units.map(({ rows }) =>
    Array.from(Map.groupBy(rows, time.at), ([at, members]) => ({
      time: at,
      members,
      isWhole: true,
    })),
  );
  const [before, after] = [units.flatMap(({ rows }) => rows), groups.flat()].map(
    ({ length }) => length,
  );
  const sum = `${countOf(before, "row")} became ${after.toLocaleString("en")}`;
  return { ...regroup(long, groups), effects: { ...long.effects, sum } };
}

export function settleCorrections(long: TimedRows): TimedRows {
  const { table, units, valueColumns } = withRepeats(long);
  const { negative } = table.reading;
  if (!negative) return long;
  const series = units.map(({ rows }) => rows);
  const changed = revalue(long, series, valueColumns, (values) => {
    for (const [n, value] of values.entries()) {
      if (value === null || value >= 0) continue;
      if (negative === "earlier") values[n] = 0 - takeFromBefore(values, n, -value);
      else values[n] = negative === "zero" ? 0 : null;
    }
  });
  const effect = countOf(countNegatives(withRepeats(long), valueColumns), "value");
  return { ...changed, effects: { ...long.effects, negative: effect } };
}

/** From the latest counts first, and from those after it if they are too few. Gives what could not be taken. */
function takeFromBefore(values: (number | null)[], n: number, correction: number): number {
  let left = correction;
  for (let step = 1; step < values.length && left > 0; step++) {
    const place = step <= n ? n - step : step;
    const taken = Math.min(Math.max(values[place] ?? 0, 0), left);
    if (taken > 0) values[place] = Number(values[place]) - taken;
    left -= taken;
  }
  return left;
}
