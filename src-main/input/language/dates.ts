import type { Place } from "../../common/problem.ts";

export const MILLISECONDS_PER_DAY = 86_400_000;

/** The model's time at the start of a day, which counts from 1970. */
export type Clock = (day: number, place: Place) => number;

/** An ISO date, perhaps with the midnight that spreadsheets add, as days since 1970. */
export function parseDate(text: string): number | undefined {
  const date = /^(\d{4}-\d\d-\d\d)(?:[T ]00:00(?::00(?:\.0+)?)?Z?)?$/.exec(text)?.[1];
  const day = Date.parse(date ?? "") / MILLISECONDS_PER_DAY;
  // Parsing rolls 30 February over into March.
  return !Number.isNaN(day) && formatDay(day) === date ? day : undefined;
}

/** Empty for a day outside the years 0 to 9999. */
export function formatDay(day: number): string {
  const date = new Date(day * MILLISECONDS_PER_DAY);
  const year = date.getUTCFullYear();
  return year >= 0 && year <= 9999 ? date.toISOString().slice(0, 10) : "";
}
