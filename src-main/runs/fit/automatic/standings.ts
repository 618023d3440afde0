/** Which starts go on, and with how many particles. It rests on stored trials alone, so every task agrees. */

import type { Analysis } from "../../../input/analysis/analysis.ts";
import { TILE } from "../../../engine/addon.ts";
import {
  getNumbers,
  listEstimates,
  rank,
  type StoredEstimate,
} from "../../../project/estimates.ts";
import { listTraces } from "../../../project/results.ts";
import type { Context } from "../../stages/stage.ts";
import { mean, sum, variance, within } from "../../../common/moments.ts";
import { median } from "../../../common/quantile.ts";
import { replicatesOfUnit } from "../../../methods/likelihood/replicates.ts";
import { type Budget, MOST_PARTICLES, passesOf, TRIAL } from "./budget.ts";

/** Of a unit's log-likelihood, on average. With more, resampling follows luck as much as the parameters. */
const FILTER_VARIANCE = 1;

/** However noisy the filter is, this many starts go on if there are so many. */
const FEWEST_GOING_ON = 4;

export interface Field {
  /** The best first. */
  kept: StoredEstimate[];
  /** For each of those, some of the others. None is dealt twice, so the kept stay independent. */
  dealt: StoredEstimate[][];
}

/** Each start's best trial after an iteration. Where the data were impossible at it, its trace decides. */
export function rankTrials({ project, run }: Context, iteration: number): StoredEstimate[] {
  const levelOf = ({ start }: StoredEstimate): number =>
    sum(listTraces(project, run, start, iteration, iteration)[0].unitLogliks);
  const trials = listEstimates(project, run, "trial").filter(
    (trial) => trial.iteration === iteration,
  );
  const ranked = [
    ...rank(trials.filter(({ loglik }) => loglik !== null)),
    ...trials.filter(({ loglik }) => loglik === null).sort((a, b) => levelOf(b) - levelOf(a)),
  ];
  return ranked.filter((trial) => ranked.find(({ start }) => start === trial.start) === trial);
}

export function keepBest(ranked: StoredEstimate[], count: number): Field {
  const [kept, dropped] = [ranked.slice(0, count), ranked.slice(count)];
  return {
    kept,
    dealt: kept.map((_, place) => dropped.filter((_, index) => index % count === place)),
  };
}

/** For a start that goes on after exploring. */
export function mostParticles({ searching }: Budget): number {
  const starts = Math.min(FEWEST_GOING_ON, searching.starts);
  return Math.min(searching.work / passesOf(searching.iterations) / starts, MOST_PARTICLES);
}

/** The starts that go on after exploring, and their particles. */
export function afterExploring(context: Context, budget: Budget): Field & { particles: number } {
  const { exploring, searching } = budget;
  const ranked = rankTrials(context, exploring);
  if (budget.isDirect) return { ...keepBest(ranked, searching.starts), particles: TILE };
  const trialParticles = TRIAL.times * context.analysis.settings.search.particles;
  const noises = ranked
    .slice(0, searching.starts)
    .flatMap((trial) => noiseOf(context, trial) ?? []);
  const wanted = (trialParticles * (median(noises) ?? Infinity)) / FILTER_VARIANCE;
  const affordable = searching.work / passesOf(searching.iterations);
  const most = mostParticles(budget);
  const tiles = Math.floor(
    Math.min(Math.max(wanted, context.analysis.settings.search.particles), most) / TILE,
  );
  const particles = TILE * Math.max(tiles, 1);
  return {
    ...keepBest(ranked, within(Math.floor(affordable / particles), 1, searching.starts)),
    particles,
  };
}

function noiseOf({ project, run, analysis }: Context, trial: StoredEstimate): number | undefined {
  if (trial.loglik === null) return undefined;
  const { replicates } = getNumbers(project, run, trial);
  const { length } = analysis.panel.units;
  const noise = mean(
    Array.from({ length }, (_, u) => variance(replicatesOfUnit(replicates, length, u))),
  );
  // A filter that met an impossible observation had too few particles.
  return Number.isNaN(noise) ? Infinity : noise;
}

/** With this many particles in its search, and trials to match. */
export function withParticles(analysis: Analysis, particles: number): Analysis {
  const { settings } = analysis;
  const evaluate = {
    ...settings.evaluate,
    particles: TRIAL.times * particles,
    replicates: TRIAL.replicates,
  };
  return {
    ...analysis,
    settings: { ...settings, search: { ...settings.search, particles }, evaluate },
  };
}
