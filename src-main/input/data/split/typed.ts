/** For formats whose cells have types: the text that an unambiguous CSV would have. */

import { checkLimit } from "../limits.ts";
import type { Row } from "../table.ts";
import { formatMoment } from "../time.ts";

/** Stands for a list or a record, so that the column is an error only if it is used. */
export const NESTED = "#LIST";

export function numberText(value: number): string {
  if (Number.isInteger(value)) return String(value);
  // A fourth decimal keeps the point from looking like a thousands separator.
  return Number.isNaN(value) ? "" : String(value).replace(/\.\d{3}$/, "$&0");
}

/** With the fewest digits that give the same 32 bits: 0.1, and not 0.10000000149. */
export function floatText(value: number): string {
  // A large count is exact as it is.
  if (Number.isInteger(value) && Math.abs(value) < 1e15) return String(value);
  for (let digits = 6; digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return numberText(short);
  }
  return numberText(value);
}

/** Of days since 1970. One that no calendar has must not pass for a missing value. */
export function dayText(day: number): string {
  return formatMoment(day) || "#DATE";
}

/** Dates are slow to write, and a column has few that differ. */
export function remembering<T>(make: (value: number) => T): (value: number) => T {
  const known = new Map<number, T>();
  return (value) => {
    let made = known.get(value);
    if (made === undefined) {
      if (known.size === 100_000) known.clear();
      known.set(value, (made = make(value)));
    }
    return made;
  };
}

/** By what the file claims, before any of it is read. */
export function checkShape(file: string, rows: number, columns: number): void {
  checkLimit("rows", rows, { file });
  checkLimit("columns", columns, { file });
  checkLimit("cells", rows * columns, { file });
}

/** The header is line 1, as it would be in a CSV, and comes before row 0. */
export function* rowsOf(
  header: string[],
  [first, end]: number[],
  cellsAt: (row: number) => string[],
): Generator<Row, undefined> {
  if (first === 0 && header.length > 0) yield { line: 1, cells: header };
  for (let row = first; row < end; row++) {
    const cells = cellsAt(row);
    if (cells.some(Boolean)) yield { line: row + 2, cells };
  }
}
