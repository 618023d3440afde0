/** The commands that look into finished runs. */

import type { Command } from "commander";
import { fail, type Problem, unlessItFails } from "../../../common/problem.ts";
import { median } from "../../../common/quantile.ts";
import { countOf } from "../../../common/wording.ts";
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
import { readBytes, readText } from "../../../input/data/text.ts";
import type { HubRequest } from "../../../presentation/exports/hub.ts";
import { wordMisfits } from "../../../presentation/views/misfits.ts";
import { formatWorded } from "../../../runs/prediction/text.ts";
import {
  addEngineOptions,
  addProjectArgument,
  addRunArguments,
  addScaleOption,
  type EngineFlags,
  type OutputFlags,
  refuseFlags,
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

function formatFilter({ units, worst, worst_units, particles }: FilterCheck): string[] {
  const sizes = formatTable(units, [
    { heading: "unit", cell: ({ unit }) => unit, isText: true },
    { heading: "median ESS", cell: ({ ess }) => (median(ess) ?? NaN).toFixed(0) },
    { heading: "lowest ESS", cell: ({ ess }) => ess.reduce((a, b) => Math.min(a, b)).toFixed(0) },
  ]);
  return [
    `Effective sample size, of ${countOf(particles, "particle")}\n${sizes}`,
    ...wordMisfits(worst, worst_units, particles).map(
      (one) => `${one.caption}\n${formatWorded(one)}`,
    ),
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

interface ExportFlags extends Flags, Partial<Smoothing>, Partial<Omit<HubRequest, "tasks">> {
  folder?: string;
  hub?: string;
}

function hubRequestOf(flags: ExportFlags): HubRequest | undefined {
  if (flags.hub === undefined) {
    refuseFlags(flags, ["modelId", "target", "referenceDate", "series"], "without `--hub`");
    return undefined;
  }
  const modelId =
    flags.modelId ??
    fail(
      "usage",
      "A hub's file is named after your team and model.",
      {},
      "Give `--model-id TEAM-NAME`.",
    );
  return { ...flags, modelId, tasks: readText(flags.hub, readBytes(flags.hub, "jsonBytes")) };
}

export function addExport(program: Command): void {
  addScaleOption(addEngineOptions(addRunArguments(program.command("export")), THREADS))
    .description("write a run's tables, figures and report to a folder")
    .option("--folder <path>", "one that is new or empty (default: named after the run, here)")
    .option("--hub <tasks.json>", "write the forecast as the file that this hub takes")
    .option("--model-id <team-name>", "for the hub: your team and model, with a hyphen between")
    .option("--target <name>", "for the hub: its target, if it has several")
    .option(
      "--reference-date <date>",
      "for the hub: its round (default: the one that the data lead up to)",
    )
    .option("--series <name>", "for the hub: the observed series, if there are several")
    .action((file: string, run: number, flags: ExportFlags) =>
      withProject(file, "read", async (project) => {
        const hub = hubRequestOf(flags);
        const folder = flags.folder ?? freeFolder(project, run, ".");
        const exported = await execute("Exporting", besideQueue(project, flags), (execution) =>
          exportRun(project, run, folder, { ...flags, hub }, execution),
        );
        printProblems(exported.problems);
        const count = countOf(exported.files.length, "file");
        if (flags.json) printJson({ run, ...exported });
        else print(`${count} are in ${folder}. Begin with report.html.`);
      }),
    );
}
