/** Rows that can be read, but perhaps not as their author meant. */

import { type Problem, warning } from "../../../common/problem.ts";
import { countOf, inFile, listNames } from "../../../common/wording.ts";
import { bareName } from "../cells.ts";
import { namesUnit } from "../headings.ts";
import type { Keys } from "../long/keys.ts";
import type { TimedRows } from "../long/rows.ts";
import { isObservedAt, type Panel } from "../panel.ts";
import { findGaps, findOddRow, formatStamp, warnOfGaps } from "../prepare/gaps.ts";
import { warnOfPartPeriods } from "../prepare/part-periods.ts";
import { filterWith, withChoices } from "../reading.ts";
import { findColumn } from "../table.ts";
import { findSums } from "./sums.ts";
import { warnAboutValues } from "./value-warnings.ts";

/** `panel` was made from `long`, and has its series and rows in the same order. `joined` has one series to a unit. */
export function warnAboutRows(long: TimedRows, panel: Panel, joined: Panel, keys: Keys): Problem[] {
  const byUnit = long.axes
    ? {
        ...long,
        units: Array.from(Map.groupBy(long.units, ({ name }) => name).values(), ([first]) => first),
      }
    : long;
  return [
    ...long.table.warnings,
    ...warnAboutSums(byUnit, joined),
    ...warnAboutUnitNames(byUnit),
    ...long.time.warnings,
    ...warnAboutValues(long, panel),
    ...warnAboutGaps(long, panel),
    ...warnAboutOddRow(long),
    ...warnOfPartPeriods(long),
    ...(keys.unit === undefined ? warnAboutUnitColumn(long) : []),
  ];
}

function warnAboutSums({ table, unitColumn, units, originOf }: TimedRows, panel: Panel): Problem[] {
  if (unitColumn === undefined) return [];
  const firstRows = new Map(
    panel.units.map((unit, u) => [
      unit,
      units[u].rows.reduce((first, row) => Math.min(first, originOf(row)), Infinity),
    ]),
  );
  const inFileOrder = panel.units.toSorted(
    (a, b) => Number(firstRows.get(a)) - Number(firstRows.get(b)),
  );
  const sums = findSums(
    inFileOrder,
    [...panel.columns.keys()].filter((column) => !namesUnit(panel.columns[column])),
  );
  if (sums.length === 0) return [];
  const names = sums.map(({ name }) => name);
  const place = table.placeOf(unitColumn, firstRows.get(sums[0]));
  const problem =
    names.length > 1
      ? warning(
          "total-row",
          `${countOf(names.length, "unit")} look like sums of others: ${listNames(names)}.`,
          place,
          "If they are, leave them out.",
        )
      : warning(
          "total-row",
          `The unit \`${names[0]}\` looks like a sum of the others.`,
          place,
          "If it is, leave it out.",
        );
  const except = filterWith(table.reading.except, table.header[unitColumn], names);
  return [
    withChoices(problem, "except", [
      [names.length > 1 ? "Leave them out" : "Leave it out", except],
    ]),
  ];
}

function warnAboutUnitNames({ table, unitColumn, units, originOf }: TimedRows): Problem[] {
  if (unitColumn === undefined) return [];
  const aboutFirst = (
    code: string,
    applies: (name: string) => boolean,
    remark: string,
    suggestion: string,
  ): Problem[] => {
    const unit = units.find(({ name }) => applies(name));
    if (!unit) return [];
    const place = table.placeOf(unitColumn, originOf(unit.rows[0]));
    return [warning(code, `The unit \`${unit.name}\` ${remark}.`, place, suggestion)];
  };
  const alike = Map.groupBy(units, ({ name }) => bareName(name));
  return [
    ...aboutFirst(
      "doubtful-units",
      (name) => name === "-",
      "may stand for a missing name",
      "If it does, name the unit, or leave its rows out.",
    ),
    ...aboutFirst(
      "guessed-encoding",
      (name) => table.isEncodingGuessed && /\P{ASCII}/u.test(name),
      "was read as Windows-1252, since the file is not UTF-8",
      inFile(
        "If that name is wrong, choose the encoding.",
        '`read = { encoding = "windows-1250" }`',
      ),
    ),
    ...aboutFirst(
      "doubtful-units",
      (name) => alike.get(bareName(name))?.length !== 1,
      "differs from another only in letter case, spaces, leading zeros or a mark at its end",
      "If they are one unit, spell it one way.",
    ),
  ];
}

/** For an analysis that does not name it. */
function warnAboutUnitColumn({ table, unitColumn: column, missedUnit }: TimedRows): Problem[] {
  if (column === undefined) return missedUnit ? [missedUnit] : [];
  const { header, columns, size, placeOf } = table;
  const isRowNumber = size > 1 && columns[column].texts.length === size;
  if (!isRowNumber || header[column].toLowerCase() === "unit") return [];
  const message = `\`${header[column]}\` is taken as the unit, which makes each row a unit of its own.`;
  const suggestion = inFile(
    "Choose the unit column, or that there is none.",
    `\`unit = "${header[column]}"\` or \`unit = false\``,
  );
  const problem = warning("doubtful-units", message, placeOf(column), suggestion);
  const asCases = { label: "Count the rows, as a line list", read: { count: "cases" } };
  return [findColumn(table, "cases") === undefined ? { ...problem, choices: [asCases] } : problem];
}

function warnAboutGaps(long: TimedRows, panel: Panel): Problem[] {
  if (long.table.reading.gaps) return [];
  // After a missing observation, the states are reset unseen.
  const gaps = findGaps(long).filter(
    ({ unit, before }) => panel.columns.length === 0 || isObservedAt(panel.units[unit], before),
  );
  return warnOfGaps(long, gaps, "open");
}

function warnAboutOddRow(long: TimedRows): Problem[] {
  const [{ table, time, units }, odd] = [long, findOddRow(long)];
  if (!odd) return [];
  const message = `In \`${units[odd.unit].name}\`, ${formatStamp(time, time.at(odd.row))} is off the series's usual step, so its count and the next are taken to cover other lengths of time.`;
  const place = table.placeOf(time.key[0], long.originOf(odd.row));
  return [warning("odd-time", message, place, "If every count covers a usual period, correct it.")];
}
