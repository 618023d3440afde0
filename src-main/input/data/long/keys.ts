/** The columns that say which unit and time a row belongs to. */

import { error, ProblemError } from "../../../common/problem.ts";
import { inFile, listNames } from "../../../common/wording.ts";
import { isNumeral } from "../cells.ts";
import { isDate, monthNamed } from "../dates.ts";
import { mentionsWeeks, partNamed, PERSONAL_NAMES, UNIT_NAMES, weekLabelled } from "../headings.ts";
import { offering } from "../reading.ts";
import { cellAt, findColumn, placeOfHeader, requireColumn, type Table } from "../table.ts";
import { caseIdentifier, waysToCount } from "./line-list.ts";

/** Joins the headings of a unit or a time that takes several columns. */
export const AND = " + ";

/** The column that the analysis names, or false if it says that there is none. */
export type GivenColumn = string | false;

export interface Keys {
  unit?: GivenColumn;
  time?: GivenColumn;
}

/** One column; or a year with a part of it; or a year, a month and a day. */
export type TimeKey = number[];

export interface KeyChoice {
  given?: GivenColumn;
  /** Tried before the usual names. */
  likely?: string;
  /** Columns that hold values. */
  taken?: number[];
}

export function nameOfKey({ header }: Table, key: TimeKey): string {
  return key.map((column) => header[column]).join(AND);
}

/** The columns that a key is given as. */
export function partsOf(table: Table, given: string, kind: keyof Keys = "unit"): number[] {
  const names = findColumn(table, given) === undefined ? given.split(AND) : [given];
  return names.map((name) => requireColumn(table, name, `which the analysis names as the ${kind}`));
}

export function findUnitColumn(
  table: Table,
  { given, likely, taken = [] }: KeyChoice,
): number | undefined {
  if (given === false) return undefined;
  if (given !== undefined) return partsOf(table, given)[0];
  const usual = UNIT_NAMES.map((names) =>
    names.filter((name) => !table.reading.count || !PERSONAL_NAMES.includes(name)),
  );
  const hints = [likely, table.likelyUnit].map((name) => (name ? [name] : []));
  return firstNamed(table, "unit", [...hints, ...usual], taken);
}

export function findTimeKey(
  table: Table,
  { given, likely, taken = [] }: KeyChoice,
): TimeKey | undefined {
  if (given === false) return undefined;
  if (given !== undefined) return partsOf(table, given, "time");
  const whole = firstNamed(table, "time", [likely ? [likely] : [], ["time"], ["date"]], taken);
  if (whole !== undefined) return [whole];
  const joined = joinedKeys(table).find((key) => key.every((column) => !taken.includes(column)));
  if (joined) return joined;
  // Dates give themselves away, whatever their heading.
  const free = [...table.header.keys()].filter((column) => !taken.includes(column));
  const dated = free.filter((column) => isDate(cellAt(table, 0, column)));
  if (dated.length === 1) return dated;
  const periods = free.filter(
    (column) =>
      partNamed(table.header[column]) ?? /^(t|year\W?_?(week|month))$/i.test(table.header[column]),
  );
  const weeks = free.filter(
    (column) =>
      weekLabelled(cellAt(table, 0, column)) !== undefined ||
      (mentionsWeeks(table.header[column]) && /^\d\d?$/.test(cellAt(table, 0, column))),
  );
  const column = onlyOne(
    table,
    "time",
    [periods, dated, weeks].find(({ length }) => length > 0) ?? [],
  );
  return column === undefined ? undefined : [column];
}

/** The times that several of its columns make together, the finest first. */
export function joinedKeys(table: Table): TimeKey[] {
  const find = (part: string): number =>
    table.header.findIndex((heading, column) => {
      if (partNamed(heading) !== part) return false;
      const cell = cellAt(table, 0, column);
      return part === "year"
        ? /^\d\D?\d{3}\b/.test(cell)
        : monthNamed(cell) !== undefined ||
            (isNumeral(cell.replace(/^\p{L}+ ?/u, "")) && !/^\d{4}/.test(cell));
    });
  const [year, month, day] = ["year", "month", "day"].map(find);
  const parts = ["week", "fortnight", "month", "quarter"].map((part) => [year, find(part)]);
  return [[year, month, day], ...parts].filter((key) => !key.includes(-1));
}

function firstNamed(
  table: Table,
  kind: keyof Keys,
  groups: string[][],
  taken: number[],
): number | undefined {
  for (const names of groups) {
    const found = names
      .flatMap((name) => findColumn(table, name) ?? [])
      .filter((column) => !taken.includes(column));
    if (found.length > 0) return onlyOne(table, kind, found);
  }
  return undefined;
}

function onlyOne(table: Table, kind: keyof Keys, columns: number[]): number | undefined {
  if (columns.length < 2) return columns.at(0);
  const headings = columns.map((column) => table.header[column]);
  const problem = error(
    "ambiguous-column",
    `The ${kind} could be ${listNames(headings, "or")}.`,
    placeOfHeader(table),
    inFile(`Choose the ${kind} column.`, `\`${kind} = "${headings[0]}"\``),
  );
  const identifier = kind === "unit" ? caseIdentifier(table) : undefined;
  if (identifier) {
    const message = `Each row has its own \`${identifier}\`, and no column looks like a count.`;
    const suggestion = "If each row is a case, count them. Otherwise, choose the unit column.";
    throw new ProblemError([offering({ ...problem, message, suggestion }, waysToCount(table))]);
  }
  const choices = headings.map((label) => ({ label, read: {}, data: { [kind]: label } }));
  throw new ProblemError([{ ...problem, choices }]);
}
