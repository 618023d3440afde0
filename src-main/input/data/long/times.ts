/** The times of a table's rows. How they are written is decided by the whole column. */

import { fail, type Place, type Problem, warning } from "../../../common/problem.ts";
import { countOf, inFile } from "../../../common/wording.ts";
import { isNumeral } from "../cells.ts";
import {
  bareDate,
  type Convention,
  isDate,
  monthNamed,
  parseDay,
  WEEK,
  YEAR_AND_NUMBER,
  YEAR_LAST,
} from "../dates.ts";
import {
  askWhich,
  DATE_ORDERS,
  filterWith,
  type Option,
  WEEK_SYSTEMS,
  withChoices,
} from "../reading.ts";
import { cellAt, type Column, type Table } from "../table.ts";
import { formatDay } from "../time.ts";
import { type TimeKey } from "./keys.ts";
import { partNamed, weekLabelled } from "../headings.ts";
import { numberReader } from "./numbers.ts";
import { type Periods, periodsOf } from "./periods.ts";
import { joinParts } from "./year-and-part.ts";
import { inYear, warnAboutSeason } from "./year.ts";

export interface Times {
  key: TimeKey;
  isDate: boolean;
  /** A number, or a date as days since 1970. A cell is faulted only if it is read. */
  at: (row: number) => number;
  /** How they were read, in words. */
  form: string;
  /** Present where they are written as weeks. */
  weeks?: Convention["weeks"];
  /** Present where each names a period, of which `at` gives the first day. */
  periods?: Periods;
  warnings: Problem[];
}

/** The last that a year of two digits can stand for. */
const LAST_SHORT_YEAR = 2049;

export function readTimes(table: Table, key: TimeKey): Times {
  const heading = key.map((column) => table.header[column]).join(" ");
  const { texts, codes } =
    key.length > 1
      ? joinParts(table, key)
      : (inYear(table, key[0]) ??
        punctuate(table.columns[key[0]], table.reading.weeks ? "week" : heading));
  const placeOf = (row: number): Place =>
    table.placeOf(key.find((column) => !cellAt(table, row, column)) ?? key[key.length - 1], row);
  const cellOf = (row: number): string => {
    const cells = key.map((column) => cellAt(table, row, column));
    return cells.every(Boolean) ? cells.join(" ") : "";
  };
  const failAt = (row: number, what: string): never => {
    const cell = cellOf(row);
    if (!cell) refuseBlank(table, key, row, `An empty cell is not ${what}.`);
    const suggestion =
      "Give every row a number, or every row a date in one form, such as 2020-01-31 or 2020-W05.";
    return fail("bad-time", `\`${cell.slice(0, 100)}\` is not ${what}.`, placeOf(row), suggestion);
  };

  if (key.length === 1 && !isDate(texts[codes[0]]) && !WEEK.test(texts[codes[0]])) {
    const read = numberReader(table, key[0]);
    const labelled = texts.map(weekLabelled);
    const isNumber = texts.map((text, code) => isNumeral(text) || labelled[code] !== undefined);
    const at = (row: number): number =>
      labelled[codes[row]] ??
      (isNumber[codes[row]] ? read(row) : null) ??
      (isNumber[codes[0]] ? failAt(row, "a number, as the first time is") : failAt(0, "a time"));
    if (monthNamed(texts[codes[0]]) !== undefined) {
      const suggestion = inFile("Give the year.", "`read = { year = 2020 }`");
      fail("bad-time", `\`${texts[codes[0]]}\` is a month with no year.`, placeOf(0), suggestion);
    }
    const warnings = [...warnAboutNumbers(table, key[0]), ...warnAboutSeason(table, key[0])].slice(
      0,
      1,
    );
    return { key, isDate: false, at, form: "numbers", warnings };
  }

  if (key.length === 1 && texts.length > 1 && texts.every(isSeason)) {
    fail(
      "bad-time",
      `\`${texts[codes[0]]}\` looks like a season, not a month.`,
      placeOf(0),
      "Give each season's first day, or its first year.",
    );
  }

  const shortYears = new Set<number>();
  const [best, ...rivals] = readingsOf(texts, conventionsFor(table, texts, heading), shortYears);
  for (const rival of rivals) {
    const shifts = rival.days.map((day = NaN, code) => day - (best.days[code] ?? NaN) || 0);
    const isOrder = rival.convention.dates !== best.convention.dates;
    // Weeks that are all a day apart in the two systems make the same series.
    const code = shifts.findIndex((shift) => shift !== (isOrder ? 0 : shifts[0]));
    if (code < 0) continue;
    const setting = isOrder ? "dates" : "weeks";
    const [one, other] = [best, rival].map(
      ({ days, convention }) => `${formatDay(days[code] ?? NaN)} (${convention[setting]})`,
    );
    const ways = new Set([best, ...rivals].map(({ convention }) => convention[setting]));
    const options = [...ways].map((way): Option => [LABELS[way], way]);
    askWhich(
      "ambiguous-time",
      `\`${texts[code]}\` could be ${one} or ${other}.`,
      placeOf(codes.indexOf(code)),
      setting,
      options,
    );
  }

  const { days, convention } = best;
  const weeks = texts.some((text) => WEEK.test(text)) ? convention.weeks : undefined;
  const form = weeks
    ? LABELS[weeks]
    : `dates${texts.some((text) => YEAR_LAST.test(bareDate(text))) ? `, ${LABELS[convention.dates].toLowerCase()}` : ""}`;
  const century = `\`${texts[codes[0]]}\` has no century, and is read as ${formatDay(days[codes[0]] ?? NaN)}.`;
  return {
    key,
    isDate: true,
    at: (row) =>
      days[codes[row]] ??
      (WEEK.exec(texts[codes[row]])?.[2] === "53"
        ? refuseWeek53(texts[codes[row]], cellOf(row), form, placeOf(row))
        : failAt(row, `a time that exists, in this column of ${form}`)),
    form,
    weeks,
    periods: periodsOf(texts, days, { ...convention, fullYear: centuryOf([...shortYears]) }),
    warnings: [
      ...(shortYears.size > 0
        ? [warning("doubtful-times", century, placeOf(0), "If that is wrong, write years in full.")]
        : []),
      // 2020-W05 is the ISO standard's own notation.
      ...(weeks && rivals.length > 0 && !WEEK.test(cellAt(table, 0, key[0]))
        ? [warnOfWeeks(placeOf(0))]
        : []),
    ],
  };
}

function refuseBlank(table: Table, key: TimeKey, row: number, message: string): never {
  const column = key.find((one) => !cellAt(table, row, one)) ?? key[0];
  const { texts, codes } = table.columns[column];
  const blanks = codes.filter((code) => !texts[code]).length;
  const suggestion = "Give every row its time, or leave such rows out.";
  return askWhich(
    "bad-time",
    message,
    table.placeOf(column, row),
    "except",
    [
      [
        `Leave out the ${blanks > 1 ? countOf(blanks, "row") : "row"}`,
        filterWith(table.reading.except, table.header[column], [""]),
      ],
    ],
    suggestion,
  );
}

/** A table that pairs a week with the calendar year gives the first days of January the last year's week. */
function refuseWeek53(text: string, cell: string, form: string, place: Place): never {
  const [, year] = WEEK.exec(text) ?? [];
  const suggestion = `If this row is the start of January, give it the year ${Number(year) - 1}, and add it to any other row of that week. Otherwise, choose another system of weeks.`;
  return fail(
    "bad-time",
    `\`${cell}\` does not exist: in ${form}, ${year} has no week 53.`,
    place,
    inFile(suggestion, '`read = { sum = true }`, or `read = { weeks = "mmwr" }`'),
  );
}

function warnOfWeeks(place: Place): Problem {
  const problem = warning(
    "assumed-weeks",
    "Nothing says which weeks these are, so they are dated as ISO weeks, from Monday. MMWR weeks begin on Sunday, and in some years are numbered one apart.",
    place,
    "Say which they are.",
  );
  return withChoices(
    problem,
    "weeks",
    WEEK_SYSTEMS.map((system) => [LABELS[system], system]),
  );
}

/** Times that were read as numbers may stand for dates, or start again each year. */
function warnAboutNumbers(table: Table, column: number): Problem[] {
  const { header, columns } = table;
  const suggestion = "Give one column of dates, or choose the year and the week together.";
  const about = (message: string): Problem[] => [
    warning("doubtful-times", message, table.placeOf(column), suggestion),
  ];
  const isRunTogether = columns[column].texts.every((cell) => /^(19|20)\d\d[0-5]\d$/.test(cell));
  if (/date/i.test(header[column]) || isRunTogether) {
    return about(
      `\`${header[column]}\` is read as plain numbers, such as ${cellAt(table, 0, column)}, and not as dates.`,
    );
  }
  const namesSeason = (heading: string): boolean => /^season$/i.test(heading);
  const years = header.findIndex(
    (heading) => partNamed(heading) === "year" || namesSeason(heading),
  );
  const isWithinYear = partNamed(header[column]) !== undefined && years >= 0 && years !== column;
  return isWithinYear && (columns[years].texts.length > 1 || namesSeason(header[years]))
    ? about(`Rows are ordered by \`${header[column]}\` alone, whatever their \`${header[years]}\`.`)
    : [];
}

/** Such as 2009/10. */
function isSeason(text: string): boolean {
  const parts = YEAR_AND_NUMBER.exec(text);
  return parts !== null && (Number(parts[1]) + 1) % 100 === Number(parts[2]);
}

const LABELS = {
  "day-first": "Day first",
  "month-first": "Month first",
  "year-first": "Year first",
  iso: "ISO weeks",
  mmwr: "MMWR weeks",
  stata: "Stata weeks",
};

type Way = Omit<Convention, "fullYear">;

function conventionsFor({ reading, format }: Table, texts: string[], heading: string): Way[] {
  const isShortIso = texts.every((text) => /^\d\d-\d\d-\d\d\b/.test(text));
  const hasOrder = texts.some((text) => YEAR_LAST.test(bareDate(text)));
  const orders = reading.dates
    ? [reading.dates]
    : DATE_ORDERS.slice(0, isShortIso ? 3 : hasOrder ? 2 : 1);
  const named = /iso/i.test(heading) ? "iso" : /mmwr|epi|cdc/i.test(heading) ? "mmwr" : undefined;
  const given = reading.weeks ?? named;
  const hasWeeks = texts.some((text) => WEEK.test(text));
  const isStata =
    (hasWeeks && format === "Stata") || texts.every((text) => /^\d{4}w[1-9]\d?$/.test(text));
  const systems = given ? [given] : WEEK_SYSTEMS.slice(0, isStata ? 3 : hasWeeks ? 2 : 1);
  return orders.flatMap((dates) => systems.map((weeks) => ({ dates, weeks })));
}

/** The texts as days, in each of the ways that can read the most of them. */
function readingsOf(
  texts: string[],
  ways: Way[],
  shortYears: Set<number>,
): { convention: Way; days: (number | undefined)[] }[] {
  const all = ways.map((convention) => {
    const years = new Set<number>();
    const read = (fullYear: Convention["fullYear"]): (number | undefined)[] =>
      texts.map((text) => parseDay(text, { ...convention, fullYear }));
    const days = read((year) => (years.add(year), 2000 + year));
    for (const year of years) shortYears.add(year);
    return { convention, days: years.size > 0 ? read(centuryOf([...years])) : days };
  });
  const counts = all.map(({ days }) => days.filter((day) => day !== undefined).length);
  const tied = all.filter((_, index) => counts[index] === Math.max(...counts));
  // Where no way reads them all, the first cell that fails is the news.
  return Math.max(...counts) < texts.length ? tied.slice(0, 1) : tied;
}

/** The years are taken to lie as close together as they can: 98, 99, 00 are three in a row. */
function centuryOf(years: number[]): (year: number) => number {
  const sorted = years.toSorted((a, b) => a - b);
  const gaps = sorted.map((year, index) => (sorted.at(index + 1) ?? sorted[0] + 100) - year);
  const last = sorted[gaps.indexOf(Math.max(...gaps))];
  const end = last + (2000 + last > LAST_SHORT_YEAR ? 1900 : 2000);
  return (year) => end - ((last - year + 100) % 100);
}

/** Digits run together, such as 20200131, and forms that only the heading explains. */
function punctuate(column: Column, heading: string): Column {
  const forms: [RegExp, string][] = [[/^((?:1[89]|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)$/, "$1-$2-$3"]];
  if (/week|wk|woche|semaine|semana|settimana|^kw$/i.test(heading)) {
    forms.push([/^((?:1[89]|20)\d\d)[-/ _]?(\d\d|(?<!\d)\d)$/, "$1-W$2"]);
  } else if (/month/i.test(heading)) forms.push([/^((?:1[89]|20)\d\d)(\d\d)$/, "$1-$2"]);
  // One slip must not turn a column of dates into numbers.
  const form = forms.find(
    ([pattern]) =>
      2 * column.texts.filter((text) => pattern.test(text)).length > column.texts.length,
  );
  return form ? { ...column, texts: column.texts.map((text) => text.replace(...form)) } : column;
}
