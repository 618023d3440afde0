/** A Parquet file's columns, as text. */

import zlib from "node:zlib";
import { type Compressors, parquetMetadata, parquetScan, parquetSchema } from "hyparquet";
import { checkLimit } from "../../limits.ts";
import type { Row, Source } from "../../table.ts";
import { refuse } from "../refusals.ts";
import { checkShape, NESTED, rowsOf } from "../typed.ts";
import { arrowTypesOf, writerOf } from "./values.ts";

/** The library has Snappy. */
const COMPRESSORS: Compressors = {
  GZIP: (packed, size) => zlib.gunzipSync(packed, { maxOutputLength: size || 1 }),
  BROTLI: (packed, size) => zlib.brotliDecompressSync(packed, { maxOutputLength: size || 1 }),
  ZSTD: (packed, size) => zlib.zstdDecompressSync(packed, { maxOutputLength: size || 1 }),
};

export function splitParquet(
  file: string,
  bytes: Buffer,
): { source: Source; rows: AsyncIterable<Row> } {
  const { buffer } = new Uint8Array(bytes);
  const metadata = parquetMetadata(buffer, { geoparquet: false });
  const { children: columns } = parquetSchema(metadata);
  checkShape(file, Number(metadata.num_rows), columns.length);
  const chunks = metadata.row_groups.flatMap((group) => group.columns.map((one) => one.meta_data));
  const size = chunks.reduce((total, one) => total + Number(one?.total_uncompressed_size), 0);
  checkLimit("unpackedTableBytes", size, { file });
  const other = chunks.find((one) => /^LZ/.test(one?.codec ?? ""))?.codec;
  if (other) {
    const wayOut = "Save it again with Snappy, Zstandard or gzip compression, or as CSV.";
    refuse(file, `a Parquet file with ${other} compression`, wayOut);
  }
  const names = columns.map(({ element }) => element.name);
  if (new Set(names).size < names.length) {
    refuse(file, "a Parquet file with two columns of one name", "Rename one, and save it again.");
  }
  // pandas' name for an index that has none. In a CSV its heading is empty.
  const header = names.map((name) => name.replace(/^__index_level_\d+__$/, ""));
  const types = arrowTypesOf(metadata);

  async function* rows(): AsyncGenerator<Row> {
    const scan = await parquetScan({ file: buffer, metadata, compressors: COMPRESSORS });
    if (scan.ranges.at(-1)?.rowEnd !== (Number(metadata.num_rows) || undefined)) {
      throw new Error("its counts of rows differ");
    }
    for (const { rowStart, rowEnd } of scan.ranges) {
      const readers: ((row: number) => string)[] = [];
      for (const [n, { element, children }] of columns.entries()) {
        const isFlat = children.length === 0 && element.repetition_type !== "REPEATED";
        const values = isFlat && (await scan.readColumn({ column: names[n], rowStart, rowEnd }));
        const textOf = writerOf(element, types.at(n));
        readers.push((row) => (values ? textOf(values[row - rowStart]) : NESTED));
      }
      yield* rowsOf(header, [rowStart, rowEnd], (row) => readers.map((read) => read(row)));
    }
  }
  return { source: { file, format: "Parquet", isEncodingGuessed: false }, rows: rows() };
}
