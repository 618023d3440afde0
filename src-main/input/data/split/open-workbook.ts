/** Opens an xlsx, xlsb, xls or ods workbook, and mends what its library would misread. */

import * as xlsx from "@e965/xlsx";
import { zipSync } from "fflate";
import { checkLimit } from "../limits.ts";
import type { Entry } from "./archive.ts";
import { refuse, refuseKind } from "./refusals.ts";

const OPTIONS: xlsx.ParsingOptions = {
  dense: true,
  cellNF: true,
  cellText: false,
  cellHTML: false,
  sheetStubs: true,
  // Without this, a sheet that cannot be read is left out in silence.
  WTF: true,
};

/** The library does not know Excel's built-in East Asian formats for dates. It knows number 14. */
const knownFormat = (id: number): number => (/^(2[7-9]|3[016]|5[0-8])$/.test(`${id}`) ? 14 : id);

/** An xls's records that open and close a sheet, give a cell's format, and ask for a password. */
const [BOF, EOF, XF, FILEPASS] = [0x0809, 0x000a, 0x00e0, 0x002f];

const MENDS: [part: string, fault: RegExp, mend: (found: string, name: string) => string][] = [
  ["xl/styles.xml", /(?<=xf [^<>]{0,200}numFmtId=")\d+/g, (id) => `${knownFormat(Number(id))}`],
  [
    "xl/styles.bin",
    // eslint-disable-next-line no-control-regex -- These bytes open the record of a cell's format.
    /(?<=\x2f\x10..).(?=\0)/gs,
    (id) => String.fromCharCode(knownFormat(id.charCodeAt(0))),
  ],
  // It passes over an ods's number that has no text beside it, and a row that has no cells.
  [
    "content.xml",
    /<([\w.:-]*table-(?:row|cell(?=[^<>]*value-type)(?![^<>]*string-value)))\b[^<>]*\/>/g,
    (tag, name) => `${tag.slice(0, -2)}></${name}>`,
  ],
];

export function openZipped(file: string, entries: Entry[]): xlsx.WorkBook {
  const isXlsb = entries.some(({ name }) => /workbook\.bin$/i.test(name));
  const needed = entries.filter(
    ({ name }) => /\.(xml|rels)$/i.test(name) || (isXlsb && name.endsWith(".bin")),
  );
  const size = needed.reduce((total, entry) => total + entry.size, 0);
  checkLimit("unpackedBytes", size, { file });
  // The library sees only what has been unpacked here, since it checks neither sizes nor sums.
  const parts = new Map(needed.map(({ name, unpack }) => [name, unpack()]));
  const manifest = parts.get("META-INF/manifest.xml");
  if (manifest?.includes("encryption-data")) refuseLocked(file);
  for (const [part, fault, mend] of MENDS) {
    const mended = parts.get(part)?.toString("latin1").replace(fault, mend);
    if (mended) parts.set(part, Buffer.from(mended, "latin1"));
  }
  // In an ods, stubs would fill each run of empty cells, and `WTF` would refuse any unfamiliar styling.
  const options = { ...OPTIONS, ...(manifest && { sheetStubs: false, WTF: false }) };
  return xlsx.read(zipSync(Object.fromEntries(parts), { level: 0 }), options);
}

/** An xlsx with a password comes in the same container, as do old Word documents. */
export function openXls(file: string, bytes: Buffer): xlsx.WorkBook {
  checkLimit("xlsBytes", bytes.length, { file });
  const { parse, find } = xlsx.CFB as {
    parse: (bytes: Buffer) => object;
    find: (container: object, path: string) => { content: Buffer } | null;
  };
  const container = parse(bytes);
  if (find(container, "/EncryptedPackage")) refuseLocked(file);
  if (find(container, "/WordDocument")) refuseKind(file, "docx");
  const { content = [] } = find(container, "/Workbook") ?? find(container, "/Book") ?? {};
  const stream = Buffer.from(content);
  // The library would take a sheet's missing end for empty cells.
  for (let [at, depth] = [0, 0]; at + 4 <= stream.length || depth > 0 || at === 0;) {
    if (at + 4 > stream.length || (depth > 0 && stream.readUInt32LE(at) === 0)) {
      throw new Error("a sheet is incomplete");
    }
    const type = stream.readUInt16LE(at);
    if (depth === 0 && type !== BOF) break;
    if (type === FILEPASS) refuseLocked(file);
    if (type === XF) stream.writeUInt16LE(knownFormat(stream.readUInt16LE(at + 6)), at + 6);
    depth += Number(type === BOF) - Number(type === EOF);
    at += 4 + stream.readUInt16LE(at + 2);
  }
  if (stream.readUInt16LE(0) !== BOF) throw new Error("it holds no sheets");
  return xlsx.read(stream, { ...OPTIONS });
}

function refuseLocked(file: string): never {
  const wayOut = "Open it, and save it with no password, as xlsx or CSV.";
  return refuse(file, "a workbook with a password", wayOut);
}
