import type { Command } from "commander";
import type { Timed } from "../../../engine/addon.ts";
import { type Execution, withinProgress } from "../../../engine/execution.ts";
import type { Analysis } from "../../../input/analysis/analysis.ts";
import type { UnitValues } from "../../../input/analysis/values.ts";
import type { Loglik } from "../../../methods/likelihood/replicates.ts";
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
import { type Problem, ProblemError } from "../../../common/problem.ts";
import { countOf, formatDuration } from "../../../common/wording.ts";
import { formatLoglik, formatTable, loglikColumns } from "../../../runs/report/text.ts";
import { execute } from "../execute.ts";
import {
  addValueOptions,
  openAnalysis,
  readGivenSets,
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

interface Evaluated {
  loglik: number | null;
  log_prior?: number;
  se: number | null;
  units: Record<string, Loglik>;
  looked_ahead: string[];
  lower_bound: boolean;
  problems: Problem[];
}

async function run(file: string, flags: Flags): Promise<void> {
  const analysis = openAnalysis(file, flags, {
    evaluate: { particles: flags.particles, replicates: flags.replicates },
  });
  const given = readGivenSets(flags, analysis);
  const sets: (Evaluated & { set?: string })[] = [];
  let seconds = 0;
  await execute("Filtering", flags, async (execution) => {
    for (const [index, { set, values }] of given.entries()) {
      const own = withinProgress(execution, index / given.length, (index + 1) / given.length);
      const timed = await evaluate(analysis, values, own);
      sets.push({ set, ...timed.result });
      seconds += timed.seconds;
    }
  });
  const { seed, evaluate: sizes } = analysis.settings;
  const particles = flags.particles ?? (isDeterministic(analysis.model) ? 1 : sizes.particles);
  const work = { seconds, particles, replicates: sizes.replicates, seed };
  const method = (how = ""): string =>
    `${countOf(sizes.replicates, "replicate")} of ${countOf(particles, "particle")}${how}, seed ${seed}, ${formatDuration(seconds)}`;

  const [first] = sets;
  if (first.set !== undefined) {
    // One impossible set must not cost a study all the others.
    printProblems(
      sets.flatMap(({ set = "", problems }) =>
        problems.map((one): Problem => ({
          ...one,
          severity: "warning",
          message: `Set ${set}: ${one.message}`,
        })),
      ),
    );
    const column = { heading: "set", cell: ({ set = "" }: { set?: string }) => set, isText: true };
    if (flags.json) printJson({ sets, ...work });
    else print(formatTable(sets, [column, ...loglikColumns()]), method());
    return;
  }
  if (first.loglik === null) throw new ProblemError(first.problems);
  printProblems(first.problems);
  if (flags.json) {
    printJson({ ...first, ...work });
    return;
  }
  const units = analysis.panel.units.map(({ name }) => ({ name, ...first.units[name] }));
  const guided = first.looked_ahead.length;
  const where = units.length > 1 ? ` in ${guided} of ${countOf(units.length, "unit")}` : "";
  print(
    formatTable(units, [
      { heading: "unit", cell: ({ name }) => name, isText: true },
      ...loglikColumns(),
    ]),
    `Log-likelihood ${formatLoglik({ ...first, loglik: first.loglik })}\n${method(guided > 0 ? `, looking ahead${where}` : "")}`,
  );
}

/** Every set has the same random numbers, and so the result that it would have alone. */
async function evaluate(
  analysis: Analysis,
  values: UnitValues,
  execution: Execution,
): Promise<Timed<Evaluated>> {
  const point = { values, stream: [] };
  const first = await estimateLikelihoods(analysis, [point], execution);
  const began = performance.now();
  const outcome = await raiseParticles(analysis, point, first.result[0], execution, {
    tolerance: "nothing",
    allowance: analysis.settings.evaluate.automatic ? ALLOWANCE : 0,
  });
  const seconds = first.seconds + (performance.now() - began) / 1000;
  if ("failure" in outcome) {
    const problems = [outcome.failure];
    return {
      result: { loglik: null, se: null, units: {}, looked_ahead: [], lower_bound: false, problems },
      seconds,
    };
  }
  const names = analysis.panel.units.map(({ name }) => name);
  const spread = spreadUnits(
    Float64Array.from(outcome.units.flatMap(({ replicates }) => replicates)),
    names,
  );
  const result = {
    loglik: outcome.loglik,
    log_prior: logPriorOfValues(analysis, values),
    se: outcome.se,
    units: Object.fromEntries(outcome.units.map(({ loglik, se }, u) => [names[u], { loglik, se }])),
    looked_ahead: names.filter((_, u) => outcome.units[u].isGuided),
    lower_bound: spread.length > 0,
    problems: [
      ...outcome.warnings,
      ...(await warnOfOdeStep(analysis, point, outcome, execution)),
      ...warnOfSpread(spread),
    ],
  };
  return { result, seconds };
}
