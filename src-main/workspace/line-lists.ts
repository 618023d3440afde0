/** A line list may hold personal details. These give its counts, which can stand in for it. */

import path from "node:path";
import { stringify } from "csv-stringify/sync";
import { covariateSource, tablesOf } from "../input/analysis/draft-sources.ts";
import type { Draft, StoredTable, TableEntry } from "../input/analysis/draft.ts";
import { nameApartFrom } from "../input/analysis/file-names.ts";
import { personalColumns } from "../input/data/long/line-list.ts";
import { holdsNumbers } from "../input/data/long/numbers.ts";
import { originalOf, type Panel } from "../input/data/panel.ts";
import { toLongRows } from "../input/data/long/rows.ts";
import { prepareCovariates } from "../input/data/prepare/covariates.ts";
import { sortUnits } from "../input/data/prepare/units.ts";
import { requireColumn, type Table } from "../input/data/table.ts";
import type { Times } from "../input/data/long/times.ts";
import { formatMoment } from "../input/data/time.ts";
import { attempt, fail } from "../common/problem.ts";
import type { Project } from "../project/open.ts";
import { draftModel, draftParameters } from "./resolve.ts";
import { loadTable, storeTable } from "./tables.ts";

export interface Counts {
  bytes: Buffer;
  /** What replaces these keys of each section that named the line list. */
  keys: Pick<TableEntry, "file" | "read" | "unit" | "time">;
}

/** Refuses a table that names a person on each row, unless those people are the panel's units. A table of counts may number its rows. */
export function refuseNames(table: Table, { units }: Panel): void {
  const unit = originalOf(units[0].name);
  const column = personalColumns(table).find(
    (one) => !holdsNumbers(table, one) && !table.columns[one].texts.includes(unit),
  );
  if (column === undefined) return;
  fail(
    "personal-details",
    `Each row has its own \`${table.header[column]}\`, as in a line list, and only counts are exported.`,
    table.placeOf(column),
    "Count its rows on the Data screen, or replace it with a table that lacks that column.",
  );
}

/** By unit and period, with any column that the model reads as a covariate. */
export function countsOf(project: Project, draft: Draft, entry: TableEntry): Counts {
  const table = loadTable(project, draft.tables, entry);
  const inUse =
    attempt([], () => draftParameters(project, draft, draftModel(draft)).covariates) ?? [];
  const served = inUse
    .flatMap((name) => covariateSource(draft, name) ?? [])
    .filter((source) => source.table === entry.file);
  const names = [...new Set([String(table.reading.count), ...served.map(({ column }) => column)])];
  const offers = names.map((name) => ({
    name,
    index: requireColumn(table, name, "which is counted"),
    claim: 0,
  }));
  const rows = sortUnits(
    toLongRows(
      table,
      entry,
      offers.map(({ index }) => index),
      { time: "date" },
    ),
  );
  const { units, time, unitColumn, readerOf } = prepareCovariates({ ...rows, offers }, false);
  const keys = {
    file: nameApartFrom(
      `${path.parse(entry.file).name} counts.csv`,
      draft.tables.map(({ name }) => name),
    ),
    read: undefined,
    unit: unitColumn !== undefined && "unit",
    time: time !== undefined && (time.isDate ? "date" : "time"),
  };
  const readers = offers.map(({ index }) => readerOf(index));
  const lines = units.flatMap(({ name, rows: own }) =>
    own.map((row) => [
      ...(keys.unit ? [name] : []),
      ...(time ? [written(time, time.at(row))] : []),
      ...readers.map((read) => read(row) ?? "NA"),
    ]),
  );
  const header = [...[keys.unit, keys.time].filter(Boolean), ...names];
  return { keys, bytes: Buffer.from(stringify([header, ...lines])) };
}

/** A period is written as a range, so that its count still covers it. */
function written({ isDate, periods }: Times, stamp: number): string | number {
  if (!isDate) return stamp;
  return [stamp, ...(periods ? [periods.endOf(stamp) - 1] : [])].map(formatMoment).join("/");
}

/** Counts by period are dated by their first days, which the table of counts no longer says. */
export function markOf({ dates_mark, read }: Draft["data"]): Draft["data"]["dates_mark"] {
  return dates_mark ?? (read?.per && "start");
}

/** Stores the counts. The line list goes when a draft without it is saved. */
export function storeCounts(
  project: Project,
  draft: Draft,
  file: string,
): { table: StoredTable; keys: Counts["keys"]; mark: Draft["data"]["dates_mark"] } {
  const entry =
    tablesOf(draft).find((other) => other.file === file && other.read?.count) ??
    fail("bad-request", `${file} is not counted as a line list.`);
  const { keys, bytes } = countsOf(project, draft, entry);
  const { name, digest, header } = storeTable(project, keys.file, bytes);
  return { table: { name, digest, header }, keys, mark: markOf(draft.data) };
}
