/** The periods around the panel's last observation, by which horizons count and units are added up. */

import { fail } from "../../common/problem.ts";
import {
  isObservedAt,
  observedUnits,
  type Panel,
  type Unit,
  usualInterval,
} from "../../input/data/panel.ts";
import { type Calendar, firstOfMonth, monthOf, toDay, toTime } from "../../input/data/time.ts";
import { countTo, evenSchedule, NEAR, type Schedule, scheduleOf } from "./schedule.ts";

export const TOTAL_PERIODS = ["day", "week", "month"] as const;
export type TotalPeriod = (typeof TOTAL_PERIODS)[number];

const DAYS = { day: 1, week: 7, month: 30.4375 };

const NAMES: Record<"days" | "months", Partial<Record<number, string>>> = {
  days: { 1: "day", 7: "week" },
  months: { 1: "month", 3: "quarter", 12: "year" },
};

/** A report that comes this share of its interval after a period's end still belongs to that period. */
const LATE = 0.3;

export interface Grid {
  /** What one is called. */
  period: string;
  /** Their mean length. */
  interval: number;
  /** The panel's last observation. */
  origin: number;
  /** The end of a period. That of 0 is the last that is not after the origin. */
  timeAt: (horizon: number) => number;
  /** Of a report, where such reports come at this `interval`. By default, that is the grid's own. */
  horizonOf: (time: number, interval?: number) => number;
  isAtMost: (time: number, limit: number) => boolean;
  /** Whether the periods were asked for. A report that spans several is then shared between them. */
  isAsked: boolean;
  /** By which the periods' ends are dated. */
  calendar?: Calendar;
}

/** How many of its times go up to its last observation. One that has none keeps its first. */
export function countFiltered(unit: Unit): number {
  return (
    Math.max(
      unit.times.findLastIndex((_, n) => isObservedAt(unit, n)),
      0,
    ) + 1
  );
}

/** Without an `asked` period, they are those of the unit that reports least often. */
export function gridOf(panel: Panel, asked?: TotalPeriod): Grid {
  const { calendar } = panel;
  const units = [observedUnits(panel), panel.units].find(({ length }) => length > 0) ?? [];
  const known = units.map(({ times }, u) => times.slice(0, countFiltered(units[u])));
  const origin = known.reduce((last, times) => Math.max(last, times[times.length - 1]), -Infinity);
  const regular = known.flatMap((times) => {
    const own = scheduleOf(times, calendar);
    return own?.regularity ? [own] : [];
  });
  const outranks = (a: Schedule, b: Schedule): boolean =>
    Math.abs(a.interval / b.interval - 1) > NEAR
      ? a.interval > b.interval
      : a.timeAt(0) > b.timeAt(0);
  const usual =
    2 * regular.length > units.length
      ? regular.reduce((lead, other) => (outranks(other, lead) ? other : lead))
      : evenSchedule(origin, usualInterval(units) ?? (origin - units[0].t0 || 1), calendar);
  const days = calendar ? toDay(usual.interval, calendar) - toDay(0, calendar) : 0;
  const named = usual.months ? NAMES.months[usual.months] : NAMES.days[Number(days.toFixed(2))];
  const ends = asked && asked !== named ? askedEnds(origin, asked, calendar) : usual;
  const near = NEAR * Math.min(ends.interval, usual.interval);
  const first = countTo(ends, origin + near) - 1;
  const period = asked && { day: { days: 1 }, week: { days: 7 }, month: { months: 1 } }[asked];
  return {
    period: asked ?? named ?? "period",
    interval: ends.interval,
    origin,
    timeAt: (horizon) => ends.timeAt(first + horizon),
    horizonOf: (time, interval = ends.interval) =>
      countTo(ends, time - (asked ? near : LATE * Math.min(interval, ends.interval))) - first,
    isAtMost: (time, limit) => time <= limit + near,
    isAsked: asked !== undefined,
    calendar: calendar?.period && period ? { ...calendar, period } : calendar,
  };
}

/** Days and weeks count from the last observation, and months are the calendar's. */
function askedEnds(
  origin: number,
  period: TotalPeriod,
  calendar: Calendar | undefined,
): Pick<Schedule, "timeAt" | "interval"> {
  if (!calendar) {
    const message = `The data's times are numbers, so there can be no totals by ${period}.`;
    fail("bad-setting", message, {}, "Give the data dates, or leave the period out.");
  }
  const timeOf = (value: number): number => toTime({ isDate: true, value }, calendar, {});
  const day = toDay(origin, calendar);
  // A plain date ends its count, and one that starts its period has been moved to the start of the next.
  const monthEnd = (count: number): number =>
    firstOfMonth(monthOf(day) + count) - Number(!calendar.period);
  return {
    timeAt: (count) => timeOf(period === "month" ? monthEnd(count) : day + count * DAYS[period]),
    interval: timeOf(day + DAYS[period]) - origin,
  };
}
