/** A column of years beside one of weeks, fortnights, months or quarters, as one column of times. */

import { error, ProblemError } from "../../../common/problem.ts";
import { monthNamed, weekOf } from "../dates.ts";
import { mentionsWeeks, type PartOfYear, partOfYearNamed, weekLabelled } from "../headings.ts";
import { WEEK_SYSTEMS, withChoices } from "../reading.ts";
import { cellAt, type Column, columnFrom, type Table } from "../table.ts";
import { formatDay } from "../time.ts";
import type { TimeKey } from "./keys.ts";

const IN_A_YEAR = { quarter: 4, month: 12, fortnight: 26 };

/** What the heading or the cells say that it holds, or else the numbers at which its years end. */
function partIn(table: Table, [years, column, ...day]: TimeKey): PartOfYear {
  const [heading, cell] = [table.header[column], cellAt(table, 0, column)];
  const named = partOfYearNamed(heading);
  if (day.length > 0 || monthNamed(cell) !== undefined) return "month";
  if (/^[qt] ?[1-4]$/i.test(cell)) return "quarter";
  if (named) return named;
  if (table.reading.weeks ?? (mentionsWeeks(heading) || weekLabelled(cell))) return "week";
  const most = table.columns[column].texts.reduce(
    (high, text) => Math.max(high, Number(text) || 0),
    0,
  );
  const isWhole = table.columns[years].texts.length > 1;
  const part = Object.entries(IN_A_YEAR).find(([, count]) => isWhole && count === most)?.[0];
  if (part ?? most > IN_A_YEAR.month) return (part ?? "week") as PartOfYear;
  const problem = error(
    "ambiguous-time",
    `Nothing says whether \`${heading}\` numbers weeks, fortnights, months or quarters.`,
    table.placeOf(column),
    "Head the column with one of those words, or choose a system of weeks.",
  );
  const options = WEEK_SYSTEMS.slice(0, 2).map((system): [string, string] => [
    `${system.toUpperCase()} weeks`,
    system,
  ]);
  throw new ProblemError([withChoices(problem, "weeks", options)]);
}

/** They count from 1 January, and the 26th takes the days that are left. */
function fortnight(year: number, number: number): string {
  const first = weekOf(year, 2 * number - 1, "stata");
  const next = number < IN_A_YEAR.fortnight ? Number(first) + 14 : weekOf(year + 1, 1, "stata");
  return first === undefined ? "" : `${formatDay(first)}/${formatDay(Number(next) - 1)}`;
}

export function joinParts(table: Table, key: TimeKey): Column {
  const kind = partIn(table, key);
  const { texts: parts, codes } = columnFrom(table.size, (row) =>
    key.map((column) => cellAt(table, row, column)).join("\n"),
  );
  const texts = parts.map((joined) => {
    // pandas writes 2020.0 in a column that has gaps, and a spreadsheet may write 2,020.
    const [year, part, ...day] = joined
      .split("\n")
      .map((cell) => cell.replace(/[.,]0+$/, "").replace(/^(\d)\D(\d{3})$/, "$1$2"));
    if (kind === "month") return [year, monthNamed(part) ?? part, ...day].join("-");
    const number = weekLabelled(part) ?? part.replace(/^\p{L}+ ?/u, "");
    if (kind === "fortnight") return fortnight(Number(year), Number(number));
    return `${year}-${kind === "week" ? "W" : "Q"}${number}`;
  });
  return { texts, codes };
}
