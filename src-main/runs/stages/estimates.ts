/** The stage that turns each start's iterations into an estimate, and evaluates it. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { averagedIterations, averageOver } from "../../methods/search/refinements.ts";
import { listEstimates, rank } from "../../project/estimates.ts";
import { listTraces } from "../../project/results.ts";
import { type Candidate, evaluate, evaluationWork } from "./evaluate.ts";
import { allStarts, type Context, partOf, type Stage, survivors } from "./stage.ts";

type Settle = (candidate: Candidate) => Candidate;

/** `settle` has the last word on each estimate before it is evaluated. */
export function evaluationStage(
  analysis: Analysis,
  settle: Settle = (candidate) => candidate,
): Stage {
  const {
    search,
    evaluate: { at },
  } = analysis.settings;
  const trials = search.algorithm === "paper" ? 0 : 2 * evaluationWork(analysis, "trial");
  const evaluation = trials + at.length * evaluationWork(analysis, "start");
  return {
    name: "Scoring the starts",
    starts: allStarts(analysis),
    work: { search: 0, evaluation },
    async run(context, given) {
      const starts = survivors(context, given);
      const last = await chooseEstimates(partOf(context, 0, trials / evaluation), starts, settle);
      const earlier = starts.flatMap((start) =>
        at.slice(0, -1).map((iteration) => finalEstimate(context, start, iteration)),
      );
      await evaluate(partOf(context, trials / evaluation, 1), "start", [...earlier, ...last]);
    },
  };
}

/** For each start, the better of its final swarm's mean and its averaged estimate. */
async function chooseEstimates(
  context: Context,
  starts: number[],
  settle: Settle,
): Promise<Candidate[]> {
  const { project, run, analysis } = context;
  const { settings } = analysis;
  const iteration = settings.search.iterations;
  const finals = starts.map((start) => finalEstimate(context, start, iteration)).map(settle);
  if (settings.search.algorithm === "paper") return finals;

  const first = iteration - averagedIterations(settings) + 1;
  const averages = starts
    .map((start): Candidate => ({
      start,
      iteration,
      kind: "averaged",
      point: () =>
        averageOver(
          settings,
          layoutOf(analysis),
          listTraces(project, run, start, first, iteration),
        ),
    }))
    .map(settle);
  await evaluate(context, "trial", [...averages, ...finals]);
  const trials = Map.groupBy(
    listEstimates(project, run, "trial").filter((trial) => trial.iteration === iteration),
    ({ start }) => start,
  );
  return starts.map((start, index) =>
    rank(trials.get(start) ?? [])[0].kind === "final" ? finals[index] : averages[index],
  );
}

export function finalEstimate(
  { project, run }: Context,
  start: number,
  iteration: number,
): Candidate {
  const point = (): Float64Array => listTraces(project, run, start, iteration, iteration)[0].means;
  return { start, iteration, kind: "final", point };
}
