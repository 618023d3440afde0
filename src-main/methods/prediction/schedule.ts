/** When reports come, carried on from when they came. */

import { median } from "../../common/quantile.ts";
import { usualInterval } from "../../input/data/panel.ts";
import { addPeriods, type Calendar, toDay, toTime } from "../../input/data/time.ts";

/** As a share of an interval, how near two times must be to count as one. */
export const NEAR = 0.01;

/** A cycle has up to so many reports, and is sought among so many of the latest. */
const [LONGEST_CYCLE, RECENT] = [7, 60];

/** Of the reports, the share that must follow one a cycle earlier; and how many more a longer cycle must explain. */
const REPEATING = { least: 0.6, further: 0.1 };

export interface Schedule {
  /** So many reports after the last that was due. It may be negative. */
  timeAt: (count: number) => number;
  /** The mean time from one to the next. */
  interval: number;
  /** The share of the latest reports that kept to it. It is 0 if they keep to nothing. */
  regularity: number;
  /** Present if reports come every so many calendar months. */
  months?: number;
}

/** Months are not all of one length, though four weeks are. */
export function evenSchedule(last: number, interval: number, calendar?: Calendar): Schedule {
  const days = calendar ? toDay(interval, calendar) - toDay(0, calendar) : 0;
  const months = [1, 3, 6, 12].find((count) => days > 28.5 && Math.abs(days / count - 30.4) < 0.7);
  if (!calendar || !months) {
    return { timeAt: (count) => last + count * interval, interval, regularity: 0 };
  }
  const dayAt = (count: number): number => addPeriods(toDay(last, calendar), { months }, count);
  const timeAt = (count: number): number =>
    toTime({ isDate: true, value: dayAt(count) }, calendar, {});
  return { timeAt, interval: (interval * months * 30.4375) / days, regularity: 1, months };
}

/** Undefined for fewer than two times. */
export function scheduleOf(times: number[], calendar?: Calendar): Schedule | undefined {
  const recent = [...new Set(times.slice(-RECENT))];
  const [last, usual] = [recent[recent.length - 1], usualInterval([{ times: recent }])];
  if (usual === undefined) return undefined;
  const even = evenSchedule(last, usual, calendar);
  if (even.months) return even;
  const near = NEAR * usual;
  let best = { length: 0, share: 0 };
  for (let count = 1; count <= LONGEST_CYCLE && 2 * count < recent.length; count++) {
    const length = Number(median(recent.slice(count).map((time, n) => time - recent[n])));
    const later = recent.filter((time) => time - length >= recent[0] - near);
    const repeated = later.filter((time) =>
      recent.some((earlier) => Math.abs(time - length - earlier) <= near),
    );
    const share = repeated.length / later.length;
    if (share >= Math.max(REPEATING.least, best.share + REPEATING.further)) {
      best = { length, share };
    }
    if (best.share + REPEATING.further > 1) break;
  }
  const slots = best.share > 0 ? usualSlots(recent, best.length, near) : [];
  if (slots.length === 0) return even;
  const timeAt = (count: number): number => {
    const place = count + slots.length - 1;
    const cycles = Math.floor(place / slots.length);
    return last + cycles * best.length + slots[place - cycles * slots.length];
  };
  return { timeAt, interval: best.length / slots.length, regularity: best.share };
}

/** The places in a cycle that most cycles have a report at, in order, counted from the last report. */
function usualSlots(times: number[], length: number, near: number): number[] {
  const last = times[times.length - 1];
  const counts = new Map<number, number>();
  for (const time of times.toReversed()) {
    const place = time - last + length * Math.floor((last - time + near) / length);
    const slot = counts.keys().find((other) => Math.abs(other - place) <= near) ?? place;
    counts.set(slot, (counts.get(slot) ?? 0) + 1);
  }
  const cycles = (last - times[0]) / length;
  return [...counts]
    .flatMap(([slot, count]) => (count > cycles / 2 ? slot : []))
    .sort((a, b) => a - b);
}

/** The least count whose time is not before this one. */
export function countTo(
  { timeAt, interval }: Pick<Schedule, "timeAt" | "interval">,
  time: number,
): number {
  let count = Math.round((time - timeAt(0)) / interval) + 0;
  while (timeAt(count) < time) count++;
  while (timeAt(count - 1) >= time) count--;
  return count;
}
