/** The commands that make a new run. */

import { uptime } from "node:process";
import type { Command } from "commander";
import { readParameterTable } from "../../../input/analysis/parameter-table.ts";
import { type EvaluateSettings, LIMITS } from "../../../input/analysis/schema.ts";
import { planEvaluation } from "../../../runs/evaluation.ts";
import { beginningAt, planContinuation, planMore, planRefit } from "../../../runs/fit/plans.ts";
import { planRepeat } from "../../../runs/stored.ts";
import { warning } from "../../../common/problem.ts";
import { withProject } from "../../../project/open.ts";
import { getRun } from "../../../project/runs.ts";
import { VERSION } from "../../../project/version.ts";
import { checkRun } from "../../../runs/queue/enqueue.ts";
import { planSearch } from "../../../runs/queue/time-limit.ts";
import { carryOutPlan, type RunFlags } from "../carry-out.ts";
import { addFitOptions, type FitFlags, openFit, projectFileOf } from "../fit-options.ts";
import {
  addAnalysisOptions,
  addRunArguments,
  addRunOptions,
  openAnalysis,
  wholeNumber,
} from "../options.ts";
import { printProblems } from "../output.ts";

export function addFit(program: Command): void {
  addFitOptions(addRunOptions(addAnalysisOptions(program.command("fit"))))
    .description("search for the maximum likelihood, evaluate each start, and store the run")
    .option("--params <csv>", "values to begin at, such as another fit's exported estimates")
    .action(async (file: string, flags: FitFlags & RunFlags & { params?: string }) => {
      const [opened, { params, read }] = [openFit(file, flags), flags];
      const analysis =
        params === undefined
          ? opened
          : beginningAt(opened, readParameterTable(params, opened, read));
      checkRun(analysis, flags);
      const plan = await planSearch(analysis, flags, uptime());
      const projectFile = projectFileOf(file, flags);
      await withProject(projectFile, "create", (project) =>
        carryOutPlan(project, projectFile, plan, flags),
      );
    });
}

export function addRerun(program: Command): void {
  addRunOptions(addRunArguments(program.command("rerun")))
    .description("repeat a stored run from the project alone, as a new run")
    .action((file: string, id: number, flags: RunFlags) =>
      withProject(file, "check", (project) => {
        const { version, instructionSet } = getRun(project, id);
        if (version !== VERSION) {
          const message = `Run ${id} was made by Panelfit ${version}, and this is ${VERSION}, so the numbers may differ.`;
          printProblems([warning("other-version", message)]);
        }
        return carryOutPlan(project, file, { ...planRepeat(project, id), instructionSet }, flags);
      }),
    );
}

export function addExtend(program: Command): void {
  addRunOptions(addRunArguments(program.command("extend")))
    .description("give a finished search more iterations, as a new run")
    .requiredOption("--iterations <n>", "how many more", wholeNumber(1, LIMITS.iterations))
    .action((file: string, id: number, flags: RunFlags & { iterations: number }) =>
      withProject(file, "check", (project) =>
        carryOutPlan(project, file, planMore(project, id, flags.iterations), flags),
      ),
    );
}

export function addEvaluate(program: Command): void {
  addRunOptions(addRunArguments(program.command("evaluate")))
    .description("evaluate a finished run's estimates again, as a new run")
    .option("--particles <n>", "particles in each filter", wholeNumber(1, LIMITS.particles))
    .option("--replicates <n>", "filters for each unit", wholeNumber(1, LIMITS.replicates))
    .action((file: string, id: number, flags: RunFlags & Partial<EvaluateSettings>) =>
      withProject(file, "check", (project) =>
        carryOutPlan(project, file, planEvaluation(project, id, flags), flags),
      ),
    );
}

export function addContinue(program: Command): void {
  addRunOptions(addRunArguments(program.command("continue")))
    .description("search again from the best estimate of a fit or a profile, as a new run")
    .option("--seed <n>", "by default, one more than the run's", wholeNumber(0))
    .option("--analysis <file>", "fit this analysis's newer data, from that estimate")
    .action((file: string, id: number, flags: RunFlags & { seed?: number; analysis?: string }) =>
      withProject(file, "check", (project) => {
        const seed =
          flags.seed ?? (getRun(project, id).settings.seed + 1) % Number.MAX_SAFE_INTEGER;
        const plan =
          flags.analysis === undefined
            ? planContinuation(project, id, seed)
            : planRefit(project, id, openAnalysis(flags.analysis, {}), seed);
        return carryOutPlan(project, file, plan, flags);
      }),
    );
}
