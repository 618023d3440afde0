/** The commands that ask how well a fit knows its parameters. */

import type { Command } from "commander";
import { planUncertainty } from "../../kinds/uncertainty/kind.ts";
import { withProject } from "../../project/open.ts";
import { getAnalysis } from "../../project/runs.ts";
import { workIn } from "../../runs/time-limit.ts";
import { carryOutPlan, type RunFlags } from "../carry-out.ts";
import { parseTime } from "../fit-options.ts";
import { addRunArguments, addRunOptions } from "../options.ts";

type Flags = RunFlags & { time?: string };

export function addUncertainty(program: Command): void {
  addRunOptions(addRunArguments(program.command("uncertainty")))
    .description("measure a finished run's standard errors, or measure them more precisely")
    .option("--time <time>", "the most that it may take, such as 90s or 30m", parseTime)
    .action((file: string, id: number, flags: Flags) =>
      withProject(file, "check", async (project) => {
        const work = await workIn(getAnalysis(project, id), flags.time, flags);
        await carryOutPlan(project, file, planUncertainty(project, id, work), flags);
      }),
    );
}
