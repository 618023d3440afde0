/** Analysis files into a project, and out of it. */

import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { stringify } from "smol-toml";
import {
  columnsOf,
  covariateKey,
  matrixOf,
  storedTable,
  tableKeysOf,
  tablesOf,
} from "../input/analysis/draft-sources.ts";
import {
  type Draft,
  draftSchema,
  type StoredTable,
  type TableEntry,
} from "../input/analysis/draft.ts";
import { freeName, nameApartFrom } from "../input/analysis/file-names.ts";
import { readAnalysisFile } from "../input/analysis/file.ts";
import { beside, readingOf } from "../input/analysis/load.ts";
import { wideCovariate, wideObserved } from "../input/analysis/read-panel.ts";
import type { TableFields } from "../input/analysis/schema.ts";
import { readBytes, readText } from "../input/data/text.ts";
import { stemOf } from "../input/language/groups.ts";
import { readModel } from "../input/language/model.ts";
import { attempt, fail, messageOf } from "../common/problem.ts";
import { getFile } from "../project/drafts.ts";
import type { Project } from "../project/open.ts";
import { type Counts, countsOf, markOf, refuseNames } from "./line-lists.ts";
import { draftAnalysis, draftModel, draftScenarios, sectionsInUse } from "./resolve.ts";
import { addTable, loadTable } from "./tables.ts";

/** Stores the analysis's tables in the project, and gives its draft. */
export function importAnalysis(project: Project, file: string): Draft {
  const { fields } = readAnalysisFile(file);
  const model = {
    file: path.basename(fields.model),
    text: readText(beside(file, fields.model)).text,
  };
  const parsed = attempt([], () => readModel(model));
  const tables: StoredTable[] = [];
  const store = (entry: TableFields, values?: string): TableEntry => {
    const bytes = readBytes(beside(file, entry.file));
    return addTable(project, tables, path.basename(entry.file), bytes, { ...entry, values });
  };
  const { unit, time, time_unit } = fields.data;
  const data = { ...fields.data, ...store(fields.data, parsed && wideObserved(fields, parsed)) };
  if (!time_unit) data.time ??= timeBesideDate(tables[0]);
  const covariates = fields.covariates.map((entry) => {
    // A draft's data table serves covariates too, so it is not stored again for them.
    const isData =
      entry.file === fields.data.file &&
      !entry.read &&
      (entry.unit ?? unit) === unit &&
      (entry.time === time || entry.time === data.time);
    const columns = columnsAsDeclared(entry, parsed?.covariates.map(stemOf));
    if (isData) return { file: data.file, ...columns };
    const read = readingOf(entry, fields);
    const stored = store({ ...entry, read }, parsed && wideCovariate(entry, parsed));
    return { ...tableKeysOf(entry), ...stored, ...columns };
  });
  const scenarios = Object.entries(fields.scenarios ?? {}).map(
    ([name, { covariates: table, ...rest }]) => {
      const stored =
        table &&
        store({ ...table, read: readingOf(table, fields) }, parsed && wideCovariate(table, parsed));
      return [name, { ...rest, covariates: table && { ...table, ...stored } }] as const;
    },
  );
  return draftSchema.parse({
    title: path.parse(file).name,
    ...fields,
    model,
    data: { time_unit: "day", ...data },
    covariates,
    ...(fields.scenarios && { scenarios: Object.fromEntries(scenarios) }),
    tables,
  });
}

/** A draft always has a unit of time, and so would take the dates where the file takes the times. */
function timeBesideDate({ header }: StoredTable): string | undefined {
  const find = (name: string): string | undefined =>
    header.find((heading) => heading.toLowerCase() === name);
  return find("date") && find("time");
}

/** A section may list one of the model's `declared` covariates in another letter case. */
function columnsAsDeclared(section: TableFields, declared: string[] = []): object {
  const nameOf = (listed: string): string =>
    declared.includes(listed)
      ? listed
      : (declared.find((name) => name.toLowerCase() === listed.toLowerCase()) ?? listed);
  return Object.fromEntries(
    columnsOf(section).map(([name, settings]) => [
      settings.column ? name : covariateKey(nameOf(name)),
      settings,
    ]),
  );
}

/** Writes the analysis, its model and the tables that it reads to a new folder in `parent`, a line list as its counts. Returns the analysis's path. */
export function exportAnalysis(project: Project, draft: Draft, parent: string): string {
  const { analysis: checked } = draftAnalysis(project, draft);
  const scenarios = Object.entries(draft.scenarios ?? {});
  draftScenarios(
    project,
    draft,
    checked,
    scenarios.map(([name]) => name),
  );
  const used = sectionsInUse(project, draft, draftModel(draft));
  // A table that nothing reads may be a line list that has yet to be counted.
  const covariates = used.covariates.filter(
    (entry) => columnsOf(entry).length > 0 || matrixOf(entry) !== undefined,
  );
  const read = new Set([used.data, ...covariates].map(({ file }) => file));
  const entries = [
    ...tablesOf(draft).filter(({ file }) => read.has(file)),
    ...scenarios.flatMap(([, scenario]) => scenario.covariates ?? []),
  ];
  const counted = new Map<string, Counts>();
  const files = new Map<string, Uint8Array | string>();
  for (const entry of entries) {
    if (entry.read?.count) {
      const counts = countsOf(project, draft, entry);
      counted.set(entry.file, counts);
      files.set(counts.keys.file, counts.bytes);
    } else {
      refuseNames(loadTable(project, draft.tables, entry), checked.panel);
      files.set(entry.file, getFile(project, storedTable(draft, entry)?.digest ?? ""));
    }
  }
  const asCounts = <Entry extends TableEntry>(entry: Entry): Entry => ({
    ...entry,
    ...counted.get(entry.file)?.keys,
  });
  const sections = {
    ...used,
    data: {
      ...asCounts(used.data),
      ...(counted.has(used.data.file) && { dates_mark: markOf(used.data) }),
    },
    covariates: covariates.map(asCounts),
    ...(draft.scenarios && { scenarios: draft.scenarios }),
  };
  const add = (name: string, text: string): string => {
    const free = nameApartFrom(name, files.keys());
    files.set(free, text);
    return free;
  };
  const stem = path.parse(project.name).name;
  const analysis = add(
    `${stem}.toml`,
    stringify({ model: add(draft.model.file, draft.model.text), ...sections }),
  );
  const folder = path.join(
    parent,
    freeName(`${stem} analysis`, (name) => existsSync(path.join(parent, name))),
  );
  try {
    mkdirSync(folder);
    // A project may come from anyone, and the names in it must not lead out of the folder.
    for (const [name, content] of files) {
      writeFileSync(path.join(folder, path.basename(name)), content, { flag: "wx" });
    }
  } catch (thrown) {
    fail(
      "unwritable-folder",
      `The analysis could not be written: ${messageOf(thrown)}`,
      { file: parent },
      "Choose another folder.",
    );
  }
  return path.join(folder, analysis);
}
