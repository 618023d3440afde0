/** The periods that a column's times name, such as weeks, months or ranges of dates. */

import { isDeepStrictEqual } from "node:util";
import { type Convention, lastDayOf, periodNamed } from "../dates.ts";
import { addPeriods, dayOfMonth, type Period } from "../time.ts";

export interface Periods {
  /** Absent for ranges of unlike lengths. */
  each?: Period;
  /** From a period's first day, the day after its last. One that no row has runs to the next that one does. */
  endOf: (first: number) => number;
}

/** `days` has each text's first. Nothing, unless all of them that are times name periods. */
export function periodsOf(
  texts: string[],
  days: (number | undefined)[],
  convention: Convention,
): Periods | undefined {
  const read = texts.flatMap((text, code) =>
    days[code] === undefined ? [] : [{ text, first: days[code] }],
  );
  if (read.length === 0) return undefined;
  const named = periodNamed(read[0].text);
  if (named) {
    const isAll = read.every(({ text }) => isDeepStrictEqual(periodNamed(text), named));
    return isAll ? { each: named, endOf: (first) => addPeriods(first, named, 1) } : undefined;
  }
  if (lastDayOf(read[0].text, convention) === undefined) return undefined;
  const lasts = new Map(read.map(({ text, first }) => [first, lastDayOf(text, convention) ?? NaN]));
  if ([...lasts.values()].includes(NaN)) return undefined;
  // Some tables end a range on the day that the next begins.
  const isShared = [...lasts].some(([first, last]) => last > first && lasts.has(last));
  const ends = new Map([...lasts].map(([first, last]) => [first, isShared ? last : last + 1]));
  const [[first, end]] = ends;
  const isFirstOfMonth = dayOfMonth(first) === 1;
  const each = [
    ...(isFirstOfMonth ? [{ months: Math.round((end - first) / 30.44) }] : []),
    { days: end - first },
  ].find((period) => [...ends].every(([from, to]) => addPeriods(from, period, 1) === to));
  const firsts = [...ends.keys()].sort((a, b) => a - b);
  return {
    each,
    endOf: (day) =>
      each ? addPeriods(day, each, 1) : (ends.get(day) ?? firsts.find((next) => next > day) ?? NaN),
  };
}
