/** What a table's columns are taken for, with no model to say. */

import { attempt } from "../problems/problem.ts";
import { countOf, listRanges } from "../problems/wording.ts";
import { findTimeKey, findUnitColumn, type Keys, partNamed, type TimeKey } from "./long/keys.ts";
import { holdsNumbers } from "./long/numbers.ts";
import type { Table } from "./table.ts";

const SEPARATORS: Partial<Record<string, string>> = {
  ",": "commas",
  ";": "semicolons",
  "\t": "tabs",
  " ": "spaces",
};

export interface Roles {
  unit?: number;
  time?: TimeKey;
  values: number[];
}

/** A key that cannot be told is left out. Reading the table then gives the reason. */
export function findRoles(
  table: Table,
  keys: Keys,
  likely: { unit?: string; time?: string } = {},
): Roles {
  const unit = attempt([], () => findUnitColumn(table, { given: keys.unit, likely: likely.unit }));
  const time = attempt([], () => findTimeKey(table, { given: keys.time, likely: likely.time }));
  const isKey = (column: number): boolean =>
    column === unit || Boolean(time && (time.includes(column) || partNamed(table.header[column])));
  const values = [...table.header.keys()].filter(
    (column) => table.header[column] && !isKey(column) && holdsNumbers(table, column),
  );
  return { unit, time, values };
}

/** How the file was taken apart, in words. */
export function describeLayout(table: Table): string[] {
  const { sheet, delimiter = "", headerLine, noteLines, reading, header, columns } = table;
  const line = sheet === undefined ? "line" : "row";
  return [
    sheet === undefined ? `separated by ${SEPARATORS[delimiter] ?? delimiter}` : `sheet ${sheet}`,
    ...(table.isEncodingGuessed ? ["Windows-1252"] : []),
    ...(headerLine > 1 ? [`header on ${line} ${headerLine}`] : []),
    ...(noteLines.length > 0 ? [`notes on ${line} ${listRanges(noteLines)}`] : []),
    ...(reading.wide ? [`a column to each of ${countOf(columns[0].texts.length, header[0])}`] : []),
  ];
}
