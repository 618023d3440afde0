/** Evaluates points and stores them, a few at a time. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { estimateLikelihoods } from "../../methods/likelihood/likelihood.ts";
import { warnOfOdeStep } from "../../methods/likelihood/ode-step.ts";
import { raiseParticles } from "../../methods/likelihood/spread.ts";
import { layoutOf, toUnitValues } from "../../methods/parameters/layout.ts";
import { logPriorAt } from "../../methods/parameters/priors.ts";
import { countNodes } from "../../methods/pooling/quadrature.ts";
import { BATCH_WORK, stepsOf } from "../../methods/work.ts";
import { type EstimateKey, insertEstimate, listEstimates } from "../../project/estimates.ts";
import { failStart } from "../../project/results.ts";
import { noteHeight } from "../report/best-so-far.ts";
import { commit } from "./answers.ts";
import { type Context, inBatches } from "./stage.ts";

const STREAMS = ["final", "averaged", "refined", "combined", "given", "climbed", "dropped"];

export interface Candidate extends Omit<EstimateKey, "purpose"> {
  point: () => Float64Array;
}

/** The particles that one evaluation takes through the panel. */
export function evaluationWork(analysis: Analysis): number {
  const { particles, replicates } = analysis.settings.evaluate;
  return countNodes(analysis) * particles * replicates;
}

/** Where replicates are far apart, it may spend an `allowance` of so many times its work on more particles. */
export async function evaluate(
  context: Context,
  purpose: EstimateKey["purpose"],
  candidates: Candidate[],
  allowance = (): number => 0,
): Promise<void> {
  const { project, run, analysis } = context;
  const layout = layoutOf(analysis);
  const nameOf = ({ start, iteration, kind }: Omit<Candidate, "point">): string =>
    `${start} ${iteration} ${kind}`;
  const stored = new Set(listEstimates(project, run, purpose).map(nameOf));
  const waiting = candidates.filter((candidate) => !stored.has(nameOf(candidate)));
  const size = Math.ceil(BATCH_WORK / (evaluationWork(analysis) * stepsOf(analysis)));

  for (const [{ execution }, batch] of inBatches(context, waiting, size, candidates.length)) {
    const points = batch.map(({ point }) => point());
    const requests = batch.map(({ start, iteration, kind }, index) => ({
      values: toUnitValues(layout, points[index]),
      // What is reported must not share its random numbers with whatever chose it.
      stream: [start, iteration, ...(purpose === "start" ? [] : [1 + STREAMS.indexOf(kind)])],
    }));
    const { result } = await estimateLikelihoods(analysis, requests, execution, "faults");
    const raising = { tolerance: "faults", allowance: allowance() } as const;
    for (const [index, request] of requests.entries()) {
      const outcome = await raiseParticles(analysis, request, result[index], execution, raising);
      if (purpose !== "trial" && "loglik" in outcome) {
        outcome.warnings.push(...(await warnOfOdeStep(analysis, request, outcome, execution)));
      }
      result[index] = outcome;
    }
    commit(project, () => {
      for (const [index, { start, iteration, kind }] of batch.entries()) {
        const [outcome, point] = [result[index], points[index]];
        const key = { purpose, start, iteration, kind };
        insertEstimate(project, run, key, point, outcome, logPriorAt(analysis, point));
        if ("loglik" in outcome) noteHeight(project, run, "plain", outcome.loglik);
        const isLast = purpose === "start" && iteration === analysis.settings.search.iterations;
        if (isLast && "failure" in outcome) failStart(project, run, start, outcome.failure);
      }
    });
  }
}

/** Evaluates each start at a point that no search has moved. */
export function evaluateGiven(
  context: Context,
  starts: number[],
  pointOf: (start: number) => Float64Array,
): Promise<void> {
  const given = (start: number): Candidate => ({
    start,
    iteration: 0,
    kind: "given",
    point: () => pointOf(start),
  });
  return evaluate(context, "start", starts.map(given));
}
