/** What an analysis wants of a table, and the long rows that hold it. */

import { fail, type Place } from "../../problems/problem.ts";
import { inFile, listNames } from "../../problems/wording.ts";
import type { Interpolation } from "../panel.ts";
import { findColumn, placeOfHeader, requireColumn, type Table } from "../table.ts";
import type { Stamp, TimeUnit } from "../time.ts";
import type { Keys } from "./keys.ts";
import { type LongRows, type TimedRows, toLongRows } from "./rows.ts";

export interface ObservationOptions extends Keys {
  /** A column's heading is its name, unless another is given. */
  columns: { name: string; heading?: string; isCount: boolean }[];
  units?: string[];
  from?: Stamp;
  to?: Stamp;
  t0?: Stamp;
  timeUnit?: TimeUnit;
  /** Which end of its period an observation's date names. */
  datesMark?: "start" | "end";
  /** How long before its time the process starts when no unit has two times. */
  fallbackInterval: number;
  /** Where one of these options was given. */
  placeOf: (option: string) => Place;
}

export interface ColumnSettings {
  /** The heading, where it is not the covariate's name. */
  column?: string;
  interpolate?: Interpolation;
  shift?: number;
}

export interface CovariateTable extends Keys {
  table: Table;
  /** The covariates that the analysis says something about. */
  columns: Map<string, ColumnSettings>;
}

/** A covariate that a table has. */
export interface Offer extends ColumnSettings {
  name: string;
  index: number;
  /** 2 if the analysis lists it under this table, 1 if it lists its column, and otherwise 0. */
  claim: number;
}

export type CovariateRows = LongRows & { offers: Offer[] };

export function observedRows(table: Table, options: ObservationOptions): TimedRows {
  const taken = options.columns.map(({ name, heading = name }) =>
    requireColumn(
      table,
      heading,
      "which the model observes",
      `\`observed = { ${name} = "…" }\`, under \`[data]\``,
    ),
  );
  const { time, ...long } = toLongRows(table, options, taken, { time: options.timeUnit && "date" });
  if (time) return { ...long, time };
  return fail(
    "missing-column",
    `None of ${listNames(table.header.filter(Boolean))} looks like a time.`,
    placeOfHeader(table),
    inFile("Choose the time column.", '`time = "…"`, under `[data]`'),
  );
}

export function covariateRows(
  { table, columns, ...keys }: CovariateTable,
  names: string[],
  likelyUnit?: string,
): CovariateRows {
  const listed = Array.from(columns, ([name, own]) => {
    const purpose = "which the analysis lists as a covariate";
    return { ...own, name, index: requireColumn(table, own.column ?? name, purpose) };
  });
  const offers = names.flatMap((name): Offer | [] => {
    const byName = listed.find((own) => own.name === name);
    if (byName) return { ...byName, claim: 2 };
    // The model, the analysis and the table may each have another letter case.
    const index = findColumn(table, name);
    const byColumn = listed.find((own) => !own.column && own.index === index);
    return index === undefined ? [] : { ...byColumn, name, index, claim: byColumn ? 1 : 0 };
  });
  const taken = offers.map(({ index }) => index);
  return { ...toLongRows(table, keys, taken, { unit: likelyUnit }), offers };
}
