/** A draft that would give a stored run again. */

import { stringify } from "csv-stringify/sync";
import { attempt } from "../common/problem.ts";
import {
  type Analysis,
  isEstimated,
  type Parameter,
  type Scenario,
} from "../input/analysis/analysis.ts";
import { covariateKey, dataOf } from "../input/analysis/draft-sources.ts";
import {
  type Draft,
  draftSchema,
  type ParameterEntry,
  type StoredTable,
} from "../input/analysis/draft.ts";
import { isNameForWindows } from "../input/analysis/file-names.ts";
import { medianOf } from "../input/analysis/pools.ts";
import { needsOf } from "../input/analysis/read-panel.ts";
import { cellsOf, originalOf } from "../input/data/panel.ts";
import { dateOf, toDate, toTime } from "../input/data/time.ts";
import { parseDate } from "../input/language/dates.ts";
import { arraysByElement } from "../input/language/groups.ts";
import { memo } from "../project/memo.ts";
import type { Project } from "../project/open.ts";
import { getAnalysis, getInputs, getRun, serialisePanel } from "../project/runs.ts";
import { commonSettings } from "../runs/kind.ts";
import { descriptionOf } from "../runs/stored.ts";
import { parametersInUse } from "./in-use.ts";
import { draftPanel } from "./resolve.ts";
import { addTable } from "./tables.ts";

/** Headings that no name in a model can clash with. */
const KEYS = { unit: "unit name", time: "time point" };
const STARTS = "process starts at";

/** The domains that a parameter may have if the model does not declare it. */
const BROUGHT = ["real", "positive", "fraction"] as const;

const comparisons = memo<boolean>(1000);

/** Whether the draft's tables, read as the run's model read them, give the run's panel. */
export function hasSameData(project: Project, draft: Draft, run: number): boolean {
  const { dataDigest } = getInputs(project, run);
  return comparisons([dataOf(draft), dataDigest], () => {
    const { model, panel } = getAnalysis(project, run);
    const needs = needsOf(
      model,
      panel.covariates.map(({ name }) => name),
    );
    const current = attempt([], () => draftPanel(project, draft, needs));
    return current !== undefined && serialisePanel(current.panel).digest === dataDigest;
  });
}

/** The draft's own tables, with such a choice of units and times as gives the run's panel, if one does. */
function narrowedTo(project: Project, draft: Draft, run: number): Partial<Draft> | undefined {
  const { units, calendar } = getAnalysis(project, run).panel;
  const times = Float64Array.from(units.flatMap((unit) => unit.times)).sort();
  const [from, to] = [times[0], times[times.length - 1]].map(
    (time) => dateOf(time, calendar) ?? time,
  );
  const names = [...new Set(units.map(({ name }) => originalOf(name)))];
  const whole = { from: undefined, to: undefined };
  const found = [{}, whole, { ...whole, to }, { from, to }]
    .flatMap((span) => [span, { ...span, units: undefined }, { ...span, units: names }])
    .map((choice) => ({ ...draft, data: { ...draft.data, ...choice } }))
    .find((candidate) => hasSameData(project, candidate, run));
  return found && dataOf(found);
}

/** The tables of `current` stay if they can give the run's panel. Otherwise that panel is written out as tables. */
export function draftOfRun(project: Project, run: number, current?: Draft): Draft {
  const { model, panel, settings } = getAnalysis(project, run);
  const { search, evaluate } = commonSettings(settings);
  const { starts, iterations, particles, ...unsized } = search;
  const entries = parametersAsWritten(project, run).flatMap((one, _, all) => entriesOf(one, all));
  const { scenarios: resolved, ...rest } = settings;
  const scenarios = current?.scenarios ?? (resolved && scenariosAsWritten(resolved, panel));
  const ofScenarios = Object.values(scenarios ?? {}).map(({ covariates }) => covariates?.file);
  const kept = current?.tables.filter(({ name }) => ofScenarios.includes(name)) ?? [];
  // The check leaves out what a run adds to an analysis's keys.
  return draftSchema.parse({
    ...rest,
    ...(scenarios && { scenarios }),
    ...((current && narrowedTo(project, current, run)) ??
      tablesFrom(project, { model, panel }, kept)),
    model: model.source,
    parameters: parametersInUse(Object.fromEntries(entries), model),
    search: getRun(project, run).kind === "fit" ? (search.automatic ? unsized : search) : undefined,
    evaluate: { ...(!evaluate.automatic && evaluate), at: evaluate.at.slice(0, -1) },
  });
}

/** A run keeps no files, so a scenario that had a table of its own is not given back. */
function scenariosAsWritten(
  scenarios: Scenario[],
  { calendar }: Analysis["panel"],
): Draft["scenarios"] {
  return Object.fromEntries(
    scenarios
      .filter(({ covariates }) => Object.keys(covariates).length === 0)
      .map(({ name, from, units, set }) => [
        name,
        { from: from === undefined ? undefined : (dateOf(from, calendar) ?? from), units, set },
      ]),
  );
}

/** A continuation's or a profile's walks have been cooled, so they come from the run that it began at. */
function parametersAsWritten(project: Project, run: number): Parameter[] {
  const stored = getRun(project, run);
  const origin = descriptionOf(stored).startsFrom ?? run;
  const earlier =
    origin < run ? attempt([], () => parametersAsWritten(project, origin)) : undefined;
  return commonSettings(stored.settings).parameters.map((parameter) => {
    const written = earlier?.find(({ name }) => name === parameter.name);
    return isEstimated(parameter) && written && isEstimated(written)
      ? { ...parameter, walk: written.walk }
      : parameter;
  });
}

/** What Panelfit filled in is left for it to fill in again. */
function entriesOf(parameter: Parameter, all: Parameter[]): [string, ParameterEntry][] {
  if (parameter.pool || (parameter.role === "fixed" && parameter.value === undefined)) return [];
  const { name, domain } = parameter;
  const median = all.find((other) => other.name === medianOf(name));
  const pool =
    median &&
    (isEstimated(median)
      ? { prior: median.prior }
      : { median: median.role === "fixed" ? median.value : median.formula });
  const chosen = isEstimated(parameter) && parameter.isWalkChosen && { walk: undefined };
  return [
    [name, { ...parameter, ...chosen, ...pool, domain: BROUGHT.find((other) => other === domain) }],
  ];
}

function tablesFrom(
  project: Project,
  { model, panel: { columns, covariates, calendar, units } }: Pick<Analysis, "model" | "panel">,
  tables: StoredTable[],
): Partial<Draft> {
  const store = (
    name: string,
    header: string[],
    rows: unknown[][],
  ): ReturnType<typeof addTable> => {
    const bytes = Buffer.from(stringify([header, ...rows]));
    return addTable(project, tables, isNameForWindows(name) ? name : `covariate ${name}`, bytes);
  };
  const [{ t0 }] = units;
  const isUsual = units.every(({ t0, times }) => t0 === times[0] - (times[1] - times[0]));
  const hasOwnStarts = !isUsual && units.some((unit) => unit.t0 !== t0);
  const cases = units.flatMap((unit) => {
    const cells = cellsOf(unit);
    return unit.times.map((time, n) => [
      unit.name,
      dateOf(time, calendar) ?? time,
      ...cells.map((column) => column[n] ?? "NA"),
      ...(hasOwnStarts ? [unit.t0] : []),
    ]);
  });
  // Each has a table of its own, since each may have times of its own. An array's elements share one where they can.
  const arrays = arraysByElement(model.arrays, "covariate");
  const tableOf = (index: number): string => {
    const { name, interpolate } = covariates[index];
    const array = arrays.get(name)?.array.name;
    return JSON.stringify([
      array ?? name,
      interpolate,
      array && units.map((unit) => unit.covariates[index].times),
    ]);
  };
  const sections = Array.from(Map.groupBy(covariates.keys(), tableOf).values(), (indices) => {
    const { name: first, interpolate } = covariates[indices[0]];
    const name = arrays.get(first)?.array.name ?? first;
    const members = model.vocabulary.groups.find((group) => group.name === name)?.members;
    const isConstant = !units[0].covariates[indices[0]].times;
    const rows = units.flatMap((unit) => {
      const { times, values } = unit.covariates[indices[0]];
      return values.map((value, n) => [
        unit.name,
        ...(times ? [times[n]] : []),
        ...indices.map((index) => members?.[value - 1] ?? unit.covariates[index].values[n]),
      ]);
    });
    const header = [
      KEYS.unit,
      ...(isConstant ? [] : [KEYS.time]),
      ...indices.map((index) => covariates[index].name),
    ];
    return {
      ...store(`${name}.csv`, header, rows),
      unit: KEYS.unit,
      time: !isConstant && KEYS.time,
      [covariateKey(name)]: { interpolate },
    };
  });
  const header = [KEYS.unit, KEYS.time, ...columns, ...(hasOwnStarts ? [STARTS] : [])];
  const hasRepeats = units.some(({ times }) => new Set(times).size < times.length);
  const date = calendar && toDate(t0, calendar);
  // A date still means the same if the unit of time is changed.
  const isDate =
    date && toTime({ isDate: true, value: parseDate(date) ?? NaN }, calendar, {}) === t0;
  return {
    data: {
      ...store("observed series.csv", header, cases),
      ...KEYS,
      time_unit: calendar?.unit ?? "day",
      ...(hasRepeats && { read: { repeats: true } }),
      dates_mark: calendar?.period && "start",
      t0: hasOwnStarts ? STARTS : isUsual ? undefined : isDate ? date : t0,
    },
    covariates: sections,
    tables,
  };
}
