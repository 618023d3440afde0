import {
  columnsOf,
  hasData,
  storedTable,
  tablesOf,
} from "../../../src-main/input/analysis/draft-sources.ts";
import type { Draft, TableEntry } from "../../../src-main/input/analysis/draft.ts";
import { nameApartFrom } from "../../../src-main/input/analysis/file-names.ts";
import type { Reading } from "../../../src-main/input/data/reading.ts";
import { describeSteps } from "../../../src-main/input/data/steps.ts";
import type { Choice } from "../../../src-main/common/problem.ts";
import { call, storeTable } from "../../state/api.ts";
import { ask } from "../../state/dialogs.svelte.ts";
import { notice } from "../../state/notices.svelte.ts";
import type { Workspace } from "../../state/workspace.svelte.ts";

/** Each of these gives the name that the table has in the draft. */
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

/** Choices of columns and units stand if the new table has them, and so do steps of preparation. */
export async function replaceTable(
  workspace: Workspace,
  entry: TableEntry,
  file: File,
): Promise<string> {
  const { project, draft } = workspace;
  const name = nameFor(draft, file, entry.file);
  const values = entry.read?.wide || wideName(workspace, entry);
  const { read, ...table } = await storeTable(project, name, file, values);
  const old = storedTable(draft, entry);
  const earlier = { ...entry.read } as Reading;
  if (old) {
    Object.assign(old, table);
    const sections = draft.covariates.filter((section) => section.file === entry.file);
    draft.covariates = [...new Set([...sections, ...draft.covariates])];
    for (const section of sections) section.file = name;
  } else draft.tables.push(table);
  Object.assign(entry, { file: name, read });
  for (const key of ["unit", "time"] as const) {
    const heading = entry[key];
    if (!heading || !heading.split(" + ").every((part) => table.header.includes(part))) {
      entry[key] = undefined;
    }
  }
  const chosen = entry === draft.data && draft.data.units;
  const steps = Object.fromEntries(describeSteps(earlier).map(({ key }) => [key, earlier[key]]));
  if (Object.keys(steps).length > 0) {
    await reread(workspace, entry, { weeks: earlier.weeks, ...steps }).catch(() => {
      notice.news = `The steps of preparation do not fit ${name}, so they have been removed.`;
    });
  }
  if (chosen) await chooseAgain(workspace, chosen);
  return name;
}

/** Those of the units that the data still have. */
async function chooseAgain(workspace: Workspace, chosen: string[]): Promise<void> {
  const { project, draft } = workspace;
  await workspace.flush();
  const present = new Set((await call("outlineData", { project })).panel?.units);
  const kept = chosen.filter((unit) => present.has(unit));
  draft.data.units = kept.length > 0 ? kept : undefined;
}

/** For a file that came with no word of what it is for. */
export async function addDropped(workspace: Workspace, file: File): Promise<string | undefined> {
  const { draft } = workspace;
  if (!hasData(draft)) return replaceTable(workspace, draft.data, file);
  const old = tablesOf(draft).find((entry) => entry.file === file.name) ?? draft.data;
  const choices = [
    `Replace ${old === draft.data ? "the cases" : "that table"}`,
    "Add as covariates",
  ];
  const choice = await ask({
    title: `What is ${file.name} for?`,
    text: `It can take the place of ${old.file}, or be a table of covariates, such as populations or births.`,
    choices,
  });
  if (choice === null) return undefined;
  return choice === choices[0]
    ? replaceTable(workspace, old, file)
    : addCovariateTable(workspace, file);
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
  await workspace.flush();
  return table.name;
}

function nameFor({ tables }: Draft, file: File, replaced?: string): string {
  const names = tables.map(({ name }) => name).filter((name) => name !== replaced);
  return nameApartFrom(file.name, names);
}
