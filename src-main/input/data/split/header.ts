/** How a header is told from values. A delimiter or a sheet is chosen by whether it gives both. */

import { isMissing, isNumeral, isWithheld, parseNumber } from "../cells.ts";
import { isDate } from "../dates.ts";
import { namesKey } from "../headings.ts";
import type { Row } from "../table.ts";

/** The header is looked for among this many rows. */
export const LEADING_ROWS = 60;

type Kind = "empty" | "text" | "number" | "date";

export function kindOf(cell: string | undefined): Kind {
  if (!cell) return "empty";
  if (isMissing(cell) || isNumeral(cell)) return "number";
  return isDate(cell) ? "date" : "text";
}

export function isValue(cell: string | undefined): boolean {
  return ["number", "date"].includes(kindOf(cell));
}

export function filled(cells: string[]): number {
  return cells.reduce((count, cell) => count + Number(cell !== ""), 0);
}

/** A comment, or a line such as "Made on:, 2020-01-31". */
function isRemark(cells: string[]): boolean {
  return (
    /^#(\s|$)|:$/.test(cells.find(Boolean) ?? "") && (filled(cells) < 3 || cells[0].length > 1)
  );
}

/** Such as years or weeks, after a heading or two that are words. */
function isRising(headings: string[]): boolean {
  const numbers = headings.slice(headings.findIndex(isNumeral)).filter(Boolean).map(parseNumber);
  const steps = numbers.slice(1).map((next = NaN, index) => next - (numbers[index] ?? NaN));
  return steps.length > 0 && steps.every((step) => step === 1);
}

/** As R writes them before a row: its number, or its date. */
export function isRowName(cell: string): boolean {
  return /^\d+$/.test(cell) || isDate(cell);
}

function isUsualHeading(cell: string): boolean {
  return namesKey(cell) || /^(cases|deaths|count|value)$/i.test(cell);
}

/** A heading does not come again in its own column, as a unit's name does. */
function recurs({ cells }: Row, below: Row[]): boolean {
  return cells.some(
    (cell, column) =>
      kindOf(cell) === "text" &&
      !namesKey(cell) &&
      below.some((row) => row.cells[column] === cell && row.cells.some(isValue)),
  );
}

/** Whether the first of `rows` is no header at all, but values like the next. */
export function isData([first, ...below]: Row[]): boolean {
  const { cells } = first;
  const next = below.at(0)?.cells;
  const isAlike = (cell: string, column: number): boolean =>
    !cell || !next?.[column] || kindOf(cell) === kindOf(next[column]);
  if (next?.length !== cells.length || !cells.some(isValue) || !cells.every(isAlike)) return false;
  if ([...cells, ...next].some(namesKey)) return false;
  // Numbers that only rise may be times, each with a column.
  const numbers = cells.slice(1).map(parseNumber);
  const areTimes =
    !isValue(cells[0]) &&
    numbers.length > 1 &&
    numbers.every((number = NaN, index) => index === 0 || number > (numbers[index - 1] ?? NaN));
  return !areTimes || recurs(first, below);
}

/** The first row that names every column of the next, and is words or times where that is values. */
export function findHeader(rows: Row[], mayHaveRowNames = true): Row | undefined {
  const clear = rows.find(({ cells }, index) => {
    const below = rows.at(index + 1)?.cells;
    if (!below || filled(cells) === 0 || [cells, below].some(isRemark)) return false;
    // R gives its row names an empty heading, or none at all.
    const first = below.findIndex(Boolean);
    const headings =
      mayHaveRowNames &&
      below.length === cells.length + 1 &&
      cells.length > 1 &&
      isRowName(below[0])
        ? ["", ...cells]
        : cells;
    const later = rows.slice(index + 1, index + 6);
    const hasOneColumn = cells.length === 2 && below.length === 2 && !cells[0];
    // Rows of counts may rise by chance, but then a row as full comes before them.
    const areTimes =
      rows.slice(0, index).every((row) => filled(row.cells) < filled(cells)) && isRising(cells);
    const isCovered = below.every(
      (cell, column) =>
        !cell ||
        headings[column] ||
        (column === first && (filled(cells) > 1 || hasOneColumn)) ||
        !later.every((row) => row.cells[column]),
    );
    const isAbove = (heading: string, column: number): boolean =>
      kindOf(heading) === "text"
        ? !isWithheld(heading) && isValue(below[column])
        : kindOf(below[column]) === "number" && (kindOf(heading) === "date" || areTimes);
    return (
      isCovered && (hasOneColumn || 2 * filled(cells) > filled(below)) && headings.some(isAbove)
    );
  });
  if (!clear) return rows.find(({ cells }) => filled(cells) > 1 && !isRemark(cells));
  // A first row of data that has words for its numbers looks like a header too.
  const place = rows.indexOf(clear);
  const above = rows
    .slice(0, place)
    .find(
      ({ cells }) =>
        filled(cells) === clear.cells.length && !isRemark(cells) && !cells.some(isValue),
    );
  const isDisplaced =
    above &&
    (recurs(clear, rows.slice(place + 1)) ||
      (above.cells.some(isUsualHeading) && !clear.cells.some(isUsualHeading)));
  return isDisplaced ? above : clear;
}
