import { utcMonth, utcYear } from "d3-time";
import { type Clock, formatDay, MILLISECONDS_PER_DAY } from "../language/dates.ts";
import { fail, type Place } from "../../common/problem.ts";
import { formatNumber } from "../../common/wording.ts";

export { formatDay, MILLISECONDS_PER_DAY, parseDate } from "../language/dates.ts";

const DAYS_PER_UNIT = { year: 365.25, week: 7, day: 1 };

export type TimeUnit = keyof typeof DAYS_PER_UNIT;

/** A time as it was written: a number on the model's scale, or a date as days since 1970. */
export interface Stamp {
  isDate: boolean;
  value: number;
}

/** How dates map to the model's time. */
export interface Calendar {
  unit: TimeUnit;
  /** In days since 1970. */
  originDay: number;
  originTime: number;
  /** Present where dates name the start of their period. An observation is then one period after its date. */
  period?: Period;
}

export type Period = { days: number } | { months: number };

const EPOCH = new Date(0);

/** Days count from 1970, and so do months. */
export const asDate = (day: number): Date => new Date(day * MILLISECONDS_PER_DAY);
export const dayOfMonth = (day: number): number => asDate(day).getUTCDate();
export const monthOf = (day: number): number => utcMonth.count(EPOCH, asDate(day));
export const firstOfMonth = (month: number): number =>
  Number(utcMonth.offset(EPOCH, month)) / MILLISECONDS_PER_DAY;

/** The day `times` periods after `day`. The last day of a month leads to the last of another. */
export function addPeriods(day: number, period: Period | undefined, times: number): number {
  if (!period) return day;
  if ("days" in period) return day + times * period.days;
  const shift = Number(dayOfMonth(Math.round(day) + 1) === 1);
  const moved = utcMonth.offset(asDate(Math.round(day) + shift), times * period.months);
  return Number(moved) / MILLISECONDS_PER_DAY - shift;
}

/** A decimal year, as days since 1970. */
export function decimalYearToDay(year: number): number {
  return firstOfMonth(12 * (Math.floor(year) - 1970)) + (year % 1) * DAYS_PER_UNIT.year;
}

export function calendarFrom(firstDay: number, unit: TimeUnit): Calendar {
  if (unit !== "year") return { unit, originDay: firstDay, originTime: 0 };
  const year = utcYear(asDate(firstDay));
  return {
    unit,
    originDay: Number(year) / MILLISECONDS_PER_DAY,
    originTime: year.getUTCFullYear(),
  };
}

export function toTime(
  { isDate, value }: Stamp,
  calendar: Calendar | undefined,
  place: Place,
): number {
  if (!isDate) return value;
  if (!calendar) {
    fail(
      "bad-time",
      "This is a date, but the observations' times are numbers.",
      place,
      "Give a number on their scale.",
    );
  }
  return calendar.originTime + (value - calendar.originDay) / DAYS_PER_UNIT[calendar.unit];
}

export function clockOf(calendar: Calendar | undefined): Clock {
  return (value, place) => toTime({ isDate: true, value }, calendar, place);
}

/** In days since 1970. */
export function toDay(time: number, { unit, originDay, originTime }: Calendar): number {
  return originDay + (time - originTime) * DAYS_PER_UNIT[unit];
}

/** The day that an observation at this time is known by. */
export function toOwnDay(time: number, calendar: Calendar): number {
  return addPeriods(toDay(time, calendar), calendar.period, -1);
}

export function toDate(time: number, calendar: Calendar): string {
  return toOwnDate(time, { ...calendar, period: undefined });
}

export function toOwnDate(time: number, calendar: Calendar): string {
  // The nudge keeps a midnight that was rounded down from falling on the day before.
  return formatDay(Math.floor(toOwnDay(time, calendar) + 1e-6));
}

/** That of an observation has its own date. */
export function describeTime(
  time: number,
  calendar: Calendar | undefined,
  isObservation = false,
): string {
  const number = `t = ${formatNumber(Number(time.toPrecision(12)), 8)}`;
  const date = calendar && (isObservation ? toOwnDate(time, calendar) : toDate(time, calendar));
  return date ? `${date} (${number})` : number;
}

/** With the time of day, to the second, unless that is midnight. */
export function formatMoment(day: number): string {
  const seconds = Math.round(day * 86_400);
  const date = formatDay(Math.floor(seconds / 86_400));
  return seconds % 86_400 === 0 || !date
    ? date
    : `${date}T${new Date(1000 * seconds).toISOString().slice(11, 19)}`;
}

/** Of an observation. */
export function dateOf(time: number, calendar: Calendar | undefined): string | null {
  return calendar ? formatMoment(toOwnDay(time, calendar)) : null;
}
