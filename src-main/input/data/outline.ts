/** What a table's columns are taken for, with no model to say. */

import { attempt, error, type Problem, ProblemError } from "../../common/problem.ts";
import { countOf, listNames, listRanges } from "../../common/wording.ts";
import { isMissing, isNumeral } from "./cells.ts";
import { AND, findTimeKey, findUnitColumn, type Keys, type TimeKey } from "./long/keys.ts";
import { MEASURE, namesUnit, partNamed, principalOf } from "./headings.ts";
import { waysToCount } from "./long/line-list.ts";
import { holdsNumbers, numberReader } from "./long/numbers.ts";
import { offering } from "./reading.ts";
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
  const { count, cumulative, sum, per } = table.reading;
  const named = keys.unit ? keys.unit.split(AND) : [];
  // A unit's code is a number too, but cannot be added up.
  const isCode = (column: number): boolean =>
    named.includes(table.header[column]) ||
    (namesUnit(table.header[column]) &&
      (Boolean(cumulative || sum || per) ||
        !table.columns[column].texts.every((text) => isMissing(text) || isNumeral(text))));
  const values = [...table.header.keys()].filter((column) =>
    count === undefined
      ? table.header[column] && !isKey(column) && holdsNumbers(table, column) && !isCode(column)
      : table.header[column] === count,
  );
  return { unit, time, values };
}

/** With no model to say which are wanted, one that cannot be read is left out, unless it is most likely the cases. */
export function readableValues(
  table: Table,
  values: number[],
): { values: number[]; warnings: Problem[] } {
  const principal = principalOf(values.map((column) => table.header[column]));
  const isCases = (column: number): boolean =>
    table.header[column] === principal && MEASURE.test(principal);
  const failures: Problem[] = [];
  const readable = values.filter((column) => {
    const [{ texts, codes }, read] = [
      table.columns[column],
      numberReader(table, column, table.reading.cumulative ? undefined : "values"),
    ];
    const seen = new Uint8Array(texts.length);
    const readAll = (): boolean =>
      codes.every((code, row) => seen[code] || ((seen[code] = 1), read(row), true));
    return isCases(column) || attempt(failures, readAll);
  });
  if (readable.length === 0) return { values, warnings: [] };
  const left = values
    .filter((column) => !readable.includes(column))
    .map((column) => table.header[column]);
  const warnings = failures.slice(0, 1).map((failure): Problem => ({
    ...failure,
    severity: "warning",
    message: `${failure.message} ${listNames(left)} ${left.length > 1 ? "are" : "is"} left out.`,
  }));
  return { values: readable, warnings };
}

export function failNoValues(table: Table, { time }: Roles): never {
  const problem = error(
    "missing-column",
    "No column holds numbers.",
    { file: table.file },
    "Check the header, and the unit and time columns.",
  );
  const asCases = { ...problem, suggestion: "If each row is a case, count them." };
  throw new ProblemError([time ? offering(asCases, waysToCount(table)) : problem]);
}

/** How the file was taken apart, in words. */
export function describeLayout(table: Table): string[] {
  const { sheet, delimiter = "", headerLine, noteLines, reading, header, columns } = table;
  const line = sheet === undefined ? "line" : "row";
  return [
    ...(table.entry ? [`${table.entry} in an archive`] : []),
    table.format ??
      (sheet === undefined
        ? `separated by ${SEPARATORS[delimiter] ?? delimiter}`
        : `sheet ${sheet}`),
    ...(table.isEncodingGuessed ? ["Windows-1252"] : []),
    ...(!table.hasHeader
      ? ["no header"]
      : headerLine > 1
        ? [`header on ${line} ${headerLine}`]
        : []),
    ...(noteLines.length > 0 ? [`notes on ${line} ${listRanges(noteLines)}`] : []),
    ...(reading.wide ? [`a column to each of ${countOf(columns[0].texts.length, header[0])}`] : []),
  ];
}
