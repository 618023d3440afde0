import path from "node:path";
import type { CovariateTable } from "../data/long/wanted.ts";
import { addCovariates, readObservations } from "../data/read-table.ts";
import type { Table } from "../data/table.ts";
import { parseDate, type Stamp } from "../data/time.ts";
import type { Observations } from "../data/to-panel/observations.ts";
import type { Model } from "../language/model.ts";
import { fail } from "../problems/problem.ts";
import { suggest } from "../problems/wording.ts";
import { columnsOf, own } from "./draft-sources.ts";
import type { AnalysisFile } from "./file.ts";
import type { AnalysisFields, TableFields } from "./schema.ts";

/** All that a panel takes from the model that it is read for. */
export interface Needs {
  observed: Model["observed"];
  covariates: string[];
  fallbackInterval: number;
}

export function needsOf({ observed, step }: Model, covariates: string[]): Needs {
  return { observed, covariates, fallbackInterval: step?.length ?? 1 };
}

/** What the values of the data are, if its table turns out to be wide. */
export function wideObserved({ data }: AnalysisFields, { observed }: Model): string | undefined {
  return observed.length === 1
    ? (own(data.observed ?? {}, observed[0].name) ?? observed[0].name)
    : undefined;
}

/** The same for a table of covariates: the only one that it lists, or is named after, or that the model has. */
export function wideCovariate(section: TableFields, { covariates }: Model): string | undefined {
  const listed = columnsOf(section).map(([name, { column }]) => column ?? name);
  const named = covariates.filter(
    (name) => name.toLowerCase() === path.parse(section.file).name.toLowerCase(),
  );
  const candidates = [listed, named, covariates].find((names) => names.length > 0);
  return candidates?.length === 1 ? candidates[0] : undefined;
}

export function openCovariates(
  { fields }: AnalysisFile,
  open: (section: TableFields) => Table,
): CovariateTable[] {
  return fields.covariates.map((section) => ({
    table: open(section),
    unit: section.unit,
    time: section.time,
    columns: new Map(columnsOf(section)),
  }));
}

function stampOf(time: number | string | undefined): Stamp | undefined {
  if (typeof time === "string") return { isDate: true, value: parseDate(time) ?? NaN };
  return time === undefined ? undefined : { isDate: false, value: time };
}

export function readPanel(
  { fields, locate }: AnalysisFile,
  data: Table,
  tables: CovariateTable[],
  needs: Needs,
): Observations {
  const headings = new Map(Object.entries(fields.data.observed ?? {}));
  const names = needs.observed.map(({ name }) => name);
  for (const name of headings.keys().filter((key) => !names.includes(key))) {
    fail(
      "unknown-key",
      `The model does not observe \`${name}\`.`,
      locate("data", "observed", name),
      suggest(name, names),
    );
  }
  const observations = readObservations(data, {
    ...fields.data,
    columns: needs.observed.map((column) => ({ ...column, heading: headings.get(column.name) })),
    from: stampOf(fields.data.from),
    to: stampOf(fields.data.to),
    t0: stampOf(fields.data.t0),
    timeUnit: fields.data.time_unit,
    datesMark: fields.data.dates_mark,
    fallbackInterval: needs.fallbackInterval,
    placeOf: (option) => locate("data", option),
  });
  return addCovariates(observations, needs.covariates, tables, locate("covariates"));
}
