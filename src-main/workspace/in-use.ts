/** A draft keeps what is not in use, in case it is wanted again. These give its sections without that. */

import {
  covariateSource,
  groupHeadingsOf,
  inputsOf,
  listedCovariates,
  matrixOf,
  observedSource,
  own,
  tableKeysOf,
  tablesOf,
} from "../input/analysis/draft-sources.ts";
import type { Draft, ParameterEntry, TableEntry } from "../input/analysis/draft.ts";
import { parameterFinder } from "../input/analysis/elements.ts";
import { type AnalysisFile, checkFields } from "../input/analysis/file.ts";
import { KEYS_OF_ROLE } from "../input/analysis/parameters.ts";
import type { Needs } from "../input/analysis/read-panel.ts";
import type { Model } from "../input/language/model.ts";

/** Checks some of a draft's sections, apart from the rest. A problem's place is its `setting`. */
export function checkSections(sections: object): AnalysisFile {
  return checkFields({ model: "model", data: { file: "data" }, ...sections }, (...keys) => ({
    setting: keys.filter((key) => typeof key !== "symbol"),
  }));
}

/** The headings of those groups that the model has. */
function groupsInUse(entry: TableEntry, { groups = [] }: Needs): Draft["data"]["groups"] {
  const used = Object.entries(groupHeadingsOf(entry) ?? {}).filter(([key]) =>
    groups.some(({ name }) => name === key),
  );
  return used.length > 0 ? Object.fromEntries(used) : undefined;
}

export function dataInUse(draft: Draft, needs: Needs): Draft["data"] {
  const names = needs.observed.map(({ name }) => name);
  const headings = inputsOf(names, needs.arrays ?? [], "observed").flatMap(({ name, array }) => {
    const heading = observedSource(draft, name, array)?.column ?? name;
    const ofElements = Object.entries(draft.data.observed ?? {}).filter(
      ([key]) => array && key.startsWith(`${name}[`),
    );
    return heading === name ? ofElements : [[name, heading] as const, ...ofElements];
  });
  return {
    ...draft.data,
    observed: headings.length > 0 ? Object.fromEntries(headings) : undefined,
    groups: groupsInUse(draft.data, needs),
  };
}

/** A section for each table, which lists those of the needed covariates that are read from it. */
export function covariatesInUse(draft: Draft, needs: Needs): TableEntry[] {
  const listed = listedCovariates(draft);
  const inputs = inputsOf(needs.covariates, needs.arrays ?? [], "covariate");
  return tablesOf(draft).flatMap((entry): TableEntry[] => {
    const columns = inputs.flatMap(({ name, array }) => {
      const { table, column } = covariateSource(draft, name, array) ?? {};
      const { table: _table, column: _column, ...settings } = own(listed, name) ?? {};
      const heading = column === name ? {} : { column };
      return table === entry.file ? [[name, { ...heading, ...settings }] as const] : [];
    });
    const { groups: _groups, matrix: _matrix, ...keys } = tableKeysOf(entry);
    const matrix = matrixOf(entry);
    if (matrix !== undefined) {
      return columns.some(([name]) => name === matrix) ? [{ ...keys, matrix }] : [];
    }
    const groups = groupsInUse(entry, needs);
    const isUnused = entry === draft.data && columns.length === 0;
    return isUnused ? [] : [{ ...keys, ...(groups && { groups }), ...Object.fromEntries(columns) }];
  });
}

export function parametersInUse(parameters: Draft["parameters"], model: Model): object {
  const find = parameterFinder(model);
  const entries = Object.entries(parameters).flatMap(([name, entry]) => {
    const isInModel = find(name).length > 0;
    return isInModel || entry.domain ? [[name, keysInUse(entry, isInModel)] as const] : [];
  });
  return Object.fromEntries(entries);
}

function keysInUse(entry: ParameterEntry, isInModel: boolean): object {
  const [low = null, high = null] = entry.start ?? [];
  const given = {
    ...entry,
    start: low === null || high === null ? (low ?? high ?? undefined) : entry.start,
    prior: entry.prior?.some((end) => end !== null) ? entry.prior : undefined,
    median: typeof entry.median === "string" ? entry.median.trim() || undefined : entry.median,
    formula: entry.formula?.trim() || undefined,
  };
  const keys = ["role", ...(isInModel ? [] : ["domain"]), ...KEYS_OF_ROLE[entry.role]];
  const pairs = keys.map((key) => [key, own<unknown>(given, key)] as const);
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
}

/** All the keys that do not depend on the model. Scenarios are checked only when one is forecast. */
export function settingsInUse(draft: Draft): object {
  const { title, model, data, covariates, parameters, tables, scenarios, untailored, ...settings } =
    draft;
  return { title: title.trim() || undefined, ...settings };
}
