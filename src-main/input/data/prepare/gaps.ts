/** Rows that have been left out of a regular series. */

import { fail, type Problem, warning } from "../../../common/problem.ts";
import { countOf, formatNumber } from "../../../common/wording.ts";
import { mean, sum } from "../../../common/moments.ts";
import { median } from "../../../common/quantile.ts";
import { checkLimit } from "../limits.ts";
import type { Periods } from "../long/periods.ts";
import type { TimedRows, UnitRows } from "../long/rows.ts";
import type { Times } from "../long/times.ts";
import type { ObservationOptions } from "../long/wanted.ts";
import { intervalsOf } from "../panel.ts";
import { type Option, withChoices } from "../reading.ts";
import { dayOfMonth, firstOfMonth, formatMoment, monthOf } from "../time.ts";
import { commonStep, coveredBy, weekdaysOf } from "./grid.ts";
import { cumulativeColumns } from "./totals.ts";

/** Times may have been rounded, by this share of a step. */
const ROUNDING = 0.1;

/** With fewer intervals, a unit's shortest says little about its step. */
const TELLING_INTERVALS = 3;

/** Of a regular series's intervals, the share that are multiples of its step. A report may come early or late. */
const ON_STEP = 0.75;

/** A series whose usual interval is more steps than this is irregular, and not sparse. */
const SPARSEST = 4;

export interface Gap {
  unit: number;
  /** The place in the series of the row that follows it. */
  before: number;
  missing: number;
  /** The time of each missing row, counted from 1. */
  stampOf: (step: number) => number;
}

/** On which a regular series has equal steps. */
interface Scale {
  to: (stamp: number) => number;
  from: (place: number) => number;
}

/** For each unit, how many steps each of its intervals is. One that is no multiple, or is of an irregular series, is NaN. */
function stepsBetween({ units, time, table }: TimedRows): { scale: Scale; counts: number[][] } {
  const scale = (time.isDate && monthlyScale(units, time)) || { to: Number, from: Number };
  const intervals = units.map(({ rows }) => intervalsOf(rows.map((row) => scale.to(time.at(row)))));
  const usual = stepOf(intervals.flat());
  // Where the times with no cases are left out, no two rows need be one step apart.
  const common = commonStep(intervals.flat(), time.isDate);
  const areZeros = table.reading.gaps === "zero";
  const mayBeSparse =
    Number.isInteger(common) && (areZeros || Number(median(intervals.flat())) <= SPARSEST * common);
  const counts = intervals.map((own, u) => {
    const isSparse =
      mayBeSparse && !(time.isDate && common === 1 && weekdaysOf(units[u].rows.map(time.at)));
    const countsOf = (step: number): number[] =>
      own.map((length) =>
        Math.abs(length / step - Math.round(length / step)) < ROUNDING
          ? Math.round(length / step) || NaN
          : NaN,
      );
    const isTelling = own.length >= TELLING_INTERVALS && !areZeros;
    const steps = [
      ...(isTelling ? [stepOf(own)] : []),
      usual,
      ...(isSparse ? [common] : []),
      stepOf(own),
    ];
    const isRegular = (found: number[]): boolean =>
      found.filter(Boolean).length >= ON_STEP * own.length;
    return steps.map(countsOf).find(isRegular) ?? own.map(() => NaN);
  });
  return { scale, counts };
}

export function findGaps(long: TimedRows): Gap[] {
  const { units, time } = long;
  if (time.periods) return gapsBetweenPeriods(long, time.periods);
  const { scale, counts } = stepsBetween(long);
  return units.flatMap(({ rows }, unit) =>
    counts[unit].flatMap((count, index): Gap[] => {
      if (!(count > 1)) return [];
      const [from, to] = [index, index + 1].map((place) => scale.to(time.at(rows[place])));
      const stampOf = (k: number): number => scale.from(from + (k * (to - from)) / count);
      return [{ unit, before: index + 1, missing: count - 1, stampOf }];
    }),
  );
}

function gapsBetweenPeriods({ units, time }: TimedRows, { endOf }: Periods): Gap[] {
  return units.flatMap(({ rows }, unit) =>
    rows.slice(1).flatMap((row, index): Gap[] => {
      const [stamps, next] = [[] as number[], time.at(row)];
      for (let day = endOf(time.at(rows[index])); endOf(day) <= next; day = endOf(day)) {
        stamps.push(day);
      }
      const stampOf = (k: number): number => stamps[k - 1];
      return stamps.length > 0
        ? [{ unit, before: index + 1, missing: stamps.length, stampOf }]
        : [];
    }),
  );
}

/** The first row of a regular series that is off its step. */
export function findOddRow(long: TimedRows): { unit: number; row: number } | undefined {
  const { counts } = long.time.periods ? { counts: [] } : stepsBetween(long);
  const isOdd = (count: number, n: number, own: number[]): boolean =>
    Number.isNaN(count) && Number.isNaN(own[n + 1]);
  const unit = counts.findIndex((own) => own.some(Boolean) && own.some(isOdd));
  return unit < 0
    ? undefined
    : { unit, row: long.units[unit].rows[counts[unit].findIndex(isOdd) + 1] };
}

/** The mean of the shortest intervals that are at least half as common as any. */
function stepOf(intervals: number[]): number {
  const alike: number[][] = [];
  for (const length of Float64Array.from(intervals).sort()) {
    if (length < 1.25 * Number(alike.at(-1)?.[0])) alike[alike.length - 1].push(length);
    else alike.push([length]);
  }
  const most = alike.reduce((count, own) => Math.max(count, own.length), 0);
  return mean(alike.find((own) => 2 * own.length >= most) ?? [Infinity]);
}

/** If every date is on the same day of its month, or every one on the last. */
function monthlyScale(units: UnitRows[], { at }: Times): Scale | undefined {
  for (const shift of [0, 1]) {
    const day = dayOfMonth(at(units[0].rows[0]) + shift);
    const isOnDay = (row: number): boolean =>
      Number.isInteger(at(row)) && dayOfMonth(at(row) + shift) === day;
    if (day > 28 || !units.every(({ rows }) => rows.every(isOnDay))) continue;
    return {
      to: (stamp) => monthOf(stamp + shift),
      from: (month) => firstOfMonth(Math.round(month)) + day - 1 - shift,
    };
  }
  return undefined;
}

/** Rows of zeros, and rows that periods are added up from, must be there before times are chosen. */
export function fillGapsEarly(long: TimedRows): TimedRows {
  const { gaps, per } = long.table.reading;
  return gaps === "zero" || per ? addLeftOut(long) : long;
}

/** A count that covers its period must not take in one before it that has no row. An increment of a total does. */
export function fillGaps(long: TimedRows, options: ObservationOptions): TimedRows {
  const { gaps, cumulative } = long.table.reading;
  if (long.effects.gaps !== undefined) return long;
  const covered = coveredBy(long, options);
  if (covered) refuseOverlaps(long, covered);
  if (gaps ?? (cumulative || !covered)) return addLeftOut(long);
  const warnings = [...long.time.warnings, ...warnOfGaps(long, findGaps(long), "filled")];
  const filled = addLeftOut(long, "fill");
  return { ...filled, time: { ...filled.time, warnings } };
}

function refuseOverlaps({ units, time, table, originOf }: TimedRows, { endOf }: Periods): void {
  for (const { name, rows } of units) {
    const row = rows.find((one, n) => n > 0 && time.at(one) < endOf(time.at(rows[n - 1])));
    if (row === undefined) continue;
    const message = `In \`${name}\`, this period begins before the one before it has ended.`;
    fail(
      "bad-time",
      message,
      table.placeOf(time.key[0], originOf(row)),
      "Keep only periods that follow one another.",
    );
  }
}

const OF_GAPS = {
  open: [
    "A state that resets will add such a period to the next.",
    "If each row counts one period, fill the others in: as missing, or as 0 if times with no cases were left out.",
  ],
  filled: [
    "Such a period is taken as missing.",
    "If times with no cases were left out, fill them in as 0.",
  ],
};

export function warnOfGaps(long: TimedRows, gaps: Gap[], state: keyof typeof OF_GAPS): Problem[] {
  if (gaps.length === 0) return [];
  const [{ table, units, time }, [{ unit, before, stampOf }], [effect, advice]] = [
    long,
    gaps,
    OF_GAPS[state],
  ];
  const { name, rows } = units[unit];
  const count = sum(gaps.map(({ missing }) => missing));
  const all = `${countOf(count, "row")} in ${countOf(new Set(gaps.map((gap) => gap.unit)).size, "unit")}`;
  const problem = warning(
    "missing-rows",
    `\`${name}\` has no row for ${formatStamp(time, stampOf(1))}${count > 1 ? `, the first of ${all} that are left out` : ""}. ${effect}`,
    table.placeOf(time.key[0], long.originOf(rows[before])),
    advice,
  );
  const options: Option[] = [
    ["Fill in as missing", "fill"],
    ["Leave them out", "keep"],
    ["Fill in as 0", "zero"],
  ];
  return [withChoices(problem, "gaps", options)];
}

export function formatStamp({ isDate }: Times, stamp: number): string {
  return isDate ? formatMoment(stamp) : formatNumber(stamp, 8);
}

/** Adds a row of missing values, or of zeros, for each one that is left out. */
function addLeftOut(long: TimedRows, how = long.table.reading.gaps ?? "keep"): TimedRows {
  const { table, units, time, nextRow } = long;
  if (how === "keep") return long;
  const filler = how === "zero" ? 0 : null;
  const gaps = findGaps(long);
  const size = sum(units.map(({ rows }) => rows.length)) + sum(gaps.map(({ missing }) => missing));
  checkLimit("rows", size, { file: table.file });
  const [added, origins]: number[][] = [[], []];
  const filled = new Map<number, number[]>();
  for (const { unit, before, missing, stampOf } of gaps) {
    const rows: number[] = [];
    for (let step = 1; step <= missing; step++) rows.push(nextRow + added.push(stampOf(step)) - 1);
    const following = units[unit].rows[before];
    rows.forEach(() => origins.push(following));
    filled.set(following, [...rows, following]);
  }
  return {
    ...long,
    units: units.map(({ name, rows }) => ({
      name,
      rows: rows.flatMap((row) => filled.get(row) ?? row),
    })),
    nextRow: nextRow + added.length,
    originOf: (row) => long.originOf(row < nextRow ? row : origins[row - nextRow]),
    effects: { ...long.effects, gaps: countOf(added.length, "row") },
    time: { ...time, at: (row) => (row < nextRow ? time.at(row) : added[row - nextRow]) },
    readerOf(column, leeway) {
      const read = long.readerOf(column, leeway);
      // The increment of a total over a gap is not that of one period.
      const isLumped = filler === null && cumulativeColumns(long).includes(column);
      return (row) => (row >= nextRow ? filler : isLumped && filled.has(row) ? null : read(row));
    },
  };
}
