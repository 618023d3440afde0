/** A table of results, and the formats that it is written in. */

import { createRequire } from "node:module";
import type * as xlsx from "@e965/xlsx";
import { stringify } from "csv-stringify/sync";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { tracesOf } from "../../input/analysis/derived.ts";
import { type Calendar, dateOf } from "../../input/data/time.ts";
import type { SimulatedRow } from "../../methods/simulation/simulate.ts";

export type Cells = (string | number | null)[];

export interface Sheet {
  header: string[];
  /** They may be too many to hold at once. */
  rows: () => Iterable<Cells>;
}

/** A workbook is held whole in memory, and is for looking at. */
const MOST_WORKBOOK_ROWS = 100_000;

const MOST_REMEMBERED = 100_000;

/** JSON has no infinity, and R and pandas both read it spelt this way. */
function finite(cell: Cells[number]): Cells[number] {
  return typeof cell !== "number" || Number.isFinite(cell)
    ? cell
    : String(cell).replace("Infinity", "Inf");
}

/** A spreadsheet would run text that begins like a formula, quoted or not. */
function inert(cell: Cells[number]): string | number {
  return typeof cell === "string" && /^[=+@\t\r-]./s.test(cell)
    ? `'${cell}`
    : (finite(cell) ?? "NA");
}

/** A long table has few different texts, so each is put in its form only once. */
function formOf(ofOther: (cell: Cells[number]) => string): (cell: Cells[number]) => string {
  const known = new Map<Cells[number], string>();
  return (cell) => {
    if (typeof cell === "number" && Number.isFinite(cell)) return String(cell);
    const form = known.get(cell) ?? ofOther(cell);
    if (known.size < MOST_REMEMBERED) known.set(cell, form);
    return form;
  };
}

function* inPieces(lines: Iterable<string>): Iterable<string> {
  let text = "";
  for (const line of lines) {
    text += line;
    if (text.length < 65_536) continue;
    yield text;
    text = "";
  }
  yield text;
}

export function* asCsv({ header, rows }: Sheet): Iterable<string> {
  const form = formOf((cell) => stringify([[inert(cell)]], { eof: false }));
  const lineOf = (cells: Cells): string => `${cells.map(form).join()}\n`;
  yield lineOf(header);
  yield* inPieces(Iterator.from(rows()).map(lineOf));
}

/** A list with an object for each row. */
export function* asJson({ header, rows }: Sheet): Iterable<string> {
  const form = formOf((cell) => JSON.stringify(finite(cell)));
  const keys = header.map((name) => `${JSON.stringify(name)}:`);
  const lineOf = (cells: Cells, row: number): string =>
    `${row > 0 ? "," : ""}\n  {${keys.map((key, index) => key + form(cells[index] ?? null)).join()}}`;
  yield "[";
  yield* inPieces(Iterator.from(rows()).map(lineOf));
  yield "\n]";
}

/** A time's date as one cell, or as none if the times are not dates. */
export function dateCellsIn(calendar: Calendar | undefined): (time: number) => Cells {
  const known = new Map<number, Cells>();
  return (time) => {
    const cells = known.get(time) ?? (calendar ? [dateOf(time, calendar)] : []);
    known.set(time, cells);
    return cells;
  };
}

export function asWorkbook(sheets: Record<string, Sheet>): Buffer {
  // It is slow to load, and most commands have no use for it.
  const { utils, write } = createRequire(import.meta.url)("@e965/xlsx") as typeof xlsx;
  const book = utils.book_new();
  for (const [name, { header, rows }] of Object.entries(sheets)) {
    const first = Iterator.from(rows())
      .take(MOST_WORKBOOK_ROWS + 1)
      .map((cells) => cells.map(finite))
      .toArray();
    const cells =
      first.length > MOST_WORKBOOK_ROWS
        ? [[`This table is too long for a workbook. See ${name}.csv.`]]
        : [header, ...first];
    const sheet = utils.aoa_to_sheet(cells, { dense: true });
    sheet["!cols"] = header.map(() => ({ wch: 14 }));
    utils.book_append_sheet(book, sheet, name);
  }
  return write(book, {
    type: "buffer",
    bookType: "xlsx",
    compression: true,
    bookSST: true,
  }) as Buffer;
}

/** A state that shares its name with an earlier column gets `_state` added. */
export function simulationSheet(analysis: Analysis, simulated: Iterable<SimulatedRow>): Sheet {
  const { panel } = analysis;
  const { calendar } = panel;
  const header = ["unit", "replicate", "time", ...(calendar ? ["date"] : []), ...panel.columns];
  for (const name of tracesOf(analysis)) {
    let heading = name;
    while (header.includes(heading)) heading += "_state";
    header.push(heading);
  }
  const dateCells = dateCellsIn(calendar);
  const cellsOf = ({ unit, replicate, time, values }: SimulatedRow): Cells => [
    unit,
    replicate,
    time,
    ...dateCells(time),
    ...Array.from(values, (value, index) =>
      index < panel.columns.length && Number.isNaN(value) ? null : value,
    ),
  ];
  return { header, rows: () => Iterator.from(simulated).map(cellsOf) };
}

/** How many columns of that sheet say which row it is. */
export function countSimulationKeys({ panel }: Analysis): number {
  return panel.calendar ? 4 : 3;
}
