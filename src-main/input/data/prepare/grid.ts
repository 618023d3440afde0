/** Times as whole steps: of a calendar's periods, or of a regular series. */

import { sum } from "../../../common/moments.ts";
import { weekOf } from "../dates.ts";
import type { Periods } from "../long/periods.ts";
import type { TimedRows } from "../long/rows.ts";
import type { ObservationOptions } from "../long/wanted.ts";
import { intervalsOf } from "../panel.ts";
import type { Reading } from "../reading.ts";
import { asDate, dayOfMonth, firstOfMonth, monthOf, type Period } from "../time.ts";

/** Numbers its periods one after another. */
export interface Grid {
  placeOf: (time: number) => number;
  startOf: (place: number) => number;
}

/** Times are taken to the second, or to a millionth where they are numbers. */
const PARTS = { ofDay: 86_400, ofNumber: 1e6 };

/** With fewer different dates, that they fall on one day of the week or month may be chance. */
const TELLING_DATES = 4;

/** Reports keep to some days of the week if this share of them do, over so many weeks. */
const [ON_USUAL_DAYS, TELLING_WEEKS] = [0.9, 2];

export function evenGrid(origin: number, step: number): Grid {
  return {
    placeOf: (time) => Math.floor((time - origin) / step + 1e-9),
    startOf: (place) => origin + place * step,
  };
}

function monthGrid(months: number): Grid {
  return {
    placeOf: (day) => Math.floor(monthOf(day) / months),
    startOf: (place) => firstOfMonth(months * place),
  };
}

const STATA_WEEKS: Grid = {
  placeOf(day) {
    const year = asDate(day).getUTCFullYear();
    return 52 * year + Math.min(Math.floor((day - Number(weekOf(year, 1, "stata"))) / 7), 51);
  },
  startOf: (place) => Number(weekOf(Math.floor(place / 52), (place % 52) + 1, "stata")),
};

/** 1970 began on a Thursday. */
export function periodGrid(
  per: NonNullable<Reading["per"]>,
  weeks: Reading["weeks"] = "iso",
): Grid {
  if (per === "week") return weeks === "stata" ? STATA_WEEKS : evenGrid(weeks === "iso" ? 4 : 3, 7);
  return per === "day" ? evenGrid(0, 1) : monthGrid(per === "month" ? 1 : 12);
}

/** The longest step of which every interval is a multiple. It is 0 if there are none. */
export function commonStep(intervals: Iterable<number>, isDate: boolean): number {
  const parts = isDate ? PARTS.ofDay : PARTS.ofNumber;
  let common = 0;
  for (const length of new Set(intervals)) {
    for (let other = Math.round(length * parts); other > 0;) {
      [common, other] = [other, common % other];
    }
  }
  return common / parts;
}

/** The periods that a line list's times stand for, where none is given. */
export function gridOfCases({ time }: TimedRows, times: number[]): Grid {
  if (time.weeks) return periodGrid("week", time.weeks);
  const { each } = time.periods ?? {};
  if (each && "days" in each) return evenGrid(times[0], each.days);
  if (each && 12 % each.months === 0) return monthGrid(each.months);
  const ordered = (time.isDate ? [...new Set(times.map(Math.floor))] : times).toSorted(
    (a, b) => a - b,
  );
  const step = commonStep(intervalsOf(ordered), time.isDate);
  if (!time.isDate) return evenGrid(ordered[0], ordered.every(Number.isInteger) ? 1 : step || 1);
  if (ordered.length < TELLING_DATES) return periodGrid("day");
  if (ordered.every((day) => dayOfMonth(day) === 1)) return periodGrid("month");
  return step % 7 === 0 ? evenGrid(ordered[0], 7) : periodGrid("day");
}

/** The periods that the rows' labels name, if their counts are to cover those. */
export function coveredBy(
  { time }: TimedRows,
  { datesMark, accumulates }: ObservationOptions,
): Periods | undefined {
  const isCovered = datesMark ? datesMark === "start" : accumulates;
  return isCovered ? time.periods : undefined;
}

/** How long the period of one row is: so many calendar months, or so many days. */
export function periodOfRows({ units, time }: TimedRows): Period {
  if (time.periods?.each) return time.periods.each;
  const series = units.map(({ rows }) => rows.map(time.at));
  const days = [...new Set(series.flat())];
  const isMonthly = [0, 1].some((shift) => {
    const dates = new Set(days.map((day) => dayOfMonth(day + shift)));
    return (
      dates.size === 1 &&
      days.every(Number.isInteger) &&
      (days.length > 2 || (days.length > 1 && dates.has(1)))
    );
  });
  if (isMonthly) {
    const months = series.flatMap((own) => intervalsOf(own.map(monthOf)));
    return { months: commonStep(months, false) || 1 };
  }
  const step = commonStep(series.flatMap(intervalsOf), true);
  return { days: step || 1 };
}

export function weekdayOf(day: number): number {
  return ((Math.floor(day) % 7) + 7) % 7;
}

/** Those that reports usually come on, if they keep to some days of the week. */
export function weekdaysOf(days: number[]): Set<number> | undefined {
  const weeks = (days[days.length - 1] - days[0]) / 7;
  const usual = [...Map.groupBy(days, weekdayOf)].filter(([, own]) => own.length > weeks / 2);
  const isKept = sum(usual.map(([, own]) => own.length)) >= ON_USUAL_DAYS * days.length;
  return weeks >= TELLING_WEEKS && isKept && usual.length < 7
    ? new Set(usual.map(([day]) => day))
    : undefined;
}
