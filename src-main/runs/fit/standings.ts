/** Which starts go on, and with how many particles. It rests on what is stored alone, so every task agrees. */

import { mean, sum, variance, within } from "../../common/moments.ts";
import { median } from "../../common/quantile.ts";
import { TILE } from "../../engine/addon.ts";
import { replicatesOfUnit } from "../../methods/likelihood/replicates.ts";
import { TUNING } from "../../methods/tuning.ts";
import { getNumbers, listEstimates, rank, type StoredEstimate } from "../../project/estimates.ts";
import { findNote, saveNote } from "../../project/notes.ts";
import { listTraces } from "../../project/results.ts";
import { passesInTime } from "../stages/clock.ts";
import type { Context } from "../stages/stage.ts";
import { leastRoundOf, passesOf, TRIAL } from "./budget.ts";
import type { Budget } from "./settings.ts";

/** Each start's best trial after an iteration. Those at which the data were impossible come last, by their traces. */
export function rankTrials({ project, run }: Context, iteration: number): StoredEstimate[] {
  const levelOf = ({ start }: StoredEstimate): number =>
    sum(listTraces(project, run, start, iteration, iteration)[0].unitLogliks);
  const trials = listEstimates(project, run, "trial").filter((one) => one.iteration === iteration);
  const ranked = [
    ...rank(trials.filter(({ loglik }) => loglik !== null)),
    ...trials.filter(({ loglik }) => loglik === null).sort((a, b) => levelOf(b) - levelOf(a)),
  ];
  return ranked.filter((trial) => ranked.find(({ start }) => start === trial.start) === trial);
}

/** For a start that goes on after exploring, if that has so much `work`. */
export function mostParticles({ searching }: Budget, work = searching.work): number {
  const starts = Math.min(TUNING.search.fewestKept, searching.starts);
  const affordable = work / passesOf(searching.iterations) / starts;
  return TILE * Math.floor(within(affordable, TILE, TUNING.search.mostParticles) / TILE);
}

/** The starts that go on after exploring, and their particles. The noisier the filter, the fewer they are. */
export function afterExploring(
  context: Context,
  budget: Budget,
): { kept: number[]; particles: number } {
  const { exploring, searching, isDirect } = budget;
  const { search } = context.analysis.settings;
  const ranked = rankTrials(context, exploring);
  const best = (count: number): number[] => ranked.slice(0, count).map(({ start }) => start);
  if (isDirect) return { kept: best(searching.starts), particles: TILE };
  const noises = ranked.slice(0, searching.starts).flatMap((one) => noiseOf(context, one) ?? []);
  const times = (TRIAL.times * (median(noises) ?? Infinity)) / TUNING.search.filterVariance;
  const wanted = TILE * Math.floor((Math.max(times, 1) * search.particles) / TILE);
  const work = searchingWork(context, budget);
  const particles = Math.min(wanted, mostParticles(budget, work));
  const affordable = Math.floor(work / passesOf(searching.iterations) / particles);
  return { kept: best(within(affordable, 2, searching.starts)), particles };
}

/** The starts that climb. Where the filter is noisy their rounds are dear, and a few at the top show more than many below it. */
export function climbersOf(context: Context, budget: Budget): StoredEstimate[] {
  const [{ analysis }, { work, starts }] = [context, budget.climbing];
  const { shares, rounds } = TUNING.search;
  const round = (leastRoundOf(analysis) * afterExploring(context, budget).particles) / TILE;
  const affordable = Math.floor((shares.rivals * work) / (rounds.fewest * round));
  const ranked = rankTrials(context, analysis.settings.search.iterations);
  return ranked.slice(0, within(affordable, 2, starts));
}

/** Where exploring was slower than the trial promised, less than was planned. It is decided once. */
function searchingWork(context: Context, { exploring, searching }: Budget): number {
  const { project, run, analysis } = context;
  const { starts, particles } = analysis.settings.search;
  const decided = findNote(project, run, "given", "searching") as number | undefined;
  if (decided !== undefined) return decided;
  const inTime = passesInTime(context, starts * particles * passesOf(exploring));
  const work = Math.min(searching.work, inTime);
  saveNote(project, run, "given", "searching", work);
  return work;
}

function noiseOf({ project, run, analysis }: Context, trial: StoredEstimate): number | undefined {
  if (trial.loglik === null) return undefined;
  const { replicates } = getNumbers(project, run, trial);
  const { units } = analysis.panel;
  const noise = mean(units.map((_, u) => variance(replicatesOfUnit(replicates, units.length, u))));
  // A filter that met an impossible observation had too few particles.
  return Number.isNaN(noise) ? Infinity : noise;
}
