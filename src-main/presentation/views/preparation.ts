/** What the steps of preparation do to the draft's data. */

import type { Draft } from "../../input/analysis/draft.ts";
import { tablesOf } from "../../input/analysis/draft-sources.ts";
import type { Step } from "../../input/data/steps.ts";
import { requireColumn } from "../../input/data/table.ts";
import { attempt, fail } from "../../common/problem.ts";
import type { Project } from "../../project/open.ts";
import { mainColumn, previewPanel } from "../../workspace/preview.ts";
import { loadTable } from "../../workspace/tables.ts";
import { keepUnits, observedSeries, type SeriesSet } from "./series.ts";

const MOST_VALUES = 2000;

export interface Preparation {
  /** With what each came to. */
  steps: Step[];
  /** In one unit. Before, its rows are only chosen and added up by time. */
  before?: SeriesSet;
  after: SeriesSet;
}

/** By default, of the first unit. */
export function viewPreparation(project: Project, draft: Draft, unit?: string): Preparation {
  const column = mainColumn(project, draft);
  const { panel, steps } = previewPanel(project, draft, column);
  const shown = [panel.units.find(({ name }) => name === unit)?.name ?? panel.units[0].name];
  const { blank, cumulative, gaps, per, negative, repeats, ...kept } = draft.data.read ?? {};
  const data = {
    ...draft.data,
    read: { ...kept, sum: true },
    dates_mark: undefined,
    t0: undefined,
  };
  const raw = attempt([], () => previewPanel(project, { ...draft, data }, column).panel);
  return {
    steps,
    before: raw && observedSeries(keepUnits(raw, shown)),
    after: observedSeries(keepUnits(panel, shown)),
  };
}

/** Those that rows can be chosen by, whatever is chosen now. */
export function listValues(
  project: Project,
  draft: Draft,
  file: string,
  heading: string,
): string[] {
  const entry =
    tablesOf(draft).find((other) => other.file === file) ??
    fail("bad-request", `There is no table ${file}.`);
  const table = loadTable(project, draft.tables, {
    ...entry,
    read: { ...entry.read, where: undefined, except: undefined },
  });
  const { texts } = table.columns[requireColumn(table, heading, "by which rows are chosen")];
  return [...new Set(texts.slice(0, MOST_VALUES))].sort(
    new Intl.Collator("en", { numeric: true }).compare,
  );
}
