import type { Command } from "commander";
import {
  type Analysis,
  describePrior,
  isEstimated,
  type Parameter,
} from "../../../input/analysis/analysis.ts";
import type { Loaded } from "../../../input/analysis/assemble.ts";
import { loadAnalysis } from "../../../input/analysis/load.ts";
import { completeValues, type UnitValues } from "../../../input/analysis/values.ts";
import { describeClock } from "../../../input/data/panel.ts";
import { describeTime } from "../../../input/data/time.ts";
import { instructionSetOf } from "../../../engine/execution.ts";
import { isSpread } from "../../../input/analysis/pools.ts";
import { bindSwarm, bindValues } from "../../../methods/parameters/bind.ts";
import { layoutOf } from "../../../methods/parameters/layout.ts";
import type { Problem } from "../../../common/problem.ts";
import { countOf, formatNumber } from "../../../common/wording.ts";
import { formatTable } from "../../../runs/report/text.ts";
import { tryFromStarts, warnOfTrial } from "../../../runs/queue/cost.ts";
import {
  addAnalysisOptions,
  addEngineOptions,
  type DataFlags,
  type EngineFlags,
} from "../options.ts";
import { print, printJson, printProblems } from "../output.ts";

export function addCheck(program: Command): void {
  addEngineOptions(addAnalysisOptions(program.command("check")))
    .description("check a model, its data and its settings, with a brief trial")
    .option("--program", "also list the instructions that the model is compiled to")
    .action(async (file: string, flags: DataFlags & EngineFlags & { program?: boolean }) => {
      const loaded = loadAnalysis(file, flags);
      const { panel, settings } = loaded.analysis;
      const warnings = [...loaded.warnings, ...(await tryBriefly(loaded, flags))];
      printProblems(warnings);
      const verdict =
        warnings.length > 0
          ? `No errors, ${countOf(warnings.length, "warning")}.`
          : "No errors or warnings.";
      const listing = flags.program ? listMainProgram(loaded.analysis) : undefined;
      if (flags.json) {
        const names = panel.units.map(({ name }) => name);
        printJson({ problems: warnings, units: names, settings, program: listing });
      } else print(describe(loaded), listing ?? "", verdict);
    });
}

/** A model is compiled for each use, and most of the time goes to the search if there is one. */
function listMainProgram(analysis: Analysis): string {
  return analysis.settings.parameters.some(isEstimated)
    ? `# The program that the search runs.\n${bindSwarm(analysis, layoutOf(analysis)).list()}`
    : `# The program that the likelihood runs, since nothing is estimated.\n${bindValues(analysis, new Map()).list()}`;
}

/** The first few times of a few units show most faults, such as a fraction in a count. */
async function tryBriefly(
  { analysis, warnings }: Loaded,
  { threads, instructionSet }: EngineFlags,
): Promise<Problem[]> {
  // Here too, since there may be no trial.
  if (instructionSet !== undefined) instructionSetOf({ instructionSet });
  const isUnfit = warnings.some(({ code }) => ["many-steps", "empty-column"].includes(code));
  if (isUnfit || !analysis.settings.parameters.some(isEstimated)) return [];
  return warnOfTrial(await tryFromStarts(analysis, { threads, instructionSet }));
}

function describe({ analysis, keys }: Loaded): string {
  const { panel, settings } = analysis;
  const { title, parameters } = settings;
  const held = completeValues(analysis, new Map());
  const values = panel.units.flatMap(({ observations }) => observations.flat());
  const missing = values.filter((value) => value === null).length;
  const times = Float64Array.from(panel.units.flatMap((unit) => unit.times)).sort();
  const span = [times[0], times[times.length - 1]]
    .map((time) => describeTime(time, panel.calendar, true))
    .join(" to ");
  const table = formatTable(parameters, [
    { heading: "parameter", cell: ({ name }) => name, isText: true },
    { heading: "domain", cell: ({ domain }) => domain, isText: true },
    { heading: "role", cell: ({ role }) => role, isText: true },
    { heading: "value or start", cell: (one) => describeValue(one, held), isText: true },
    { heading: "walk", cell: describeWalk, isText: true },
  ]);
  const size = `${countOf(panel.units.length, "unit")}, ${countOf(values.length - missing, "observation")} and ${missing} missing`;
  const columns = `${keys.unit === undefined ? "No unit column" : `Units from \`${keys.unit}\``}, times from \`${keys.time}\``;
  return `${title}\n${size}, from ${span}\n${describeClock(panel)}\n${columns}${parameters.length > 0 ? `\n\n${table}` : ""}`;
}

function describeWalk(parameter: Parameter): string {
  if (!isEstimated(parameter) || isSpread(parameter)) return "";
  return `${formatNumber(parameter.walk)}${parameter.isInitial ? ", at t0 only" : ""}`;
}

function describeValue(parameter: Parameter, held: UnitValues): string {
  if (parameter.role === "formula") return parameter.formula;
  const values = isEstimated(parameter)
    ? [...new Set(parameter.start)]
    : (held.get(parameter.name) ?? []).slice(0, 1);
  return values.map((value) => formatNumber(value)).join(" to ") + describePrior(parameter);
}
