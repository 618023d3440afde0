/** What an analysis wants of a table, and the long rows that hold it. */

import { type Group, plainly } from "../../language/groups.ts";
import { fail, type Place } from "../../../common/problem.ts";
import { inFile, listNames } from "../../../common/wording.ts";
import type { Interpolation } from "../panel.ts";
import { findColumn, placeOfHeader, requireColumn, type Table } from "../table.ts";
import type { Stamp, TimeUnit } from "../time.ts";
import type { Keys } from "./keys.ts";
import {
  axisOf,
  describeForms,
  ElementFinder,
  type Grouped,
  type GroupHeadings,
  type Located,
} from "./members.ts";
import { numberReader, type Ranged } from "./numbers.ts";
import { type LongRows, type TimedRows, toLongRows } from "./rows.ts";

/** How rows are told apart by the model's groups. */
export interface Grouping {
  groups?: GroupHeadings;
  /** Groups whose columns divide the rows, even if only totals or constants are read. */
  dividedBy?: Group[];
  /** Whether what has no members is the sum over them, as it is with `sum`. */
  addsUp?: boolean;
}

export interface ObservationOptions extends Keys, Grouping {
  /** A column's heading is its name, unless another is given. That of an element is its array's. */
  columns: {
    name: string;
    heading?: string;
    isCount: boolean;
    isRead?: boolean;
    element?: Grouped;
  }[];
  units?: string[];
  from?: Stamp;
  to?: Stamp;
  /** For all units, or the heading of a column that has each one's. */
  t0?: Stamp | string;
  /** The heading of a column that says how many like units each stands for. */
  weight?: string;
  timeUnit?: TimeUnit;
  /** Which end of its period an observation's date names. */
  datesMark?: "start" | "end";
  /** With no model, a column of whole numbers is taken for counts. */
  guessesCounts?: boolean;
  /** Whether the model adds up over each interval. A count that is labelled with a period then covers it. */
  accumulates?: boolean;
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

export interface WantedCovariate {
  name: string;
  element?: Grouped;
  /** If its cells name members of this group. It is then read as their places, from 1. */
  namesMembersOf?: Group;
}

export interface CovariateTable extends Keys, Grouping {
  table: Table;
  /** The covariates that the analysis says something about. */
  columns: Map<string, ColumnSettings>;
}

/** A covariate that a table has. */
export interface Offer extends ColumnSettings, Located {
  name: string;
  /** 2 if the analysis lists it under this table, 1 if it lists its column, and otherwise 0. */
  claim: number;
}

export type CovariateRows = LongRows & { offers: Offer[]; addsUp?: boolean };

/** Rows whose `valueColumns` are those of `located`, each once if there are axes. */
function rowsFor(
  table: Table,
  keys: Keys,
  located: Located[],
  { axes }: ElementFinder,
  likely: Parameters<typeof toLongRows>[3],
): LongRows {
  const taken = located.map(({ index }) => index);
  if (axes.length === 0) return toLongRows(table, keys, taken, likely);
  const valueColumns = [...new Set(taken)];
  return {
    ...toLongRows(table, keys, [...valueColumns, ...axes.map(({ column }) => column)], likely),
    valueColumns,
    axes,
  };
}

/** With where each of the options' columns is. */
export function observedRows(table: Table, options: ObservationOptions): [TimedRows, Located[]] {
  const finder = new ElementFinder(table, options.groups);
  const located = options.columns.map(
    ({ name, element, heading = element?.array ?? name }): Located => {
      if (!element) {
        return {
          index: requireColumn(
            table,
            heading,
            "which the model observes",
            `\`observed = { ${name} = "…" }\`, under \`[data]\``,
          ),
        };
      }
      return (
        finder.locate(element, heading) ??
        fail(
          "missing-column",
          `The model observes \`${name}\`, and the columns are ${listNames(table.header.filter(Boolean))}.`,
          placeOfHeader(table),
          inFile(
            describeForms({ ...element, array: heading }),
            `\`groups = { ${element.groups[0].name} = "…" }\` names another column of members`,
          ),
        )
      );
    },
  );
  finder.divideBy(options.dividedBy ?? []);
  const { time, ...long } = rowsFor(table, options, located, finder, {
    time: options.timeUnit && "date",
  });
  const readerOf: TimedRows["readerOf"] = (column, leeway) =>
    numberReader(table, column, rangedAs(table, column, options, located), leeway);
  if (time) return [{ ...long, time, readerOf }, located];
  return fail(
    "missing-column",
    `None of ${listNames(table.header.filter(Boolean))} looks like a time.`,
    placeOfHeader(table),
    inFile("Choose the time column.", '`time = "…"`, under `[data]`'),
  );
}

/** The increments of a total that is known only as a range are no ranges. */
function rangedAs(
  table: Table,
  column: number,
  { columns, guessesCounts }: ObservationOptions,
  located: Located[],
): Ranged | undefined {
  const { cumulative } = table.reading;
  const observed = columns.filter((_, place) => located[place].index === column);
  const isTotal = Array.isArray(cumulative)
    ? cumulative.some((name) => findColumn(table, name) === column)
    : cumulative;
  if (observed.length === 0 || isTotal || observed.some(({ isRead }) => isRead)) return undefined;
  const looksCounted =
    guessesCounts && !table.columns[column].texts.some((text) => /[.,](?!\d{3}\b)/.test(text));
  return looksCounted || observed.some(({ isCount }) => isCount) ? "counts" : "values";
}

export function covariateRows(
  { table, columns, groups, dividedBy = [], addsUp, ...keys }: CovariateTable,
  wanted: WantedCovariate[],
  likelyUnit?: string,
): CovariateRows {
  const finder = new ElementFinder(table, groups);
  const arrays = new Set(wanted.flatMap(({ element }) => element?.array ?? []));
  const listed = [...columns]
    .filter(([name]) => !arrays.has(name))
    .map(([name, own]) => {
      const purpose = "which the analysis lists as a covariate";
      return { ...own, name, index: requireColumn(table, own.column ?? name, purpose) };
    });
  const byName = new Map(listed.map((own) => [plainly(own.name), own]));
  const offers = wanted.flatMap(({ name, element }): Offer | [] => {
    const own = byName.get(plainly(name));
    if (own) return { ...own, name, claim: 2 };
    if (element) {
      const settings = columns.get(element.array);
      const located = finder.locate(element, settings?.column ?? element.array);
      return located ? { ...settings, ...located, name, claim: settings ? 2 : 0 } : [];
    }
    // The model, the analysis and the table may each have another letter case.
    const index = findColumn(table, name);
    const byColumn = listed.find((other) => !other.column && other.index === index);
    return index === undefined ? [] : { ...byColumn, name, index, claim: byColumn ? 1 : 0 };
  });
  if (offers.length > 0) finder.divideBy(dividedBy);
  const long = rowsFor(table, keys, offers, finder, { unit: likelyUnit });
  const readers = new Map(
    wanted.flatMap(({ name, namesMembersOf: group }) => {
      const offer = group && offers.find((other) => other.name === name);
      if (!offer) return [];
      const { memberAt } = axisOf(table, offer.index, group);
      return [
        [offer.index, (row: number) => group.members.indexOf(memberAt(row)) + 1 || null] as const,
      ];
    }),
  );
  return {
    ...long,
    readerOf: (column) => readers.get(column) ?? long.readerOf(column),
    offers,
    addsUp,
  };
}
