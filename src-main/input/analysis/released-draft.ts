/**
 * The draft of project formats 1 and 2, which the routes of `app/released-procedures.ts` still take and give.
 * This file is frozen. A key that it does not know passes through, both ways.
 */

import { z } from "zod";
import { covariateTables, hasData, listedCovariates, tableKeysOf } from "./draft-sources.ts";
import type { Draft, TableEntry } from "./draft.ts";
import { freeName } from "./file-names.ts";
import { timeToSizes } from "./presets.ts";

const entered = z.union([z.number(), z.string()]).optional();

const choiceSchema = z.looseObject({
  table: z.looseObject({ name: z.string(), read: z.unknown().optional() }),
});

/** Only what has to be moved. The rest is checked once it is a draft. */
export const releasedSchema = z.looseObject({
  data: choiceSchema.optional(),
  scope: z.looseObject({}),
  covariateTables: z.array(choiceSchema),
  observed: z.looseObject({}),
  covariates: z.record(z.string(), z.looseObject({ table: z.string().optional() })),
  parameters: z.record(z.string(), z.looseObject({ low: entered, high: entered })),
});

export type ReleasedDraft = z.infer<typeof releasedSchema>;

export function fromReleased(released: ReleasedDraft): object {
  const { data, scope, covariateTables, observed, covariates, parameters, ...rest } = released;
  const tables: { name: string }[] = [];
  const enter = ({
    table: { read, ...table },
    ...keys
  }: z.infer<typeof choiceSchema>): TableEntry => {
    const file = freeName(table.name, (free) => !free || tables.some(({ name }) => name === free));
    tables.push({ ...table, name: file });
    return tableKeysOf({ ...keys, file, read } as TableEntry);
  };
  const dataKeys = data ? enter(data) : { file: "" };
  const sections = new Map(covariateTables.map(enter).map((one) => [one.file, one]));
  for (const [name, { table: file = "", ...settings }] of Object.entries(covariates)) {
    const key = name.replace(/^(file|read|unit|time)$/, "$1 (covariate)");
    sections.set(file, { file, ...sections.get(file), [key]: settings });
  }
  return {
    ...rest,
    data: { ...scope, ...dataKeys, observed },
    covariates: [...sections.values()],
    parameters: mapValues(parameters, ({ low = null, high = null, ...entry }) => ({
      ...entry,
      start: (low ?? high) === null ? undefined : [low, high],
    })),
    tables,
  };
}

export function toReleased(draft: Draft): object {
  const { tables, data, ...rest } = draft;
  const { file, read, unit, time, observed = {}, ...scope } = data;
  const choiceOf = ({ file, read, ...keys }: TableEntry): object => ({
    table: { ...tables.find(({ name }) => name === file), read },
    ...keys,
  });
  return {
    ...rest,
    ...timeToSizes(draft),
    data: hasData(draft) ? choiceOf({ file, read, unit, time }) : undefined,
    scope: { time_unit: "day", ...scope },
    covariateTables: covariateTables(draft).map(tableKeysOf).map(choiceOf),
    observed,
    covariates: listedCovariates(draft),
    parameters: releasedParameters(draft.parameters),
  };
}

export function releasedParameters(parameters: Draft["parameters"]): object {
  return mapValues(parameters, ({ start, ...entry }) => ({
    ...entry,
    low: start?.[0] ?? undefined,
    high: start?.[1] ?? undefined,
  }));
}

function mapValues<Value>(record: Record<string, Value>, change: (value: Value) => object): object {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}
