/** One column of one row group, page by page. hyparquet trusts what a page claims, so that is checked first. */

import zlib from "node:zlib";
import type { ColumnMetaData, CompressionCodec, DataReader, PageHeader } from "hyparquet";
import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { convert } from "hyparquet/src/convert.js";
import { snappyUncompress } from "hyparquet/src/snappy.js";
import { refuse } from "../formats.ts";
import { checkClaims, checkHeader, marksIn } from "./claims.ts";
import type { Field } from "./values.ts";

interface Chunk {
  file: string;
  bytes: Buffer;
  chunk: ColumnMetaData;
  rows: number;
  /** Hears of each page's size before it is unpacked. */
  count: (size: number) => void;
}

type Unpack = (packed: Uint8Array, size: number) => Uint8Array;

const CODECS: Partial<Record<CompressionCodec, Unpack>> = {
  UNCOMPRESSED: (packed) => packed,
  SNAPPY: (packed, size) => {
    const page = new Uint8Array(size);
    snappyUncompress(packed, page);
    return page;
  },
  GZIP: (packed, size) => zlib.gunzipSync(packed, { maxOutputLength: size }),
  BROTLI: (packed, size) => zlib.brotliDecompressSync(packed, { maxOutputLength: size }),
  ZSTD: (packed, size) => zlib.zstdDecompressSync(packed, { maxOutputLength: size }),
};

export function* pagesOf(
  { file, bytes, chunk, rows, count }: Chunk,
  { decoder, textOf }: Field,
): Generator<string[], undefined> {
  const unpack =
    CODECS[chunk.codec] ??
    refuse(
      file,
      `a Parquet file with ${chunk.codec} compression`,
      "Save it again with Snappy, Zstandard or gzip compression, or as CSV.",
    );
  // Some writers give 0 for a dictionary that is not there.
  const start = Number(chunk.dictionary_page_offset) || Number(chunk.data_page_offset);
  const pages = bytes.subarray(start, start + Number(chunk.total_compressed_size));
  const reader = readerOf(pages);
  let dictionary: string[] = [];
  for (let left = rows; left > 0;) {
    const header = parquetHeader(reader);
    const { compressed_page_size: packedSize, uncompressed_page_size: size } = header;
    const isDictionary = header.type === "DICTIONARY_PAGE";
    const values = checkHeader(header, left);
    count(size);
    const packed = pages.subarray(reader.offset, (reader.offset += packedSize));
    if (header.crc !== undefined && header.crc >>> 0 !== zlib.crc32(packed)) {
      throw new Error("a page is not as it was written");
    }
    const page = unpackPage(packed, header, unpack);
    if (!isDictionary) count(checkClaims(readerOf(page).view, header, decoder.element));
    const unpacked = { ...header, compressed_page_size: page.length };
    const { data = [] } = readPage(readerOf(page), unpacked, decoder, dictionary, 0);
    if (data.length !== values) throw new Error("a page has the wrong number of values");
    if (isDictionary) dictionary = Array.from<unknown, string>(convert(data, decoder), textOf);
    else {
      left -= values;
      yield Array.from<unknown, string>(data, textOf);
    }
  }
}

function readerOf(bytes: Uint8Array): DataReader {
  return { view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), offset: 0 };
}

function unpackPage(packed: Uint8Array, header: PageHeader, unpack: Unpack): Uint8Array {
  const second = header.data_page_header_v2;
  const marks = marksIn(header);
  const size = header.uncompressed_page_size - marks;
  if (size === 0) return packed.subarray(0, marks);
  if (second?.is_compressed === false) return packed;
  const rest = unpack(packed.subarray(marks), size);
  if (rest.length !== size) throw new Error("a page has the wrong size");
  return marks > 0 ? Buffer.concat([packed.subarray(0, marks), rest]) : rest;
}
