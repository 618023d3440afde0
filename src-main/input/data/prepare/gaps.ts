/** Rows that have been left out of a regular series. */

import { countOf } from "../../../common/wording.ts";
import { sum } from "../../../common/moments.ts";
import { checkLimit } from "../limits.ts";
import type { TimedRows, UnitRows } from "../long/rows.ts";
import type { Times } from "../long/times.ts";
import { intervalsOf } from "../panel.ts";
import { MILLISECONDS_PER_DAY } from "../time.ts";
import { commonStep } from "./grid.ts";
import { cumulativeColumns } from "./totals.ts";

/** Times may have been rounded, by this share of a step. */
const ROUNDING = 0.1;

/** With fewer intervals, a unit's shortest says little about its step. */
const TELLING_INTERVALS = 3;

/** A series whose rows are all more steps apart than this is irregular, as a weekly one with a late report is. */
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

/** A unit whose intervals are not all multiples of a step has none. */
export function findGaps({ units, time, table }: TimedRows): Gap[] {
  const scale = (time.isDate && monthlyScale(units, time)) || { to: Number, from: Number };
  const onScale = (row: number): number => scale.to(time.at(row));
  const intervals = units.map(({ rows }) => intervalsOf(rows.map(onScale)));
  const steps = intervals.map(stepOf);
  const finest = steps.reduce((a, b) => Math.min(a, b));
  // Where the times with no cases are left out, no two rows need be one step apart.
  const common = commonStep(intervals.flat(), time.isDate);
  const areZeros = table.reading.gaps === "zero";
  const sparse =
    Number.isInteger(common) && (areZeros || finest <= SPARSEST * common) ? [common] : [];
  return units.flatMap(({ rows }, u) => {
    const isStep = (step: number): boolean =>
      intervals[u].every(
        (length) => Math.abs(length / step - Math.round(length / step)) < ROUNDING,
      );
    const step =
      [
        ...(intervals[u].length >= TELLING_INTERVALS && !areZeros ? [steps[u]] : []),
        finest,
        ...(areZeros ? sparse : []),
        steps[u],
        ...sparse,
      ].find(isStep) ?? Infinity;
    const gaps: Gap[] = [];
    for (const [index, length] of intervals[u].entries()) {
      const count = Math.round(length / step);
      if (count < 2) continue;
      const stampOf = (k: number): number =>
        scale.from(onScale(rows[index]) + (k * length) / count);
      gaps.push({ unit: u, before: index + 1, missing: count - 1, stampOf });
    }
    return gaps;
  });
}

/** The mean of the intervals that are about as short as the shortest. */
function stepOf(intervals: number[]): number {
  const shortest = intervals.reduce((a, b) => Math.min(a, b), Infinity);
  const single = intervals.filter((length) => length < 1.25 * shortest);
  return single.length > 0 ? sum(single) / single.length : Infinity;
}

/** If every date is on the same day of its month, or every one on the last. */
function monthlyScale(units: UnitRows[], { at }: Times): Scale | undefined {
  const dateOf = (day: number): Date => new Date(day * MILLISECONDS_PER_DAY);
  for (const shift of [0, 1]) {
    const day = dateOf(at(units[0].rows[0]) + shift).getUTCDate();
    const isOnDay = (row: number): boolean =>
      Number.isInteger(at(row)) && dateOf(at(row) + shift).getUTCDate() === day;
    if (day > 28 || !units.every(({ rows }) => rows.every(isOnDay))) continue;
    return {
      to: (stamp) =>
        12 * dateOf(stamp + shift).getUTCFullYear() + dateOf(stamp + shift).getUTCMonth(),
      from: (months) =>
        Date.UTC(2000, Math.round(months) - 12 * 2000, day) / MILLISECONDS_PER_DAY - shift,
    };
  }
  return undefined;
}

/** Rows of zeros, and rows that periods are added up from, must be there before times are chosen. */
export function fillGapsEarly(long: TimedRows): TimedRows {
  const { gaps, per } = long.table.reading;
  return gaps === "zero" || per ? addLeftOut(long) : long;
}

export function fillGaps(long: TimedRows): TimedRows {
  return long.effects.gaps === undefined ? addLeftOut(long) : long;
}

/** Adds a row of missing values, or of zeros, for each one that is left out, if the user has said to. */
function addLeftOut(long: TimedRows): TimedRows {
  const { table, units, time, nextRow } = long;
  if ((table.reading.gaps ?? "keep") === "keep") return long;
  const filler = table.reading.gaps === "zero" ? 0 : null;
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
    readerOf(column) {
      const read = long.readerOf(column);
      // The increment of a total over a gap is not that of one period.
      const isLumped = filler === null && cumulativeColumns(long).includes(column);
      return (row) => (row >= nextRow ? filler : isLumped && filled.has(row) ? null : read(row));
    },
  };
}
