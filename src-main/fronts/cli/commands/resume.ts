import type { Command } from "commander";
import { fail } from "../../../common/problem.ts";
import { type Project, withProject } from "../../../project/open.ts";
import { hasEnded, listQueue, nextInQueue, request } from "../../../project/queue.ts";
import { getRun, listRuns } from "../../../project/runs.ts";
import { printRun, type RunFlags, seeThrough } from "../carry-out.ts";
import { addProjectArgument, addThreadsOption, wholeNumber } from "../options.ts";
import { EXIT, printNews } from "../output.ts";

export function addResume(program: Command): void {
  addThreadsOption(addProjectArgument(program.command("resume")))
    .description("carry on with a run, or with all that are unfinished")
    .argument("[run]", "the run's number", wholeNumber(1))
    .action((file: string, id: number | undefined, flags: RunFlags) =>
      withProject(file, "check", (project) => resume(project, file, id, flags)),
    );
}

async function resume(
  project: Project,
  file: string,
  id: number | undefined,
  flags: RunFlags,
): Promise<void> {
  const requeue = project.transaction(() => {
    const runs = id
      ? [getRun(project, id)].filter((run) => run.status === "cancelled" || !hasEnded(run))
      : listQueue(project).filter(({ status }) => status !== "cluster");
    for (const run of runs) request(project, run.id, "queued");
    return runs.at(0)?.id;
  });
  let run = requeue.immediate();
  if (run === undefined) {
    const latest = id ? getRun(project, id) : listRuns(project).at(-1);
    if (!latest) {
      fail("unknown-run", "This project has no runs.", { file }, "Start one with `fit`.");
    }
    printNews(
      latest.status === "cluster"
        ? `Run ${latest.id} was sent to a cluster. Use \`cluster collect\`, or give its number to run it here.`
        : "There is nothing to carry on with.",
    );
    if (latest.status === "failed") process.exitCode = EXIT.badInput;
    printRun(project, file, latest.id, flags);
  }
  while (run !== undefined) {
    const hasRunItsCourse = await seeThrough(project, file, run, flags);
    const next: number | undefined = hasRunItsCourse && !id ? nextInQueue(project) : undefined;
    // The JSON is one value, which is that of the last run.
    if (!flags.json || next === undefined) printRun(project, file, run, flags);
    run = next;
  }
}
