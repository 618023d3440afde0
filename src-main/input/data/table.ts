/** A table's cells as text, by column. Each distinct text is kept, and later parsed, once. */

import { fail, type Place, type Problem } from "../../common/problem.ts";
import { inFile, listNames, suggest } from "../../common/wording.ts";
import type { Reading } from "./reading.ts";

export interface Column {
  texts: string[];
  /** For each row, its place in `texts`. */
  codes: Uint32Array;
}

/** Where rows of cells come from. */
export interface Source {
  file: string;
  /** Of a file that names its columns itself. Its first row is the header, and the rest are data. */
  format?: "Stata" | "Parquet" | "JSON";
  /** The name of the table's file within a zip archive. */
  entry?: string;
  sheet?: string;
  /** All of a workbook's that hold anything. */
  sheets?: string[];
  delimiter?: string;
  isEncodingGuessed: boolean;
}

export interface Row {
  line: number;
  cells: string[];
}

/** A file's rows, with any titles and notes among them. They can be gone through once. */
export interface Cells {
  source: Source;
  /** None is empty. */
  rows: IteratorObject<Row, undefined>;
  /** Whether a header that is one cell short may be R's. */
  mayHaveRowNames: boolean;
}

export type Effects = Partial<Record<keyof Reading, string>>;

export interface Table extends Source {
  reading: Reading;
  header: string[];
  /** The row just above it, whose headings may each span several of its own. */
  upperHeader?: string[];
  columns: Column[];
  size: number;
  /** Where a cell is in the file. With no row, where its heading is. */
  placeOf: (column: number, row?: number) => Place;
  headerLine: number;
  /** Without one, the line is that of its first row. */
  hasHeader: boolean;
  /** The heading of the column that a wide table's layout shows to be its unit. */
  likelyUnit?: string;
  /** What each step of preparation came to, in a few words. */
  effects?: Effects;
  /** The lines below the table that were taken for notes. */
  noteLines: number[];
  warnings: Problem[];
}

export function cellAt({ columns }: Table, row: number, column: number): string {
  const { texts, codes } = columns[column];
  return texts[codes[row]];
}

/** A column of the distinct texts that its rows are given. */
export function columnFrom(size: number, textAt: (row: number) => string): Column {
  const [known, codes] = [new Map<string, number>(), new Uint32Array(size)];
  for (let row = 0; row < size; row++) {
    const text = textAt(row);
    codes[row] = known.get(text) ?? known.set(text, known.size).size - 1;
  }
  return { texts: [...known.keys()], codes };
}

/** With one more column, whose cells are placed where those of the column `like` are. */
export function withColumn(table: Table, heading: string, column: Column, like: number): Table {
  return {
    ...table,
    header: [...table.header, heading],
    columns: [...table.columns, column],
    placeOf: (index, row) => table.placeOf(index === table.header.length ? like : index, row),
  };
}

export function allRows({ size }: Table): number[] {
  return Array.from({ length: size }, (_, row) => row);
}

/** By its exact name, or failing that in any letter case. */
export function findColumn({ header, placeOf }: Table, name: string): number | undefined {
  const matching = (fold: (text: string) => string): number[] =>
    header.flatMap((heading, index) => (fold(heading) === fold(name.normalize()) ? [index] : []));
  const exact = matching((text) => text);
  const matches = exact.length > 0 ? exact : matching((text) => text.toLowerCase());
  if (matches.length > 1) {
    const message = `Columns ${matches.map((index) => placeOf(index).column).join(" and ")} are both named \`${name}\`.`;
    fail("ambiguous-column", message, placeOf(matches[1]), "Rename or remove all but one.");
  }
  return matches.at(0);
}

/** `purpose` completes the sentence "There is no column x, …". `written` is how to choose another. */
export function requireColumn(
  table: Table,
  name: string,
  purpose: string,
  written?: string,
): number {
  const headings = table.header.filter(Boolean);
  const listed = `The columns are ${listNames(headings)}.`;
  return (
    findColumn(table, name) ??
    fail(
      "missing-column",
      `There is no column \`${name}\`, ${purpose}.`,
      placeOfHeader(table),
      suggest(name, headings, written ? inFile(listed, written) : listed),
    )
  );
}

export function placeOfHeader({ file, sheet, headerLine }: Table): Place {
  return { file, sheet, line: headerLine };
}
