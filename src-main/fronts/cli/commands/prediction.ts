/** The commands that look on from an estimate: forecasts, hidden states and backtests. */

import path from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { LIMITS } from "../../../input/analysis/schema.ts";
import { withFuture } from "../../../input/analysis/scenarios.ts";
import { parseNumber } from "../../../input/data/cells.ts";
import { inLongForm, readTable } from "../../../input/data/read-table.ts";
import { TOTAL_PERIODS, type TotalPeriod } from "../../../methods/prediction/grid.ts";
import type { Plan } from "../../../runs/kind.ts";
import { type BacktestOptions, planBacktest } from "../../../runs/prediction/backtest.ts";
import { planForecast } from "../../../runs/prediction/forecast.ts";
import { MOST, type PredictionOptions, type Source } from "../../../runs/prediction/prediction.ts";
import { givenSource, runSource } from "../../../runs/prediction/source.ts";
import { planStates } from "../../../runs/prediction/states.ts";
import { fail } from "../../../common/problem.ts";
import { type Project, withProject } from "../../../project/open.ts";
import { carryOutPlan, type RunFlags } from "../carry-out.ts";
import { projectFileOf } from "../fit-options.ts";
import {
  addDataOptions,
  addRunOptions,
  nameList,
  openAnalysis,
  readGivenValues,
  refuseFlags,
  type ValueFlags,
  wholeNumber,
} from "../options.ts";

interface Flags extends RunFlags, ValueFlags, PredictionOptions {
  analysis?: string;
  project?: string;
  fixed?: boolean;
}

interface ForecastFlags extends Flags {
  horizon?: number;
  period?: TotalPeriod;
  set?: Record<string, string>;
  scenario?: string[];
  threshold?: Record<string, number>;
  covariates?: string;
}

function quantiles(text: string): number[] {
  const values = nameList(text).map((part) => parseNumber(part) ?? NaN);
  if (values.every((p) => p > 0 && p < 1)) return values;
  throw new InvalidArgumentError("Give numbers between 0 and 1, with commas between.");
}

function change(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name = "", value = ""] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError("Give NAME=VALUE.");
  if (Object.hasOwn(earlier, name.trim())) throw new InvalidArgumentError("It is set twice.");
  return { ...earlier, [name.trim()]: value };
}

function threshold(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const [, name = "", written = ""] = /^(?:(.+)=)?(.*)$/s.exec(text) ?? [];
  const value = parseNumber(written.trim());
  if (value === undefined) throw new InvalidArgumentError("Give a number, or NAME=NUMBER.");
  return { ...earlier, [name.trim()]: value };
}

function addSource(command: Command): Command {
  return addRunOptions(addDataOptions(command))
    .argument("<file>", "a project (.panelfit), or an analysis (.toml)")
    .argument("[run]", "the number of the project's fit", wholeNumber(1))
    .option("--params <csv>", "with an analysis: parameter values, as for `loglik`")
    .option(
      "--project <file>",
      "with an analysis: where to store the run (default: named after it, here)",
    )
    .option("--analysis <file>", "with a project: take newer data and scenarios from this analysis")
    .option("--particles <n>", "in each filter", wholeNumber(1, LIMITS.particles));
}

function addPaths(command: Command): Command {
  return command
    .option("--horizon <n>", "reporting periods ahead (default: 4)", wholeNumber(1, MOST.periods))
    .option("--paths <n>", "simulated paths (default: 2,000)", wholeNumber(1, MOST.paths))
    .option(
      "--draws <n>",
      "of the parameters, among those paths (default: 100)",
      wholeNumber(2, MOST.paths),
    )
    .option("--fixed", "hold the parameters at their estimates");
}

function addQuantiles(command: Command): Command {
  return command.option(
    "--quantiles <list>",
    "with commas between (default: 0.025,0.05,0.25,0.5,0.75,0.95,0.975)",
    quantiles,
  );
}

async function carryOut(
  file: string,
  run: number | undefined,
  flags: Flags,
  plan: (project: Project, source: Source) => Plan,
): Promise<void> {
  const isProject = /\.panelfit$/i.test(file);
  if (isProject !== (run !== undefined)) {
    fail(
      "usage",
      isProject ? "No run is named." : "An analysis has no runs.",
      {},
      "Give `PROJECT RUN`, or `ANALYSIS --params CSV`.",
    );
  }
  if (isProject) refuseFlags(flags, ["params", "project"], "with a project");
  else refuseFlags(flags, ["analysis", "draws"], "with an analysis");
  if (isProject && !flags.analysis) {
    refuseFlags(flags, ["data", "read", "where", "except", "units"], "without `--analysis`");
  }
  const written = isProject ? flags.analysis : file;
  const analysis = written === undefined ? undefined : openAnalysis(written, flags);
  const given =
    analysis && !isProject ? givenSource(analysis, readGivenValues(flags, analysis)) : undefined;
  const projectFile = isProject ? file : projectFileOf(file, flags);
  await withProject(projectFile, isProject ? "check" : "create", (project) => {
    const source = given ?? runSource(project, run ?? 0, flags.fixed, analysis);
    return carryOutPlan(project, projectFile, plan(project, source), flags);
  });
}

export function addForecast(program: Command): void {
  addQuantiles(addPaths(addSource(program.command("forecast"))))
    .description("simulate on from the last observation, as fitted and under scenarios")
    .option(
      "--set <name=value>",
      "change a parameter or covariate from then on; repeat it for more",
      change,
    )
    .option("--scenario <names>", "compare with these scenarios of the analysis", nameList)
    .option("--threshold <[name=]value>", "give the chance that a series passes this", threshold)
    .addOption(new Option("--period <period>", "add the reports up by it").choices(TOTAL_PERIODS))
    .option("--covariates <csv>", "a table of the covariates' future values")
    .action((file: string, run: number | undefined, flags: ForecastFlags) =>
      carryOut(file, run, flags, (project, source) => {
        const analysis =
          flags.covariates === undefined
            ? source.analysis
            : withFuture(source.analysis, inLongForm(readTable(flags.covariates), {}));
        return planForecast(
          project,
          { ...source, analysis, future: flags.covariates && path.basename(flags.covariates) },
          { horizon: 4, ...flags, scenarios: flags.scenario, thresholds: flags.threshold },
        );
      }),
    );
}

export function addStates(program: Command): void {
  addQuantiles(addSource(program.command("states")))
    .description("estimate the hidden states and derived values, given all the data")
    .action((file: string, run: number | undefined, flags: Flags) =>
      carryOut(file, run, flags, (project, source) => planStates(project, source, flags)),
    );
}

export function addBacktest(program: Command): void {
  addPaths(addSource(program.command("backtest")))
    .description("forecast from earlier times, and score those forecasts")
    .option(
      "--origins <n>",
      "times to forecast from, one period apart (default: 8, or fewer on short series)",
      wholeNumber(1, MOST.periods),
    )
    .option("--refit", "fit the parameters again at each origin, to the data up to it (default)")
    .addOption(
      new Option("--seen", "score the fit's own parameters, which have seen the data").conflicts(
        "refit",
      ),
    )
    .action(
      (file: string, run: number | undefined, flags: Flags & BacktestOptions & { seen?: true }) =>
        carryOut(file, run, flags, (project, source) =>
          planBacktest(project, source, flags.seen ? { ...flags, refit: false } : flags),
        ),
    );
}
