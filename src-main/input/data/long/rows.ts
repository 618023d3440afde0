import { type Problem, warning } from "../../../common/problem.ts";
import { inFile } from "../../../common/wording.ts";
import type { Group } from "../../language/groups.ts";
import { isMissing, isNumeral } from "../cells.ts";
import { allRows, type Effects, type Table } from "../table.ts";
import { findTimeKey, findUnitColumn, type Keys } from "./keys.ts";
import { type Leeway, type NumberReader, numberReader } from "./numbers.ts";
import { readTimes, type Times } from "./times.ts";

/** The name of the one unit of a table that has no unit column. */
const ONLY_UNIT = "unit1";

export interface UnitRows {
  name: string;
  rows: number[];
}

/** A column that names each row's member of a group. */
export interface Axis {
  column: number;
  group: Group;
  /** Empty for a blank. */
  memberAt: (row: number) => string;
}

/**
 * A row is its number in `table`, which has its cells and its place in the file. A step of preparation
 * drops or reorders rows in `units`, or wraps `time.at` and `readerOf` to give them other times and values.
 * Nothing is faulted until it is read, so rows may still lack a unit, share a time or hold anything.
 */
export interface LongRows {
  table: Table;
  units: UnitRows[];
  /** The number for the next row that is added. Such a row has no cells. */
  nextRow: number;
  /** The row of `table` that stands for one: itself, the first that it was added up from, or one beside it. */
  originOf: (row: number) => number;
  effects: Effects;
  unitColumn?: number;
  time?: Times;
  valueColumns: number[];
  /** The columns that name members of the model's groups. */
  axes?: Axis[];
  readerOf: (column: number, leeway?: Leeway) => NumberReader;
  /** The warning that a column of names was not taken for the unit. */
  missedUnit?: Problem;
  partPeriods?: PartPeriod[];
  /** By the one in `units` that stands for them, the rows that were measured at one time. */
  repeats?: Map<number, number[]>;
}

/** The first or the last period of a line list, whose cases cover only some of its days. */
export interface PartPeriod {
  limit: "from" | "to";
  /** Of the first or the last case. */
  day: number;
  /** The first days of the period, and of the one beside it. */
  start: number;
  beside: number;
}

export type TimedRows = LongRows & { time: Times };

/** `likely` has headings to try before the usual ones. */
export function toLongRows(
  table: Table,
  keys: Keys,
  taken: number[],
  likely: { unit?: string; time?: string } = {},
): LongRows {
  const unitColumn = findUnitColumn(table, { given: keys.unit, likely: likely.unit, taken });
  const key = findTimeKey(table, { given: keys.time, likely: likely.time, taken });
  const mayHaveUnits = key && keys.unit === undefined && unitColumn === undefined;
  return {
    table,
    time: key && readTimes(table, key),
    units: groupByUnit(table, unitColumn),
    nextRow: table.size,
    originOf: (row) => row,
    effects: table.effects ?? {},
    unitColumn,
    valueColumns: taken,
    readerOf: (column) => numberReader(table, column),
    missedUnit: mayHaveUnits ? warnAboutSingleUnit(table, [...taken, ...key]) : undefined,
  };
}

export function withRepeats(long: TimedRows): TimedRows {
  const { repeats, units } = long;
  if (!repeats?.size) return long;
  const allOf = (row: number): number[] => repeats.get(row) ?? [row];
  return { ...long, units: units.map(({ name, rows }) => ({ name, rows: rows.flatMap(allOf) })) };
}

function groupByUnit(table: Table, column: number | undefined): UnitRows[] {
  if (column === undefined) return [{ name: ONLY_UNIT, rows: allRows(table) }];
  const { texts, codes } = table.columns[column];
  const groups = new Map(texts.map((name): [string, number[]] => [name, []]));
  const byCode = texts.map((name) => groups.get(name) ?? []);
  codes.forEach((code, row) => byCode[code].push(row));
  return Array.from(groups, ([name, rows]) => ({ name, rows }));
}

/** For a table with no unit column: another that holds names, and repeats them, may have been meant. */
function warnAboutSingleUnit(
  { header, columns, size, placeOf }: Table,
  used: number[],
): Problem | undefined {
  const column = columns.findIndex(
    ({ texts }, index) =>
      header[index] &&
      !used.includes(index) &&
      texts.length > 1 &&
      texts.length < size &&
      texts.every((name) => !isMissing(name) && !isNumeral(name)),
  );
  if (column < 0) return undefined;
  const message = `No unit column was recognised, so all rows form one series, whatever their \`${header[column]}\`.`;
  const suggestion = inFile(
    "To keep them apart, choose it as the unit column.",
    `\`unit = "${header[column]}"\``,
  );
  return warning("doubtful-units", message, placeOf(column), suggestion);
}
