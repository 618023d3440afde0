import type { Command } from "commander";
import { LIMITS } from "../../analysis/schema.ts";
import { countSimulationKeys, simulationSheet } from "../../exports/sheets.ts";
import { lengthened } from "../../exports/tidy.ts";
import { simulate } from "../../inference/simulate.ts";
import { execute } from "../execute.ts";
import {
  addValueOptions,
  openAnalysis,
  readGivenValues,
  type ValueFlags,
  wholeNumber,
} from "../options.ts";
import { printSheet } from "../output.ts";

export function addSimulate(program: Command): void {
  addValueOptions(program.command("simulate"))
    .description("simulate the observations and states at the data's times, as CSV")
    .option("--replicates <n>", "simulations of each unit", wholeNumber(1, LIMITS.replicates), 1)
    .option("--long", "give each value a row, with a column for each group")
    .action(async (file: string, flags: ValueFlags & { replicates: number; long?: boolean }) => {
      const analysis = openAnalysis(file, flags);
      const values = readGivenValues(flags, analysis);
      const rows = await execute("Simulating", flags, (execution) =>
        simulate(analysis, values, flags.replicates, execution),
      );
      const sheet = simulationSheet(analysis, rows);
      await printSheet(
        flags.long ? lengthened(analysis.model, sheet, countSimulationKeys(analysis)) : sheet,
        flags.json ? { key: "simulations" } : undefined,
      );
    });
}
