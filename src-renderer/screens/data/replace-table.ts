/** A new file in a table's place, which is usually next week's download. */

import { countOf, listNames } from "../../../src-main/common/wording.ts";
import { hasData, storedTable, tablesOf } from "../../../src-main/input/analysis/draft-sources.ts";
import type { TableEntry } from "../../../src-main/input/analysis/draft.ts";
import type { Reading } from "../../../src-main/input/data/reading.ts";
import { describeSteps } from "../../../src-main/input/data/steps.ts";
import { dateOf } from "../../../src-main/input/data/time.ts";
import type { DataOutline } from "../../../src-main/presentation/views/data.ts";
import type { TakenIn } from "../../../src-main/workspace/tables.ts";
import { call, storeTable } from "../../state/api.ts";
import { ask } from "../../state/dialogs.svelte.ts";
import { notice } from "../../state/notices.svelte.ts";
import type { Workspace } from "../../state/workspace.svelte.ts";
import { addCovariateTable, chooseAgain, nameFor, wideName } from "./add-table.ts";

/** Gives the name that the table has in the draft. Choices of columns and units stand if it has them. */
export async function replaceTable(
  workspace: Workspace,
  entry: TableEntry,
  file: File,
): Promise<string> {
  const { project, draft } = workspace;
  const name = nameFor(draft, file, entry.file);
  const values = entry.read?.wide || wideName(workspace, entry);
  const taken = await storeTable(project, name, file, values);
  const old = storedTable(draft, entry);
  const { read, ...table } = old ? await readAsBefore(project, taken, entry, old.header) : taken;
  const [earlier, before] = [{ ...entry.read } as Reading, workspace.outline.value];
  if (old) {
    workspace.allowUndo("replacing");
    Object.assign(old, table);
    const sections = draft.covariates.filter((section) => section.file === entry.file);
    draft.covariates = [...new Set([...sections, ...draft.covariates])];
    for (const section of sections) section.file = name;
  } else draft.tables.push(table);
  Object.assign(entry, { file: name, read }, keysIn(table.header, entry));
  const isData = entry === draft.data;
  if (isData && draft.data.units) await chooseAgain(workspace, draft.data.units);
  if (!old) return name;
  await workspace.flush();
  const after = await call("outlineData", { project });
  notice.news = [
    ...(isData ? describeChanges(name, before?.panel, after.panel) : []),
    ...describeReading(earlier, read, isData ? draft.data.dates_mark : undefined),
  ].join(" ");
  return name;
}

function keysIn(header: string[], { unit, time }: TableEntry): Pick<TableEntry, "unit" | "time"> {
  const kept = (heading?: string | false): string | false | undefined =>
    !heading || heading.split(" + ").every((part) => header.includes(part)) ? heading : undefined;
  return { unit: kept(unit), time: kept(time) };
}

/** Wholly as before if that gives the same headings. Otherwise its layout is told afresh, and what else fits is kept. */
async function readAsBefore(
  project: string,
  taken: TakenIn,
  entry: TableEntry,
  headings: string[],
): Promise<TakenIn> {
  const tryWith = (read: Reading, keys: object): Promise<TakenIn | undefined> =>
    call("readHeader", {
      project,
      tables: [taken],
      entry: { file: taken.name, read, ...keys },
    }).then(
      (header) => ({ ...taken, header, read }),
      () => undefined,
    );
  const earlier = { ...entry.read } as Reading;
  const whole = await tryWith(earlier, keysIn(headings, entry));
  if (whole && headings.every((heading) => whole.header.includes(heading))) return whole;
  const { sheet, header, wide, encoding, ...choices } = earlier;
  let kept = taken;
  for (const [key, value] of Object.entries(choices)) {
    kept = (await tryWith({ ...kept.read, [key]: value }, keysIn(taken.header, entry))) ?? kept;
  }
  return kept;
}

function describeChanges(
  name: string,
  before?: DataOutline["panel"],
  after?: DataOutline["panel"],
): string[] {
  if (!before || !after) return [];
  const [was, is] = [before, after].map(({ first, last, calendar }) =>
    [first, last].map((time) => dateOf(time, calendar) ?? time).join(" to "),
  );
  const [had, has] = [new Set(before.units), new Set(after.units)];
  const tell = (verb: string, units: Set<string>): string[] =>
    units.size > 0 ? [`It ${verb} ${countOf(units.size, "unit")}: ${listNames([...units])}.`] : [];
  return [
    `${name} covers ${is}, ${is === was ? "as before" : `where the last covered ${was}`}.`,
    ...tell("adds", has.difference(had)),
    ...tell("lacks", had.difference(has)),
  ];
}

function describeReading(earlier: Reading, now: Reading = {}, mark?: string): string[] {
  const steps = describeSteps(earlier);
  const lost = steps.filter(({ key }) => !(key in now)).map(({ text }) => text);
  const kept = [
    ...(now.missing?.length ? [`Missing values are written ${listNames(now.missing, "or")}.`] : []),
    ...steps.filter(({ key }) => key in now).map(({ text }) => text),
    ...(mark ? [`A date names the ${mark} of its period.`] : []),
  ];
  return [
    ...(kept.length > 0 ? ["These choices were carried over.", ...kept] : []),
    ...(lost.length > 0 ? ["These did not fit, and were removed.", ...lost] : []),
  ];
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
