import type { Analysis } from "../../input/analysis/analysis.ts";
import type { UnitValues } from "../../input/analysis/values.ts";
import { countCarried } from "../../engine/compile/plan-for.ts";
import type { Replicates, Timed } from "../../engine/addon.ts";
import { type Execution, runJob, threadsOf } from "../../engine/execution.ts";
import { filterBytes, requireMemory } from "../../engine/memory.ts";
import { warnOfLosses } from "../../engine/faults.ts";
import type { Prepared } from "../../engine/prepare.ts";
import { isDeterministic, observedState } from "../../input/language/traits.ts";
import { error, type Problem } from "../../common/problem.ts";
import { combineReplicates, combineUnits, type Loglik, replicatesOfUnit } from "./replicates.ts";
import { bindValues } from "../parameters/bind.ts";
import { type Nodes, nodesFor } from "../pooling/evaluate.ts";
import { countNodes } from "../pooling/quadrature.ts";

/** What the engine keeps of each filter until all have run. */
const BYTES_PER_RESULT = 250;

export interface Point {
  values: UnitValues;
  /** Names the point's random streams: a start and an iteration, say. */
  stream: number[];
  /** Other points have the same streams, and their errors should be as alike as they can be made. */
  isCoupled?: boolean;
}

export interface Likelihood extends Loglik {
  /** In the panel's order. */
  units: (Loglik & { replicates: number[]; isGuided?: boolean })[];
  warnings: Problem[];
}

/** What a filter goes on past. With `faults`, a particle that meets a fault in the model has no weight. */
export type Tolerance = "nothing" | "faults";

export type LikelihoodOutcome = Likelihood | { failure: Problem };

/** Refuses an evaluation that cannot fit in memory. */
export function checkEvaluation(analysis: Analysis, points: number, execution: Execution): void {
  requireMemory(
    evaluationBytes(analysis, points, execution),
    "particles, replicates or threads in the evaluation",
    filterBytes(countCarried(analysis), analysis.settings.evaluate.particles) / 2,
  );
}

export function evaluationBytes(
  { model, panel, settings }: Analysis,
  points: number,
  execution: Execution,
): number {
  const { particles, replicates } = settings.evaluate;
  const filters = points * countNodes({ model, settings }) * panel.units.length * replicates;
  const running =
    Math.min(filters, threadsOf(execution)) *
    filterBytes(countCarried({ model, panel }), particles);
  return running + filters * BYTES_PER_RESULT;
}

/** The paper's algorithm keeps the plain filter. */
export function looksAhead({ settings }: Analysis): boolean {
  return settings.search.algorithm !== "paper";
}

/** Replicated particle filters at each point, with any pooled values integrated out. The points must all give the same parameters. */
export async function estimateLikelihoods(
  analysis: Analysis,
  points: Point[],
  execution: Execution,
  tolerance: Tolerance = "nothing",
): Promise<Timed<LikelihoodOutcome[]>> {
  if (points.length === 0) return { result: [], seconds: 0 };
  checkEvaluation(analysis, points.length, execution);
  const {
    seed,
    evaluate: { particles, replicates },
  } = analysis.settings;
  const [nodes, began] = [countNodes(analysis), performance.now()];
  const expanded: Nodes[] = [];
  for (const point of points) {
    expanded.push(
      nodes > 1
        ? await nodesFor(analysis, point, execution)
        : { points: [point], combine: ([only]) => only },
    );
  }
  const probing = (performance.now() - began) / 1000;
  const filtered = expanded.flatMap((one) => one.points);
  const { json, explain, inputsAt } = bindValues(analysis, filtered[0].values);
  const request = {
    seed,
    particles: isDeterministic(analysis.model) ? 1 : particles,
    replicates,
    tolerance,
    looksAhead: looksAhead(analysis),
    order: points[0].isCoupled ? observedState(analysis.model) : undefined,
    points: filtered.map(({ values, stream }) => ({ stream, inputs: inputsAt(values) })),
  };
  const { result, seconds } = await runJob(execution, (job) =>
    job.likelihood(json, JSON.stringify(request)),
  );
  const outcomes = expanded.map((one, place) => {
    const own = result.slice(place * nodes, (place + 1) * nodes);
    const failed = own.find((outcome) => "fault" in outcome);
    if (failed) return { failure: explain(failed.fault) };
    const byNode = own.flatMap((outcome) => ("value" in outcome ? [outcome.value] : []));
    return combine(analysis, one.combine(byNode), explain);
  });
  return { result: outcomes, seconds: probing + seconds };
}

function combine(
  { panel, settings }: Analysis,
  { logliks, guided, impossible, losses }: Replicates,
  explain: Prepared["explain"],
): LikelihoodOutcome {
  const count = settings.evaluate.replicates;
  const units = panel.units.map((_, u) => {
    const replicates = replicatesOfUnit(logliks, panel.units.length, u);
    return { ...combineReplicates(replicates), replicates, isGuided: guided[u] };
  });
  const warnings = losses
    ? [warnOfLosses(losses.particles, explain(losses.first), "They count as having no likelihood.")]
    : [];
  for (const fault of impossible) {
    const { replicates } = units[panel.units.findIndex(({ name }) => name === fault.unit)];
    const zeros = replicates.filter((loglik) => loglik === -Infinity).length;
    const problem = explain(fault);
    if (zeros === count) return { failure: problem };
    warnings.push({
      ...problem,
      severity: "warning",
      message: `${problem.message} ${zeros} of ${count} replicates ended so, and count as 0 in the mean.`,
    });
  }
  const total = combineUnits(units);
  if (Number.isFinite(total.loglik)) return { ...total, units, warnings };
  return {
    failure: error(
      "bad-value",
      "The log-likelihood is below -1e308, too low to hold.",
      {},
      "Look for a spread that is almost 0.",
    ),
  };
}
