/** The one table that a gzip or a zip holds. */

import { gunzipSync } from "node:zlib";
import { fail } from "../../../common/problem.ts";
import { listNames } from "../../../common/wording.ts";
import { checkLimit, failLimit, mostOf } from "../limits.ts";
import { failDamaged } from "./damage.ts";
import { FROM_DOCUMENT, refuse } from "./formats.ts";
import type { Entry } from "./zip.ts";

/** Folders, and the files that macOS adds. */
const CLUTTER = /\/$|^__MACOSX\/|(^|\/)\.[^/]*$/;
const TABLE = /\.(csv|tsv|tab|txt|dat|xls[xmb]?|ods|dta|parquet|sav|sas7bdat|rds)(\.gz)?$/i;
const NOTES = /(^|\/)(read_?me|licen[cs]e|citation)[^/]*$/i;

/** These are zips too. */
const DOCUMENTS: [part: RegExp, what: string, wayOut: string][] = [
  [/^word\/document\.xml$/, "a Word document", FROM_DOCUMENT],
  [/^Index\/Document\.iwa$/, "an Apple Numbers file", "In Numbers, choose File > Export To > CSV."],
];

export function unpackGzip(file: string, bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: mostOf("unpackedTableBytes"), chunkSize: 1 << 20 });
  } catch (thrown) {
    return (thrown as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE"
      ? failLimit("unpackedTableBytes", { file })
      : failDamaged(file, "a gzip archive", thrown);
  }
}

export function tableInArchive(file: string, entries: Entry[]): Entry {
  for (const [part, what, wayOut] of DOCUMENTS) {
    if (entries.some(({ name }) => part.test(name))) refuse(file, what, wayOut);
  }
  const files = entries.filter(({ name }) => !CLUTTER.test(name));
  const tables =
    files.length === 1 ? files : files.filter(({ name }) => TABLE.test(name) && !NOTES.test(name));
  if (tables.length !== 1) {
    const names = listNames(tables.map(({ name }) => name));
    const message = `This zip archive holds ${names ? `several tables: ${names}` : "no table"}.`;
    fail("unreadable-file", message, { file }, "Unpack it, and choose the file that you need.");
  }
  checkLimit("unpackedTableBytes", tables[0].size, { file });
  return tables[0];
}
