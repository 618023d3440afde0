import { isNumeral } from "../data/cells.ts";
import { numberReader } from "../data/long/numbers.ts";
import { toLongRows } from "../data/long/rows.ts";
import { unitFinder } from "../data/prepare/units.ts";
import { readTable } from "../data/read-table.ts";
import type { Reading } from "../data/reading.ts";
import { cellAt, placeOfHeader, type Table } from "../data/table.ts";
import { describeDomain, isInDomain } from "../language/domain.ts";
import { fail } from "../problems/problem.ts";
import { nearest, suggest } from "../problems/wording.ts";
import type { Analysis, Parameter } from "./analysis.ts";
import { parameterFinder } from "./elements.ts";
import type { UnitValues } from "./values.ts";

/** A table with a row for each unit, or one row for them all, and a column for each parameter. */
export function readParameterTable(
  file: string,
  { model, panel, settings }: Analysis,
  reading?: Reading,
): UnitValues {
  const table = readTable(file, reading);
  const find = parameterFinder(model);
  const parameters = table.header.map((heading) => {
    const elements = find(heading);
    return elements.length > 0
      ? settings.parameters.filter(({ name }) => elements.includes(name))
      : matchParameter(heading, settings.parameters);
  });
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
      values.set(parameter.name, readValues(table, rows, column, parameter));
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
      "Correct it, or remove the column to use the analysis's value.",
    );
  });
}
