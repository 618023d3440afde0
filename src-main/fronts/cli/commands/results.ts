/** The commands that look into finished runs. */

import type { Command } from "commander";
import { type Problem, unlessItFails } from "../../../common/problem.ts";
import { median } from "../../../common/quantile.ts";
import { countOf, formatNumber } from "../../../common/wording.ts";
import { withinProgress } from "../../../engine/execution.ts";
import type { Smoothing } from "../../../methods/profile/mcap.ts";
import { exportRun, freeFolder } from "../../../presentation/exports/export-run.ts";
import {
  checkDepletion,
  checkFilter,
  type Depletion,
  type FilterCheck,
} from "../../../presentation/views/checks.ts";
import { compareRuns, type Comparison } from "../../../presentation/views/compare.ts";
import { type Project, withProject } from "../../../project/open.ts";
import { spareCores } from "../../../runs/queue/aside.ts";
import { formatTable, loglikColumns } from "../../../runs/report/text.ts";
import { judgeRun } from "../../../runs/stored.ts";
import { execute } from "../execute.ts";
import {
  addEngineOptions,
  addProjectArgument,
  addRunArguments,
  addScaleOption,
  type EngineFlags,
  type OutputFlags,
  wholeNumber,
} from "../options.ts";
import { print, printJson, printProblems } from "../output.ts";

type Flags = OutputFlags & EngineFlags;

const THREADS = "the project's cores, or one while it has a run at work";

function besideQueue(project: Project, flags: EngineFlags): EngineFlags {
  return { ...flags, threads: flags.threads ?? spareCores(project) };
}

export function addDiagnose(program: Command): void {
  addEngineOptions(addRunArguments(program.command("diagnose")), THREADS)
    .description("judge a run's convergence, and filter at its estimate to find what fits worst")
    .action((file: string, run: number, flags: Flags) =>
      withProject(file, "read", async (project) => {
        const { verdict, warnings } = judgeRun(project, run);
        const omissions: Problem[] = [];
        const [filter, depletion = null] = await execute(
          "Filtering",
          besideQueue(project, flags),
          async (execution) => {
            const [first, second] = [0, 0.5].map((at) => withinProgress(execution, at, at + 0.5));
            const filter = await checkFilter(project, run, undefined, first);
            const depletion = checkDepletion(project, run, undefined, second);
            return [filter, await unlessItFails(omissions, "Depletion is", depletion)] as const;
          },
        );
        printProblems([...warnings, ...filter.problems.slice(0, 5), ...omissions]);
        const problems = [...filter.problems, ...omissions];
        const result = { run, verdict, doubts: warnings, ...filter, problems, depletion };
        if (flags.json) printJson(result);
        else print(verdict ?? "", ...formatFilter(filter), describeDepletion(depletion));
      }),
    );
}

function formatFilter({ units, worst, particles }: FilterCheck): string[] {
  const sizes = formatTable(units, [
    { heading: "unit", cell: ({ unit }) => unit, isText: true },
    { heading: "median ESS", cell: ({ ess }) => (median(ess) ?? NaN).toFixed(0) },
    { heading: "lowest ESS", cell: ({ ess }) => ess.reduce((a, b) => Math.min(a, b)).toFixed(0) },
  ]);
  const misfits = formatTable(worst, [
    { heading: "unit", cell: ({ unit }) => unit, isText: true },
    { heading: "time", cell: ({ date, time }) => date ?? formatNumber(time) },
    { heading: "observed", cell: ({ observed }) => observed.map((y) => y ?? "NA").join(", ") },
    { heading: "log-likelihood", cell: ({ loglik }) => loglik.toFixed(2) },
    { heading: "ESS", cell: ({ ess }) => ess.toFixed(0) },
  ]);
  return [
    `Effective sample size, of ${countOf(particles, "particle")}\n${sizes}`,
    `The worst-fitting observations\n${misfits}`,
  ];
}

function describeDepletion(depletion: Depletion | null): string {
  if (!depletion || depletion.mpif.length < 2) return "";
  return `After a pass, the first unit keeps ${depletion.mpif[0]} distinct parameter particles of ${depletion.particles} under MPIF, and ${depletion.pif[0]} under PIF.`;
}

export function addCompare(program: Command): void {
  addProjectArgument(program.command("compare"))
    .description("rank runs on the same data by AIC, beside the usual baselines")
    .argument("<runs...>", "their numbers", (text: string, earlier?: number[]) => [
      ...(earlier ?? []),
      wholeNumber(1)(text),
    ])
    .action((file: string, runs: number[], { json }: OutputFlags) =>
      withProject(file, "read", async (project) => {
        const comparison = await execute("Fitting the baselines", {}, (execution) =>
          compareRuns(project, runs, execution),
        );
        printProblems(comparison.problems);
        if (json) printJson(comparison);
        else print(...formatComparison(comparison));
      }),
    );
}

function formatComparison({ units, models }: Comparison): string[] {
  const [best, ...others] = models;
  const difference = (own: number | null, top: number | null): string =>
    own === null || top === null ? "" : (own - top).toFixed(2);
  return [
    formatTable(models, [
      {
        heading: "model",
        cell: ({ name, method }) => (method ? `${name} (${method.toUpperCase()})` : name),
        isText: true,
      },
      ...loglikColumns(),
      { heading: "parameters", cell: ({ parameters }) => String(parameters) },
      { heading: "AIC", cell: ({ aic }) => aic?.toFixed(1) ?? "" },
      { heading: "above best", cell: ({ delta_aic }) => delta_aic?.toFixed(1) ?? "" },
    ]),
    `Each unit's log-likelihood under ${best.name}, and the others' differences from it`,
    formatTable(
      [...units.keys()],
      [
        { heading: "unit", cell: (u) => units[u], isText: true },
        { heading: best.name, cell: (u) => difference(best.by_unit[u], 0) },
        ...others.map(({ name, by_unit }) => ({
          heading: name,
          cell: (u: number) => difference(by_unit[u], best.by_unit[u]),
        })),
      ],
    ),
  ];
}

export function addExport(program: Command): void {
  addScaleOption(addEngineOptions(addRunArguments(program.command("export")), THREADS))
    .description("write a run's tables, figures and report to a folder")
    .option("--folder <path>", "one that is new or empty (default: named after the run, here)")
    .action((file: string, run: number, flags: Flags & Partial<Smoothing> & { folder?: string }) =>
      withProject(file, "read", async (project) => {
        const folder = flags.folder ?? freeFolder(project, run, ".");
        const exported = await execute("Exporting", besideQueue(project, flags), (execution) =>
          exportRun(project, run, folder, flags, execution),
        );
        printProblems(exported.problems);
        const count = countOf(exported.files.length, "file");
        if (flags.json) printJson({ run, ...exported });
        else print(`${count} are in ${folder}. Begin with report.html.`);
      }),
    );
}
