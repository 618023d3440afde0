/** The reporting periods around the panel's last observation, which all units' forecasts share. */

import { isObservedAt, type Panel, type Unit, usualInterval } from "../../input/data/panel.ts";
import { addPeriods, toDay, toTime } from "../../input/data/time.ts";

/** As a share of a period, how near two times must be to count as one. */
const NEAR = 0.01;

const NAMES: Record<"days" | "months", Partial<Record<number, string>>> = {
  days: { 1: "day", 7: "week" },
  months: { 1: "month", 3: "quarter", 12: "year" },
};

export interface Grid {
  /** What one is called. */
  period: string;
  /** The time so many periods after the last observation. */
  timeAt: (horizon: number) => number;
  /** To the nearest period. */
  horizonOf: (time: number) => number;
  isAtMost: (time: number, limit: number) => boolean;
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

export function gridOf({ units, calendar }: Panel): Grid {
  const origin = units.reduce(
    (last, unit) => Math.max(last, unit.times[countFiltered(unit) - 1]),
    -Infinity,
  );
  const period = usualInterval(units) ?? (origin - units[0].t0 || 1);
  const days = calendar ? toDay(period, calendar) - toDay(0, calendar) : 0;
  // Months are not all of one length, though four weeks are.
  const months = [1, 3, 6, 12].find((count) => days > 28.5 && Math.abs(days / count - 30.4) < 0.7);
  return {
    period: (months ? NAMES.months[months] : NAMES.days[Number(days.toFixed(2))]) ?? "period",
    timeAt: (horizon) =>
      calendar && months
        ? toTime(
            { isDate: true, value: addPeriods(toDay(origin, calendar), { months }, horizon) },
            calendar,
            {},
          )
        : origin + horizon * period,
    horizonOf: (time) =>
      Math.round((time - origin) / (months ? (period * months * 30.4375) / days : period)) + 0,
    isAtMost: (time, limit) => time <= limit + NEAR * period,
  };
}

/** From its last observation on, it has the grid's times up to a horizon, with every column to be drawn. */
export function extended(unit: Unit, { timeAt, horizonOf, isAtMost }: Grid, horizon: number): Unit {
  const kept = countFiltered(unit);
  const times = unit.times.slice(0, kept);
  const last = times[kept - 1];
  for (let ahead = horizonOf(last); ahead <= horizon; ahead++) {
    if (!isAtMost(timeAt(ahead), last)) times.push(timeAt(ahead));
  }
  const observations = unit.observations.map((column) =>
    times.map((_, n) => (n < kept ? column[n] : 0)),
  );
  return { ...unit, times, observations };
}
