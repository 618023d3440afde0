import { stringify } from "csv-stringify/sync";
import { z } from "zod";
import { isNumeral } from "../data/cells.ts";
import { withRows } from "../data/long/filter.ts";
import { numberReader } from "../data/long/numbers.ts";
import { toLongRows } from "../data/long/rows.ts";
import { unitFinder } from "../data/prepare/units.ts";
import { readTable } from "../data/read-table.ts";
import type { Reading } from "../data/reading.ts";
import { allRows, cellAt, findColumn, placeOfHeader, type Table } from "../data/table.ts";
import { readText } from "../data/text.ts";
import { describeDomain, isInDomain } from "../language/domain.ts";
import { fail, ProblemError } from "../../common/problem.ts";
import { nearest, suggest } from "../../common/wording.ts";
import type { Analysis, Parameter } from "./analysis.ts";
import { parameterFinder } from "./elements.ts";
import { type Finder, findListColumns, locateListed } from "./parameter-list.ts";
import type { UnitValues } from "./values.ts";

export interface ValueSet {
  /** Absent where the table has no `set` column. */
  set?: string;
  values: UnitValues;
}

/** For work that takes one set of values. */
export function readParameterTable(
  file: string,
  analysis: Analysis,
  reading?: Reading,
): UnitValues {
  const sets = readParameterSets(file, analysis, reading);
  if (sets.length === 1) return sets[0].values;
  const message = `This table has ${sets.length} sets of values, and only \`loglik\` and \`simulate\` take several.`;
  return fail("bad-table", message, { file }, "Keep the rows of one set.");
}

/** In the order of their first rows. */
export function readParameterSets(file: string, analysis: Analysis, reading?: Reading): ValueSet[] {
  const table = openTable(file, reading);
  const isParameter = matchParameter("set", analysis.settings.parameters).length > 0;
  const column = isParameter ? undefined : findColumn(table, "set");
  if (column === undefined) return [{ values: readSet(table, analysis) }];
  const rest = {
    ...table,
    header: table.header.toSpliced(column, 1),
    columns: table.columns.toSpliced(column, 1),
    placeOf: (index: number, row?: number) => table.placeOf(index + Number(index >= column), row),
  };
  const bySet = Map.groupBy(allRows(table), (row) => cellAt(table, row, column));
  return Array.from(bySet, ([set, rows]) => {
    if (!set) {
      fail("bad-table", "This row has no set.", table.placeOf(column, rows[0]), "Name its set.");
    }
    return { set, values: readSet(withRows(rest, rows), analysis) };
  });
}

/** A table with a column for each parameter, or with a row for each value. */
function readSet(table: Table, analysis: Analysis): UnitValues {
  const elementsOf = parameterFinder(analysis.model);
  const { parameters } = analysis.settings;
  const find: Finder = (written) => {
    const elements = elementsOf(written);
    return elements.length > 0
      ? parameters.filter(({ name }) => elements.includes(name))
      : matchParameter(written, parameters);
  };
  const columns = findListColumns(table, find);
  if (!columns) return readColumns(table, analysis, find);
  return new Map(
    Array.from(locateListed(table, columns, analysis, find), ([parameter, rows]) => [
      parameter.name,
      readValues(table, rows, columns.value, parameter, "its rows"),
    ]),
  );
}

/** Of a workbook with several tables, such as an export's, the one named `estimates`. */
function openTable(file: string, reading?: Reading): Table {
  if (/\.json$/i.test(file)) return readTable(file, {}, recordsAsCsv(file));
  try {
    return readTable(file, reading);
  } catch (thrown) {
    const choices = thrown instanceof ProblemError ? thrown.problems[0].choices : undefined;
    const isOffered = choices?.some(({ read }) => read.sheet === "estimates");
    if (!isOffered || reading?.sheet !== undefined) throw thrown;
    return readTable(file, { ...reading, sheet: "estimates" });
  }
}

const RECORDS = z.array(z.record(z.string(), z.union([z.string(), z.number(), z.null()]))).min(1);

/** An export's JSON has a line to each row, after an opening one, so the lines keep their numbers. */
function recordsAsCsv(file: string): Uint8Array {
  const { text } = readText(file);
  try {
    return Buffer.from(stringify(RECORDS.parse(JSON.parse(text)), { header: true }));
  } catch {
    const message = "This is not a JSON list with an object for each row.";
    return fail(
      "bad-table",
      message,
      { file },
      "Give an export's `estimates.csv`, or its `json/estimates.json`.",
    );
  }
}

/** With a row for each unit, or one row for them all. */
function readColumns(table: Table, { model, panel, settings }: Analysis, find: Finder): UnitValues {
  const parameters = table.header.map(find);
  const taken = parameters.flatMap(({ length }, column) => (length > 0 ? [column] : []));
  const names = settings.parameters.map(({ name }) => name);
  if (taken.length === 0 && !table.header.some((heading) => nearest(heading, names))) {
    fail(
      "missing-column",
      "No column is named after a parameter.",
      placeOfHeader(table),
      "Give each parameter a column and each unit a row, as an exported `estimates.csv` does.",
    );
  }
  const long = toLongRows(table, { time: false }, taken);
  const rowsOf = unitFinder(long);
  const rows = panel.units.map(({ name }) => {
    const own = rowsOf(name);
    if (own.length === 1) return own[0];
    const suggestion = "Give each unit one row, named in a `unit` column.";
    return fail(
      "bad-table",
      `Line ${String(table.placeOf(0, own[0]).line)} already gives the values for \`${name}\`.`,
      table.placeOf(long.unitColumn ?? 0, own[1]),
      suggestion,
    );
  });

  const values: UnitValues = new Map();
  const isWhole = (column: number): boolean =>
    model.arrays.some(({ name }) => name === table.header[column]);
  const seen = new Set<string>();
  // An element's own column outranks its array's.
  for (const column of [...parameters.keys()].sort(
    (a, b) => Number(isWhole(b)) - Number(isWhole(a)),
  )) {
    const own = parameters[column];
    const name = own.length === 0 || isWhole(column) ? table.header[column] : own[0].name;
    const place = table.placeOf(column);
    if (own.length === 0) {
      // Notes and R's row names are passed over, but numbers under a misspelt name must not be.
      const hasNumbers = name && rows.some((row) => isNumeral(cellAt(table, row, column)));
      if (
        column === long.unitColumn ||
        !hasNumbers ||
        model.derived.some((one) => one.name === name)
      ) {
        continue;
      }
      fail("unknown-parameter", `There is no parameter \`${name}\`.`, place, suggest(name, names));
    }
    if (seen.has(name)) {
      fail("ambiguous-column", `This is a second column named \`${name}\`.`, place, "Remove one.");
    }
    seen.add(name);
    for (const parameter of own) {
      values.set(parameter.name, readValues(table, rows, column, parameter, "the column"));
    }
  }
  return values;
}

/** By its exact name, or in another letter case if that fits just one. */
function matchParameter(heading: string, parameters: Parameter[]): Parameter[] {
  const alike = parameters.filter(({ name }) => name.toLowerCase() === heading.toLowerCase());
  return alike.length === 1 ? alike : alike.filter(({ name }) => name === heading);
}

function readValues(
  table: Table,
  rows: number[],
  column: number,
  { name, domain }: Parameter,
  holder: string,
): number[] {
  const read = numberReader(table, column);
  return rows.map((row) => {
    const value = read(row);
    if (value !== null && isInDomain(value, domain)) return value;
    const message = `\`${name}\` must be ${describeDomain(domain)}, not ${value ?? "missing"}.`;
    return fail(
      "bad-parameter",
      message,
      table.placeOf(column, row),
      `Correct it, or remove ${holder} to use the analysis's value.`,
    );
  });
}
