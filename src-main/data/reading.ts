/** What a user can say about a table, where the table does not say it itself. */

import { error, type Place, type Problem, ProblemError } from "../problems/problem.ts";
import { inFile } from "../problems/wording.ts";

export const DECIMALS = ["point", "comma"] as const;
export const DATE_ORDERS = ["day-first", "month-first", "year-first"] as const;
export const WEEK_SYSTEMS = ["iso", "mmwr", "stata"] as const;

export interface Reading {
  sheet?: string;
  encoding?: string;
  /** Its line. */
  header?: number;
  /** The name of the values, in a table with a column to each unit or to each time. */
  wide?: string | false;
  decimal?: (typeof DECIMALS)[number];
  dates?: (typeof DATE_ORDERS)[number];
  weeks?: (typeof WEEK_SYSTEMS)[number];
  /** Further ways in which a missing value is written. */
  missing?: string[];
  /** What to do about rows that are left out of a regular series. */
  gaps?: "fill" | "keep";
}

export type Option = [label: string, value: string | string[] | false];

/** Gives a problem its choices, and says how the first is written. */
export function withChoices(problem: Problem, key: keyof Reading, options: Option[]): Problem {
  const [[, value]] = options;
  const written = `\`read = { ${key} = ${JSON.stringify(value)} }\`, or for a file on the command line \`--read ${key}=…\``;
  return {
    ...problem,
    suggestion: inFile(problem.suggestion ?? "Say which is meant.", written),
    choices: options.map(([label, chosen]) => ({ label, read: { [key]: chosen } })),
  };
}

export function askWhich(
  code: string,
  message: string,
  place: Place,
  key: keyof Reading,
  options: Option[],
): never {
  throw new ProblemError([withChoices(error(code, message, place), key, options)]);
}
