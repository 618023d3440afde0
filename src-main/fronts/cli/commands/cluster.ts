import { constants, copyFileSync, existsSync } from "node:fs";
import path from "node:path";
import type { Command } from "commander";
import { collect } from "../../../runs/cluster/collect.ts";
import {
  type ClusterOptions,
  planForCluster,
  sendToCluster,
} from "../../../runs/cluster/create.ts";
import { FILES, readManifest } from "../../../runs/cluster/folder.ts";
import { cancel, hasSlurm, submit } from "../../../runs/cluster/slurm.ts";
import { statusOf } from "../../../runs/cluster/status.ts";
import { runElement } from "../../../runs/cluster/task.ts";
import { loadAddon } from "../../../engine/addon.ts";
import { fail, messageOf } from "../../../common/problem.ts";
import { formatDuration, listRanges } from "../../../common/wording.ts";
import { withProject } from "../../../project/open.ts";
import { requireSqlite } from "../../../project/sqlite.ts";
import { formatTable } from "../../../runs/report/text.ts";
import { checkRun } from "../../../runs/queue/enqueue.ts";
import { planSearch } from "../../../runs/queue/time-limit.ts";
import { printRun } from "../carry-out.ts";
import { execute } from "../execute.ts";
import { addFitOptions, type FitFlags, openFit, projectFileOf } from "../fit-options.ts";
import {
  addAnalysisOptions,
  addJsonOption,
  addRunArguments,
  addThreadsOption,
  type EngineFlags,
  MOST_THREADS,
  type OutputFlags,
  wholeNumber,
} from "../options.ts";
import { print, printJson, printProblems } from "../output.ts";
import { addProfileOptions, type ProfileFlags, withProfilePlans } from "../profile-options.ts";

type SendFlags = ClusterOptions & OutputFlags & { submit?: boolean };

export function addCluster(program: Command): void {
  const cluster = program.command("cluster").description("spread a run over a Slurm cluster");
  addSendOptions(addFitOptions(addAnalysisOptions(cluster.command("fit"))))
    .description("make a folder for a new fit")
    .action(async (file: string, flags: FitFlags & SendFlags) => {
      const analysis = openFit(file, flags);
      checkRun(analysis, { threads: 1 });
      const plan = await planSearch(analysis, { threads: 1 });
      const folder = await withProject(projectFileOf(file, flags), "create", (project) =>
        planForCluster(project, plan, flags),
      );
      await announce(folder, flags);
    });
  addSendOptions(addProfileOptions(cluster.command("profile")))
    .description("make a folder for a new profile")
    .action((file: string, flags: ProfileFlags & SendFlags) =>
      withProfilePlans(file, flags, "profile", async (project, _, [plan]) =>
        announce(await planForCluster(project, plan, flags), flags),
      ),
    );
  addSendOptions(addRunArguments(cluster.command("send")))
    .description("make a folder for a run that is queued or paused")
    .action(async (file: string, run: number, flags: SendFlags) => {
      const folder = await withProject(file, "check", (project) =>
        sendToCluster(project, run, flags),
      );
      await announce(folder, flags);
    });

  addJsonOption(cluster.command("check"))
    .description("check that tasks can run on this system, as submit.sh does")
    .action(({ json }: OutputFlags) => {
      requireSqlite();
      loadAddon();
      if (json) printJson({ problems: [] });
      else print("SQLite and the engine load on this system.");
    });

  const onFolder = (name: string, description: string): Command =>
    addJsonOption(cluster.command(name))
      .description(description)
      .argument("<folder>", "a folder that `cluster fit` or `cluster send` made");
  onFolder("submit", "submit the tasks that are not yet done")
    .argument("[options...]", "for sbatch, after `--`")
    .action(async (folder: string, options: string[], flags: OutputFlags) => {
      await submit(folder, options);
      await printStatus(folder, flags);
    });
  onFolder("status", "show which tasks are done, waiting or missing").action(printStatus);
  onFolder("cancel", "cancel the jobs, keeping what they have saved").action(
    async (folder: string, flags: OutputFlags) => {
      await cancel(folder);
      await printStatus(folder, flags);
    },
  );
  onFolder("collect", "bring the results so far into the project")
    .option(
      "--project <file>",
      "by default, where the run came from; it is made if it is not there",
    )
    .action(collectAndPrint);
  addThreadsOption(onFolder("task", "do one element of a stage's array, as Slurm does"))
    .argument("<stage>", "its number", wholeNumber(1))
    .argument("<element>", "its number", wholeNumber(1))
    .action(
      async (folder: string, stage: number, element: number, flags: EngineFlags & OutputFlags) => {
        const label = `Stage ${stage}, task ${element}`;
        await execute(label, flags, (execution) => runElement(folder, stage, element, execution));
        if (flags.json) printJson({ stage, element });
        else print(`${label}: done.`);
      },
    );
}

function addSendOptions(command: Command): Command {
  return command
    .option("--folder <path>", "the folder to make (default: beside the project)")
    .option("--cores <n>", "for each task (default: 1)", wholeNumber(1, MOST_THREADS))
    .option(
      "--hours <n>",
      "the longest time limit to ask for (default: 24)",
      wholeNumber(1, 10_000),
    )
    .option("--partition <name>", "Slurm's partition")
    .option("--account <name>", "Slurm's account")
    .option("--submit", "submit it from this computer");
}

async function announce(folder: string, flags: SendFlags): Promise<void> {
  const manifest = readManifest(folder);
  if (!flags.json) {
    const table = formatTable(manifest.stages, [
      { heading: "stage", cell: ({ name }) => name, isText: true },
      { heading: "tasks", cell: ({ tasks }) => String(tasks) },
      { heading: "each takes", cell: ({ seconds }) => formatDuration(seconds) },
      { heading: "limit", cell: ({ minutes }) => `${minutes} min` },
    ]);
    print(`Run ${manifest.run} is ready in ${folder}`, table);
  }
  const jobs = flags.submit ? await submit(folder) : [];
  if (flags.json) printJson({ ...manifest, folder, jobs });
  else if (flags.submit) print(`\nSubmitted as ${jobs.join(", ")}.`);
  else if (hasSlurm()) print(`\nTo start it: panelfit cluster submit "${folder}"`);
  else print("\nCopy the folder to the cluster, and follow its README.txt.");
}

async function printStatus(folder: string, { json }: OutputFlags): Promise<void> {
  const status = await statusOf(folder);
  printProblems(status.problems);
  if (json) {
    printJson(status);
    return;
  }
  const { stages, slurm, done } = status;
  const states = Object.entries(slurm ?? {}).map(([state, count]) => `${count ?? 0} ${state}`);
  print(
    formatTable(stages, [
      {
        heading: "stage",
        cell: (stage) => `${stages.indexOf(stage) + 1}. ${stage.name}`,
        isText: true,
      },
      { heading: "done", cell: ({ tasks, missing }) => `${tasks - missing.length} of ${tasks}` },
      { heading: "not yet", cell: ({ missing }) => listRanges(missing), isText: true },
    ]),
    states.length > 0 ? `In Slurm's queue: ${states.join(", ")}.` : "",
    slurm && states.length === 0 && done < 1
      ? `Nothing is in Slurm's queue. If it has been submitted, see its ${FILES.logs} folder.`
      : "",
    done === 1 ? `To bring in the results: panelfit cluster collect "${folder}"` : "",
  );
}

async function collectAndPrint(
  folder: string,
  flags: OutputFlags & { project?: string },
): Promise<void> {
  const origin = readManifest(folder).project;
  const file = flags.project ?? origin;
  if (!existsSync(file)) {
    if (!flags.project) {
      const suggestion = "Give its new place, or a new file, with `--project`.";
      fail("bad-project", "The project that this run came from is not here.", { file }, suggestion);
    }
    try {
      copyFileSync(path.join(folder, FILES.run), file, constants.COPYFILE_EXCL);
    } catch (thrown) {
      fail("bad-project", `The project cannot be made: ${messageOf(thrown)}`, { file });
    }
  }
  await withProject(file, "check", (project) => {
    const { run, stages, problems } = collect(project, folder);
    printProblems(problems);
    printRun(project, file, run, flags, { stages });
  });
}
