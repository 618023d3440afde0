/** Telling a line list from its columns, and offering to count it. */

import type { Choice } from "../../../common/problem.ts";
import { isDate } from "../dates.ts";
import { MEASURE, PERSONAL_NAMES } from "../headings.ts";
import { cellAt, type Table } from "../table.ts";
import { holdsNumbers } from "./numbers.ts";

export function hasMeasure(table: Table): boolean {
  return table.header.some(
    (heading, column) => MEASURE.test(heading) && holdsNumbers(table, column),
  );
}

function hasDates(table: Table): boolean {
  return table.header.some((_, column) => isDate(cellAt(table, 0, column)));
}

/** Whether nearly every row has a value of its own in the column. */
export function isOfPeople({ columns, size }: Table, column: number): boolean {
  return columns[column].texts.length > 0.9 * size && size > 3;
}

/** Those that name or number the person on each row of a dated table. */
export function personalColumns(table: Table): number[] {
  if (!hasDates(table)) return [];
  return table.header.flatMap((heading, column) => {
    const isPersonal =
      PERSONAL_NAMES.includes(heading.toLowerCase()) || /name$|[ _]id$/i.test(heading);
    return isPersonal && isOfPeople(table, column) ? [column] : [];
  });
}

/** The heading of the column that tells cases apart, in a table that has dates and no counts. */
export function caseIdentifier(table: Table): string | undefined {
  if (table.reading.count || hasMeasure(table)) return undefined;
  return personalColumns(table)
    .map((column) => table.header[column])
    .find((heading) => PERSONAL_NAMES.includes(heading.toLowerCase()));
}

export function waysToCount(table: Table): Choice[] {
  const weekly = { label: "Count them by week", read: { count: "cases", per: "week" } };
  return [
    { label: "Count them, as a line list", read: { count: "cases" } },
    ...(hasDates(table) ? [weekly] : []),
  ];
}
