/** Finds the table among a file's rows: its header, below any titles, and its end, above any notes. */

import { type Place, type Problem, warning } from "../../common/problem.ts";
import { tidyCell } from "./cells.ts";
import { checkLimit } from "./limits.ts";
import type { Reading } from "./reading.ts";
import { failEmpty, failRagged, headOf } from "./head.ts";
import { filled, isValue, kindOf, LEADING_ROWS } from "./split/header.ts";
import type { Cells, Column, Row, Table } from "./table.ts";

const TOTAL = /^(grand )?(total|sum)s?\b/i;
const NOTE = /^[*#†‡©[(]|^---|^(sources?|notes?|data)\b|:(\s|$)/i;

class ColumnBuilder {
  private readonly texts: string[] = [];
  private readonly known = new Map<string, number>();
  private codes = new Uint32Array(16);

  set(row: number, cell: string): void {
    let code = this.known.get(cell);
    if (code === undefined) this.known.set(cell, (code = this.texts.push(cell) - 1));
    if (row === this.codes.length) {
      const grown = new Uint32Array(2 * row);
      grown.set(this.codes);
      this.codes = grown;
    }
    this.codes[row] = code;
  }

  finish(size: number): Column {
    return { texts: this.texts.map(tidyCell), codes: this.codes.slice(0, size) };
  }
}

export function frameTable({ source, rows, mayHaveRowNames }: Cells, reading: Reading): Table {
  const { file, sheet } = source;
  const at = (line: number, column?: number): Place => ({ file, sheet, line, column });
  const leading: Row[] = [];
  for (let next; leading.length < LEADING_ROWS && !(next = rows.next()).done;) {
    if (next.value.line >= (reading.header || 0)) {
      leading.push({ ...next.value, cells: next.value.cells.map(tidyCell) });
    }
  }
  const { top, header, upperHeader, first, warnings } = headOf(
    leading,
    reading,
    mayHaveRowNames,
    source,
  );
  checkLimit("columns", header.length, at(top.line));

  const builders = header.map(() => new ColumnBuilder());
  const lines: number[] = [];
  const named = header.findLastIndex(Boolean) + 1;
  const add = ({ line, cells }: Row): void => {
    if (
      sheet === undefined &&
      (cells.length < named ||
        (cells.length > header.length && cells.slice(header.length).some(Boolean)))
    ) {
      failRagged({ line, cells }, top, header.length, leading, at(line));
    }
    for (let column = 0; column < builders.length; column++) {
      builders[column].set(lines.length, cells[column] ?? "");
    }
    lines.push(line);
    checkLimit("rows", lines.length, source);
    checkLimit("cells", lines.length * header.length, source);
  };

  // A row is known to be a note only when nothing but notes has followed it.
  let notes: Row[] = [];
  let last: Row | undefined;
  const width = filled(header);
  for (const row of [first, rows].values().flatMap((part) => part)) {
    const goesOn = notes.length > 0 && filled(row.cells) === 1 && !row.cells.some(isValue);
    if (last && !source.format && (goesOn || isNote(row.cells, last.cells, width))) notes.push(row);
    else {
      notes.forEach(add);
      add((last = row));
      notes = [];
    }
  }
  if (lines.length === 0) failEmpty(source);
  return {
    ...source,
    reading,
    header,
    upperHeader,
    columns: builders.map((builder) => builder.finish(lines.length)),
    size: lines.length,
    placeOf: (column, row) => at(row === undefined ? top.line : lines[row], column + 1),
    headerLine: top.line,
    hasHeader: first[0] !== top,
    noteLines: notes.map(({ line }) => line),
    warnings: [...warnings, ...warnAboutNotes(notes, at)],
  };
}

function isNote(cells: string[], above: string[], width: number): boolean {
  const opening = cells.find(Boolean) ?? "";
  if (TOTAL.test(opening)) {
    return above.some((cell, column) => isValue(cell) && !isValue(cells[column]));
  }
  // It may be a unit's name, if a time or a count follows in its place.
  const isInPlace = (cell: string, column: number): boolean =>
    isValue(cell) && kindOf(cell) === kindOf(above[column]);
  if (NOTE.test(opening)) return !cells.some(isInPlace);
  // A row that was cut short, or has no values yet, still begins as the others do.
  return (
    filled(cells) < width &&
    opening !== above.find(Boolean) &&
    !cells.some(isValue) &&
    /\s/.test(opening)
  );
}

function warnAboutNotes(notes: Row[], at: (line: number) => Place): Problem[] {
  const row = notes.find(
    ({ cells }) => cells.some(isValue) && !TOTAL.test(cells.find(Boolean) ?? ""),
  );
  if (!row) return [];
  const message = "This row is taken for a note, and left out.";
  const suggestion = "If it is data, give it a cell for each column.";
  return [warning("row-left-out", message, at(row.line), suggestion)];
}
