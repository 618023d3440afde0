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

/** The day `times` periods after `day`. The last day of a month leads to the last of another. */
export function addPeriods(day: number, period: Period | undefined, times: number): number {
  if (!period) return day;
  if ("days" in period) return day + times * period.days;
  const whole = Math.round(day);
  const isLast = new Date((whole + 1) * MILLISECONDS_PER_DAY).getUTCDate() === 1;
  const date = new Date((whole + Number(isLast)) * MILLISECONDS_PER_DAY);
  return (
    date.setUTCMonth(date.getUTCMonth() + times * period.months) / MILLISECONDS_PER_DAY -
    Number(isLast)
  );
}

/** A decimal year, as days since 1970. */
export function decimalYearToDay(year: number): number {
  return Date.UTC(Math.floor(year), 0) / MILLISECONDS_PER_DAY + (year % 1) * DAYS_PER_UNIT.year;
}

export function calendarFrom(firstDay: number, unit: TimeUnit): Calendar {
  if (unit !== "year") return { unit, originDay: firstDay, originTime: 0 };
  const year = formatDay(firstDay).slice(0, 4);
  return {
    unit,
    originDay: Date.parse(`${year}-01-01`) / MILLISECONDS_PER_DAY,
    originTime: Number(year),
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
