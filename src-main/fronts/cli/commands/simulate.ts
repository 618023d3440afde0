import type { Command } from "commander";
import { withinProgress } from "../../../engine/execution.ts";
import type { ValueSet } from "../../../input/analysis/parameter-table.ts";
import { LIMITS } from "../../../input/analysis/schema.ts";
import {
  countSimulationKeys,
  type Sheet,
  simulationSheet,
} from "../../../presentation/exports/sheets.ts";
import { lengthened } from "../../../presentation/exports/tidy.ts";
import { withPoolsDrawn } from "../../../methods/pooling/given.ts";
import { simulateStarts } from "../../../methods/simulation/simulate-starts.ts";
import { rowsOf, simulateUnits, type Simulations } from "../../../methods/simulation/simulate.ts";
import { execute } from "../execute.ts";
import {
  addValueOptions,
  openAnalysis,
  readGivenSets,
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
    .action(run);
}

async function run(file: string, flags: Flags): Promise<void> {
  if (flags.fromStarts) refuseFlags(flags, ["params"], "with `--from-starts`");
  const analysis = openAnalysis(file, flags);
  const sheetOf = (simulated: Simulations): Sheet => {
    const sheet = simulationSheet(analysis, rowsOf(analysis, simulated));
    return flags.long ? lengthened(analysis.model, sheet, countSimulationKeys(analysis)) : sheet;
  };
  const json = flags.json ? { key: "simulations" } : undefined;
  if (flags.fromStarts) {
    const { problems, ...simulated } = await execute("Simulating", flags, (execution) =>
      simulateStarts(analysis, flags.replicates, execution),
    );
    printProblems(problems);
    await printSheet(sheetOf(simulated), json);
    return;
  }
  const sets = readGivenSets(flags, analysis);
  const sheets: Sheet[] = [];
  await execute("Simulating", flags, async (execution) => {
    for (const [index, { values }] of sets.entries()) {
      const own = withinProgress(execution, index / sets.length, (index + 1) / sets.length);
      const drawn = withPoolsDrawn(analysis, values);
      sheets.push(sheetOf(await simulateUnits(analysis, drawn, flags.replicates, own)));
    }
  });
  await printSheet(sets[0].set === undefined ? sheets[0] : stacked(sets, sheets), json);
}

function stacked(sets: ValueSet[], sheets: Sheet[]): Sheet {
  return {
    header: ["set", ...sheets[0].header],
    *rows() {
      for (const [index, { set = "" }] of sets.entries()) {
        for (const cells of sheets[index].rows()) yield [set, ...cells];
      }
    },
  };
}
