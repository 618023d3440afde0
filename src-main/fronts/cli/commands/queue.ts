import type { Command } from "commander";
import { countOf, formatDuration } from "../../../common/wording.ts";
import { type Project, withProject } from "../../../project/open.ts";
import { getCores, listQueue, moveRun, request, setCores } from "../../../project/queue.ts";
import { formatTable } from "../../../runs/report/text.ts";
import {
  addProjectArgument,
  addRunArguments,
  MOST_THREADS,
  type OutputFlags,
  wholeNumber,
} from "../options.ts";
import { print, printJson } from "../output.ts";

export function addQueue(program: Command): void {
  const queue = program.command("queue").description("show or change the runs that are waiting");
  addProjectArgument(queue.command("list", { isDefault: true }))
    .description("list the unfinished runs, in their order")
    .action((file: string, flags: OutputFlags) =>
      withProject(file, "read", (project) => printQueue(project, flags)),
    );
  addRunArguments(queue.command("pause"))
    .description("save a run, and leave it until it is resumed")
    .action((file: string, run: number, flags: OutputFlags) =>
      change(file, flags, (project) => request(project, run, "paused")),
    );
  addRunArguments(queue.command("cancel"))
    .description("end a run for good, keeping its traces")
    .action((file: string, run: number, flags: OutputFlags) =>
      change(file, flags, (project) => request(project, run, "cancelled")),
    );
  addRunArguments(queue.command("move"))
    .description("move a run to another place")
    .argument("<place>", "1 is the front", wholeNumber(1))
    .action((file: string, run: number, place: number, flags: OutputFlags) =>
      change(file, flags, (project) => moveRun(project, run, place)),
    );
  addProjectArgument(queue.command("cores"))
    .description("set how many cores the project's runs use")
    .argument("<cores>", "a number, or `all`", (text) =>
      text === "all" ? 0 : wholeNumber(1, MOST_THREADS)(text),
    )
    .action((file: string, cores: number, flags: OutputFlags) =>
      change(file, flags, (project) => setCores(project, cores || null)),
    );
}

function change(file: string, flags: OutputFlags, edit: (project: Project) => void): Promise<void> {
  return withProject(file, "check", (project) => {
    edit(project);
    printQueue(project, flags);
  });
}

function printQueue(project: Project, { json }: OutputFlags): void {
  const cores = getCores(project);
  const runs = listQueue(project).map((run) => {
    const isRunning = run.status === "running";
    return {
      id: run.id,
      kind: run.kind,
      status: run.status,
      request: isRunning ? run.request : null,
      done: run.done,
      seconds_left: isRunning ? run.secondsLeft : null,
      title: run.name || run.settings.title,
    };
  });
  if (json) {
    printJson({ cores, runs });
    return;
  }
  const table = formatTable(runs, [
    { heading: "run", cell: ({ id }) => String(id) },
    { heading: "kind", cell: ({ kind }) => kind, isText: true },
    {
      heading: "status",
      cell: ({ status, request }) => (request ? `saving, then ${request}` : status),
      isText: true,
    },
    { heading: "done", cell: ({ done }) => `${Math.floor(100 * done)}%` },
    { heading: "left", cell: (run) => (run.seconds_left ? formatDuration(run.seconds_left) : "") },
    { heading: "title", cell: ({ title }) => title, isText: true },
  ]);
  print(
    runs.length > 0 ? table : "The queue is empty.",
    `Runs use ${cores ? `up to ${countOf(cores, "core")}` : "every core"}.`,
  );
}
