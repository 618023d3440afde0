/** A table's headings, from among its first rows. */

import {
  error,
  fail,
  type Place,
  type Problem,
  ProblemError,
  warning,
} from "../../common/problem.ts";
import { mentionsWeeks, namesKey } from "./headings.ts";
import { type Reading, withChoices } from "./reading.ts";
import { filled, findHeader, isData, isRowName, isValue } from "./split/header.ts";
import type { Row, Source } from "./table.ts";

interface Head {
  /** The header's row, or the first of a table that has none. */
  top: Row;
  header: string[];
  upperHeader?: string[];
  /** The rows of data among those that were given. */
  first: Row[];
  warnings: Problem[];
}

export function headOf(
  leading: Row[],
  reading: Reading,
  mayHaveRowNames: boolean,
  source: Source,
): Head {
  if (source.format && !reading.header && leading.length > 0) {
    return { top: leading[0], header: leading[0].cells, first: leading.slice(1), warnings: [] };
  }
  const top =
    (reading.header ? undefined : findHeader(leading, source.sheet === undefined)) ??
    leading.at(0) ??
    failEmpty(source);
  const place = leading.indexOf(top);
  const first = leading.slice(place + 1);
  if (reading.header === false || (reading.header === undefined && isData([top, ...first]))) {
    const header = top.cells.map((_, column) => `column ${column + 1}`);
    const warnings = reading.header === false ? [] : [warnOfNoHeader(source, top)];
    return { top, header, first: [top, ...first], warnings };
  }
  if (mayHaveRowNames && hasRowNames(top, first)) {
    return { top, header: ["", ...top.cells], first, warnings: [] };
  }
  // A header of two rows names its first columns in the upper one.
  const isSpanned = new Set(top.cells.filter(Boolean)).size < filled(top.cells);
  const isBelow = place > 0 && (isSpanned || leading[place - 1].line === top.line - 1);
  const above = isBelow ? leading[place - 1].cells : [];
  const header = top.cells.map((heading, column) => {
    const upper = above.at(column) ?? "";
    const isHeading = filled(above) > 1 && (isSpanned || namesKey(upper) || mentionsWeeks(upper));
    return heading || (isHeading && first.some(({ cells }) => cells[column]) ? upper : "");
  });
  return { top, header, upperHeader: above, first, warnings: [] };
}

function warnOfNoHeader({ file, sheet }: Source, { line }: Row): Problem {
  const problem = warning(
    "no-header",
    "This first row looks like the others, so it is read as data, and the columns are named `column 1` and so on.",
    { file, sheet, line },
    "If that is right, say so.",
  );
  return withChoices(problem, "header", [
    ["Yes, there is no header", false],
    ["No, it is the header", line],
  ]);
}

export function failEmpty({ file, sheet }: Source): never {
  return fail(
    "empty-table",
    "This table has no rows.",
    { file, sheet },
    "Give it a header, and a row below.",
  );
}

/** R's `write.table` names the rows, and gives the names no heading. */
function hasRowNames(header: Row, rows: Row[]): boolean {
  const names = rows
    .filter(({ cells }) => cells.some(isValue))
    .map(({ cells }) => (cells.length === header.cells.length + 1 ? cells[0] : ""));
  return names.length > 0 && names.every(isRowName) && new Set(names).size === names.length;
}

/** Another line is offered as the header only if it is words, and fits this row and those after it. */
export function failRagged(row: Row, top: Row, width: number, leading: Row[], place: Place): never {
  const fits = ({ cells }: Row): boolean => cells.length === row.cells.length;
  const other = leading.find(
    (own, index) =>
      own !== top &&
      fits(own) &&
      !own.cells.some(isValue) &&
      leading.slice(index + 1, index + 3).filter(fits).length > 0,
  );
  const problem = error(
    "bad-table",
    `This row has ${row.cells.length} cells, but the header on line ${top.line} has ${width}.`,
    place,
    `Give each row a cell for each column, and quote any that holds the separator.${other ? ` Or is the header on line ${other.line}?` : ""}`,
  );
  throw new ProblemError([
    other
      ? withChoices(problem, "header", [[`Take line ${other.line} as the header`, other.line]])
      : problem,
  ]);
}
