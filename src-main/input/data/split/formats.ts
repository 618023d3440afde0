/** Which format a file is in, by its first bytes. Each mark is one that no table of text begins with. */

/* eslint-disable no-control-regex -- The marks are bytes. */

import { fail } from "../../../common/problem.ts";

const READ = [
  ["zip", /^PK(\x03\x04|\x05\x06)/],
  ["gzip", /^\x1f\x8b/],
  ["xls", /^\xd0\xcf\x11\xe0/],
  ["Parquet", /^PAR1[\0-\x08\x15-\x19]/],
  ["Stata", /^(<stata_dta>|[\x66-\x73][\x01\x02]\x01)/],
  ["JSON", /^(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"/],
] as const;

export const FROM_DOCUMENT = "Copy the table into a spreadsheet, and save that.";
export const UNPACK = "Unpack it, and choose the table itself.";
const FROM_SOURCE = "Ask its source for the table as CSV or xlsx.";
const fromR = (table: string): string =>
  `Save it as CSV: in R, \`write.csv(${table}, "table.csv", row.names = FALSE)\`.`;

const OTHERS: [mark: RegExp, what: string, wayOut: string][] = [
  [
    /^\$FL[23]@\(#\)|^.{200,}SPSSPORT/s,
    "an SPSS file",
    "In SPSS, choose File > Save As, and the type CSV.",
  ],
  [
    /^\0{12}\xc2\xea\x81\x60|^HEADER RECORD\*{7}LIB/,
    "a SAS file",
    "Save it as CSV: in SAS, with `proc export` and `dbms=csv`.",
  ],
  [/^RD[ABX][23]\n[ABX]\n/, "an R workspace (RData)", fromR('get(load("file.RData"))')],
  [/^X\n\0\0\0[\x02\x03]/, "an R object (rds)", fromR('readRDS("file.rds")')],
  [
    /^ARROW1\0\0|^FEA1.*\0/s,
    "a Feather (Arrow) file",
    fromR('arrow::read_feather("file.feather")'),
  ],
  [/^PARE.*\0/s, "an encrypted Parquet file", "Save it again with no encryption, or as CSV."],
  [
    /^\x80[\x02-\x05]/,
    "a Python pickle",
    'Save it as CSV: in Python, `pandas.read_pickle("file.pkl").to_csv("table.csv")`.',
  ],
  [
    /^SQLite format 3\0/,
    "an SQLite database",
    'Export the table as CSV: `sqlite3 -header -csv file.db "select * from cases" > table.csv`.',
  ],
  [
    /^\0\x01\0\0Standard (Jet|ACE) DB/,
    "an Access database",
    "In Access or Epi Info, export the table as CSV or xlsx.",
  ],
  [
    /^[\x03\x30\x83].[\x01-\x0c][\x01-\x1f].{3}\0/s,
    "a dBase file (dbf or dbc)",
    "Open a dbf in Excel or LibreOffice, and save it as CSV. R's `read.dbc` package reads a dbc.",
  ],
  [
    /^\x89HDF|^CDF[\x01\x02\x05]/,
    "an HDF5 or NetCDF file",
    "Export the table as CSV from the program that made it.",
  ],
  [/^%PDF-\d/, "a PDF", `${FROM_SOURCE} Or copy it into a spreadsheet, and check it.`],
  [/^\x89PNG|^\xff\xd8\xff/, "a picture", FROM_SOURCE],
  [
    /^(\xef\xbb\xbf)?\s*<(!doctype html|html[\s>]|table[\s>]|\?xml )/i,
    "a web page or XML",
    "If Excel or LibreOffice shows the table, save it from there as xlsx. Otherwise download it again, as CSV.",
  ],
  [/^\xfd7zXZ\0/, "an xz archive", UNPACK],
  [/^BZh\d1AY&SY/, "a bzip2 archive", UNPACK],
  [/^\x28\xb5\x2f\xfd/, "a Zstandard archive", UNPACK],
  [/^7z\xbc\xaf/, "a 7z archive", UNPACK],
  [/^Rar!\x1a\x07/, "a RAR archive", UNPACK],
  [/^.{257}ustar( {2})?\0/s, "a tar archive", UNPACK],
];

function openingOf(bytes: Buffer): string {
  return bytes.toString("latin1", 0, 512);
}

/** Of those that are read, other than text. */
export function formatOf(bytes: Buffer): (typeof READ)[number][0] | undefined {
  const opening = openingOf(bytes);
  return READ.find(([, mark]) => mark.test(opening))?.[0];
}

export function refuseOthers(file: string, bytes: Buffer): void {
  const opening = openingOf(bytes);
  const other = OTHERS.find(([mark]) => mark.test(opening));
  if (other) refuse(file, other[1], other[2]);
}

export function refuse(file: string, what: string, wayOut: string): never {
  return fail(
    "unreadable-file",
    `This is ${what}, which Panelfit does not read.`,
    { file },
    wayOut,
  );
}
