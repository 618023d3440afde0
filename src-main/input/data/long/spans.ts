/** A header of two rows, whose upper headings each span the same lower ones, as `Week 1` spans `Cases` and `Deaths`. */

import { fail } from "../../../common/problem.ts";
import { isNumeral } from "../cells.ts";
import { isDate } from "../dates.ts";
import { namesUnit, weekLabelled } from "../headings.ts";
import { checkLimit } from "../limits.ts";
import { cellAt, columnFrom, type Table } from "../table.ts";

/** What the upper headings are. */
function headingFor(labels: string[], keys: string[]): string {
  if (labels.every((label) => /^[12]\d{3}$/.test(label))) return "year";
  const areTimes =
    labels.some((label) => isDate(label) || weekLabelled(label)) ||
    (labels.every(isNumeral) && keys.some(namesUnit));
  return areTimes ? "time" : "unit";
}

/** With each row once for each upper heading, which gets a column. */
export function unspanned(table: Table): Table {
  const { header, upperHeader = [], size: height } = table;
  const lastOf = new Map(header.map((name, column) => [name, column]));
  const first = header.findIndex((name, column) => name && lastOf.get(name) !== column);
  const starts = [...header.keys()].filter((column) => column >= first && upperHeader[column]);
  if (first < 0 || starts[0] !== first || starts.length < 2) return table;
  const labels = starts.map((start) => upperHeader[start]);
  const blocks = starts.map((start, n) => header.slice(start, starts.at(n + 1)));
  blocks.forEach((block, n) => {
    const twice = block.findIndex((name, at) => name && block.indexOf(name) < at);
    if (twice < 0) return;
    fail(
      "ambiguous-column",
      `\`${block[twice]}\` comes twice under \`${labels[n]}\`.`,
      table.placeOf(starts[n] + twice),
      "Give each group of columns its heading, above its first column.",
    );
  });
  const names = [...new Set(blocks.flat())].filter(Boolean);
  const size = height * blocks.length;
  checkLimit("rows", size, table);
  checkLimit("cells", size * (first + names.length), table);
  const blockOf = (row = 0): number => Math.floor(row / height);
  /** The file's column, where this block has it. */
  const sourceOf = (column: number, row?: number): number | undefined => {
    if (column < first) return column;
    const within = column === first ? 0 : blocks[blockOf(row)].indexOf(names[column - first - 1]);
    return within < 0 ? undefined : starts[blockOf(row)] + within;
  };
  const textAt = (column: number, row: number): string => {
    if (column === first) return labels[blockOf(row)];
    const source = sourceOf(column, row);
    return source === undefined ? "NA" : cellAt(table, row % height, source);
  };
  const keys = header.slice(0, first);
  const longer = [...keys, headingFor(labels, keys), ...names];
  return {
    ...table,
    header: longer,
    upperHeader: undefined,
    columns: longer.map((_, column) => columnFrom(size, (row) => textAt(column, row))),
    size,
    placeOf: (column, row) =>
      table.placeOf(
        sourceOf(column, row) ?? starts[blockOf(row)],
        row === undefined ? row : row % height,
      ),
  };
}
