/** Tables with a column to each unit, or to each time, as tables with a row to each of both. */

import {
  attempt,
  error,
  fail,
  type Problem,
  ProblemError,
  warning,
} from "../../../common/problem.ts";
import { countOf, inFile, listNames, nearest } from "../../../common/wording.ts";
import { isMissing } from "../cells.ts";
import { isDate, monthNamed, YEAR_AND_NUMBER } from "../dates.ts";
import { filterWith, withChoices } from "../reading.ts";
import { allRows, cellAt, findColumn, placeOfHeader, type Table } from "../table.ts";
import { findTimeKey, findUnitColumn, type Keys, partsOf } from "./keys.ts";
import { withRows } from "./filter.ts";
import {
  MEASURE,
  mentionsWeeks,
  namesKey,
  namesUnit,
  partNamed,
  type PartOfYear,
  weekLabelled,
} from "../headings.ts";
import { holdsNumbers } from "./numbers.ts";
import { stack } from "./stack.ts";

/** Among more headings than this, one that is near `cases` is more likely Cowes than a slip. */
const MOST_MEASURES = 15;

interface Spread {
  /** What its columns stand for. */
  across: "unit" | "time";
  columns: number[];
  /** Those that say which time or unit a row is. */
  keys: number[];
  /** The unit is the first of them, though its heading is none of the usual ones. */
  isUnitGuessed?: boolean;
  /** What its columns are, where each row has a year. */
  part?: PartOfYear;
}

/** `name` is that of the values, if the table turns out to be wide and the user has not said. */
export function stacked(given: Table, keys: Keys, name?: string): Table {
  // R puts an X before a heading that begins with a digit.
  const header = given.header.map((heading) => heading.replace(/^X(?=\d{4}\.\d\d\.\d\d$)/, ""));
  const table = { ...given, header };
  const { wide } = table.reading;
  if (wide) return melt(table, spreadOf(table, keys), wide);
  if (wide === false || name === undefined || table.reading.count || !table.hasHeader) return table;
  const problems: Problem[] = [];
  const spread = attempt(problems, () =>
    isUnnamed(table, name) ? spreadOf(table, keys) : undefined,
  );
  // Its headings are times, so it is wide for all that.
  if (problems.some(({ code }) => code === "bad-time")) throw new ProblemError(problems);
  if (!spread || !looksWide(table, spread, keys)) return table;
  const warnings = [...table.warnings, ...warnAboutSpread(table, spread, name)];
  return { ...melt(table, spread, name), warnings };
}

/** Whether no column has that name, or a slip for it. */
function isUnnamed(table: Table, name: string): boolean {
  return (
    findColumn(table, name) === undefined &&
    (name.length < 4 ||
      table.header.length > MOST_MEASURES ||
      nearest(name, table.header) === undefined)
  );
}

function spreadOf(table: Table, { unit, time }: Keys): Spread {
  const { header, columns } = table;
  const named = [...header.keys()].filter((column) => header[column]);
  const inYears = spreadInYears(table, { unit, time });
  if (inYears) return inYears;
  const dated = named.filter(
    (column) =>
      (table.reading.except?.time ?? []).includes(header[column]) ||
      isDate(header[column]) ||
      weekLabelled(header[column]) !== undefined ||
      (table.reading.year && monthNamed(header[column])) ||
      (table.reading.weeks && YEAR_AND_NUMBER.test(header[column])),
  );
  const key = dated.length > 1 ? undefined : findTimeKey(table, { given: time, likely: "date" });
  if (key) {
    const isUnit = (column: number): boolean =>
      !key.includes(column) &&
      !partNamed(header[column]) &&
      !/^(time|biweek)$/i.test(header[column]) &&
      holdsNumbers(table, column);
    requireHeadings(table, key[0], "missing-unit", "unit");
    const filtered = columnsFiltered(table).filter((column) => !key.includes(column));
    const units = named.filter((column) => isUnit(column) && !filtered.includes(column));
    return { across: "unit", columns: units, keys: [...key, ...filtered] };
  }
  const times =
    dated.length > 1 ? dated : named.filter((column) => /^\d+(\.\d+)?$/.test(header[column]));
  const given = unit ? partsOf(table, unit) : [];
  // Where several columns could be the unit, that is asked once the table is long.
  const usual =
    given.length > 0
      ? undefined
      : attempt([], () => findUnitColumn(table, { given: unit, taken: times }) ?? -1);
  const first = columns.findIndex(({ texts }) => texts.some(Boolean));
  const unitColumn = given.at(0) ?? (usual === undefined || usual < 0 ? first : usual);
  if (times.length === 0 || times.includes(unitColumn)) {
    fail(
      "missing-column",
      "A wide table needs a column of times, or times as its headings.",
      placeOfHeader(table),
      "Choose the time column.",
    );
  }
  requireHeadings(table, Math.max(unitColumn, times[0] - 2), "bad-time", "time");
  const isTime = new Set(times);
  const slip = named.find(
    (column) =>
      !isTime.has(column) &&
      column !== unitColumn &&
      !given.includes(column) &&
      ((column > times[0] && column < times[times.length - 1]) || isNearlyTime(header[column])),
  );
  if (slip !== undefined) {
    const problem = error(
      "bad-time",
      `\`${header[slip]}\` is not a time, as the headings beside it are.`,
      table.placeOf(slip),
      YEAR_AND_NUMBER.test(header[slip])
        ? inFile("If the headings are weeks, choose their system.", '`read = { weeks = "iso" }`')
        : "Correct it, or leave the column out.",
    );
    const except = filterWith(table.reading.except, "time", [header[slip]]);
    const mayBeLeft = dated.length > 1 && !YEAR_AND_NUMBER.test(header[slip]);
    throw new ProblemError([
      mayBeLeft ? withChoices(problem, "except", [["Leave it out", except]]) : problem,
    ]);
  }
  const names = named.filter((column) => !isTime.has(column) && !holdsNumbers(table, column));
  const keys = [...new Set([unitColumn, ...given, ...names, ...columnsFiltered(table)])];
  return { across: "time", columns: times, keys, isUnitGuessed: usual === -1 };
}

/** A row to each year, and a column to each of its weeks, months or quarters. */
function spreadInYears(table: Table, { unit, time }: Keys): Spread | undefined {
  const { header, upperHeader = [], reading } = table;
  const year = header.findIndex((heading) => partNamed(heading) === "year");
  if (year < 0 || time === header[year]) return undefined;
  const all = [...header.keys()];
  const numbered = all.filter((column) => /^\d\d?$/.test(header[column]));
  const areWeeks =
    reading.weeks !== undefined ||
    upperHeader.some(mentionsWeeks) ||
    [52, 53].includes(numbered.length);
  const kinds: [PartOfYear, number[]][] = [
    ["week", all.filter((column) => weekLabelled(header[column]))],
    ["month", all.filter((column) => monthNamed(header[column]))],
    ["quarter", all.filter((column) => /^q[1-4]$/i.test(header[column]))],
    ["week", areWeeks ? numbered : []],
    ["month", upperHeader.some((heading) => partNamed(heading) === "month") ? numbered : []],
  ];
  const [part, columns] = kinds.find(([, { length }]) => length > 1) ?? [];
  const hasFinerTimes = header.some(
    (heading, column) => column !== year && namesKey(heading) && !namesUnit(heading),
  );
  if (!columns || hasFinerTimes) return undefined;
  const given = unit ? partsOf(table, unit) : [];
  const names = all.filter(
    (column) =>
      header[column] &&
      !columns.includes(column) &&
      (namesUnit(header[column]) || !holdsNumbers(table, column)),
  );
  const keys = [...new Set([year, ...given, ...names, ...columnsFiltered(table)])];
  return { across: "time", part, columns, keys };
}

/** A column for week 53 is empty in the years that have none. */
function withoutEmptyLeapWeeks(long: Table): Table {
  const isEmptyLeap = (row: number): boolean => {
    const value = cellAt(long, row, long.header.length - 1);
    const isEmpty = isMissing(value) || Boolean(long.reading.missing?.includes(value));
    return isEmpty && cellAt(long, row, 0).endsWith("53");
  };
  return withRows(
    long,
    allRows(long).filter((row) => !isEmptyLeap(row)),
  );
}

function columnsFiltered(table: Table): number[] {
  const { where, except } = table.reading;
  return Object.keys({ ...where, ...except }).flatMap((name) => findColumn(table, name) ?? []);
}

/** Such as `2020 (provisional)` or `Jan 2020*`. */
function isNearlyTime(heading: string): boolean {
  return /^\d/.test(heading) || isDate(heading.replace(/\s*[*†([].*/, ""));
}

/** A column of values cannot be left out unnoticed. One up to `after` may be R's row names. */
function requireHeadings(table: Table, after: number, code: string, kind: string): void {
  const headless = table.header.findIndex(
    (heading, column) =>
      !heading &&
      column > after &&
      table.columns[column].texts.some(Boolean) &&
      holdsNumbers(table, column),
  );
  if (headless < 0) return;
  fail(
    code,
    `This column has no ${kind}.`,
    table.placeOf(headless),
    "Give it a heading, in one row with the others.",
  );
}

function looksWide(table: Table, { across, columns, keys }: Spread, { unit }: Keys): boolean {
  if (columns.length < 2) return false;
  if (across === "time") return true;
  const hasUnits = unit !== undefined || attempt([], () => findUnitColumn(table, {}) ?? -1) !== -1;
  const measures = columns.filter((column) => MEASURE.test(table.header[column]));
  const { texts } = table.columns[keys[0]];
  // Of hundreds of towns, one may be Poplar.
  return (
    !hasUnits &&
    10 * measures.length < columns.length &&
    (keys.length > 1 || texts.length === table.size)
  );
}

function warnAboutSpread(table: Table, { across, columns }: Spread, name: string): Problem[] {
  if (across === "time") return [];
  const units = columns.map((column) => table.header[column]);
  const message = `There is no column \`${name}\`, so the table is read as ${countOf(units.length, "unit")} with a column each: ${listNames(units)}.`;
  const problem = warning("wide-table", message, placeOfHeader(table), "If that is right, say so.");
  return [
    withChoices(problem, "wide", [
      ["Yes, these are units", name],
      ["No, they are not", false],
    ]),
  ];
}

function melt(table: Table, spread: Spread, name: string): Table {
  const { across, columns, keys, isUnitGuessed, part } = spread;
  const { header } = table;
  if (columns.length === 0) {
    fail("missing-column", "No column holds numbers.", placeOfHeader(table));
  }
  const areYears =
    across === "time" && columns.every((column) => /^[12]\d{3}$/.test(header[column]));
  const keyNames = keys.map((column) => header[column] || (across === "time" ? "unit" : ""));
  const blocks = columns.map((place) => ({
    label: header[place],
    place,
    sources: [...keys, place],
  }));
  const long = {
    ...stack(table, [areYears ? "year" : (part ?? across), ...keyNames, name], blocks),
    reading: { ...table.reading, wide: name },
    likelyUnit: isUnitGuessed ? header[keys[0]] : undefined,
  };
  return part === "week" ? withoutEmptyLeapWeeks(long) : long;
}
