import { checkLimit } from "../limits.ts";
import type { Reading } from "../reading.ts";
import type { Cells } from "../table.ts";
import { readText } from "../text.ts";
import { splitText } from "./delimited.ts";
import { isWorkbook, splitWorkbook } from "./workbook.ts";

/** The bytes say which format it is, whatever the file is named. */
export function splitCells(file: string, bytes: Uint8Array, reading: Reading): Cells {
  checkLimit("tableBytes", bytes.length, { file });
  if (isWorkbook(file, bytes)) return splitWorkbook(file, bytes, reading);
  return splitText(readText(file, bytes, reading.encoding));
}
