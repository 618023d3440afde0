/** Brings the series of a unit's members together again, as that unit's columns. */

import { fail } from "../../../common/problem.ts";
import { formatNumber, inFile } from "../../../common/wording.ts";
import { sum } from "../../../common/moments.ts";
import { type Located, seriesFinder } from "../long/members.ts";
import type { LongRows, TimedRows } from "../long/rows.ts";
import type { ObservationOptions } from "../long/wanted.ts";
import { momentAt, type Unit } from "../panel.ts";

/** Of something that the model does not divide by members, though the table does. */
export function failToAgree(
  { table, originOf }: LongRows,
  column: number,
  row: number,
  values: number[],
): never {
  const [first, other] = new Set(values);
  return fail(
    "duplicate-time",
    `The model has one \`${table.header[column]}\` for several members, but their rows differ: ${formatNumber(first)} and ${formatNumber(other)}.`,
    table.placeOf(column, originOf(row)),
    inFile(
      "Add them up, give it on one row only, or give it members in the model.",
      "`read = { sum = true }`",
    ),
  );
}

/** `series` has one for each of `long.units`, with the values of its `valueColumns`. */
export function joinMembers(
  long: TimedRows,
  series: Unit[],
  located: Located[],
  { columns, addsUp }: ObservationOptions,
): Unit[] {
  const { reading } = long.table;
  const find = seriesFinder(long);
  const absent = reading.count !== undefined || reading.gaps === "zero" ? 0 : null;
  const isSummed = addsUp ?? reading.sum ?? reading.count !== undefined;
  const sources = located.map(({ index, members }, column) => {
    const places = find(members);
    if (places.length === 0 && absent === null) {
      const message = `The model observes \`${columns[column].name}\`, but no row is of that member.`;
      fail(
        "unknown-member",
        message,
        long.table.placeOf(index),
        "Add its rows, with NA if nothing is known, or leave it out of `observe`.",
      );
    }
    return {
      index,
      value: long.valueColumns.indexOf(index),
      byUnit: Map.groupBy(places, (place) => series[place].name),
    };
  });
  const rowsAt = series.map(({ times }) => Map.groupBy(times.keys(), (n) => times[n]));
  const byName = Map.groupBy(series.keys(), (place) => series[place].name);
  return Array.from(byName, ([name, own]) => {
    const mostAt = (time: number): number =>
      Math.max(...own.map((place) => rowsAt[place].get(time)?.length ?? 0));
    const times = [...new Set(own.flatMap((place) => series[place].times))]
      .sort((a, b) => a - b)
      .flatMap((time) => Array<number>(mostAt(time)).fill(time));
    const observations = sources.map(({ index, value, byUnit }) =>
      times.map((time, k) => {
        const { repeat = 0 } = momentAt(times, k);
        const cells = (byUnit.get(name) ?? []).flatMap((place) => {
          const n = rowsAt[place].get(time)?.at(repeat);
          return n === undefined
            ? []
            : [{ row: long.units[place].rows[n], value: series[place].observations[value][n] }];
        });
        const known = cells.flatMap((cell) => cell.value ?? []);
        if (cells.length === 0) return repeat > 0 ? null : absent;
        if (isSummed) return known.length === cells.length ? sum(known) : null;
        return known.every((one) => one === known[0])
          ? (known.at(0) ?? null)
          : failToAgree(long, index, cells[0].row, known);
      }),
    );
    return {
      name,
      t0: Math.min(...own.map((place) => series[place].t0)),
      times,
      observations,
      covariates: [],
    };
  });
}
