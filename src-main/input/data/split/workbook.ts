/** A sheet of a workbook, as the text that an unambiguous CSV would have. */

import * as xlsx from "@e965/xlsx";
import { fail } from "../../../common/problem.ts";
import { listNames, suggest } from "../../../common/wording.ts";
import { namesKey } from "../headings.ts";
import { checkLimit } from "../limits.ts";
import { askWhich, type Option, type Reading } from "../reading.ts";
import type { Cells, Row } from "../table.ts";
import { formatMoment } from "../time.ts";
import type { Entry } from "./archive.ts";
import { isValue, LEADING_ROWS } from "./header.ts";
import { openXls, openZipped } from "./open-workbook.ts";
import { numberText } from "./typed.ts";

/** The days from each of Excel's two epochs to 1970. */
const EPOCHS = { 1900: 25_569, 1904: 24_107 };

export function splitWorkbook(file: string, content: Buffer | Entry[], reading: Reading): Cells {
  const book = Array.isArray(content) ? openZipped(file, content) : openXls(file, content);
  const epoch = EPOCHS[book.Workbook?.WBProps?.date1904 ? 1904 : 1900];
  const rowsIn = (name: string): Generator<Row, undefined> =>
    rowsOf(book.Sheets[name], epoch, file);
  const sheets = book.SheetNames.filter((name) => name in book.Sheets && !rowsIn(name).next().done);
  const holdsTable = (name: string): boolean =>
    !book.Workbook?.Sheets?.[book.SheetNames.indexOf(name)]?.Hidden &&
    rowsIn(name)
      .take(LEADING_ROWS)
      .some(({ cells }) => cells.filter(Boolean).length > 1 && cells.some(isValue));
  const sheet =
    reading.sheet === undefined
      ? chooseSheet(file, sheets, sheets.filter(holdsTable))
      : findSheet(file, sheets, reading.sheet);
  const source = { file, sheet, sheets, isEncodingGuessed: false };
  return { source, rows: rowsIn(sheet), mayHaveRowNames: false };
}

function chooseSheet(file: string, sheets: string[], likely: string[]): string {
  if (likely.length > 1) {
    const message = `The table could be the sheet ${listNames(likely, "or")}.`;
    const options = likely.map((name): Option => [name, name]);
    askWhich("ambiguous-sheet", message, { file }, "sheet", options);
  }
  return likely.at(0) ?? sheets.at(0) ?? fail("empty-table", "This workbook is empty.", { file });
}

function findSheet(file: string, sheets: string[], name: string): string {
  return (
    sheets.find((sheet) => sheet.toLowerCase() === name.toLowerCase()) ??
    fail(
      "unknown-sheet",
      `There is no sheet \`${name}\` with anything in it.`,
      { file },
      suggest(name, sheets),
    )
  );
}

function* rowsOf(sheet: xlsx.WorkSheet, epoch: number, file: string): Generator<Row, undefined> {
  const grid = (sheet["!data"] ?? []) as ((xlsx.CellObject | undefined)[] | undefined)[];
  const { r: lastRow, c: lastColumn } = xlsx.utils.decode_range(sheet["!ref"] ?? "A1").e;
  checkLimit("rows", lastRow + 1, { file });
  checkLimit("columns", lastColumn + 1, { file });
  // A unit or a year is often merged down over its rows. A merged count is not repeated, since it would count twice.
  for (const { s: from, e: to } of sheet["!merges"] ?? []) {
    const cell = grid[from.r]?.[from.c];
    const headings = grid.slice(0, Math.min(from.r, LEADING_ROWS)).map((row) => row?.[from.c]?.v);
    const isKey = headings.some((heading) => typeof heading === "string" && namesKey(heading));
    if (!cell || !(cell.t === "s" || isKey || isDateFormat(String(cell.z ?? "")))) continue;
    for (const below of grid.slice(from.r + 1, to.r + 1)) if (below) below[from.c] = cell;
  }
  let count = 0;
  for (const [index, row] of grid.entries()) {
    if (!row) continue;
    checkLimit("cells", (count += row.length), { file });
    const cells = Array.from(row, (cell) => (cell ? textOf(cell, epoch) : ""));
    if (cells.some(Boolean)) yield { line: index + 1, cells };
  }
}

const dateFormats = new Map<string, boolean>();

function isDateFormat(format: string): boolean {
  const { is_date } = xlsx.SSF as { is_date: (format: string) => boolean };
  if (!dateFormats.has(format)) {
    dateFormats.set(
      format,
      is_date(format) && /[dy]|mmm/i.test(format.replace(/\[.*?\]|".*?"/g, "")),
    );
  }
  return dateFormats.get(format) === true;
}

function textOf({ t: type, v: value, z, f: formula }: xlsx.CellObject, epoch: number): string {
  // A formula that was never calculated is not a missing value.
  if (type === "z" || value === undefined) return formula ? `=${formula}` : "";
  if (type === "e") return value === 0x2a ? "#N/A" : "#ERROR";
  if (typeof value !== "number") {
    return value instanceof Date ? value.toISOString() : String(value).trim();
  }
  const format = String(z ?? "");
  // Excel takes 1900 for a leap year.
  if (isDateFormat(format)) {
    return formatMoment(value - epoch + Number(epoch === EPOCHS[1900] && value < 60));
  }
  // Codes such as 01001 are often numbers that are shown padded.
  if (/^0{2,}$/.test(format) && Number.isInteger(value) && value >= 0) {
    return String(value).padStart(format.length, "0");
  }
  return numberText(value);
}
