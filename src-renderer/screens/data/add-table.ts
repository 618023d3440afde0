import { columnsOf, storedTable } from "../../../src-main/input/analysis/draft-sources.ts";
import type { Draft, TableEntry } from "../../../src-main/input/analysis/draft.ts";
import { nameApartFrom } from "../../../src-main/input/analysis/file-names.ts";
import type { Reading } from "../../../src-main/input/data/reading.ts";
import type { Choice } from "../../../src-main/common/problem.ts";
import { call, storeTable } from "../../state/api.ts";
import { ask } from "../../state/dialogs.svelte.ts";
import type { Workspace } from "../../state/workspace.svelte.ts";

/** Gives the name that the table has in the draft. */
export async function addCovariateTable(
  { project, draft }: Workspace,
  file: File,
): Promise<string> {
  const name = nameFor(draft, file);
  const { read, ...table } = await storeTable(project, name, file, stemOf(file.name));
  draft.tables.push(table);
  // Ahead of any section that a removed table of this name has left.
  draft.covariates.unshift({ file: name, read });
  return name;
}

/** Those of the units that the data still have. */
export async function chooseAgain(workspace: Workspace, chosen: string[]): Promise<void> {
  const { project, draft } = workspace;
  await workspace.flush();
  const present = new Set((await call("outlineData", { project })).panel?.units);
  const kept = chosen.filter((unit) => present.has(unit));
  draft.data.units = kept.length > 0 ? kept : undefined;
}

/** The settings of the covariates that it served are kept. */
export function removeTable(draft: Draft, { file }: TableEntry): void {
  draft.tables = draft.tables.filter(({ name }) => name !== file);
  draft.covariates = draft.covariates.filter(
    (section) => section.file !== file || columnsOf(section).length > 0,
  );
}

export function stemOf(name: string): string {
  return name.replace(/\.\w+$/, "");
}

/** What the values of a wide table are called, until the user says. */
export function wideName({ draft, model }: Workspace, entry: TableEntry): string {
  return entry === draft.data
    ? (model?.arrays.find(({ role }) => role === "observed")?.name ??
        model?.observed[0].name ??
        "cases")
    : stemOf(entry.file);
}

/** A change that makes the table unreadable is refused, and it stays as it was. */
export async function reread(
  workspace: Workspace,
  entry: TableEntry,
  change: Reading,
  keys: Choice["data"] = {},
): Promise<void> {
  const { project, draft } = workspace;
  // Another sheet or layout has other columns and units.
  const isAnew =
    "sheet" in change ||
    "header" in change ||
    ("wide" in change && !(change.wide && entry.read?.wide));
  const changes = {
    read: { ...entry.read, ...change },
    ...(isAnew && { unit: undefined, time: undefined }),
    ...keys,
  };
  const { tables } = draft;
  const header = await call("readHeader", { project, tables, entry: { ...entry, ...changes } });
  Object.assign(entry, changes);
  Object.assign(storedTable(draft, entry) ?? {}, { header });
  const hasOtherUnits =
    isAnew || ["encoding", "where", "except", "unit"].some((key) => key in change || key in keys);
  const chosen = hasOtherUnits && entry === draft.data && draft.data.units;
  if (!chosen) return;
  draft.data.units = undefined;
  await chooseAgain(workspace, chosen);
}

/** Puts a line list's counts in its place. */
export async function keepCounts(
  workspace: Workspace,
  { file }: TableEntry,
): Promise<string | undefined> {
  const answer = await ask({
    title: "Keep only the counts?",
    text: `The project's copy of ${file} is erased, and its counts take its place. To count it in another way, you would add the file again.`,
    choices: ["Keep only the counts"],
  });
  if (!answer) return undefined;
  const { project, draft } = workspace;
  await workspace.flush();
  const { table, keys, mark } = await call("storeCounts", { project, file });
  if (draft.data.file === file) draft.data.dates_mark = mark;
  for (const section of [draft.data, ...draft.covariates]) {
    if (section.file === file) Object.assign(section, { ...keys, read: undefined });
  }
  draft.tables = draft.tables.map((other) => (other.name === file ? table : other));
  workspace.undoable = undefined;
  await workspace.flush();
  return table.name;
}

export function nameFor({ tables }: Draft, file: File, replaced?: string): string {
  const names = tables.map(({ name }) => name).filter((name) => name !== replaced);
  return nameApartFrom(file.name, names);
}
