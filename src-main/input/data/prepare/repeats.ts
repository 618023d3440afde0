/** Rows that share a unit and a time: what tells them apart, and what can be done about them. */

import { type Choice, error, ProblemError } from "../../../common/problem.ts";
import { listNames } from "../../../common/wording.ts";
import { isDate } from "../dates.ts";
import { MEASURE, namesUnit } from "../headings.ts";
import { AND } from "../long/keys.ts";
import { hasMeasure, isOfPeople, waysToCount } from "../long/line-list.ts";
import { holdsNumbers } from "../long/numbers.ts";
import type { TimedRows } from "../long/rows.ts";
import { filterWith, offering, withChoices } from "../reading.ts";
import { cellAt } from "../table.ts";

/** A column of numbers with no more different ones is taken for a code. */
const MOST_CODES = 3;

const MOST_OFFERED = 5;

/** Versions must not be added up, or counted. */
const VERSION = /^(as.?of|issue|version|vintage|release|snapshot|revision)(.?date)?$/i;

/** Enough rows to tell which columns differ. */
const SAMPLED = 20_000;

/** The groups of two or more rows at one time. */
export function repeatsIn({ time }: TimedRows, series: number[][]): number[][] {
  return series.flatMap((rows) =>
    [...Map.groupBy(rows, time.at).values()].filter(({ length }) => length > 1),
  );
}

/** The columns, other than the unit and the time, that describe a row and do not measure it. */
export function labelColumns({ table, unitColumn, time }: TimedRows): number[] {
  const { header, columns } = table;
  return [...header.keys()].filter(
    (column) =>
      column !== unitColumn &&
      !time.key.includes(column) &&
      columns[column].texts.length > 1 &&
      !isDate(columns[column].texts.find(Boolean) ?? "") &&
      (holdsNumbers(table, column)
        ? !MEASURE.test(header[column]) &&
          (namesUnit(header[column]) || columns[column].texts.length <= MOST_CODES)
        : header[column] !== ""),
  );
}

/** Those of `candidates` that are needed to tell the `repeats` apart, the most telling first, and the repeats that are left. */
export function tellApart(
  { table }: TimedRows,
  repeats: number[][],
  candidates: number[],
): { columns: number[]; left: number[][] } {
  const excess = (groups: number[][]): number =>
    groups.reduce((total, { length }) => total + length - 1, 0);
  const columns: number[] = [];
  let left = repeats;
  while (left.length > 0) {
    const trials = candidates.map((column) => {
      const { codes, texts } = table.columns[column];
      const groups = left
        .flatMap((rows) => [...Map.groupBy(rows, (row) => codes[row]).values()])
        .filter(({ length }) => length > 1);
      return { column, groups, excess: excess(groups), kinds: texts.length };
    });
    const best = trials.toSorted((a, b) => a.excess - b.excess || a.kinds - b.kinds).at(0);
    if (!best || best.excess === excess(left)) break;
    columns.push(best.column);
    left = best.groups;
  }
  return { columns, left };
}

/** `earlier` and `later` are the first two. */
export function failRepeated(long: TimedRows, earlier: number, later: number): never {
  const { table, time, missedUnit, unitColumn, valueColumns } = long;
  const { header, reading } = table;
  // In a table with a column to each time, it is the unit's column that has the rows.
  const places = [time.key[0], unitColumn ?? 0].map((column) =>
    [earlier, later].map((row) => table.placeOf(column, row)),
  );
  const [first, second] = places.find(([a, b]) => a.line !== b.line) ?? places[0];
  const when = time.key.map((column) => cellAt(table, later, column)).join(" ");
  const where =
    first.line === second.line
      ? "Another column"
      : `${table.sheet === undefined ? "Line" : "Row"} ${String(first.line)}`;
  const sample = long.units.map(({ rows }) =>
    rows.slice(0, Math.ceil(SAMPLED / long.units.length) + 50),
  );
  const repeats = [[earlier, later], ...repeatsIn(long, sample)];
  const alreadyThere = `${missedUnit ? `${missedUnit.message} ` : ""}${where} is already for this unit at ${when}.`;
  const version = header.findIndex(
    (heading, column) =>
      VERSION.test(heading) && cellAt(table, earlier, column) !== cellAt(table, later, column),
  );
  if (version >= 0 && reading.latest === undefined) {
    const message = `${alreadyThere} They are versions of one report, by \`${header[version]}\`.`;
    const problem = error("duplicate-time", message, second, "Keep the latest of each.");
    throw new ProblemError([
      withChoices(problem, "latest", [["Keep the latest version", header[version]]]),
    ]);
  }
  const labels = labelColumns(long);
  const ofPeople = labels.filter((column) => isOfPeople(table, column));
  const { columns } = tellApart(
    long,
    repeats,
    labels.filter(
      (column) =>
        !ofPeople.includes(column) && (!valueColumns.includes(column) || valueColumns.length > 1),
    ),
  );
  const telling = columns.at(0);

  const choices: Choice[] = [];
  if (telling !== undefined) {
    const { texts } = table.columns[telling];
    const name = header[telling];
    for (const value of texts.length <= MOST_OFFERED ? texts : []) {
      choices.push({
        label: `Keep ${name} = ${value || "blank"}`,
        read: { where: filterWith(reading.where, name, [value]) },
      });
    }
    const unit = [...(unitColumn === undefined ? [] : [header[unitColumn]]), name].join(AND);
    choices.push({ label: `Make each ${name} a unit`, read: {}, data: { unit } });
  }
  choices.push({ label: "Add them up", read: { sum: true } });
  if (!(reading.repeats ?? reading.per ?? reading.cumulative) && !("offers" in long)) {
    choices.push({ label: "They are separate measurements", read: { repeats: true } });
  }
  if (!reading.wide && !header.some((heading) => heading.toLowerCase() === "cases")) {
    choices[hasMeasure(table) ? "push" : "unshift"](...waysToCount(table));
  }
  const differ =
    columns.length > 0
      ? ` Such rows differ in ${listNames(columns.map((column) => header[column]))}.`
      : "";
  const problem = error(
    "duplicate-time",
    alreadyThere + differ,
    second,
    telling === undefined
      ? "If each row is a case, count them. If they are parts of one count, add them up. If each measures the whole, keep them apart. If one is a mistake, remove it from the file."
      : "Keep the rows of one kind, make each kind a unit, add them up, or observe them by a group in the model. If each row is a case, count them.",
  );
  throw new ProblemError([offering(problem, choices)]);
}
