/** What a user can say about a table, where the table does not say it itself. */

import {
  type Choice,
  error,
  type Place,
  type Problem,
  ProblemError,
} from "../../common/problem.ts";
import { inFile } from "../../common/wording.ts";

export const DECIMALS = ["point", "comma"] as const;
export const DATE_ORDERS = ["day-first", "month-first", "year-first"] as const;
export const WEEK_SYSTEMS = ["iso", "mmwr", "stata"] as const;

export const PERIODS = ["day", "week", "month", "year"] as const;
export const CORRECTIONS = ["earlier", "zero", "missing"] as const;

/** By heading, the values that are looked for. */
export type Filter = Record<string, string[]>;

export interface Reading {
  sheet?: string;
  encoding?: string;
  /** Its line, or false if there is none. */
  header?: number | false;
  /** The name of the values, in a table with a column to each unit or to each time. */
  wide?: string | false;
  decimal?: (typeof DECIMALS)[number];
  dates?: (typeof DATE_ORDERS)[number];
  weeks?: (typeof WEEK_SYSTEMS)[number];
  /** Further ways in which a missing value is written. */
  missing?: string[];
  /** What to do about rows that are left out of a regular series. */
  gaps?: "fill" | "zero" | "keep";

  // The steps of preparation, in the order in which they apply.
  blank?: "zero" | "missing";
  year?: number;
  where?: Filter;
  except?: Filter;
  /** The column that dates the versions of each report. */
  latest?: string;
  /** The name for the count of a line list's rows. */
  count?: string;
  cumulative?: boolean | string[];
  sum?: boolean;
  /** Whether rows of one unit and time are separate measurements. */
  repeats?: boolean;
  per?: (typeof PERIODS)[number];
  negative?: (typeof CORRECTIONS)[number];
}

export type Option = [label: string, value: NonNullable<Reading[keyof Reading]>];

/** Gives a problem its choices, and says how the first is written. */
export function withChoices(problem: Problem, key: keyof Reading, options: Option[]): Problem {
  return offering(
    problem,
    options.map(([label, chosen]) => ({ label, read: { [key]: chosen } })),
  );
}

/** The same for choices that set different keys. */
export function offering(problem: Problem, choices: Choice[]): Problem {
  const ways = new Map(
    choices.toReversed().map((one) => [Object.keys({ ...one.read, ...one.data })[0], one]),
  );
  const written = [...ways.values()].reverse().map(writtenFormOf).join("; or ");
  return {
    ...problem,
    suggestion: inFile(problem.suggestion ?? "Say which is meant.", written),
    choices,
  };
}

/** A list that is longer is only begun. The choice itself has it all. */
const MOST_WRITTEN = 4;

function asToml(value: unknown): string {
  if (Array.isArray(value)) {
    return `[${[...value.slice(0, MOST_WRITTEN).map(asToml), ...(value.length > MOST_WRITTEN ? ["…"] : [])].join(", ")}]`;
  }
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const pairs = Object.entries(value).map(
    ([key, own]) => `${/^\w+$/.test(key) ? key : JSON.stringify(key)} = ${asToml(own)}`,
  );
  return `{ ${pairs.join(", ")} }`;
}

function writtenFormOf({ read, data = {} }: Choice): string {
  const key = Object.keys(read).at(0);
  if (key === undefined) return `\`${asToml(data).slice(2, -2)}\`, under \`[data]\``;
  const flag = key === "where" || key === "except" ? `--${key} COLUMN=VALUE` : `--read ${key}=…`;
  return `\`read = ${asToml(read)}\`, or for a file on the command line \`${flag}\``;
}

/** Adds to what it has, since a choice replaces the whole key. */
export function filterWith(filter: Filter | undefined, heading: string, values: string[]): Filter {
  const earlier = Object.entries(filter ?? {}).find(([key]) => key === heading)?.[1] ?? [];
  return { ...filter, [heading]: [...new Set([...earlier, ...values])] };
}

export function askWhich(
  code: string,
  message: string,
  place: Place,
  key: keyof Reading,
  options: Option[],
  suggestion?: string,
): never {
  throw new ProblemError([withChoices(error(code, message, place, suggestion), key, options)]);
}

/** With the filters of the command line too. One that keeps rows replaces the reading's own for that column. */
export function withFilters(
  reading: Reading | undefined,
  { where, except }: Pick<Reading, "where" | "except">,
): Reading | undefined {
  if (!where && !except) return reading;
  const dropped = Object.entries(except ?? {}).reduce(
    (all, [heading, values]) => filterWith(all, heading, values),
    reading?.except ?? {},
  );
  return { ...reading, where: { ...reading?.where, ...where }, except: dropped };
}
