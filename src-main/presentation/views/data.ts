import type { Draft } from "../../input/analysis/draft.ts";
import { usualInterval } from "../../input/data/panel.ts";
import type { Calendar } from "../../input/data/time.ts";
import { attempt } from "../../common/problem.ts";
import type { Project } from "../../project/open.ts";
import { outlineTables, previewPanel, type TableOutline } from "../../workspace/preview.ts";

export interface DataOutline {
  /** The covariates' tables, then the data's. */
  tables: TableOutline[];
  /** Absent while the units and times cannot be read, for a reason that the review gives. */
  panel?: {
    units: string[];
    first: number;
    last: number;
    /** The median, on the model's scale of time. */
    interval?: number;
    calendar?: Calendar;
  };
}

export function outlineData(project: Project, draft: Draft): DataOutline {
  const tables = outlineTables(project, draft);
  const panel = attempt([], () => previewPanel(project, draft).panel);
  if (!panel) return { tables };
  const { units, calendar } = panel;
  return {
    tables,
    panel: {
      units: units.map(({ name }) => name),
      first: units.reduce((first, { times }) => Math.min(first, times[0]), Infinity),
      last: units.reduce((last, { times }) => Math.max(last, times[times.length - 1]), -Infinity),
      interval: usualInterval(units),
      calendar,
    },
  };
}
