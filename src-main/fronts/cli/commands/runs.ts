import type { Command } from "commander";
import { withProject } from "../../../project/open.ts";
import { type RunSummary, summariseRuns } from "../../../runs/report/report.ts";
import { formatTable, loglikColumns } from "../../../runs/report/text.ts";
import { printRun } from "../carry-out.ts";
import { addProjectArgument, addScaleOption, type OutputFlags, wholeNumber } from "../options.ts";
import { print, printJson } from "../output.ts";

export function addRuns(program: Command): void {
  addScaleOption(addProjectArgument(program.command("runs")))
    .description("list a project's runs, or show one of them")
    .argument("[run]", "the number of a run to show", wholeNumber(1))
    .action(async (file: string, id: number | undefined, flags: OutputFlags) => {
      await withProject(file, "read", (project) => {
        if (id !== undefined) printRun(project, file, id, flags);
        else if (flags.json) printJson({ runs: summariseRuns(project) });
        else print(formatRuns(summariseRuns(project)));
      });
    });
}

function formatRuns(runs: RunSummary[]): string {
  // Swedish conventions give the local time in ISO order.
  const localTime = (time: string): string =>
    new Date(time).toLocaleString("sv", { dateStyle: "short", timeStyle: "short" });
  return formatTable(runs.toReversed(), [
    { heading: "run", cell: ({ id }) => String(id) },
    { heading: "started", cell: ({ created }) => localTime(created), isText: true },
    { heading: "kind", cell: ({ kind }) => kind, isText: true },
    { heading: "status", cell: ({ status }) => status, isText: true },
    { heading: "method", cell: ({ method }) => method, isText: true },
    { heading: "seed", cell: ({ seed }) => String(seed) },
    ...loglikColumns(),
    { heading: "title", cell: ({ name, title }) => name || title, isText: true },
  ]);
}
