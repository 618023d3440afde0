/** Opens an xlsx, xlsb, xls or ods workbook, within the limits. */

import { createRequire } from "node:module";
import type * as Spreadsheets from "@e965/xlsx";
import { zipSync } from "fflate";
import { messageOf, ProblemError } from "../../../common/problem.ts";
import { checkLimit } from "../limits.ts";
import { failDamaged, unlessDamaged } from "./damage.ts";
import { FROM_DOCUMENT, refuse } from "./formats.ts";
import { prepareOds } from "./ods.ts";
import { checkRecords, streamsOf } from "./xls.ts";
import type { Entry } from "./zip.ts";

const OPTIONS: Spreadsheets.ParsingOptions = {
  dense: true,
  cellNF: true,
  cellText: false,
  cellHTML: false,
  sheetStubs: true,
  // Without this, a sheet that cannot be read is left out in silence.
  WTF: true,
};

/** Excel's built-in formats that the library does not know for dates. It knows number 14. */
const EAST_ASIAN_DATE = /(?<=:?xf [^<>]{0,200}numFmtId=")(2[7-9]|3[016]|5[0-8])(?=")/g;

let library: typeof Spreadsheets | undefined;

/** It is slow to load, and most commands have no use for it. */
export function spreadsheets(): typeof Spreadsheets {
  return (library ??= createRequire(import.meta.url)("@e965/xlsx") as typeof Spreadsheets);
}

export function isWorkbook(entries: Entry[]): boolean {
  return entries.some(({ name }) => /workbook\.(xml|bin)$|^META-INF\/manifest\.xml$/i.test(name));
}

export function openZipped(file: string, entries: Entry[]): Spreadsheets.WorkBook {
  const isXlsb = entries.some(({ name }) => /workbook\.bin$/i.test(name));
  const needed = entries.filter(
    ({ name }) => /\.(xml|rels)$/i.test(name) || (isXlsb && name.endsWith(".bin")),
  );
  const size = needed.reduce((total, entry) => total + entry.size, 0);
  checkLimit("unpackedBytes", size, { file });
  // The library sees only what has been unpacked here.
  const parts = new Map(needed.map(({ name, unpack }) => [name, unpack()]));
  const read = (options: Spreadsheets.ParsingOptions): Spreadsheets.WorkBook =>
    spreadsheets().read(zipSync(Object.fromEntries(parts), { level: 0 }), options);

  const manifest = parts.get("META-INF/manifest.xml");
  if (!manifest) {
    const styles = parts.get("xl/styles.xml")?.toString();
    if (styles) parts.set("xl/styles.xml", Buffer.from(styles.replace(EAST_ASIAN_DATE, "14")));
    return unlessDamaged(file, `an ${isXlsb ? "xlsb" : "xlsx"} workbook`, () =>
      read({ ...OPTIONS }),
    );
  }
  if (manifest.includes("encryption-data")) refuseLocked(file);
  if (!manifest.includes("opendocument.spreadsheet")) {
    refuse(file, "a document and not a spreadsheet", FROM_DOCUMENT);
  }
  return unlessDamaged(file, "an ods workbook", () => {
    parts.set("content.xml", prepareOds(file, parts.get("content.xml")));
    // Here stubs would fill each run of empty cells, and `WTF` would refuse any unfamiliar styling.
    return read({ ...OPTIONS, sheetStubs: false, WTF: false });
  });
}

/** An xlsx with a password comes in the same container, as do old Word documents. */
export function openXls(file: string, bytes: Buffer): Spreadsheets.WorkBook {
  checkLimit("xlsBytes", bytes.length, { file });
  try {
    const streams = streamsOf(bytes);
    if (streams.has("encryptedpackage")) refuseLocked(file);
    if (streams.has("worddocument")) refuse(file, "a Word document", FROM_DOCUMENT);
    const stream = (streams.get("workbook") ?? streams.get("book"))?.();
    if (!stream) throw new Error("it holds no sheets");
    checkRecords(stream);
    return spreadsheets().read(stream, { ...OPTIONS });
  } catch (thrown) {
    if (/password|encrypt/i.test(messageOf(thrown)) && !(thrown instanceof ProblemError)) {
      refuseLocked(file);
    }
    return failDamaged(file, "an xls workbook", thrown);
  }
}

function refuseLocked(file: string): never {
  return refuse(
    file,
    "a workbook with a password",
    "Open it, and save it with no password, as xlsx or CSV.",
  );
}
