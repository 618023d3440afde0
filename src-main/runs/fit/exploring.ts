/** The stages that find the hills, by iterated filters from every start. */

import { TILE, type Trace } from "../../engine/addon.ts";
import { type Analysis, withSettings } from "../../input/analysis/analysis.ts";
import { likelihoodObjective, type Remember } from "../../methods/objective/likelihood.ts";
import { pullsOf, withPulls } from "../../methods/parameters/priors.ts";
import { toEstimationPoint } from "../../methods/parameters/scales.ts";
import { sampleAround } from "../../methods/search/sampling.ts";
import { getNumbers } from "../../project/estimates.ts";
import { hasTrace, insertTraces, listStarts } from "../../project/results.ts";
import { type Candidate, evaluate } from "../stages/evaluate.ts";
import { iterate } from "../stages/iterate.ts";
import { naturalPoint, outOf } from "../stages/objective.ts";
import { estimateAt, scoringStage } from "../stages/scoring.ts";
import {
  allStarts,
  type Context,
  inBatches,
  partOf,
  places,
  type Stage,
  survivors,
} from "../stages/stage.ts";
import { passesOf, TRIAL } from "./budget.ts";
import type { Budget, FitSettings } from "./settings.ts";
import { afterExploring, mostParticles, rankTrials } from "./standings.ts";

/** Each time that a run was given more iterations makes a stage of its own. */
function endsOf({ search, extends: extended, budget }: FitSettings): number[] {
  const totals = [...(budget ? [budget.exploring] : []), ...(extended?.after ?? [])];
  return [...new Set([0, ...totals, search.iterations])];
}

/** Where each of some starts was after an iteration: at its swarm's mean, or before any, where it was drawn. */
function pointsAfter(context: Context, starts: number[], after: number): Map<number, Float64Array> {
  const drawn = listStarts(context.project, context.run);
  const pointOf = (start: number): Float64Array =>
    after > 0 ? estimateAt(context, start, after, "final").point() : drawn[start - 1].point;
  return new Map(survivors(context, starts).map((start) => [start, pointOf(start)]));
}

/** With given sizes, every start has all the iterations, and then a full evaluation. */
export function sizedStages(analysis: Analysis<FitSettings>): Stage[] {
  const ends = endsOf(analysis.settings);
  const searching = ends.slice(1).map((last, leg): Stage => ({
    name: "Searching",
    starts: allStarts(analysis),
    work: { search: (last - ends[leg]) * analysis.settings.search.particles, evaluation: 0 },
    run: (context, starts) =>
      iterate(context, pointsAfter(context, starts, ends[leg]), ends[leg], last),
  }));
  return [...searching, scoringStage(analysis)];
}

/** With none, every start has a few iterations, and the best have more. Each stage ends with a trial. */
export function racingStages(analysis: Analysis<FitSettings>, budget: Budget): Stage[] {
  const [{ search }, ends] = [analysis.settings, endsOf(analysis.settings)];
  const { exploring, searching } = budget;
  const workOf = (iterations: number, particles: number): Stage["work"] => ({
    search: iterations * particles,
    evaluation: passesOf(0) * particles,
  });
  const first: Stage = {
    name: "Exploring",
    starts: allStarts(analysis),
    work: workOf(exploring, search.particles),
    run: (context, starts) =>
      race(context, pointsAfter(context, starts, 0), 0, exploring, search.particles),
  };
  const meanParticles = searching.work / passesOf(searching.iterations) / searching.starts || TILE;
  const later = ends.slice(2).map((last, leg): Stage => ({
    name: "Searching from the best starts",
    starts: places(searching.starts),
    startOf: (context, place) => afterExploring(context, budget).kept.at(place - 1),
    reads: "estimates",
    particles: mostParticles(budget),
    work: workOf(last - ends[leg + 1], meanParticles),
    run(context, tasks) {
      const { kept, particles } = afterExploring(context, budget);
      const trials = rankTrials(context, ends[leg + 1]);
      const own = trials.filter(({ start }) => tasks.includes(kept.indexOf(start) + 1));
      const { project, run } = context;
      const points = new Map(own.map((one) => [one.start, getNumbers(project, run, one).point]));
      return race(context, points, ends[leg + 1], last, particles);
    },
  }));
  return [first, ...later];
}

/** Iterates the starts from their points, and tries what each has come to. */
async function race(
  whole: Context,
  points: Map<number, Float64Array>,
  after: number,
  last: number,
  particles: number,
): Promise<void> {
  const { search, budget, continues }: FitSettings = whole.analysis.settings;
  const analysis = withSettings(whole.analysis, {
    search: { ...search, particles },
    evaluate: { particles: TRIAL.times * particles, replicates: TRIAL.replicates, at: [] },
  });
  const [context, share] = [{ ...whole, analysis }, (last - after) / passesOf(last - after)];
  await (budget?.isDirect ? sample : iterate)(partOf(context, 0, share), points, after, last);
  const candidates = survivors(context, [...points.keys()]).flatMap((start): Candidate[] => {
    const found = estimateAt(context, start, last, budget?.isDirect ? "final" : "averaged", after);
    // Iterating must not lose what an earlier run has found.
    if (start > 1 || !continues) return [found];
    return [found, { ...found, kind: "given", point: () => Float64Array.from(continues.point) }];
  });
  await evaluate(partOf(context, share, 1), "trial", candidates);
}

/** In place of the iterated filter, for a model with no random draws. */
const sample: typeof iterate = async (context, points, after, last) => {
  const { project, run, analysis } = context;
  const waiting = [...points].filter(([start]) => !hasTrace(project, run, start, last));
  for (const [part, [[start, from]]] of inBatches(context, waiting, 1, points.size)) {
    // Storing so many answers would take longer than finding them again.
    const forget: Remember = (_, compute) => compute();
    const execution = outOf(part, TILE * (last - after));
    const likelihood = likelihoodObjective(
      analysis,
      { stream: [], planned: () => 0 },
      forget,
      execution,
    );
    const objective = withPulls(likelihood, analysis, pullsOf(analysis.settings.parameters));
    const traces: Trace[] = [];
    for (let iteration = after + 1; iteration <= last; iteration++) {
      const best = traces.at(-1)?.averages ?? toEstimationPoint(objective.layout, from);
      const { point, unitLogliks } = await sampleAround(
        analysis,
        objective,
        best,
        start,
        iteration,
      );
      const means = naturalPoint(context, point);
      traces.push({ start, iteration, unitLogliks, means, averages: point });
    }
    insertTraces(project, run, traces);
  }
};
