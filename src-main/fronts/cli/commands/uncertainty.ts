/** The commands that ask how well a fit knows its parameters. */

import { uptime } from "node:process";
import { type Command, Option } from "commander";
import { withProject } from "../../../project/open.ts";
import { getAnalysis } from "../../../project/runs.ts";
import { planUncertainty } from "../../../runs/errors/kind.ts";
import { limitFor } from "../../../runs/queue/time-limit.ts";
import { planSharing } from "../../../runs/sharing/plan.ts";
import { type Role, SHARING_ROLES } from "../../../runs/sharing/roles.ts";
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
        const limit = await limitFor(getAnalysis(project, id), flags.time, flags, uptime());
        await carryOutPlan(project, file, planUncertainty(project, id, limit), flags);
      }),
    );
}

export function addShare(program: Command): void {
  addRunOptions(addRunArguments(program.command("share")))
    .description(
      "ask whether a parameter should be shared: refit with its role changed, and compare",
    )
    .requiredOption("--parameter <name>", "the one whose role is in question")
    .addOption(
      new Option(
        "--role <role>",
        "the role to try (default: specific for a shared one, and otherwise shared)",
      ).choices(SHARING_ROLES),
    )
    .option("--time <time>", "the most that it may take (default: as the fit had)", parseTime)
    .action((file: string, id: number, flags: Flags & { parameter: string; role?: Role }) =>
      withProject(file, "check", async (project) => {
        const { parameter, role, time } = flags;
        const limit = await limitFor(getAnalysis(project, id), time, flags, uptime());
        await carryOutPlan(
          project,
          file,
          planSharing(project, id, { parameter, role, time, limit }),
          flags,
        );
      }),
    );
}
