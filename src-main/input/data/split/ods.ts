/** An ods writes equal rows or cells once, with a count. A few bytes can so stand for billions. */

import { checkLimit } from "../limits.ts";

const TAG = /<(?:[\w.-]+:)?(table|table-row|table-cell|covered-table-cell|s)(?=[\s/>])[^<>]*>/g;
const COUNT = /[\s:](?:number-(?:rows|columns)-repeated|c)\s*=\s*["']([^"']*)/;

/** No cell takes less when it is written out. */
const CELL_BYTES = 50;

/** Holds the sheets to the limits as if they were written out, and gives what the library should read. */
export function prepareOds(file: string, content: Buffer | undefined): Buffer {
  const xml = content?.toString("latin1") ?? "";
  if (!/document-content>\s*$/.test(xml.slice(-200))) throw new Error("its sheets are incomplete");
  let [size, row, rows, column] = [0, 0, 1, 0];
  const prepared = xml.replace(TAG, (tag, name: string, at: number) => {
    const count = Math.max(Number(COUNT.exec(tag)?.[1] ?? 1), 1);
    if (Number.isNaN(count)) throw new Error("a count of repeats is not a number");
    if (name === "table") row = 0;
    else if (name === "table-row") [row, rows, column] = [row + count, count, 0];
    else if (name === "s") size += count;
    else column += count;

    const hasValue = name === "table-cell" && tag.includes("value-type");
    const isClosed = tag.endsWith("/>");
    const isEmpty = !hasValue && (isClosed || xml.startsWith("</", at + tag.length));
    if (name === "table-cell" && !isEmpty) {
      size += CELL_BYTES * rows * count;
      checkLimit("rows", row, { file });
      checkLimit("columns", column, { file });
    }
    checkLimit("unpackedBytes", size, { file });
    // The library passes over a number that has no text beside it, and a row that has no cells.
    const isPassedOver = name === "table-row" || (hasValue && !tag.includes("string-value"));
    return isClosed && isPassedOver
      ? `${tag.slice(0, -2)}></${tag.slice(1, tag.search(/[\s/]/))}>`
      : tag;
  });
  return Buffer.from(prepared, "latin1");
}
