/** A table of parameters with a row to each value, as in panelPomp and in most of the exports. */

import { isMissing } from "../data/cells.ts";
import { numberReader } from "../data/long/numbers.ts";
import { originalOf } from "../data/panel.ts";
import { allRows, cellAt, type Table } from "../data/table.ts";
import { fail } from "../../common/problem.ts";
import { nearest, suggest } from "../../common/wording.ts";
import type { Analysis, Parameter } from "./analysis.ts";

/** Gives the parameters that a written name stands for. */
export type Finder = (written: string) => Parameter[];

export interface ListColumns {
  name: number;
  value: number;
}

function columnOf({ header }: Table, ...headings: string[]): number | undefined {
  return headings
    .map((heading) => header.findIndex((own) => own.toLowerCase() === heading))
    .find((column) => column >= 0);
}

/** Nothing, for a table with a column to each parameter, even if it has notes or parameters of these names. */
export function findListColumns(table: Table, find: Finder): ListColumns | undefined {
  const name = columnOf(table, "parameter", "name");
  const value = columnOf(table, "value", "estimate", "mle");
  if (name === undefined || value === undefined) return undefined;
  const isParameter = (text: string): boolean => find(text.split("[")[0]).length > 0;
  const isList = table.columns[name].texts.some(isParameter) || !table.header.some(isParameter);
  return isList ? { name, value } : undefined;
}

/** For each parameter that is listed, the row that holds its value in each of the panel's units. */
export function locateListed(
  table: Table,
  columns: ListColumns,
  { model, panel, settings }: Analysis,
  find: Finder,
): Map<Parameter, number[]> {
  const unitColumn = columnOf(table, "unit");
  const unitNames = new Set(panel.units.map(({ name }) => name));
  const isArray = (written: string): boolean => model.arrays.some(({ name }) => name === written);
  const derived = new Set(model.derived.map(({ name }) => name));
  // By parameter, then by unit, where null is all of them. An element's own row outranks its array's.
  const listed = new Map<Parameter, Map<string | null, { own?: number; ofArray?: number }>>();
  for (const row of rowsToRead(table)) {
    const written = cellAt(table, row, columns.name);
    if (derived.has(written)) continue;
    const cell = unitColumn === undefined ? "" : cellAt(table, row, unitColumn);
    // `NA` may be Namibia, but then it is also how a shared parameter's row says that it has no unit.
    const isOfUnit = unitNames.has(cell)
      ? cell !== "NA" || !isShared(find(written))
      : !isMissing(cell);
    const ways = isOfUnit ? [{ name: written, unit: cell }] : waysToSplit(written);
    // A bracket after an array is a misspelt member, unless it is known to be a unit.
    const target = ways.find(
      ({ name, unit }) =>
        find(name).length > 0 &&
        (isOfUnit || unit === null || unitNames.has(unit) || !isArray(name)),
    );
    const place = table.placeOf(columns.name, row);
    if (!target) {
      const names = settings.parameters.map(({ name }) => name);
      const suggestion = suggest(nearest(written, names) ? written : written.split("[")[0], names);
      fail("unknown-parameter", `There is no parameter \`${written}\`.`, place, suggestion);
    }
    const rank = isArray(target.name) ? "ofArray" : "own";
    for (const parameter of find(target.name)) {
      const byUnit =
        listed.get(parameter) ?? new Map<string | null, { own?: number; ofArray?: number }>();
      const rows = byUnit.get(target.unit) ?? {};
      if (rows[rank] !== undefined) {
        const message = `Line ${String(table.placeOf(0, rows[rank]).line)} already gives \`${target.name}\`${target.unit === null ? "" : ` for \`${target.unit}\``}.`;
        fail(
          "bad-table",
          message,
          place,
          "Give each value once, as an exported `estimates.csv` does.",
        );
      }
      listed.set(parameter, byUnit.set(target.unit, { ...rows, [rank]: row }));
    }
  }
  return new Map(
    Array.from(listed, ([parameter, byUnit]) => [
      parameter,
      panel.units.map(({ name }) => {
        const [ofUnit, ofAll] = [
          byUnit.get(name) ?? byUnit.get(originalOf(name)),
          byUnit.get(null),
        ];
        const others = byUnit.keys().filter((unit) => unit !== null);
        return (
          ofUnit?.own ??
          ofUnit?.ofArray ??
          ofAll?.own ??
          ofAll?.ofArray ??
          fail(
            "unknown-unit",
            `This table has no \`${parameter.name}\` for the unit \`${name}\`.`,
            table.placeOf(unitColumn ?? columns.name),
            suggest(name, others, "Add it, or leave the unit out."),
          )
        );
      }),
    ]),
  );
}

function isShared(parameters: Parameter[]): boolean {
  return parameters.every(({ role }) => role === "shared");
}

/** `rho[child][North]` as a name alone, then as a name and a unit. A unit's name may hold brackets too. */
function waysToSplit(written: string): { name: string; unit: string | null }[] {
  const brackets = written.endsWith("]") ? [...written.matchAll(/\[/g)].reverse() : [];
  return [
    { name: written, unit: null },
    ...brackets.map(({ index }) => ({
      name: written.slice(0, index),
      unit: written.slice(index + 1, -1),
    })),
  ];
}

/** Of a table of starts, those of the one with the highest log-likelihood. */
function rowsToRead(table: Table): number[] {
  const rows = allRows(table);
  const [start, loglik] = [columnOf(table, "start"), columnOf(table, "loglik")];
  if (start === undefined || loglik === undefined) return rows;
  const iteration = columnOf(table, "iteration");
  if (iteration !== undefined) {
    const message = "This table traces a search, so it has many values of each parameter.";
    fail("bad-table", message, table.placeOf(iteration), "Give the export's `estimates.csv`.");
  }
  const read = numberReader(table, loglik);
  const heightOf = (row: number): number =>
    cellAt(table, row, loglik) === "-Inf" ? -Infinity : (read(row) ?? -Infinity);
  const best = rows.reduce((leader, row) => (heightOf(row) > heightOf(leader) ? row : leader));
  return rows.filter((row) => cellAt(table, row, start) === cellAt(table, best, start));
}
