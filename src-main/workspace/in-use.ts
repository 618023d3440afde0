/** A draft keeps what is not in use, in case it is wanted again. These give its sections without that. */

import {
  covariateSource,
  listedCovariates,
  observedSource,
  own,
  tableKeysOf,
  tablesOf,
} from "../analysis/draft-sources.ts";
import type { Draft, ParameterEntry, TableEntry } from "../analysis/draft.ts";
import { type AnalysisFile, checkFields } from "../analysis/file.ts";
import { KEYS_OF_ROLE } from "../analysis/parameters.ts";
import type { Model } from "../language/model.ts";

/** Checks some of a draft's sections, apart from the rest. A problem's place is its `setting`. */
export function checkSections(sections: object): AnalysisFile {
  return checkFields({ model: "model", data: { file: "data" }, ...sections }, (...keys) => ({
    setting: keys.filter((key) => typeof key !== "symbol"),
  }));
}

export function dataInUse(draft: Draft, observed: { name: string }[]): Draft["data"] {
  const headings = observed.flatMap(({ name }) => {
    const heading = observedSource(draft, name)?.column ?? name;
    return heading === name ? [] : [[name, heading] as const];
  });
  return {
    ...draft.data,
    observed: headings.length > 0 ? Object.fromEntries(headings) : undefined,
  };
}

/** A section for each table, which lists those of `names` that are read from it. */
export function covariatesInUse(draft: Draft, names: string[]): TableEntry[] {
  const listed = listedCovariates(draft);
  return tablesOf(draft).flatMap((entry) => {
    const columns = names.flatMap((name) => {
      const { table, column } = covariateSource(draft, name) ?? {};
      const { table: _table, column: _column, ...settings } = own(listed, name) ?? {};
      const heading = column === name ? {} : { column };
      return table === entry.file ? [[name, { ...heading, ...settings }] as const] : [];
    });
    const isUnused = entry === draft.data && columns.length === 0;
    return isUnused ? [] : [{ ...tableKeysOf(entry), ...Object.fromEntries(columns) }];
  });
}

export function parametersInUse(parameters: Draft["parameters"], model: Model): object {
  const entries = Object.entries(parameters).flatMap(([name, entry]) => {
    const isInModel = model.parameters.some((parameter) => parameter.name === name);
    return isInModel || entry.domain ? [[name, keysInUse(entry, isInModel)] as const] : [];
  });
  return Object.fromEntries(entries);
}

function keysInUse(entry: ParameterEntry, isInModel: boolean): object {
  const [low = null, high = null] = entry.start ?? [];
  const given = {
    ...entry,
    start: low === null || high === null ? (low ?? high ?? undefined) : entry.start,
    formula: entry.formula?.trim() || undefined,
  };
  const keys = ["role", ...(isInModel ? [] : ["domain"]), ...KEYS_OF_ROLE[entry.role]];
  const pairs = keys.map((key) => [key, own<unknown>(given, key)] as const);
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
}

/** All the keys that do not depend on the model. */
export function settingsInUse(draft: Draft): object {
  const { title, model, data, covariates, parameters, tables, ...settings } = draft;
  return { title: title.trim() || undefined, ...settings };
}
