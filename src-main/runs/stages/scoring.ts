/** The stage that turns each start's iterations into an estimate, and evaluates it. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { averageOver, firstAveraged } from "../../methods/search/averaging.ts";
import { listTraces } from "../../project/results.ts";
import { type Candidate, evaluate, evaluationWork } from "./evaluate.ts";
import { allStarts, type Context, type Stage, survivors } from "./stage.ts";

/** The swarm's mean after an iteration, or its average over the last of those since `after`. */
export function estimateAt(
  { project, run, analysis }: Context,
  start: number,
  iteration: number,
  kind: "final" | "averaged",
  after = 0,
): Candidate {
  const from = kind === "final" ? iteration : firstAveraged(after, iteration);
  const point = (): Float64Array => {
    const traces = listTraces(project, run, start, from, iteration);
    return kind === "final" ? traces[0].means : averageOver(analysis, traces);
  };
  return { start, iteration, kind, point };
}

/** The paper's estimate is the final swarm's mean. */
export function lastEstimate(context: Context, start: number): Candidate {
  const { algorithm, iterations } = context.analysis.settings.search;
  return estimateAt(context, start, iterations, algorithm === "paper" ? "final" : "averaged");
}

export function scoringStage(analysis: Analysis): Stage {
  const { at } = analysis.settings.evaluate;
  return {
    name: "Scoring the starts",
    starts: allStarts(analysis),
    work: { search: 0, evaluation: at.length * evaluationWork(analysis) },
    run(context, starts) {
      const candidates = survivors(context, starts).flatMap((start) => [
        ...at.slice(0, -1).map((iteration) => estimateAt(context, start, iteration, "final")),
        lastEstimate(context, start),
      ]);
      return evaluate(context, "start", candidates);
    },
  };
}
