/** A line list that begins or ends in the middle of a period gives that period too low a count. */

import { type Problem, warning } from "../../../common/problem.ts";
import type { PartPeriod, TimedRows } from "../long/rows.ts";
import { offering } from "../reading.ts";
import { formatDay } from "../time.ts";
import type { Grid } from "./grid.ts";

/** The pace of cases is taken over so many periods at the end in question. */
const NEARBY = 3;

/** Days that should have had this many cases have none by chance 1 time in 20. */
const TELLING_CASES = 3;

/** `days` has every case's, in order. */
export function findPartPeriods(days: number[], { placeOf, startOf }: Grid): PartPeriod[] {
  const [first, last] = [Math.floor(days[0]), Math.floor(days[days.length - 1])];
  const [opening, closing] = [placeOf(first), placeOf(last)];
  if (closing - opening < NEARBY) return [];
  const paceOver = (from: number, until: number): number =>
    days.filter((day) => day >= from && day < until).length / (until - from);
  const ends = [
    {
      part: { limit: "from", day: first, start: startOf(opening), beside: startOf(opening + 1) },
      expected: (first - startOf(opening)) * paceOver(first, startOf(opening + NEARBY)),
    },
    {
      part: { limit: "to", day: last, start: startOf(closing), beside: startOf(closing - 1) },
      expected:
        (startOf(closing + 1) - last - 1) * paceOver(startOf(closing + 1 - NEARBY), last + 1),
    },
  ] as const;
  return ends.flatMap(({ part, expected }) => (expected >= TELLING_CASES ? [part] : []));
}

/** Those that the choice of times has left in. */
export function warnOfPartPeriods({ partPeriods = [], table, time, units }: TimedRows): Problem[] {
  return partPeriods
    .filter(({ start }) => units.some(({ rows }) => rows.some((row) => time.at(row) === start)))
    .map(({ limit, day, start, beside }) => {
      const message = `The ${limit === "from" ? "first" : "last"} case is dated ${formatDay(day)}, so the ${table.reading.per ?? "period"} from ${formatDay(start)} may be only a part of one, with too low a count.`;
      return offering(
        warning("part-period", message, table.placeOf(time.key[0]), "If so, leave it out."),
        [{ label: "Leave it out", read: {}, data: { [limit]: formatDay(beside) } }],
      );
    });
}
