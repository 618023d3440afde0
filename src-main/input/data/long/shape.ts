/** A table with a row to each unit and time, and the columns that its reading adds. */

import { attempt, fail, warning } from "../../../common/problem.ts";
import { isNumeral } from "../cells.ts";
import { cellAt, columnFrom, findColumn, type Table, withColumn } from "../table.ts";
import { withoutEurostatMarks } from "./eurostat.ts";
import { filterRows } from "./filter.ts";
import { findTimeKey, findUnitColumn, type Keys, partsOf } from "./keys.ts";
import { holdsNumbers } from "./numbers.ts";
import { unspanned } from "./spans.ts";
import { stacked } from "./wide.ts";

/** Joins the names of a unit that takes several columns. */
const BETWEEN_NAMES = " / ";

/** `name` is that of the values, if the table turns out to be wide and the user has not said. */
export function inLongForm(given: Table, keys: Keys, name?: string): Table {
  const long = stacked(withTimeNamed(unspanned(withoutEurostatMarks(given)), keys), keys, name);
  return withCount(filterRows(withUnitJoined(long, keys)));
}

/** Where nothing else is a time, a first column of numbers that has no heading is. */
function withTimeNamed(table: Table, { unit, time }: Keys): Table {
  const { header, columns, size } = table;
  const column = columns.findIndex(({ texts }) => texts.some(Boolean));
  if (header[column] !== "" || size < 2 || !columns[column].texts.every(isNumeral)) return table;
  const hasTime = attempt([], () => findTimeKey(table, { likely: "date" }) ?? false) !== false;
  const hasUnit =
    Boolean(unit) ||
    attempt([], () => findUnitColumn(table, {}) ?? false) !== false ||
    header.some((_, other) => !holdsNumbers(table, other));
  // R numbers every row, and so a table of constants would have a time for each unit.
  const areRowNumbers = columns[column].texts.length === size;
  const hasTimeHeadings = header.filter((heading) => /^\d/.test(heading)).length > 1;
  if (hasTime || hasTimeHeadings || (time ?? "time") !== "time" || (hasUnit && areRowNumbers)) {
    return table;
  }
  const message = "This column has no heading, and is taken as the time.";
  const doubt = warning(
    "doubtful-times",
    message,
    table.placeOf(column),
    "If that is wrong, give it a heading.",
  );
  return {
    ...table,
    header: header.with(column, "time"),
    warnings: [...table.warnings, ...(time ? [] : [doubt])],
  };
}

function withUnitJoined(table: Table, { unit }: Keys): Table {
  const parts = unit ? (attempt([], () => partsOf(table, unit)) ?? []) : [];
  if (!unit || parts.length < 2) return table;
  const names = columnFrom(table.size, (row) =>
    parts
      .map((column) => cellAt(table, row, column))
      .filter(Boolean)
      .join(BETWEEN_NAMES),
  );
  return withColumn(table, unit, names, parts[0]);
}

/** Each row of a line list counts 1. */
function withCount(table: Table): Table {
  const { count } = table.reading;
  if (count === undefined) return table;
  const taken = findColumn(table, count);
  if (taken !== undefined) {
    fail(
      "ambiguous-column",
      `The count of rows cannot be named \`${count}\`, since this column is.`,
      table.placeOf(taken),
      "Give the count another name. If this column holds counts, add up the rows in place of counting them.",
    );
  }
  return withColumn(table, count, { texts: ["1"], codes: new Uint32Array(table.size) }, 0);
}
