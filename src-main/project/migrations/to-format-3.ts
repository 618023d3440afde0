/** The draft takes the keys of an analysis file. */

import type { Database } from "better-sqlite3";
import { changeDraft } from "./stored-json.ts";

interface Choice {
  table: { name: string; read?: unknown };
  unit?: unknown;
  time?: unknown;
}

/** Only what has to be moved. Any other key passes through. */
interface Draft {
  data?: Choice;
  scope: object;
  covariateTables: Choice[];
  observed: object;
  covariates: Record<string, { table?: string }>;
  parameters: Record<string, { low?: number | string; high?: number | string }>;
}

export function toFormat3(project: Database): void {
  changeDraft(project, reshape);
}

function reshape(draft: Draft): object {
  const { data, scope, covariateTables, observed, covariates, parameters, ...rest } = draft;
  const tables: { name: string }[] = [];
  const enter = ({ table: { read, ...table }, ...keys }: Choice): { file: string } => {
    const file = freeName(table.name, ["", ...tables.map(({ name }) => name)]);
    tables.push({ ...table, name: file });
    return { ...keys, file, ...(read !== undefined && { read }) };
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
    parameters: Object.fromEntries(
      Object.entries(parameters).map(([name, { low = null, high = null, ...entry }]) => [
        name,
        { ...entry, start: (low ?? high) === null ? undefined : [low, high] },
      ]),
    ),
    tables,
  };
}

function freeName(name: string, taken: string[]): string {
  let candidate = name;
  for (let copy = 2; taken.includes(candidate); copy++) {
    candidate = name.replace(/(\.\w+)?$/, ` ${copy}$1`);
  }
  return candidate;
}
