/** The tables of a project's draft, each parsed once. */

import type { StoredTable, TableEntry } from "../input/analysis/draft.ts";
import { nameApartFrom } from "../input/analysis/file-names.ts";
import type { Keys } from "../input/data/long/keys.ts";
import { inLongForm, readTable } from "../input/data/read-table.ts";
import type { Reading } from "../input/data/reading.ts";
import type { Table } from "../input/data/table.ts";
import { attempt, type Problem } from "../common/problem.ts";
import { digestOf, getFile, offerFile } from "../project/drafts.ts";
import { memo } from "../project/memo.ts";
import type { Project } from "../project/open.ts";
import { checkSections } from "./in-use.ts";

const files = memo<Table>(6);
const tables = memo<Table>(6);

/** As it is laid out. Only the choices that bear on that are a reason to parse it again. */
function parse(name: string, digest: string, read: Reading = {}, bytes: () => Uint8Array): Table {
  const { sheet, encoding, header } = read;
  const table = files([name, digest, sheet, encoding, header], () =>
    readTable(name, { sheet, encoding, header }, bytes()),
  );
  return { ...table, reading: read };
}

/** With how it was read, where that was given or had to be settled. */
export type TakenIn = StoredTable & { read?: Reading };

export interface Intake extends Keys {
  read?: Reading;
  /** What the values are, if the table turns out to be wide. */
  values?: string;
}

/**
 * A file that cannot be read as a table is refused. Any other is stored with the first draft that has it.
 * The sheet and the layout are settled here, where the app shows them, so that they do not change
 * with the model.
 */
export function storeTable(
  project: Project,
  name: string,
  bytes: Uint8Array,
  intake: Intake = {},
): TakenIn {
  const digest = digestOf(bytes);
  const problems: Problem[] = [];
  const open = (read?: Reading): Table => parse(name, digest, read, () => bytes);
  const laidOut =
    attempt(problems, () => open(intake.read)) ??
    open({ ...intake.read, ...problems[0].choices?.[0].read });
  const { header, reading } = inLongForm(laidOut, intake, intake.values);
  offerFile(project, bytes);
  return { name, digest, header, ...(Object.keys(reading).length > 0 && { read: reading }) };
}

/** Stores it under a name that none of `stored` has, and adds it to them. */
export function addTable(
  project: Project,
  stored: StoredTable[],
  name: string,
  bytes: Uint8Array,
  intake?: Intake,
): { file: string; read?: Reading } {
  const names = stored.map((table) => table.name);
  const file = nameApartFrom(name, names);
  const { read, ...table } = storeTable(project, file, bytes, intake);
  stored.push(table);
  return { file, read };
}

export function loadTable(project: Project, stored: StoredTable[], entry: TableEntry): Table {
  const { file, unit, time } = entry;
  const digest = stored.find(({ name }) => name === file)?.digest ?? "";
  const { read } = checkSections({ data: { file: "data", read: entry.read } }).fields.data;
  return tables([file, digest, read, unit, time], () =>
    inLongForm(
      parse(file, digest, read, () => getFile(project, digest)),
      { unit, time },
    ),
  );
}
