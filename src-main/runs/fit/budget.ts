/** How a search shares out its work, which is in passes: one particle taken once through the panel. */

import { within } from "../../common/moments.ts";
import { TILE } from "../../engine/addon.ts";
import { type Analysis, withSettings } from "../../input/analysis/analysis.ts";
import type { EvaluateSettings } from "../../input/analysis/schema.ts";
import { isDeterministic } from "../../input/language/traits.ts";
import { leastRound } from "../../methods/climb/climb.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { countNodes } from "../../methods/pooling/quadrature.ts";
import { TUNING } from "../../methods/tuning.ts";
import { stepsOf } from "../../methods/work.ts";
import type { FitSettings } from "./settings.ts";

/** A trial has this many filters, each with this many times the search's particles. */
export const TRIAL = { replicates: 2, times: 2 };

/** For each of a start's particles: its iterations, and its trial. */
export function passesOf(iterations: number): number {
  return iterations + TRIAL.replicates * TRIAL.times;
}

export function leastRoundOf(analysis: Analysis): number {
  const { length } = layoutOf(analysis).columns;
  return leastRound(length, isDeterministic(analysis.model), countNodes(analysis));
}

/** What a search may take if it is given no time. A round's filters, and their particles, each go with a unit's numbers. */
export function generousWork(analysis: Analysis): number {
  const { perSquare, passes, steps } = TUNING.search.work;
  const numbers = layoutOf(analysis).columns.length;
  return Math.round(Math.max(perSquare * numbers ** 2, passes, steps / stepsOf(analysis)));
}

/** With sizes of its own for this much work. An iterated filter can use a thread for each tile, so each stage gets enough tiles. */
export function withBudget(
  analysis: Analysis<FitSettings>,
  work = generousWork(analysis),
  threads = 1,
): Analysis<FitSettings> {
  const { shares, iterations, kept, fewestKept, rounds, mostClimbs, agreeing, sampling } =
    TUNING.search;
  const { search, evaluate } = analysis.settings;
  const isExact = isDeterministic(analysis.model);
  const [base, perNumber] = TUNING.search.starts[isExact ? "exact" : "noisy"];
  const mostStarts = base + perNumber * layoutOf(analysis).columns.length;
  // Time beyond this goes to the climbs, which stop when they have no more use for it.
  const early = Math.min(work, 4 * generousWork(analysis));

  const perStart = (shares.exploring * early) / within(threads, fewestKept, mostStarts);
  const tiles = isExact || perStart < 2 * TILE * passesOf(iterations.exploring) ? 1 : 2;
  const particles = TILE * Math.max(tiles, isExact ? 1 : Math.ceil(threads / mostStarts));
  const most = isExact ? iterations.exact : iterations.exploring;
  const exploring = within(Math.floor(perStart / particles - passesOf(0)), 2, most);
  const each = particles * passesOf(exploring);
  const starts = within(Math.floor((shares.exploring * early) / each), 2, mostStarts);

  const nodes = countNodes(analysis);
  const evaluation = isExact
    ? { particles: 1, replicates: TRIAL.replicates }
    : evaluationWithin(evaluate, shares.evaluation * work, (shares.mostEvaluation * work) / nodes);
  const left = work - starts * each - nodes * evaluation.particles * evaluation.replicates;
  // Climbs that cannot have a few rounds gain less than iterating would.
  const isClimbed = left - shares.searching * early >= rounds.fewest * leastRoundOf(analysis);
  const fewestParticles = TILE * Math.max(2, threads);
  const wanted = isClimbed ? shares.searching * early : (1 - shares.mostEvaluation) * left;
  const affordedIterations = Math.floor(wanted / fewestParticles - passesOf(0));
  const further = within(affordedIterations, 2, iterations.searching);
  const searching = isExact
    ? { work: 0, iterations: 0, starts }
    : {
        work: Math.round(Math.max(wanted, fewestParticles * passesOf(further))),
        iterations: further,
        starts: isClimbed ? Math.max(Math.ceil(kept * starts), 2) : 2,
      };
  const climbing = Math.max(left - searching.work, 0);
  const affordable = (shares.rivals * climbing) / (rounds.rival * leastRoundOf(analysis));
  // With no filters, a large panel's time goes on its units, which passes do not count.
  const isLarge = isExact && analysis.panel.units.length > sampling.mostUnits;
  const climbers = Math.min(isLarge ? agreeing.exact : mostClimbs, searching.starts);
  const climbs = within(Math.floor(affordable), 2, climbers);
  const last = exploring + searching.iterations;
  const budget = { work, exploring, searching, climbing: { work: climbing, starts: climbs } };
  return withSettings(analysis, {
    search: { ...search, starts, iterations: last, particles },
    evaluate: { ...evaluation, at: [last] },
    asked: { search, evaluate },
    budget: { ...budget, ...(isExact && { isDirect: true }) },
  });
}

/** Unless its sizes were given, it has the `wanted` work, and its usual particles at the least if they take no more than `most`. */
export function evaluationWithin(
  given: EvaluateSettings,
  wanted: number,
  most: number,
): EvaluateSettings {
  if (!given.automatic) return given;
  const work = Math.min(Math.max(wanted, given.particles * given.replicates), most);
  const particles = within(work / given.replicates, TILE, TUNING.search.mostParticles);
  return { ...given, particles: Number(particles.toPrecision(1)) };
}
