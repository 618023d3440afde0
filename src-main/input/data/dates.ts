/** One cell as a day, counted from 1970. A week, a month, a quarter or a range gives its first day. */

import type { Reading } from "./reading.ts";
import { addPeriods, asDate, firstOfMonth, monthOf, type Period } from "./time.ts";

export interface Convention extends Required<Pick<Reading, "dates" | "weeks">> {
  /** Gives a year of two digits its century. */
  fullYear: (year: number) => number;
}

const LANGUAGES = ["en", "fr", "de", "es", "it", "pt", "nl"];

/** The zone is passed over, since a report belongs to its own clock's day. */
const CLOCK =
  /(?:T|,? )(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:Z|UTC|GMT|[+-]\d\d:?(?:\d\d)?)?$/i;
const WEEKDAY = /^(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? /i;
export const WEEK = /^(\d{4})[-_/ ]?(?:w|wk|week|kw)[- ]?(\d\d?)(?:-([1-7]))?$/i;
/** A month, a week or a season. */
export const YEAR_AND_NUMBER = /^((?:1[89]|20)\d\d)[-/](\d\d?)$/;
export const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;

const MONTH = /^(\d{4})(?:[-/]|-?m)(\d\d?)$/i;
const MONTH_FIRST = /^(\d\d?)[-/](\d{4})$/;
const QUARTER = /^(\d{4})[- ]?q([1-4])$/i;
const RANGE = /^(.{6,}?)(?: (?:to|[-–—]) |–|(?<=-\d\d)\/(?=\d{4}-))(.{6,})$/;

/** No way of writing a time is longer. */
const LONGEST = 60;

let monthNames: [name: string, month: number][] | undefined;

function plain(word: string): string {
  return word.toLowerCase().normalize("NFD").replace(/\P{L}/gu, "");
}

/** By its name in a language of western Europe, or the first three or more letters of that. */
export function monthNamed(word: string): number | undefined {
  monthNames ??= LANGUAGES.flatMap((language) => {
    const format = new Intl.DateTimeFormat(language, { month: "long", timeZone: "UTC" });
    return Array.from({ length: 12 }, (_, month): [string, number] => [
      plain(format.format(Date.UTC(2001, month))),
      month + 1,
    ]);
  });
  if (!/^\p{L}{3,}\.?$/u.test(word)) return undefined;
  const start = plain(word);
  const months = new Set(
    monthNames.filter(([name]) => name.startsWith(start)).map(([, month]) => month),
  );
  return months.size === 1 ? [...months][0] : undefined;
}

function dayOf(year: number, month = NaN, day = 1): number | undefined {
  const months = 12 * (year - 1970) + month - 1;
  const date = firstOfMonth(months) + day - 1;
  // 30 February would roll over into March.
  return month >= 1 && month <= 12 && monthOf(date) === months ? date : undefined;
}

/** Week 1 holds 4 January. ISO weeks begin on Monday, and MMWR weeks on Sunday. */
export function weekOf(
  year: number,
  week: number,
  system: Convention["weeks"],
): number | undefined {
  // Stata's begin on 1 January, and its week 52 takes the days that are left.
  if (system === "stata") {
    return week >= 1 && week <= 52 ? (dayOf(year, 1) ?? NaN) + 7 * (week - 1) : undefined;
  }
  const firstOf = (of: number): number => {
    const fourth = dayOf(of, 1, 4) ?? NaN;
    const weekday = asDate(fourth).getUTCDay();
    return fourth - (system === "iso" ? (weekday + 6) % 7 : weekday);
  };
  const day = firstOf(year) + 7 * (week - 1);
  return week >= 1 && day < firstOf(year + 1) ? day : undefined;
}

/** Of a text that is a time. A range's is known only from both its days. */
export function periodNamed(text: string): Period | undefined {
  const week = WEEK.exec(text);
  if (week) return week.at(3) ? undefined : { days: 7 };
  if (QUARTER.test(text)) return { months: 3 };
  const isNamed = /\p{L}{3}/u.test(text) && text.match(/\d+/g)?.length === 1;
  return isNamed || MONTH.test(text) || MONTH_FIRST.test(text) ? { months: 1 } : undefined;
}

/** Of a range. */
export function lastDayOf(text: string, convention: Convention): number | undefined {
  const [, , last = ""] = RANGE.exec(text.slice(0, LONGEST)) ?? [];
  const day = parseWholeDay(bareDate(last), convention);
  return day && addPeriods(day, periodNamed(last) ?? { days: 1 }, 1) - 1;
}

/** Without a time of day, a weekday, or the end of a range. */
export function bareDate(text: string): string {
  return text.slice(0, LONGEST).replace(RANGE, "$1").replace(CLOCK, "").replace(WEEKDAY, "").trim();
}

export function parseDay(text: string, convention: Convention): number | undefined {
  if (text.length > LONGEST || !/\d\d/.test(text)) return undefined;
  const clock = CLOCK.exec(text);
  const day = parseWholeDay(bareDate(text), convention);
  if (RANGE.test(text)) return Number(lastDayOf(text, convention)) >= Number(day) ? day : undefined;
  if (!clock || day === undefined) return day;
  const [hour, minute, second] = clock.slice(1, 4).map((part) => Number(part) || 0);
  const half = clock.at(4)?.toLowerCase();
  if (hour > (half ? 12 : 23) || minute > 59 || second >= 60) return undefined;
  const hours = half ? (hour % 12) + (half === "pm" ? 12 : 0) : hour;
  return day + (3600 * hours + 60 * minute + second) / 86_400;
}

function parseWholeDay(text: string, convention: Convention): number | undefined {
  const numbersIn = (pattern: RegExp): number[] | undefined =>
    pattern.exec(text)?.slice(1).map(Number);
  let parts: number[] | undefined;
  if ((parts = numbersIn(/^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/))) {
    return dayOf(parts[0], parts[2], parts[3]);
  }
  if ((parts = numbersIn(MONTH))) return dayOf(parts[0], parts[1]);
  if ((parts = numbersIn(MONTH_FIRST))) return dayOf(parts[1], parts[0]);
  if ((parts = numbersIn(QUARTER))) return dayOf(parts[0], 3 * parts[1] - 2);
  if ((parts = numbersIn(WEEK))) {
    const first = weekOf(parts[0], parts[1], convention.weeks);
    return first === undefined ? undefined : first + (parts[2] || 1) - 1;
  }
  const yearOf = (digits: string): number =>
    digits.length === 2 ? convention.fullYear(Number(digits)) : Number(digits);
  const numeric = YEAR_LAST.exec(text);
  if (!numeric) return parseNamedMonth(text, yearOf);
  const [, a, , b, c] = numeric;
  if (convention.dates === "day-first") return dayOf(yearOf(c), Number(b), Number(a));
  if (convention.dates === "month-first") return dayOf(yearOf(c), Number(a), Number(b));
  return a.length === 2 ? dayOf(yearOf(a), Number(b), Number(c)) : undefined;
}

/** `5 Jan 2020`, `January 5th, 2020`, `05jan2020`, `5-Jan-20`, `2020 Jan 5` or `Jan 2020`. */
function parseNamedMonth(text: string, yearOf: (digits: string) => number): number | undefined {
  if (/[^\p{L}\d\s,./-]/u.test(text)) return undefined;
  const words =
    text.replace(/(?<=\d)(st|nd|rd|th|er)\b| (de|of) /gi, " ").match(/\p{L}+|\d+/gu) ?? [];
  const [names, digits] = [/\p{L}/u, /\d/].map((kind) => words.filter((word) => kind.test(word)));
  if (names.length !== 1 || digits.length < 1 || digits.length > 2) return undefined;
  // A spreadsheet's `06-Jan` is a day with no year.
  if (digits.length === 1 && /^\d\d\D/.test(text)) return undefined;
  const [year, day = "1"] = digits[0].length === 4 ? digits : digits.toReversed();
  return [2, 4].includes(year.length)
    ? dayOf(yearOf(year), monthNamed(names[0]), Number(day))
    : undefined;
}

/** Whether any convention reads it as a day. */
export function isDate(text: string): boolean {
  const fullYear = (year: number): number => 2000 + year;
  return (
    (parseDay(text, { dates: "day-first", weeks: "iso", fullYear }) ??
      parseDay(text, { dates: "month-first", weeks: "mmwr", fullYear })) !== undefined
  );
}
