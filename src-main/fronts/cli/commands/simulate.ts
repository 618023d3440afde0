import type { Command } from "commander";
import { LIMITS } from "../../../input/analysis/schema.ts";
import { countSimulationKeys, simulationSheet } from "../../../presentation/exports/sheets.ts";
import { lengthened } from "../../../presentation/exports/tidy.ts";
import { withPoolsDrawn } from "../../../methods/pooling/given.ts";
import { simulateStarts } from "../../../methods/simulation/simulate-starts.ts";
import { rowsOf, simulateUnits } from "../../../methods/simulation/simulate.ts";
import { execute } from "../execute.ts";
import {
  addValueOptions,
  openAnalysis,
  readGivenValues,
  refuseFlags,
  type ValueFlags,
  wholeNumber,
} from "../options.ts";
import { printProblems, printSheet } from "../output.ts";

interface Flags extends ValueFlags {
  replicates: number;
  long?: boolean;
  fromStarts?: boolean;
}

export function addSimulate(program: Command): void {
  addValueOptions(program.command("simulate"))
    .description("simulate the observations and states at the data's times, as CSV")
    .option("--replicates <n>", "simulations of each unit", wholeNumber(1, LIMITS.replicates), 1)
    .option("--from-starts", "draw each replicate's estimated parameters from their start ranges")
    .option("--long", "give each value a row, with a column for each group")
    .action(async (file: string, flags: Flags) => {
      if (flags.fromStarts) refuseFlags(flags, ["params"], "with `--from-starts`");
      const analysis = openAnalysis(file, flags);
      const values = flags.fromStarts
        ? undefined
        : withPoolsDrawn(analysis, readGivenValues(flags, analysis));
      const { problems, ...simulated } = await execute("Simulating", flags, async (execution) =>
        values
          ? {
              ...(await simulateUnits(analysis, values, flags.replicates, execution)),
              problems: [],
            }
          : simulateStarts(analysis, flags.replicates, execution),
      );
      printProblems(problems);
      const sheet = simulationSheet(analysis, rowsOf(analysis, simulated));
      await printSheet(
        flags.long ? lengthened(analysis.model, sheet, countSimulationKeys(analysis)) : sheet,
        flags.json ? { key: "simulations" } : undefined,
      );
    });
}
