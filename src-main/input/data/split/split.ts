import { fail } from "../../../common/problem.ts";
import { checkLimit } from "../limits.ts";
import type { Reading } from "../reading.ts";
import type { Cells } from "../table.ts";
import { readText } from "../text.ts";
import { tableInArchive, unpackGzip } from "./archive.ts";
import { splitText } from "./delimited.ts";
import { formatOf, refuseOthers, UNPACK } from "./formats.ts";
import { splitJson } from "./json.ts";
import { isWorkbook, openXls, openZipped } from "./open-workbook.ts";
import { splitParquet } from "./parquet/parquet.ts";
import { splitStata } from "./stata/stata.ts";
import { splitWorkbook } from "./workbook.ts";
import { listZip } from "./zip.ts";

/** Enough for a gzipped table in a zip. An archive can be made to hold itself. */
const MOST_WRAPPINGS = 2;

/** The bytes say which format it is, whatever the file is named. */
export function splitFile(file: string, bytes: Uint8Array, reading: Reading): Cells {
  return split(file, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), reading, 0);
}

function split(file: string, bytes: Buffer, reading: Reading, wrappings: number): Cells {
  if (wrappings > MOST_WRAPPINGS) {
    fail("unreadable-file", "This is an archive of archives.", { file }, UNPACK);
  }
  switch (formatOf(bytes)) {
    case "Stata":
      return splitStata(file, bytes, reading);
    case "Parquet":
      return splitParquet(file, bytes);
    case "JSON":
      checkLimit("jsonBytes", bytes.length, { file });
      return splitJson(readText(file, bytes, reading.encoding));
    case "xls":
      return splitWorkbook(file, openXls(file, bytes), reading);
    case "gzip":
      return split(file, unpackGzip(file, bytes), reading, wrappings + 1);
    case "zip": {
      const entries = listZip(file, bytes);
      if (isWorkbook(entries)) return splitWorkbook(file, openZipped(file, entries), reading);
      const table = tableInArchive(file, entries);
      const cells = split(file, table.unpack(), reading, wrappings + 1);
      cells.source.entry = table.name;
      return cells;
    }
    case undefined:
      refuseOthers(file, bytes);
      return splitText(readText(file, bytes, reading.encoding));
  }
}
