/**
 * How a search that was given no sizes shares out its work. Work is in passes: one particle taken once
 * through the panel. `docs/methods.md` gives the reasons.
 */

import type { Analysis } from "../../../analysis/analysis.ts";
import type { EvaluateSettings } from "../../../analysis/schema.ts";
import { EVALUATION, isDefaultEvaluation } from "../../../analysis/sizes.ts";
import { leastRound } from "../../../climb/effort.ts";
import { TILE } from "../../../engine/addon.ts";
import { layoutOf } from "../../../inference/layout.ts";
import { stepsOf } from "../../../inference/work.ts";
import { isDeterministic } from "../../../language/traits.ts";
import { within } from "../../../statistics/moments.ts";
import type { FitSettings } from "../settings.ts";

export interface Budget {
  /** The most that the run may take, its evaluations included. */
  work: number;
  /** The iterations that every start gets, with the settings' particles. */
  exploring: number;
  /** For the starts that go on. The noisier the filter, the fewer they are. */
  searching: { work: number; iterations: number; starts: number };
  /** For the best of those, and then for the best of all, which has what they leave. */
  climbing: { work: number; starts: number };
  /** Present for a model with no random draws, whose iterations are rounds of a climb with one particle. */
  isDirect?: true;
}

/** A round of a climb takes filters in proportion to a unit's numbers, and each needs particles in proportion too. */
const GENEROUS = { perSquare: 25_000, passes: 800_000, steps: 5e9, directRounds: 1000 };

const SHARES = { exploring: 0.15, searching: 0.2, evaluation: 0.02, mostEvaluation: 0.15 };

const ITERATIONS = { exploring: 30, searching: 70, fewest: 2 };

/** The most starts grow with the numbers that a unit depends on. */
const STARTS = { fewest: 4, base: 16, perNumber: 4, goingOn: 1 / 3 };

const CLIMBS = { fewest: 2, most: 6, rounds: 12 };

/** Of the climbing, for all the climbs that come before the last. */
export const RIVALS_SHARE = 0.45;

export const MOST_PARTICLES = 80 * TILE;

/** A trial has this many filters, each with this many times the search's particles. */
export const TRIAL = { replicates: 2, times: 2 };

/** What a search may take if it is given no time. */
export function generousWork(analysis: Analysis): number {
  const numbers = layoutOf(analysis).columns.length;
  return Math.round(
    Math.max(
      isDeterministic(analysis.model) ? GENEROUS.directRounds * leastRound(numbers) : 0,
      GENEROUS.perSquare * numbers ** 2,
      GENEROUS.passes,
      GENEROUS.steps / stepsOf(analysis),
    ),
  );
}

/** For each of a start's particles: its iterations, and its trial. */
export function passesOf(iterations: number): number {
  return iterations + TRIAL.replicates * TRIAL.times;
}

/** Each start tries so many points of the start box, and climbs from the best. */
export const DIRECT = { tries: 32, rounds: 15, starts: { base: 8, perNumber: 1 }, share: 0.3 };

/** A climb counts a tile for each point, even where one particle does. */
export function directWork(analysis: Analysis, rounds: number): number {
  return rounds * leastRound(layoutOf(analysis).columns.length) + 2 * TILE * DIRECT.tries;
}

function withDirectBudget(analysis: Analysis<FitSettings>, work: number): Analysis<FitSettings> {
  const { search, evaluate } = analysis.settings;
  const affordable =
    (DIRECT.share * work) / CLIMBS.fewest / leastRound(layoutOf(analysis).columns.length);
  const rounds = within(Math.floor(affordable), ITERATIONS.fewest, DIRECT.rounds);
  const perLeg = directWork(analysis, rounds);
  const most = DIRECT.starts.base + DIRECT.starts.perNumber * layoutOf(analysis).columns.length;
  const starts = within(Math.floor((DIRECT.share * work) / perLeg), CLIMBS.fewest, most);
  const goingOn = Math.max(Math.ceil(STARTS.goingOn * starts), CLIMBS.fewest);
  const iterations = 2 * rounds;
  return {
    ...analysis,
    settings: {
      ...analysis.settings,
      search: { ...search, starts, iterations, particles: 1 },
      evaluate: { particles: 1, replicates: TRIAL.replicates, at: [iterations] },
      asked: { search, evaluate },
      budget: {
        work,
        exploring: rounds,
        searching: { work: goingOn * perLeg, iterations: rounds, starts: goingOn },
        climbing: {
          work: Math.max(work - (starts + goingOn) * perLeg, 0),
          starts: Math.min(goingOn, CLIMBS.most),
        },
        isDirect: true,
      },
    },
  };
}

export function withBudget(
  analysis: Analysis<FitSettings>,
  work = generousWork(analysis),
): Analysis<FitSettings> {
  if (isDeterministic(analysis.model)) return withDirectBudget(analysis, work);
  const { search, evaluate } = analysis.settings;
  const numbers = layoutOf(analysis).columns.length;
  // Time beyond this goes to the climbs, which stop when they have no more use for it.
  const early = Math.min(work, 4 * generousWork(analysis));
  const perStart = (SHARES.exploring * early) / STARTS.fewest;
  const particles = perStart < 2 * TILE * passesOf(ITERATIONS.exploring) ? TILE : 2 * TILE;
  const exploring = within(
    Math.floor(perStart / particles - passesOf(0)),
    ITERATIONS.fewest,
    ITERATIONS.exploring,
  );
  const affordable = Math.floor((SHARES.exploring * early) / (particles * passesOf(exploring)));
  const starts = within(affordable, CLIMBS.fewest, STARTS.base + STARTS.perNumber * numbers);

  const further = Math.round((ITERATIONS.searching * exploring) / ITERATIONS.exploring);
  const searchingWork = Math.max(
    Math.round(SHARES.searching * early),
    CLIMBS.fewest * TILE * passesOf(further),
  );
  const goingOn = Math.max(Math.ceil(STARTS.goingOn * starts), CLIMBS.fewest);

  const evaluation = evaluationWithin(evaluate, work);
  const spent =
    starts * particles * passesOf(exploring) +
    searchingWork +
    evaluation.particles * evaluation.replicates;
  const climbingWork = Math.max(work - spent, 0);
  const perClimb = CLIMBS.rounds * 4 * (numbers + 3) * particles;
  const climbs = within(
    Math.floor((RIVALS_SHARE * climbingWork) / perClimb),
    CLIMBS.fewest,
    Math.min(CLIMBS.most, goingOn),
  );
  const iterations = exploring + further;
  return {
    ...analysis,
    settings: {
      ...analysis.settings,
      search: { ...search, starts, iterations, particles },
      evaluate: { ...evaluation, at: [iterations] },
      asked: { search, evaluate },
      budget: {
        work,
        exploring,
        searching: { work: searchingWork, iterations: further, starts: goingOn },
        climbing: { work: climbingWork, starts: climbs },
      },
    },
  };
}

function evaluationWithin(given: EvaluateSettings, work: number): EvaluateSettings {
  const { particles, replicates } = EVALUATION;
  if (!isDefaultEvaluation(given)) return given;
  const [wanted, most] = [SHARES.evaluation, SHARES.mostEvaluation].map(
    (share) => (share * work) / replicates,
  );
  const chosen = within(Math.min(Math.max(wanted, particles), most), TILE, MOST_PARTICLES);
  return { ...given, particles: Number(chosen.toPrecision(1)) };
}
