/** Groups of a table's columns, set one below another. */

import { checkLimit } from "../limits.ts";
import type { Column, Table } from "../table.ts";

export interface Block {
  /** It fills the first of the new columns. */
  label: string;
  /** The table's column where the label stands. */
  place: number;
  /** For each of the other new columns, the table's column that it has here, if any. */
  sources: (number | undefined)[];
}

export function stack(table: Table, header: string[], blocks: Block[]): Table {
  const height = table.size;
  const size = height * blocks.length;
  checkLimit("rows", size, table);
  checkLimit("cells", size * header.length, table);
  const filledWith = (text: string): Column => ({ texts: [text], codes: new Uint32Array(height) });
  const joined = (partOf: (block: Block) => Column): Column => {
    const [known, codes] = [new Map<string, number>(), new Uint32Array(size)];
    for (const [n, block] of blocks.entries()) {
      const part = partOf(block);
      const recoded = part.texts.map(
        (text) => known.get(text) ?? known.set(text, known.size).size - 1,
      );
      part.codes.forEach((code, row) => (codes[n * height + row] = recoded[code]));
    }
    return { texts: [...known.keys()], codes };
  };
  const columns = header.map((_, column) =>
    joined(({ label, sources }) => {
      const source = column > 0 ? sources[column - 1] : undefined;
      return source === undefined ? filledWith(column > 0 ? "NA" : label) : table.columns[source];
    }),
  );
  const placeOf: Table["placeOf"] = (column, row) => {
    const { place, sources } = blocks[Math.floor((row ?? 0) / height)];
    if (column === 0) return table.placeOf(place);
    return table.placeOf(sources[column - 1] ?? place, row && row % height);
  };
  return { ...table, header, upperHeader: undefined, columns, size, placeOf };
}
