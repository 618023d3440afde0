/** How a header is told from values. A delimiter or a sheet is chosen by whether it gives both. */

import { isMissing, isNumeral, isWithheld, parseNumber } from "../cells.ts";
import { isDate } from "../dates.ts";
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

/** The first row that names every column of the next, and is words or times where that is values. */
export function findHeader(rows: Row[]): Row | undefined {
  const clear = rows.find(({ cells }, index) => {
    const below = rows.at(index + 1)?.cells;
    if (!below || filled(cells) === 0 || [cells, below].some(isRemark)) return false;
    // R gives its row names an empty heading, or none at all.
    const first = below.findIndex(Boolean);
    const headings =
      below.length === cells.length + 1 && cells.length > 1 && /^\d+$/.test(below[0])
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
  return clear ?? rows.find(({ cells }) => filled(cells) > 1 && !isRemark(cells));
}
