import path from "node:path";
import { stackMatrix } from "../data/long/matrix.ts";
import type { Grouped } from "../data/long/members.ts";
import type { CovariateTable, WantedCovariate } from "../data/long/wanted.ts";
import { addCovariates, readObservations } from "../data/read-table.ts";
import type { Table } from "../data/table.ts";
import { parseDate, type Stamp } from "../data/time.ts";
import type { Observations } from "../data/to-panel/observations.ts";
import { arraysByElement, type Group, type ModelArray, plainly } from "../language/groups.ts";
import type { Model } from "../language/model.ts";
import { fail } from "../../common/problem.ts";
import { suggest } from "../../common/wording.ts";
import { columnsOf, groupHeadingsOf, matrixOf, own } from "./draft-sources.ts";
import type { AnalysisFile } from "./file.ts";
import type { AnalysisFields, TableFields } from "./schema.ts";

/** All that a panel takes from the model that it is read for. */
export interface Needs {
  observed: Model["observed"];
  covariates: string[];
  fallbackInterval: number;
  accumulates?: boolean;
  guessesCounts?: true;
  arrays?: ModelArray[];
  /** A covariate that is named as one of these says which of its members a unit is. */
  groups?: Group[];
  /** Whether a column that the table divides by members is read as their total. */
  addsUp?: true;
}

export function needsOf(
  { observed, states, step, arrays, vocabulary }: Model,
  covariates: string[],
): Needs {
  return {
    observed,
    covariates,
    fallbackInterval: step?.length ?? 1,
    accumulates: states.some(({ resets, resetBy }) => resets || resetBy),
    arrays: arrays.filter(({ role }) => role === "observed" || role === "covariate"),
    groups: vocabulary.groups,
  };
}

/** What the values of the data are, if its table turns out to be wide. */
export function wideObserved(
  { data }: AnalysisFields,
  { observed, arrays }: Model,
): string | undefined {
  return observed.length === 1 && !arrays.some(({ role }) => role === "observed")
    ? (own(data.observed ?? {}, observed[0].name) ?? observed[0].name)
    : undefined;
}

/** The same for a table of covariates: the only one that it lists, or is named after, or that the model has. */
export function wideCovariate(
  section: TableFields,
  { covariates, arrays }: Model,
): string | undefined {
  const listsArray = columnsOf(section).some(([name]) =>
    arrays.some((array) => array.name === name),
  );
  if (listsArray || matrixOf(section) || groupHeadingsOf(section)) return undefined;
  const listed = columnsOf(section).map(([name, { column }]) => column ?? name);
  const named = covariates.filter(
    (name) => name.toLowerCase() === path.parse(section.file).name.toLowerCase(),
  );
  const candidates = [listed, named, covariates].find((names) => names.length > 0);
  return candidates?.length === 1 ? candidates[0] : undefined;
}

export function openCovariates(
  { fields, locate }: AnalysisFile,
  open: (section: TableFields) => Table,
  arrays: ModelArray[] = [],
): CovariateTable[] {
  return fields.covariates.map((section, index) => {
    const [columns, matrix] = [new Map(columnsOf(section)), matrixOf(section)];
    if (matrix === undefined) {
      const { unit, time, file } = section;
      const groups =
        groupHeadingsOf(section) ?? (file === fields.data.file ? fields.data.groups : undefined);
      return { table: open(section), unit, time, columns, groups };
    }
    const squares = arrays.filter(
      ({ role, groups }) => role === "covariate" && groups.length === 2,
    );
    const { groups } =
      squares.find(({ name }) => name === matrix) ??
      fail(
        "unknown-key",
        `The model has no covariate \`${matrix}\` with two groups.`,
        locate("covariates", index, "matrix"),
        suggest(
          matrix,
          squares.map(({ name }) => name),
          `Declare it as \`${matrix}[age, age]\`.`,
        ),
      );
    return {
      ...stackMatrix(open(section), matrix, groups),
      unit: false,
      time: false,
      columns: new Map([[matrix, {}]]),
    };
  });
}

function groupedOf(
  arrays: ModelArray[],
  role: ModelArray["role"],
): (name: string) => Grouped | undefined {
  const elements = arraysByElement(arrays, role);
  return (name) => {
    const element = elements.get(name);
    return (
      element && {
        array: element.array.name,
        groups: element.array.groups,
        members: element.members,
      }
    );
  };
}

export function wantedCovariates({
  covariates,
  arrays = [],
  groups = [],
}: Needs): WantedCovariate[] {
  const elementOf = groupedOf(arrays, "covariate");
  return covariates.map((name) => ({
    name,
    element: elementOf(name),
    namesMembersOf: groups.find((group) => group.name === name),
  }));
}

function checkGroupHeadings({ fields, locate }: AnalysisFile, groups: Group[]): void {
  const names = groups.map(({ name }) => name);
  for (const [index, section] of [fields.data, ...fields.covariates].entries()) {
    for (const name of Object.keys(groupHeadingsOf(section) ?? {}).filter(
      (key) => !names.includes(key),
    )) {
      const place =
        index === 0 ? locate("data", "groups") : locate("covariates", index - 1, "groups");
      fail("unknown-key", `The model has no group \`${name}\`.`, place, suggest(name, names));
    }
  }
}

export function stampOf(time: number | string | undefined): Stamp | undefined {
  if (typeof time === "string") return { isDate: true, value: parseDate(time) ?? NaN };
  return time === undefined ? undefined : { isDate: false, value: time };
}

export function readPanel(
  file: AnalysisFile,
  data: Table,
  tables: CovariateTable[],
  needs: Needs,
): Observations {
  const { fields, locate } = file;
  const { arrays = [], groups = [], addsUp } = needs;
  checkGroupHeadings(file, groups);
  const ofObserved = groupedOf(arrays, "observed");
  const headings = new Map(
    Object.entries(fields.data.observed ?? {}).map(([key, heading]) => [plainly(key), heading]),
  );
  const names = [
    ...new Set(needs.observed.flatMap(({ name }) => [ofObserved(name)?.array ?? name, name])),
  ];
  for (const name of Object.keys(fields.data.observed ?? {})) {
    if (names.some((other) => plainly(other) === plainly(name))) continue;
    fail(
      "unknown-key",
      `The model does not observe \`${name}\`.`,
      locate("data", "observed", name),
      suggest(name, names),
    );
  }
  const groupsOf = (role?: ModelArray["role"]): Group[] =>
    arrays.flatMap((array) => (array.role === (role ?? array.role) ? array.groups : []));
  const { t0 } = fields.data;
  const observations = readObservations(data, {
    ...fields.data,
    columns: needs.observed.map((column) => {
      const heading = headings.get(plainly(column.name));
      const element = heading === undefined ? ofObserved(column.name) : undefined;
      return { ...column, element, heading: element ? headings.get(element.array) : heading };
    }),
    dividedBy: addsUp && groupsOf("observed"),
    addsUp,
    from: stampOf(fields.data.from),
    to: stampOf(fields.data.to),
    t0: typeof t0 === "string" && parseDate(t0) === undefined ? t0 : stampOf(t0),
    timeUnit: fields.data.time_unit,
    datesMark: fields.data.dates_mark,
    fallbackInterval: needs.fallbackInterval,
    accumulates: needs.accumulates,
    guessesCounts: needs.guessesCounts,
    placeOf: (option) => locate("data", option),
  });
  const divided = tables.map((table) => ({
    ...table,
    dividedBy: addsUp ? groupsOf() : table.table.file === data.file ? groupsOf("observed") : [],
    addsUp,
  }));
  return addCovariates(observations, wantedCovariates(needs), divided, locate("covariates"));
}
