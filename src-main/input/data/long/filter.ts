/** Keeps or drops rows by what a column holds. What is dropped has no say in how the rest is read. */

import { fail, type Problem, warning } from "../../../common/problem.ts";
import { countOf, listNames, suggest } from "../../../common/wording.ts";
import { bareName, parseNumber, tidyCell } from "../cells.ts";
import { filterWith, withChoices } from "../reading.ts";
import { allRows, type Column, placeOfHeader, requireColumn, type Table } from "../table.ts";

export function filterRows(table: Table): Table {
  const { where = {}, except = {} } = table.reading;
  if (Object.keys({ ...where, ...except }).length === 0) return table;
  const [warnings, effects] = [[...table.warnings], { ...table.effects }];
  let rows = allRows(table);
  for (const [key, filter] of [
    ["where", where],
    ["except", except],
  ] as const) {
    const before = rows.length;
    for (const [heading, values] of Object.entries(filter)) {
      const column = requireColumn(table, heading, "by which rows are chosen");
      const { texts, codes } = table.columns[column];
      const { isFound, absent } = match(texts, values);
      if (absent.length > 0) warnings.push(reportAbsent(table, column, absent, key === "where"));
      warnings.push(...warnOfNearMisses(table, column, isFound, key, heading));
      rows = rows.filter((row) => isFound[codes[row]] === (key === "where"));
    }
    effects[key] =
      `${(key === "where" ? rows.length : before - rows.length).toLocaleString("en")} of ${countOf(before, "row")}`;
  }
  if (rows.length === 0) {
    fail(
      "empty-table",
      "No row is left by the choice of rows.",
      placeOfHeader(table),
      "Keep more of them.",
    );
  }
  return { ...withRows(table, rows), warnings, effects };
}

export function withRows(table: Table, rows: number[]): Table {
  return {
    ...table,
    columns: table.columns.map((column) => only(column, rows)),
    size: rows.length,
    placeOf: (column, row) => table.placeOf(column, row === undefined ? row : rows[row]),
  };
}

/** By the exact text, or failing that in any letter case or as a number: `6` finds `06`. */
function match(texts: string[], values: string[]): { isFound: boolean[]; absent: string[] } {
  const fold = (text: string): string | number => parseNumber(text) ?? text.toLowerCase();
  const present = new Set(texts);
  const wanted = values.map(tidyCell);
  const inexact = wanted.filter((value) => !present.has(value));
  const [exactly, loosely] = [new Set(wanted), new Set(inexact.map(fold))];
  const folded = inexact.length > 0 ? texts.map(fold) : [];
  const known = new Set(folded);
  return {
    isFound: texts.map((text, code) => exactly.has(text) || loosely.has(folded[code])),
    absent: inexact.filter((value) => !known.has(fold(value))),
  };
}

function warnOfNearMisses(
  table: Table,
  column: number,
  isFound: boolean[],
  key: "where" | "except",
  heading: string,
): Problem[] {
  const { texts, codes } = table.columns[column];
  const found = new Set(texts.filter((_, code) => isFound[code]).map(bareName));
  const near = texts.filter(
    (text, code) => !isFound[code] && bareName(text) && found.has(bareName(text)),
  );
  if (near.length === 0) return [];
  const problem = warning(
    "near-value",
    `Rows with ${listNames(near, "or")} are ${key === "where" ? "left out" : "kept"}, though that is spelt almost as a value that was chosen.`,
    table.placeOf(column, codes.indexOf(texts.indexOf(near[0]))),
    "If it is the same, choose it too.",
  );
  return [
    withChoices(problem, key, [["It is the same", filterWith(table.reading[key], heading, near)]]),
  ];
}

/** A later download may well lack a value that is to be left out. */
function reportAbsent(table: Table, column: number, absent: string[], isWanted: boolean): Problem {
  const message = `No row has ${listNames(absent, "or")} under \`${table.header[column]}\`.`;
  const { texts } = table.columns[column];
  const suggestion = suggest(absent[0], texts.slice(0, 10_000));
  return (isWanted ? fail : warning)("unknown-value", message, table.placeOf(column), suggestion);
}

function only({ texts, codes }: Column, rows: number[]): Column {
  const [renumbered, kept] = [new Int32Array(texts.length).fill(-1), [] as string[]];
  const chosen = new Uint32Array(rows.length);
  rows.forEach((row, index) => {
    const code = codes[row];
    if (renumbered[code] < 0) renumbered[code] = kept.push(texts[code]) - 1;
    chosen[index] = renumbered[code];
  });
  return { texts: kept, codes: chosen };
}
