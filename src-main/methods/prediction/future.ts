/** A unit with the reports that are to come. */

import type { Unit } from "../../input/data/panel.ts";
import type { Calendar } from "../../input/data/time.ts";
import type { Model } from "../../input/language/model.ts";
import { batchedColumns } from "../simulation/simulate.ts";
import { countFiltered, type Grid } from "./grid.ts";
import { countTo, type Schedule, scheduleOf } from "./schedule.ts";

/** A column's gaps are its own schedule, and not missing values, if it keeps to one so well. */
const CLEARLY_REGULAR = 0.9;

type Due = Pick<Schedule, "timeAt" | "interval">;

export interface Reporting {
  rows: Due;
  /** For each column that has values on only some of the rows, as one of batches does. */
  columns: (Due | undefined)[];
}

/** A unit that keeps to no schedule reports at the ends of the `grid`'s periods. */
export function reportingOf(unit: Unit, model: Model, grid: Due, calendar?: Calendar): Reporting {
  const times = unit.times.slice(0, countFiltered(unit));
  const own = scheduleOf(times, calendar);
  const batched = batchedColumns(model);
  const columns = unit.observations.map((values, column) => {
    const seen = times.filter((_, n) => values[n] !== null);
    const due = seen.length < times.length ? scheduleOf(seen, calendar) : undefined;
    const isSparser = due && due.interval > (1 + 1 / 8) * (own?.interval ?? 0);
    return isSparser && (batched[column] || due.regularity >= CLEARLY_REGULAR) ? due : undefined;
  });
  return { rows: own?.regularity ? own : grid, columns };
}

/** From its last observation on, it has 0 where a value is to be drawn, up to the end of a horizon. */
export function extended(
  unit: Unit,
  { rows, columns }: Reporting,
  { states }: Model,
  grid: Grid,
  horizon: number,
): Unit {
  const kept = countFiltered(unit);
  const last = unit.times[kept - 1];
  const { isAtMost, horizonOf, isAsked } = grid;
  const accumulates = states.some(({ resets, resetBy }) => resets || resetBy);
  const ahead = (due: Due): number[] => {
    const times: number[] = [];
    // A report that cannot be cut at a period's end is needed whole.
    const beyond = Number(isAsked && !accumulates);
    for (
      let count = countTo(due, last);
      horizonOf(due.timeAt(count - beyond), due.interval) <= horizon;
      count++
    ) {
      if (!isAtMost(due.timeAt(count), last)) times.push(due.timeAt(count));
    }
    return times;
  };
  const ends = isAsked ? ahead(grid).filter((time) => horizonOf(time) <= horizon) : [];
  const ofRows = ahead(rows);
  const ofColumns = columns.map((due) => [
    ...(due ? ahead(due) : ofRows),
    ...(accumulates ? ends : []),
  ]);
  const times = unit.times.slice(0, kept);
  const places = new Map<number, number>();
  for (const time of Float64Array.from(new Set([...ofRows, ...ends, ...ofColumns.flat()])).sort()) {
    if (!isAtMost(time, times[times.length - 1])) times.push(time);
    places.set(time, times.length - 1);
  }
  const observations = unit.observations.map((values, column) => {
    const drawn = new Set(ofColumns[column].map((time) => places.get(time)));
    return times.map((_, n) => (n < kept ? values[n] : drawn.has(n) ? 0 : null));
  });
  return { ...unit, times, observations };
}
