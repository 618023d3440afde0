/** A draft's tables as they are understood, whether or not there is a model yet. */

import {
  covariateSource,
  hasData,
  inputsOf,
  listedCovariates,
  observedSource,
  type Source,
  tableKeysOf,
  tablesOf,
} from "../input/analysis/draft-sources.ts";
import type { Draft, TableEntry } from "../input/analysis/draft.ts";
import { needsOf } from "../input/analysis/read-panel.ts";
import { principalOf } from "../input/data/headings.ts";
import { joinedKeys, nameOfKey } from "../input/data/long/keys.ts";
import { readTimes } from "../input/data/long/times.ts";
import { describeLayout, failNoValues, findRoles } from "../input/data/outline.ts";
import { cellAt, type Table } from "../input/data/table.ts";
import type { Observations } from "../input/data/to-panel/observations.ts";
import { attempt } from "../common/problem.ts";
import type { Project } from "../project/open.ts";
import { draftModel, draftPanel, requireData } from "./resolve.ts";
import { loadTable } from "./tables.ts";

const ROWS_SHOWN = 5;

export interface TableOutline {
  name: string;
  /** In long form. */
  header: string[];
  firstRows: string[][];
  rowCount: number;
  /** Headings. The first two are absent where there is no such column, or it cannot be told. */
  unit?: string;
  time?: string;
  /** A column that has a name for each unit, where the unit's own has codes. */
  unitNames?: string;
  values: string[];
  /** Times that several columns make together. */
  joinedTimes: string[];
  isDated: boolean;
  sheet?: string;
  sheets: string[];
  /** How it was read, in words. */
  facts: string[];
}

/** One that cannot be read is left out, for a reason that the review gives. */
export function outlineTables(project: Project, draft: Draft): TableOutline[] {
  const outline = (entry: TableEntry, likelyUnit?: string): TableOutline | undefined =>
    attempt([], () => outlineTable(project, draft, entry, likelyUnit));
  const data = hasData(draft) ? outline(draft.data) : undefined;
  return tablesOf(draft).flatMap(
    (entry) => (entry === draft.data ? data : outline(entry, data?.unit)) ?? [],
  );
}

function outlineTable(
  project: Project,
  draft: Draft,
  entry: TableEntry,
  likelyUnit?: string,
): TableOutline {
  const table = loadTable(project, draft.tables, entry);
  const { header, size, sheet, sheets = [] } = table;
  const { unit, time, values } = findRoles(
    table,
    entry,
    likelyUnit ? { unit: likelyUnit } : { time: "date" },
  );
  const times = time && attempt([], () => readTimes(table, time));
  return {
    name: entry.file,
    header,
    firstRows: Array.from({ length: Math.min(ROWS_SHOWN, size) }, (_, row) =>
      header.map((_, column) => cellAt(table, row, column)),
    ),
    rowCount: size,
    unit: unit === undefined ? undefined : header[unit],
    time: time && nameOfKey(table, time),
    unitNames: unit === undefined ? undefined : namesForCodes(table, unit),
    values: values.map((column) => header[column]),
    joinedTimes: joinedKeys(table).map((key) => nameOfKey(table, key)),
    // Only dates can be ambiguous.
    isDated: times?.isDate ?? time !== undefined,
    sheet,
    sheets,
    facts: [...describeLayout(table), ...(times?.isDate ? [times.form] : [])],
  };
}

function namesForCodes({ header, columns }: Table, unit: number): string | undefined {
  const { texts, codes } = columns[unit];
  const areCodes = (some: string[]): boolean =>
    some.filter((text) => /\d/.test(text)).length > some.length / 2;
  if (texts.length < 2 || !areCodes(texts)) return undefined;
  return header.find((heading, column) => {
    const other = columns[column];
    if (!heading || other.texts.length !== texts.length || areCodes(other.texts)) return false;
    const names = new Map(Array.from(codes, (code, row) => [code, other.codes[row]]));
    return codes.every((code, row) => names.get(code) === other.codes[row]);
  });
}

/** The data's column that the model observes first, or else the one that looks most like the cases. */
export function mainColumn(project: Project, draft: Draft): string | undefined {
  const { observed = [], arrays = [] } = attempt([], () => draftModel(draft)) ?? {};
  const first = inputsOf(
    observed.map(({ name }) => name),
    arrays,
    "observed",
  ).at(0);
  const { values } = outlineTable(project, draft, draft.data);
  return (first && observedSource(draft, first.name)?.column) ?? principalOf(values);
}

/** Every unit, chosen or not, with the data's `column` (by default none) and perhaps a covariate. */
export function previewPanel(
  project: Project,
  draft: Draft,
  column?: string,
  covariate?: Source,
): Observations {
  requireData(draft);
  if (column === undefined) {
    const table = loadTable(project, draft.tables, draft.data);
    const roles = findRoles(table, draft.data, { time: "date" });
    if (roles.values.length === 0) failNoValues(table, roles);
  }
  // A column that the model reads is shown as the model will see it, shifted and interpolated.
  const [, { table: _table, ...settings } = {}] =
    Object.entries(listedCovariates(draft)).find(([name]) => {
      const source = covariateSource(draft, name);
      return source?.table === covariate?.table && source?.column === covariate?.column;
    }) ?? [];
  const shown: Draft = {
    ...draft,
    data: { ...draft.data, units: undefined, weight: undefined, observed: undefined },
    covariates: tablesOf(draft)
      .filter(({ file }) => file === covariate?.table)
      .map((entry) => ({
        ...tableKeysOf(entry),
        shown: { ...settings, column: covariate?.column },
      })),
  };
  const model = attempt([], () => draftModel(draft));
  return draftPanel(project, shown, {
    // Where rows are of the model's groups, their totals are shown.
    ...(model && model.vocabulary.groups.length > 0 && { ...needsOf(model, []), addsUp: true }),
    observed: column === undefined ? [] : [{ name: column, isCount: false }],
    covariates: covariate ? ["shown"] : [],
    fallbackInterval: 1,
    guessesCounts: true,
  });
}
