/** Rows counted or added up into days, weeks, months or years. A period is dated by its first day. */

import { fail, warning } from "../../../common/problem.ts";
import { countOf } from "../../../common/wording.ts";
import { checkLimit } from "../limits.ts";
import type { TimedRows } from "../long/rows.ts";
import { requireColumn } from "../table.ts";
import { type Grid, gridOfCases, periodGrid, periodOfRows, weekdayOf, weekdaysOf } from "./grid.ts";
import { findPartPeriods } from "./part-periods.ts";
import { type Group, regroup } from "./regroup.ts";

const DAYS = { day: 1, week: 7, month: 30.44, year: 365.25 };

function gridOf({ table, time }: TimedRows): Grid | undefined {
  const { per, weeks = time.weeks } = table.reading;
  if (per && !time.isDate) {
    fail(
      "bad-time",
      `These times are numbers, and only dates can be added up by ${per}.`,
      table.placeOf(time.key[0]),
      "Choose a column of dates, or give the year of a column of weeks or months.",
    );
  }
  return per && periodGrid(per, weeks);
}

/** Every period from `first` to `last`, with the rows that fall in it. */
function groupsOf(
  { time, table }: TimedRows,
  rows: number[],
  grid: Grid,
  [first, last]: number[],
): Group[] {
  checkLimit("rows", last - first + 1, { file: table.file });
  const groups = Array.from({ length: last - first + 1 }, (_, index): Group => ({
    time: grid.startOf(first + index),
    members: [],
    isWhole: true,
  }));
  for (const row of rows) groups[grid.placeOf(time.at(row)) - first].members.push(row);
  return groups;
}

/** Every unit gets every period of the table's span. Any other column has the first value that a period's rows give. */
export function countRows(long: TimedRows): TimedRows {
  const { table, time, units } = long;
  const { count } = table.reading;
  if (count === undefined) return long;
  const ofCases = units.flatMap(({ rows }) => rows.map(time.at)).sort((a, b) => a - b);
  const times = [...new Set(ofCases)];
  const grid = gridOf(long) ?? gridOfCases(long, times);
  const span = [times[0], times[times.length - 1]].map(grid.placeOf);
  checkLimit("rows", units.length * (span[1] - span[0] + 1), { file: table.file });
  const groups = units.map(({ rows }) => groupsOf(long, rows, grid, span));
  const counted = requireColumn(table, count, "which counts the rows");
  const regrouped = regroup(long, groups, (column, read) =>
    column === counted
      ? (members) => members.length
      : (members) =>
          members
            .values()
            .map(read)
            .find((value) => value !== null) ?? null,
  );
  return {
    ...regrouped,
    ...(table.reading.per && { time: { ...regrouped.time, periods: undefined } }),
    effects: { ...long.effects, count: countOf(ofCases.length, "row") },
    // Cases that are dated by the week or the month do not say which of its days they cover.
    partPeriods: table.reading.per && isDaily(long, times) ? findPartPeriods(ofCases, grid) : [],
  };
}

function isDaily(long: TimedRows, times: number[]): boolean {
  const { startOf } = gridOfCases(long, times);
  return startOf(1) - startOf(0) === 1;
}

/** A period that lacks one of its rows is missing. */
export function addIntoPeriods(long: TimedRows): TimedRows {
  const { table, time, units } = long;
  const { per, count } = table.reading;
  const grid = count === undefined ? gridOf(long) : undefined;
  if (!grid || !per) return long;
  const own = periodOfRows(long);
  const step = "days" in own ? own.days : own.months * DAYS.month;
  const place = table.placeOf(time.key[0]);
  if (step > DAYS[per]) {
    const message = `The rows are ${countOf(Math.round(step), "day")} apart, so they cannot be added up by ${per}.`;
    fail("bad-time", message, place, "Choose a longer period.");
  }
  /** How many rows a period should have, in a unit that has one at `known`. */
  const expected = (start: number, known: number): number => {
    const end = grid.startOf(grid.placeOf(start) + 1);
    if ("months" in own) return Math.round((end - start) / step);
    if (time.weeks === "stata") return per === "week" ? 1 : Math.floor((end - start) / step);
    return Math.ceil((end - known) / step - 1e-9) - Math.ceil((start - known) / step - 1e-9);
  };
  const groups = units.map(({ rows }) => {
    const ends = [rows[0], rows[rows.length - 1]].map(time.at);
    const weekdays = step === 1 ? weekdaysOf(rows.map(time.at)) : undefined;
    const isWhole = ({ time: start, members }: Group): boolean => {
      const count = expected(start, ends[0]);
      if (!weekdays) return members.length >= count;
      const days = Array.from({ length: count }, (_, day) => weekdayOf(start + day));
      return (
        members.length > 0 && members.length === days.filter((day) => weekdays.has(day)).length
      );
    };
    return groupsOf(long, rows, grid, ends.map(grid.placeOf)).map((group) => ({
      ...group,
      isWhole: isWhole(group),
    }));
  });
  const parts = groups.flat().filter(({ isWhole }) => !isWhole).length;
  const effect = parts > 0 ? `${countOf(parts, `part ${per}`)} became missing` : "";
  const uneven = warning(
    "doubtful-times",
    "Weeks do not fit into months, so some months have four and some five.",
    place,
    "Fit the weeks as they are, if you can.",
  );
  const added = regroup(long, groups);
  const warnings = [...time.warnings, ...(per === "month" && step === 7 ? [uneven] : [])];
  return {
    ...added,
    time: { ...added.time, periods: undefined, warnings },
    effects: { ...long.effects, per: effect },
  };
}
