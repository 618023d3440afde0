/** Eurostat's wide tables, which are known by a first heading that ends in `\time`. */

import { filterWith } from "../reading.ts";
import type { Table } from "../table.ts";

/** It puts letters after a value to say, for instance, that it is provisional. */
const FLAGGED = /^([\d.:-]+) +[a-z]+$/;

/** Events whose week is not known. */
const NO_WEEK = /^\d{4}-?W99$/;

export function withoutEurostatMarks(table: Table): Table {
  const { header, columns, reading } = table;
  if (!/\\time(_period)?$/i.test(header[0])) return table;
  const unknown = header.filter((heading) => NO_WEEK.test(heading));
  const bare = (text: string): string => text.replace(FLAGGED, "$1").replace(/^:$/, "NA");
  return {
    ...table,
    columns: columns.map(({ texts, codes }) => ({ texts: texts.map(bare), codes })),
    reading:
      unknown.length > 0
        ? { ...reading, except: filterWith(reading.except, "time", unknown) }
        : reading,
  };
}
