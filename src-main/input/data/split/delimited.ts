/** Text whose cells are separated by commas, semicolons, tabs, bars or spaces. */

import Papa from "papaparse";
import { attempt, fail, type Problem } from "../../../common/problem.ts";
import { checkLimit, mostOf } from "../limits.ts";
import type { Cells, Row } from "../table.ts";
import type { TextFile } from "../text.ts";
import { findHeader, isValue, LEADING_ROWS } from "./header.ts";

/** The rarer a character is within cells, the sooner it is tried. */
const DELIMITERS = ["\t", ";", ",", "|", " "];

/** Text is parsed a piece at a time, so that all its rows are never held as arrays. */
const PIECE_LENGTH = 1 << 16;

/** A piece is longer than this only if one of its lines is. */
const LONG_PIECE = 128 * PIECE_LENGTH;

/** R's one heading, over rows that are named by their dates. It shows no delimiter. */
const LONE_HEADING = /^("[^"\n]+"|\w+)(?=\n"?\d{4}-\d\d-\d\d"?([ \t,;])[^ \t,;\n]+(?:\n|$))/;

export function splitText({ file, text: given, isGuessed }: TextFile): Cells {
  for (const ending of "\r\n") {
    checkLimit("lines", countIn(given, ending, mostOf("lines") + 1), { file });
  }
  const lines = given.replace(/\r\n?/g, "\n");
  // Excel's way of naming the delimiter.
  const declared = /^"?sep=(.)"?(?=\n)/i.exec(lines);
  const text = lines.slice(declared?.[0].length).replace(LONE_HEADING, '""$2$1');
  const delimiter = declared?.[1] ?? findDelimiter(file, text);
  const mayHaveRowNames =
    delimiter.trim() === "" || /^"\d[^"\n]*"/m.test(text.slice(0, PIECE_LENGTH));
  const source = { file, delimiter, isEncodingGuessed: isGuessed };
  return { source, rows: rowsOf(file, text, delimiter), mayHaveRowNames };
}

/** The first that cuts the lines into a header and values, or into nearly as many such lines as any. */
function findDelimiter(file: string, text: string): string {
  const trials = DELIMITERS.flatMap((delimiter) => tryDelimiter(file, text, delimiter) ?? []);
  // Spaces separate a title's words too, so they count only below any header that another gives.
  const rivals = trials.filter(({ delimiter, rows }) => delimiter !== " " && rows > 0);
  const fair = trials.filter(
    ({ delimiter, rows, header }) =>
      delimiter !== " " || (rows > 0 && rivals.every((rival) => rival.header < header)),
  );
  const best = Math.max(...fair.map(({ rows }) => rows));
  return fair.find(({ rows }) => rows >= 0.75 * best)?.delimiter ?? ",";
}

/** The line of the header that it gives, and how many of the first rows fit that. */
function tryDelimiter(
  file: string,
  text: string,
  delimiter: string,
): { delimiter: string; header: number; rows: number } | undefined {
  const rows: Row[] = [];
  const problems: Problem[] = [];
  attempt(problems, () => {
    for (const row of rowsOf(file, text, delimiter).take(LEADING_ROWS)) rows.push(row);
  });
  const header = findHeader(rows);
  // It may have cut through a quotation that another delimiter would have left whole.
  if (
    !header ||
    header.cells.length < 2 ||
    header.cells.filter((cell) => countIn(cell, '"') % 2 === 1).length > 1
  ) {
    return undefined;
  }
  // Or through a number, in a row that spaces separate.
  if (delimiter === "," && /\s\S*\d$/.test(header.cells[0]) && /^\d/.test(header.cells[1])) {
    return undefined;
  }
  const fits = ({ line, cells }: Row): boolean =>
    line > header.line &&
    [0, 1].includes(cells.length - header.cells.length) &&
    cells.some(isValue);
  return {
    delimiter,
    header: header.line,
    rows: problems.length > 0 ? 0 : rows.filter(fits).length,
  };
}

function countIn(text: string, character: string, most = Infinity): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0 && count < most; count++) {
    at = text.indexOf(character, at + 1);
  }
  return count;
}

function* rowsOf(file: string, text: string, delimiter: string): Generator<Row, undefined> {
  let line = 1;
  for (let [start, length] = [0, PIECE_LENGTH]; start < text.length;) {
    const end = text.indexOf("\n", start + length) + 1 || text.length;
    const piece = text.slice(start, end);
    if (piece.length > LONG_PIECE && delimiter !== " ") {
      const last = piece.slice(piece.lastIndexOf("\n", piece.length - 2) + 1);
      checkLimit("columns", countIn(last, delimiter, mostOf("columns")) + 1, { file });
    }
    const { records, isWhole } = parsePiece(piece, delimiter);
    // The piece may have ended within a quotation.
    if (!isWhole && end < text.length && length < 64 * PIECE_LENGTH) {
      length *= 4;
      continue;
    }
    const hasBreaks = !isWhole || countIn(piece.slice(0, -1), "\n") >= records.length;
    for (const cells of records) {
      const broken = hasBreaks ? cells.filter((cell) => cell.includes("\n")) : [];
      if (broken.some((cell) => hasSwallowedRows(cell, delimiter, cells.length))) {
        failUnpaired(file, line);
      }
      if (cells.some(Boolean)) yield { line, cells };
      line += 1 + countIn(broken.join(""), "\n");
    }
    if (!isWhole) failUnpaired(file, line);
    [start, length] = [end, PIECE_LENGTH];
  }
}

/** Two stray quotation marks pair up, and would hide the rows between them in one cell. */
function hasSwallowedRows(cell: string, delimiter: string, width: number): boolean {
  return cell
    .split("\n")
    .slice(1)
    .map((part) => part.split(delimiter))
    .some((parts) => parts.length >= Math.max(width, 2) && parts.some(isValue));
}

function failUnpaired(file: string, line: number): never {
  const suggestion = 'Close the quotation, or double a `"` that is part of the text.';
  return fail(
    "bad-table",
    "The quotation marks from here on do not pair up.",
    { file, line },
    suggestion,
  );
}

/** If it is not whole, the records are those before the fault. */
function parsePiece(piece: string, given: string): { records: string[][]; isWhole: boolean } {
  const delimiter = given === " " ? "\t" : given;
  const mark = `\\u{${delimiter.charCodeAt(0).toString(16)}}`;
  const lines = piece.replace(/\n$/, "");
  const text =
    given === " "
      ? lines
          .replace(/"[^"\n]*"|[ \t]+/g, (found) => (found.startsWith('"') ? found : "\t"))
          .replace(/^\t|\t$/gm, "")
      : lines;
  // The library takes a cell as quoted only if that is its first character. `"5" pipe` is not.
  const tidied = text
    .replace(new RegExp(`(^|${mark}) +"(?!"[^\\n${mark}])`, "gmu"), '$1"')
    .replace(new RegExp(`"(?<=(?:^|${mark})")[^"\\n${mark}]+" *[^"\\s${mark}]`, "gmu"), " $&");
  const { data, errors } = Papa.parse<string[]>(tidied, { delimiter, newline: "\n" });
  const records = data.slice(0, errors.at(0)?.row).map((cells) => cells.map((cell) => cell.trim()));
  return { records, isWhole: errors.length === 0 };
}
