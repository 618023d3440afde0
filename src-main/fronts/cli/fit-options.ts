/** The options that set up a search. */

import path from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { secondsIn, TIME_FORM } from "../../input/analysis/duration.ts";
import { ALGORITHMS, LIMITS, METHODS, type SearchSettings } from "../../input/analysis/schema.ts";
import { type DataFlags, openAnalysis, wholeNumber } from "./options.ts";

export interface FitFlags extends DataFlags, Partial<SearchSettings> {
  project?: string;
  evalParticles?: number;
  evalReplicates?: number;
}

export function addFitOptions(command: Command): Command {
  return command
    .option(
      "--project <file>",
      "where to store the run (default: the analysis's name with .panelfit, here)",
    )
    .option(
      "--time <time>",
      "the most that the search may take, such as 90s, 30m or 2h (default: until it settles)",
      parseTime,
    )
    .addOption(new Option("--method <name>", "the iterated filter").choices(METHODS))
    .addOption(
      new Option("--algorithm <name>", "the paper's own, or followed by Newton steps").choices(
        ALGORITHMS,
      ),
    )
    .option(
      "--starts <n>",
      "independent searches; with any size given, the search chooses none",
      wholeNumber(1, LIMITS.starts),
    )
    .option(
      "--iterations <n>",
      "passes over the panel in each search",
      wholeNumber(1, LIMITS.iterations),
    )
    .option("--particles <n>", "particles in each search", wholeNumber(1, LIMITS.particles))
    .option(
      "--eval-particles <n>",
      "particles in each filter that evaluates an estimate",
      wholeNumber(1, LIMITS.particles),
    )
    .option(
      "--eval-replicates <n>",
      "such filters for each unit",
      wholeNumber(1, LIMITS.replicates),
    );
}

export function parseTime(text: string): string {
  if (secondsIn(text) === undefined) throw new InvalidArgumentError(`It must be ${TIME_FORM}.`);
  return text;
}

export function openFit(file: string, flags: FitFlags): Analysis {
  const { method, algorithm, time, starts, iterations, particles } = flags;
  return openAnalysis(file, flags, {
    search: { method, algorithm, time, starts, iterations, particles },
    evaluate: { particles: flags.evalParticles, replicates: flags.evalReplicates },
  });
}

export function projectFileOf(analysisFile: string, { project }: FitFlags): string {
  return project ?? `${path.parse(analysisFile).name}.panelfit`;
}
