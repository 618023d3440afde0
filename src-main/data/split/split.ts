import type { Reading } from "../reading.ts";
import type { Cells } from "../table.ts";
import { readText } from "../text.ts";
import { splitText } from "./delimited.ts";
import { isWorkbook, splitWorkbook } from "./workbook.ts";

/** The bytes say which format it is, whatever the file is named. */
export function splitFile(file: string, bytes: Uint8Array, reading: Reading): Cells {
  return isWorkbook(file, bytes)
    ? splitWorkbook(file, bytes, reading)
    : splitText(readText(file, bytes, reading.encoding));
}
