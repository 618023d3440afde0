/** The options that several commands share. */

import { type Command, InvalidArgumentError, Option } from "commander";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { loadAnalysis, type Overrides } from "../../input/analysis/load.ts";
import {
  readParameterSets,
  readParameterTable,
  type ValueSet,
} from "../../input/analysis/parameter-table.ts";
import { withPoolsOfValues } from "../../input/analysis/pools.ts";
import { readingSchema } from "../../input/analysis/schema.ts";
import { type UnitValues, warnAboutValues } from "../../input/analysis/values.ts";
import { parseNumber } from "../../input/data/cells.ts";
import { type Filter, filterWith, type Reading } from "../../input/data/reading.ts";
import { distinct, fail } from "../../common/problem.ts";
import { printProblems } from "./output.ts";

export const MOST_THREADS = 1024;

export interface OutputFlags {
  json?: boolean;
}

export type DataFlags = OutputFlags &
  Pick<Overrides, "data" | "read" | "where" | "except" | "units" | "seed">;

export interface EngineFlags {
  threads?: number;
  instructionSet?: string;
}

export interface ValueFlags extends DataFlags, EngineFlags {
  params?: string;
}

type NumberParser = (text: string) => number;

/** Text that is no number is given to `isAllowed` as NaN. */
function numberParser(demand: string, isAllowed: (value: number) => boolean): NumberParser {
  return (text) => {
    const value = parseNumber(text) ?? NaN;
    if (isAllowed(value)) return value;
    throw new InvalidArgumentError(`Give ${demand}.`);
  };
}

export function wholeNumber(least: number, most = Number.MAX_SAFE_INTEGER): NumberParser {
  const demand = `a whole number from ${least} to ${most.toLocaleString("en")}`;
  return numberParser(demand, (n) => Number.isInteger(n) && n >= least && n <= most);
}

export const anyNumber = numberParser("a number", Number.isFinite);
const level = numberParser("a number between 0 and 1", (p) => p > 0 && p < 1);
const share = numberParser("a number between 0 and 1", (p) => p > 0 && p <= 1);

export function addSmoothingOptions(command: Command): Command {
  return command
    .option("--level <p>", "of the interval (default: 0.95)", level)
    .option("--span <share>", "of the points that the smooth takes in (default: 0.75)", share);
}

export function addScaleOption(command: Command): Command {
  return addSmoothingOptions(command).addOption(
    new Option("--scale <name>", "on which the profile is smoothed (default: natural)").choices([
      "natural",
      "estimation",
    ]),
  );
}

export function nameList(text: string, earlier: string[] = []): string[] {
  const names = text
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
  if (names.length === 0) {
    throw new InvalidArgumentError("Give one or more names, with commas between.");
  }
  return [...earlier, ...names];
}

function filterChoice(text: string, earlier?: Filter): Filter {
  const [, heading = "", value = ""] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!heading) throw new InvalidArgumentError("Give COLUMN=VALUE.");
  return filterWith(earlier, heading.trim(), [value]);
}

function readingChoice(text: string, earlier: Reading = {}): Reading {
  const [, key = "", value = ""] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (key === "where" || key === "except") {
    return { ...earlier, [key]: filterChoice(value, earlier[key]) };
  }
  const lists = { missing: earlier.missing, cumulative: earlier.cumulative };
  const word = ["true", "false"].includes(value) ? value === "true" : undefined;
  const typed =
    key === "missing" || (key === "cumulative" && word === undefined)
      ? [...[lists[key] || []].flat(), ...(key === "missing" ? [value] : nameList(value))]
      : ["header", "year"].includes(key)
        ? (word ?? Number(value))
        : (word ?? value);
  const result = readingSchema.safeParse({ ...earlier, [key]: typed });
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const demand = issue.code === "invalid_value" ? issue.values.join(" or ") : issue.message;
  throw new InvalidArgumentError(
    issue.code === "unrecognized_keys"
      ? `Give KEY=VALUE, with one of: ${demand}.`
      : `Give ${demand}.`,
  );
}

export function addReadOption(command: Command): Command {
  return command.option(
    "--read <key=value>",
    "how to read a table that is named here: sheet, header, encoding, wide, decimal, dates, weeks, missing, gaps, blank, year, latest, count, cumulative, sum, repeats, per or negative",
    readingChoice,
  );
}

export function addFilterOptions(command: Command): Command {
  return command
    .option(
      "--where <column=value>",
      "keep only the rows with this value; repeat it for more",
      filterChoice,
    )
    .option(
      "--except <column=value>",
      "leave out the rows with this value; repeat it for more",
      filterChoice,
    );
}

export function addJsonOption(command: Command): Command {
  return command.option("--json", "print the result as one JSON value");
}

export function addProjectArgument(command: Command): Command {
  return addJsonOption(command).argument("<project>", "a project file (.panelfit)");
}

export function addRunArguments(command: Command): Command {
  return addProjectArgument(command).argument("<run>", "the run's number", wholeNumber(1));
}

export function addAnalysisOptions(command: Command): Command {
  return addDataOptions(command).argument("<analysis>", "an analysis file (.toml)");
}

export function addUnitsOption(command: Command): Command {
  return command.option("--units <names>", "use only these units, with commas between", nameList);
}

export function addDataOptions(command: Command): Command {
  return addUnitsOption(addFilterOptions(addReadOption(addJsonOption(command))))
    .option("--data <file>", "use this table of observations in place of the analysis's")
    .option(
      "--seed <n>",
      "the seed of all random numbers (default: the analysis's, or 1)",
      wholeNumber(0),
    );
}

export function addThreadsOption(command: Command, usual = "one to a core"): Command {
  return command.option(
    "--threads <n>",
    `how many threads to use (default: ${usual})`,
    wholeNumber(1, MOST_THREADS),
  );
}

export function addEngineOptions(command: Command, usualThreads?: string): Command {
  return addThreadsOption(command, usualThreads).option(
    "--instruction-set <name>",
    "avx512, avx2, neon or portable (default: the fastest here)",
  );
}

export function addRunOptions(command: Command): Command {
  return addEngineOptions(command).option("--queue", "only add it to the queue, for `resume`");
}

export function addValueOptions(command: Command): Command {
  return addEngineOptions(addAnalysisOptions(command)).option(
    "--params <csv>",
    "parameter values: a `unit` column and a column for each parameter, or an exported table of estimates",
  );
}

export function refuseFlags<Flags extends object>(
  flags: Flags,
  names: (keyof Flags & string)[],
  where: string,
): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (!given) return;
  const flag = given.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  fail("usage", `\`--${flag}\` does not apply ${where}.`, {}, "Leave it out.");
}

/** Loads an analysis, and prints its warnings. */
export function openAnalysis(file: string, flags: DataFlags, overrides?: Overrides): Analysis {
  const { analysis, warnings } = loadAnalysis(file, { ...flags, ...overrides });
  printProblems(warnings);
  return analysis;
}

export function readGivenValues({ params, read }: ValueFlags, analysis: Analysis): UnitValues {
  const values =
    params === undefined ? new Map<string, number[]>() : readParameterTable(params, analysis, read);
  return completed([{ values }], analysis)[0].values;
}

export function readGivenSets({ params, read }: ValueFlags, analysis: Analysis): ValueSet[] {
  const sets =
    params === undefined ? [{ values: new Map() }] : readParameterSets(params, analysis, read);
  return completed(sets, analysis);
}

function completed(written: ValueSet[], analysis: Analysis): ValueSet[] {
  const sets = written.map(({ set, values }) => ({
    set,
    values: withPoolsOfValues(analysis.settings.parameters, values),
  }));
  printProblems(distinct(sets.flatMap(({ values }) => warnAboutValues(analysis, values))));
  return sets;
}
