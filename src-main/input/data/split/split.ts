import { checkLimit } from "../limits.ts";
import type { Reading } from "../reading.ts";
import type { Cells } from "../table.ts";
import { isText, readText } from "../text.ts";
import { readApart } from "./apart.ts";
import { splitText } from "./delimited.ts";
import { splitJson } from "./json.ts";
import { refuseKind } from "./refusals.ts";

/** The bytes say which format it is, whatever the file is named. */
export function splitFile(file: string, bytes: Uint8Array, reading: Reading): Cells {
  if (isText(bytes)) return splitPlain(file, bytes, reading);
  const { source, hasRows, content, rows } = readApart(file, bytes, reading);
  if (hasRows) return { source, rows, mayHaveRowNames: false };
  const cells = splitPlain(file, content, reading);
  return { ...cells, source: { ...source, ...cells.source } };
}

function splitPlain(file: string, bytes: Uint8Array, { encoding }: Reading): Cells {
  const read = readText(file, bytes, encoding);
  const opening = read.text.slice(0, 512).trimStart();
  if (/^<(!doctype html|html[\s>]|table[\s>]|\?xml )/i.test(opening)) refuseKind(file, "html");
  if (opening.startsWith("%PDF-")) refuseKind(file, "pdf");
  if (!/^(\[\s*)?\{\s*"/.test(opening)) return splitText(read);
  checkLimit("jsonBytes", bytes.length, { file });
  return splitJson(read);
}
