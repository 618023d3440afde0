/** A header of two rows, whose upper headings each span the same lower ones, as `Week 1` spans `Cases` and `Deaths`. */

import { fail } from "../../../common/problem.ts";
import { isNumeral } from "../cells.ts";
import { isDate } from "../dates.ts";
import { namesUnit, weekLabelled } from "../headings.ts";
import type { Table } from "../table.ts";
import { stack } from "./stack.ts";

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
  const { header, upperHeader = [] } = table;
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
  const keys = [...header.keys()].slice(0, first);
  const parts = blocks.map((block, n) => ({
    label: labels[n],
    place: starts[n],
    sources: [
      ...keys,
      ...names.map((name) => (block.includes(name) ? starts[n] + block.indexOf(name) : undefined)),
    ],
  }));
  const known = header.slice(0, first);
  return stack(table, [headingFor(labels, known), ...known, ...names], parts);
}
