/** A damaged page can claim billions of values in a few bytes, and hyparquet would make them all. */

import type { DataReader, PageHeader, SchemaElement } from "hyparquet";
import { deltaBinaryUnpack } from "hyparquet/src/delta.js";
import { readVarInt } from "hyparquet/src/thrift.js";
import { mostOf } from "../../limits.ts";

function dataHeaderOf(header: PageHeader): PageHeader["data_page_header" | "data_page_header_v2"] {
  return header.type === "DATA_PAGE_V2" ? header.data_page_header_v2 : header.data_page_header;
}

/** Gives how many values the page has. A field that damage has removed is undefined, and fails too. */
export function checkHeader(header: PageHeader, rowsLeft: number): number {
  const { compressed_page_size: packedSize, uncompressed_page_size: size } = header;
  const isDictionary = header.type === "DICTIONARY_PAGE";
  const { num_values: values = NaN } =
    (isDictionary ? header.dictionary_page_header : dataHeaderOf(header)) ?? {};
  const second = header.data_page_header_v2;
  const bounds = [
    [packedSize, Infinity],
    [size, Infinity],
    [values, isDictionary ? Math.min(8 * size, mostOf("rows")) : rowsLeft],
    ...(second
      ? [
          [second.num_nulls, values],
          [second.repetition_levels_byte_length, size],
          [second.definition_levels_byte_length, size],
        ]
      : []),
  ];
  if (!bounds.every(([claim, most]) => Number.isInteger(claim) && claim >= 0 && claim <= most)) {
    throw new Error("a page has an impossible size");
  }
  return values;
}

/** In a page of version 2, the marks of missing values come first, and are not packed. */
export function marksIn({ data_page_header_v2: second }: PageHeader): number {
  return second ? second.repetition_levels_byte_length + second.definition_levels_byte_length : 0;
}

/** Of a page of values that has been unpacked. Gives the further bytes that its texts will take. */
export function checkClaims(view: DataView, header: PageHeader, element: SchemaElement): number {
  const { encoding = "", num_values: values = 0 } = dataHeaderOf(header) ?? {};
  let offset = marksIn(header);
  if (element.repetition_type !== "REQUIRED") {
    const isFirstVersion = header.type === "DATA_PAGE";
    if (isFirstVersion) offset = 4 + view.getUint32(0, true);
    const start = header.data_page_header_v2?.repetition_levels_byte_length ?? 0;
    checkRuns({ view, offset: isFirstVersion ? 4 : start }, values, 1);
  }
  if (offset === view.byteLength) return 0;
  if (encoding === "RLE" || encoding.endsWith("_DICTIONARY")) {
    if (element.type === "BOOLEAN") checkRuns({ view, offset: offset + 4 }, values, 1);
    else checkRuns({ view, offset: offset + 1 }, values, view.getUint8(offset));
  }
  if (encoding === "DELTA_BYTE_ARRAY") return sizeOfPrefixes({ view, offset }, values);
  if (encoding.startsWith("DELTA")) countDeltas({ view, offset }, values);
  return 0;
}

function checkRuns(reader: DataReader, values: number, bits: number): void {
  for (let seen = 0; seen < values && reader.offset < reader.view.byteLength;) {
    const run = readVarInt(reader);
    const [isPacked, length] = [run & 1, run >>> 1];
    const count = isPacked ? 8 * length : length;
    // Writers pad their last run.
    if (count > values + 4096 || bits > 32) throw new Error("a page has an impossible run");
    seen += count;
    reader.offset += isPacked ? length * bits : Math.ceil(bits / 8);
  }
}

/** By the header of a list of differences. The reader is left where it was. */
function countDeltas(reader: DataReader, values: number): number {
  const ahead = { ...reader };
  const [block, parts, count] = [readVarInt(ahead), readVarInt(ahead), readVarInt(ahead)];
  if (block <= 0 || parts <= 0 || block % (8 * parts) !== 0 || count < 0 || count > values) {
    throw new Error("a page has an impossible block");
  }
  return count;
}

/** Each text is a part of the one before it, and then an ending of its own. */
function sizeOfPrefixes(reader: DataReader, values: number): number {
  const [prefixes, endings] = [0, 1].map(() => {
    const lengths = new Int32Array(countDeltas(reader, values));
    deltaBinaryUnpack(reader, lengths.length, lengths);
    return lengths;
  });
  let [size, last] = [0, 0];
  for (const [n, prefix] of prefixes.entries()) {
    reader.offset += endings[n];
    if (!(
      prefix >= 0 &&
      prefix <= last &&
      endings[n] >= 0 &&
      reader.offset <= reader.view.byteLength
    )) {
      throw new Error("a text has an impossible length");
    }
    size += prefix;
    last = prefix + endings[n];
  }
  return size;
}
