/** Which of a draft's columns each of the model's inputs is read from. The renderer uses this too. */

import type { GroupHeadings } from "../data/long/members.ts";
import { arraysByElement, type ModelArray } from "../language/groups.ts";
import type { ColumnEntry, Draft, StoredTable, TableEntry } from "./draft.ts";
import type { ColumnFields, TableFields } from "./schema.ts";
import { isListing, isTableKey } from "./table-keys.ts";

export interface Source {
  table: string;
  column: string;
}

/** A covariate's settings, with the file of the section that lists it. */
export type Listing = ColumnEntry & { table?: string };

/** Keeps the settings of a covariate that is named like one of a table's keys apart from that key. */
const MARK = " (covariate)";

export function covariateKey(name: string): string {
  return isTableKey([name, {}]) ? name + MARK : name;
}

export function tableKeysOf(entry: TableEntry): TableEntry {
  return Object.fromEntries(Object.entries(entry).filter(isTableKey)) as TableEntry;
}

export function groupHeadingsOf({ groups }: TableEntry): GroupHeadings | undefined {
  return isListing(groups) ? undefined : (groups as GroupHeadings | undefined);
}

export function matrixOf({ matrix }: TableEntry): string | undefined {
  return typeof matrix === "string" ? matrix : undefined;
}

/** What the user connects to a table: one column, or all of an array. */
export interface Input {
  name: string;
  array?: ModelArray;
}

export function inputsOf(
  names: string[],
  arrays: ModelArray[],
  role: "observed" | "covariate",
): Input[] {
  const grouped = arraysByElement(arrays, role);
  const inputs = names.map((name): Input => {
    const array = grouped.get(name)?.array;
    return { name: array?.name ?? name, array };
  });
  return [...new Map(inputs.map((input) => [input.name, input])).values()];
}

export function columnsOf(section: TableFields): [string, ColumnFields][];
export function columnsOf(section: TableEntry): [string, ColumnEntry][];
export function columnsOf(section: TableEntry): [string, unknown][] {
  return Object.entries(section).filter((entry) => !isTableKey(entry));
}

/** A user's name may be one that every object has, such as `constructor`. */
export function own<Value>(record: Record<string, Value>, key: string): Value | undefined {
  return key in record && Object.hasOwn(record, key) ? record[key] : undefined;
}

export function storedTable({ tables }: Draft, { file }: TableEntry): StoredTable | undefined {
  return tables.find(({ name }) => name === file);
}

export function hasData(draft: Draft): boolean {
  return storedTable(draft, draft.data) !== undefined;
}

/** The part of a draft that decides its panel. */
export function dataOf({ data, covariates, tables }: Draft): Partial<Draft> {
  return { data, covariates, tables };
}

/** A table is read as the first section that names it says, and the data's as `[data]` does. */
export function covariateTables({ data, covariates, tables }: Draft): TableEntry[] {
  return tables.flatMap(
    ({ name }) => covariates.find(({ file }) => file === name && file !== data.file) ?? [],
  );
}

/** The data's table comes last, since it serves covariates only where no other table does. */
export function tablesOf(draft: Draft): TableEntry[] {
  return [...covariateTables(draft), ...(hasData(draft) ? [draft.data] : [])];
}

export function listedCovariates({ covariates }: Draft): Record<string, Listing> {
  return Object.fromEntries(
    covariates.flatMap((section) =>
      columnsOf(section).map(([key, settings]) => [
        key.replace(MARK, ""),
        { ...settings, table: section.file || undefined },
      ]),
    ),
  );
}

/** Changes its settings. A change of table moves them to that table's section. */
export function changeCovariate(draft: Draft, name: string, changes: Listing): void {
  const { table: file = "", ...settings } = { ...own(listedCovariates(draft), name), ...changes };
  const key = covariateKey(name);
  for (const section of draft.covariates) {
    if (isListing(own<unknown>(section, key))) Reflect.deleteProperty(section, key);
  }
  const section = draft.covariates.find((other) => other.file === file);
  if (section) Object.assign(section, { [key]: settings });
  else draft.covariates.push({ file, [key]: settings });
}

export function observedSource(draft: Draft, name: string, array?: ModelArray): Source | undefined {
  const headings = [own(draft.data.observed ?? {}, name), name];
  return headings.flatMap((heading) => sourcesIn(draft, [draft.data], heading, array)).at(0);
}

/** Undefined where no table has it, and where the user has yet to choose between two that do. */
export function covariateSource(
  draft: Draft,
  name: string,
  array?: ModelArray,
): Source | undefined {
  const matrix = covariateTables(draft).find((entry) => matrixOf(entry) === name);
  if (matrix) return { table: matrix.file, column: name };
  const { table = "", column = name } = own(listedCovariates(draft), name) ?? {};
  const candidates = [
    sourcesIn(draft, [{ file: table }], column, array),
    sourcesIn(draft, covariateTables(draft), name, array),
    sourcesIn(draft, tablesOf(draft), name, array),
  ].find((sources) => sources.length > 0);
  return candidates?.length === 1 ? candidates[0] : undefined;
}

/** For an array with a column to each member, the source's column is what their headings begin with. */
function sourcesIn(
  draft: Draft,
  entries: TableEntry[],
  heading: string | undefined,
  array?: ModelArray,
): Source[] {
  const isSpread = (other: string): boolean =>
    ["_", "[", ".", " "].some((mark) =>
      other.toLowerCase().startsWith(`${heading?.toLowerCase() ?? "\n"}${mark}`),
    );
  return entries.flatMap((entry) => {
    const header = storedTable(draft, entry)?.header ?? [];
    const column =
      header.find((other) => other === heading) ??
      header.find((other) => other.toLowerCase() === heading?.toLowerCase()) ??
      (array && header.some(isSpread) ? heading : undefined);
    return column === undefined ? [] : [{ table: entry.file, column }];
  });
}
