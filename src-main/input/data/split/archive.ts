/** The one table that a gzip or a zip holds. */

import { gunzipSync } from "node:zlib";
import AdmZip from "adm-zip";
import { fail } from "../../../common/problem.ts";
import { listNames } from "../../../common/wording.ts";
import { checkLimit, failLimit, mostOf } from "../limits.ts";
import { refuse, UNPACK } from "./refusals.ts";

export interface Entry {
  name: string;
  /** Once it is unpacked. */
  size: number;
  unpack: () => Buffer;
}

/** Folders, and the files that macOS adds. */
const CLUTTER = /\/$|^__MACOSX\/|(^|\/)\.[^/]*$/;
const TABLE = /\.(csv|tsv|tab|txt|dat|xls[xmb]?|ods|dta|parquet|sav|sas7bdat|rds)(\.gz)?$/i;
const NOTES = /(^|\/)(read_?me|licen[cs]e|citation)[^/]*$/i;

export function unpackGzip(file: string, bytes: Buffer): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: mostOf("unpackedTableBytes"), chunkSize: 1 << 20 });
  } catch (thrown) {
    if ((thrown as NodeJS.ErrnoException).code !== "ERR_BUFFER_TOO_LARGE") throw thrown;
    return failLimit("unpackedTableBytes", { file });
  }
}

export function listZip(file: string, bytes: Buffer): Entry[] {
  return new AdmZip(bytes).getEntries().map((entry) => ({
    name: entry.entryName.replaceAll("\\", "/"),
    size: entry.header.size,
    unpack: () =>
      entry.header.encrypted
        ? refuse(file, "a zip archive with a password", UNPACK)
        : entry.getData(),
  }));
}

export function isWorkbook(entries: Entry[]): boolean {
  return entries.some(({ name }) => /workbook\.(xml|bin)$|^META-INF\/manifest\.xml$/i.test(name));
}

export function tableInArchive(file: string, entries: Entry[]): Entry {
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
