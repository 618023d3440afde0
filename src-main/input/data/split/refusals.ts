/** Files that are not read, each with the way to one that is. */

import { fail } from "../../../common/problem.ts";

export const FROM_DOCUMENT = "Copy the table into a spreadsheet, and save that.";
export const UNPACK = "Unpack it, and choose the table itself.";
const FROM_SOURCE = "Ask its source for the table as CSV or xlsx.";
const FROM_PROGRAM = "Export the table as CSV from the program that made it.";
const fromR = (table: string): string =>
  `Save it as CSV: in R, \`write.csv(${table}, "table.csv", row.names = FALSE)\`.`;

/** Each kind is named as its files' names end. */
const KINDS: [endings: string, what: string, wayOut: string][] = [
  ["sav zsav por", "an SPSS file", "In SPSS, choose File > Save As, and the type CSV."],
  ["sas7bdat xpt", "a SAS file", "Save it as CSV: in SAS, with `proc export` and `dbms=csv`."],
  ["rdata rda", "an R workspace (RData)", fromR('get(load("file.RData"))')],
  ["rds", "an R object (rds)", fromR('readRDS("file.rds")')],
  ["arrow feather", "a Feather (Arrow) file", fromR('arrow::read_feather("file.feather")')],
  ["pkl pickle", "a Python pickle", "Read it with pandas, and save it with `to_csv`."],
  ["sqlite", "an SQLite database", FROM_PROGRAM],
  ["mdb accdb", "an Access database", "In Access or Epi Info, export the table as CSV or xlsx."],
  ["dbf", "a dBase file", "Open it in Excel or LibreOffice, and save it as CSV."],
  ["dbc", "a packed dBase file", fromR('read.dbc::read.dbc("file.dbc")')],
  ["h5 hdf5 nc", "an HDF5 or NetCDF file", FROM_PROGRAM],
  ["numbers", "an Apple Numbers file", "In Numbers, choose File > Export To > CSV."],
  ["docx odt", "a Word or Writer document", FROM_DOCUMENT],
  ["pdf", "a PDF", `${FROM_SOURCE} Or copy it into a spreadsheet, and check it.`],
  ["png jpg", "a picture", FROM_SOURCE],
  ["html", "a web page or XML", "If Excel shows it, save it from there. Or download it as CSV."],
  ["xz bz2 zst 7z rar tar tar.gz", "an archive other than zip or gzip", UNPACK],
];

/** Does nothing for a kind that is not listed. */
export function refuseKind(file: string, kind: string): void {
  const known = KINDS.find(([endings]) => endings.split(" ").includes(kind.toLowerCase()));
  if (known) refuse(file, known[1], known[2]);
}

export function refuse(file: string, what: string, wayOut: string): never {
  const message = `This is ${what}, which Panelfit does not read.`;
  return fail("unreadable-file", message, { file }, wayOut);
}
