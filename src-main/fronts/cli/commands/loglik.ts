import type { Command } from "commander";
import { type EvaluateSettings, LIMITS } from "../../../input/analysis/schema.ts";
import { estimateLikelihoods } from "../../../methods/likelihood/likelihood.ts";
import { warnOfOdeStep } from "../../../methods/likelihood/ode-step.ts";
import {
  ALLOWANCE,
  raiseParticles,
  spreadUnits,
  warnOfSpread,
} from "../../../methods/likelihood/spread.ts";
import { logPriorOfValues } from "../../../methods/parameters/priors.ts";
import { isDeterministic } from "../../../input/language/traits.ts";
import { ProblemError } from "../../../common/problem.ts";
import { countOf, formatDuration } from "../../../common/wording.ts";
import { formatLoglik, formatTable, loglikColumns } from "../../../runs/report/text.ts";
import { execute } from "../execute.ts";
import {
  addValueOptions,
  openAnalysis,
  readGivenValues,
  type ValueFlags,
  wholeNumber,
} from "../options.ts";
import { print, printJson, printProblems } from "../output.ts";

type Flags = ValueFlags & Partial<Pick<EvaluateSettings, "particles" | "replicates">>;

export function addLoglik(program: Command): void {
  addValueOptions(program.command("loglik"))
    .description("estimate the log-likelihood at given parameter values")
    .option("--particles <n>", "particles in each filter", wholeNumber(1, LIMITS.particles))
    .option("--replicates <n>", "filters for each unit", wholeNumber(1, LIMITS.replicates))
    .action(run);
}

async function run(file: string, flags: Flags): Promise<void> {
  const analysis = openAnalysis(file, flags, {
    evaluate: { particles: flags.particles, replicates: flags.replicates },
  });
  const point = { values: readGivenValues(flags, analysis), stream: [] };
  const mayRaise = analysis.settings.evaluate.automatic;
  const { outcome, seconds } = await execute("Filtering", flags, async (execution) => {
    const { result, seconds } = await estimateLikelihoods(analysis, [point], execution);
    const raising = { tolerance: "nothing", allowance: mayRaise ? ALLOWANCE : 0 } as const;
    const began = performance.now();
    const outcome = await raiseParticles(analysis, point, result[0], execution, raising);
    const total = seconds + (performance.now() - began) / 1000;
    if ("loglik" in outcome) {
      outcome.warnings.push(...(await warnOfOdeStep(analysis, point, outcome, execution)));
    }
    return { outcome, seconds: total };
  });
  if ("failure" in outcome) throw new ProblemError([outcome.failure]);
  const spread = spreadUnits(
    Float64Array.from(outcome.units.flatMap(({ replicates }) => replicates)),
    analysis.panel.units.map(({ name }) => name),
  );
  const problems = [...outcome.warnings, ...warnOfSpread(spread)];
  printProblems(problems);

  const { seed } = analysis.settings;
  const { evaluate } = analysis.settings;
  const { replicates } = evaluate;
  const particles = flags.particles ?? (isDeterministic(analysis.model) ? 1 : evaluate.particles);
  const units = outcome.units.map(({ loglik, se }, u) => ({
    name: analysis.panel.units[u].name,
    loglik,
    se,
  }));
  const guided = units.filter((_, u) => outcome.units[u].isGuided).map(({ name }) => name);
  const log_prior = logPriorOfValues(analysis, point.values);
  if (flags.json) {
    const byName = Object.fromEntries(units.map(({ name, ...unit }) => [name, unit]));
    const { loglik, se } = outcome;
    const doubts = { lower_bound: spread.length > 0, problems };
    printJson({
      loglik,
      log_prior,
      se,
      units: byName,
      seconds,
      particles,
      replicates,
      seed,
      looked_ahead: guided,
      ...doubts,
    });
    return;
  }
  const where = units.length > 1 ? ` in ${guided.length} of ${countOf(units.length, "unit")}` : "";
  const how = guided.length > 0 ? `, looking ahead${where}` : "";
  print(
    formatTable(units, [
      { heading: "unit", cell: ({ name }) => name, isText: true },
      ...loglikColumns(),
    ]),
    `Log-likelihood ${formatLoglik({ ...outcome, log_prior })}\n${countOf(replicates, "replicate")} of ${countOf(particles, "particle")}${how}, seed ${seed}, ${formatDuration(seconds)}`,
  );
}
