/** A Parquet file's columns, as text. hyparquet's own way in is asynchronous, so its parts are used. */

import type { ColumnMetaData, FileMetaData, SchemaTree } from "hyparquet";
import { parquetMetadata, parquetSchema } from "hyparquet/src/metadata.js";
import { checkLimit } from "../../limits.ts";
import type { Cells } from "../../table.ts";
import { unlessDamaged } from "../damage.ts";
import { refuse } from "../formats.ts";
import { cellsOf, checkShape, NESTED } from "../typed.ts";
import { arrowTypesOf } from "./arrow.ts";
import { pagesOf } from "./pages.ts";
import { type Field, fieldOf } from "./values.ts";

export function splitParquet(file: string, bytes: Buffer): Cells {
  return unlessDamaged(file, "a Parquet file", () => {
    const metadata = parquetMetadata(bytes, { geoparquet: false });
    const root = parquetSchema(metadata);
    const groupRows = metadata.row_groups.map(({ num_rows }) => Number(num_rows));
    const size = groupRows.reduce((total, rows) => total + rows, 0);
    checkShape(file, Math.max(size, Number(metadata.num_rows)), root.children.length);
    if (size !== Number(metadata.num_rows) || groupRows.some((rows) => rows < 0)) {
      throw new Error("its counts of rows differ");
    }
    const claimed = metadata.row_groups
      .flatMap(({ columns }) => columns)
      .reduce((total, { meta_data }) => total + Number(meta_data?.total_uncompressed_size ?? 0), 0);
    checkLimit("unpackedTableBytes", claimed, { file });

    const names = root.children.map(({ element }) => element.name);
    if (new Set(names).size < names.length) {
      refuse(file, "a Parquet file with two columns of one name", "Rename one, and save it again.");
    }
    const types = arrowTypesOf(metadata);
    const fields = root.children.map((column, n) =>
      isFlat(column) ? fieldOf([root, column], types.at(n) ?? {}) : undefined,
    );
    // pandas' name for an index that has none. In a CSV its heading is empty.
    const header = names.map((name) => name.replace(/^__index_level_\d+__$/, ""));
    const source = { file, format: "Parquet" as const, isEncodingGuessed: false };
    return cellsOf(source, header, recordsOf(file, bytes, metadata, fields));
  });
}

function isFlat({ children, element }: SchemaTree): boolean {
  return children.length === 0 && element.repetition_type !== "REPEATED";
}

/** Only one page of each column is held at a time. */
function* recordsOf(
  file: string,
  bytes: Buffer,
  { row_groups: groups }: FileMetaData,
  fields: (Field | undefined)[],
): Generator<string[]> {
  let unpacked = 0;
  const count = (size: number): void => {
    checkLimit("unpackedTableBytes", (unpacked += size), { file });
  };
  for (const group of groups) {
    const rows = Number(group.num_rows);
    const chunks = new Map<string | undefined, ColumnMetaData | undefined>(
      group.columns.map(({ meta_data }) => [meta_data?.path_in_schema[0], meta_data]),
    );
    const readers = fields.map((field) => {
      if (!field) return () => NESTED;
      const chunk = chunks.get(field.decoder.element.name);
      if (!chunk) throw new Error("a column is missing");
      return oneByOne(pagesOf({ file, bytes, chunk, rows, count }, field));
    });
    for (let row = 0; row < rows; row++) yield readers.map((next) => next());
  }
}

function oneByOne(pages: Iterator<string[], undefined>): () => string {
  let page: string[] = [];
  let at = 0;
  return () => {
    while (at === page.length) {
      const next = pages.next().value;
      if (!next) throw new Error("a column ends too soon");
      [page, at] = [next, 0];
    }
    return page[at++];
  };
}
