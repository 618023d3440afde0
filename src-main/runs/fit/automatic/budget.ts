/**
 * How a search that was given no sizes shares out its work. Work is in passes: one particle taken once
 * through the panel. `docs/methods.md` gives the reasons.
 */

import type { Analysis } from "../../../input/analysis/analysis.ts";
import type { EvaluateSettings } from "../../../input/analysis/schema.ts";
import { EVALUATION } from "../../../input/analysis/sizes.ts";
import { leastRound } from "../../../methods/climb/effort.ts";
import { TILE } from "../../../engine/addon.ts";
import { layoutOf } from "../../../methods/parameters/layout.ts";
import { stepsOf } from "../../../methods/work.ts";
import { isDeterministic } from "../../../input/language/traits.ts";
import { within } from "../../../common/moments.ts";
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

/**
 * Climbs that cannot have this many rounds between them gain less than iterating would. Comparing two starts
 * unit by unit then still takes so many passes for each particle.
 */
const LEAN = { rounds: 3, comparing: 28, evaluation: 0.08 };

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

/** An iterated filter can use a thread for each tile, so each stage gets enough tiles for the `threads`. */
export function withBudget(
  analysis: Analysis<FitSettings>,
  work = generousWork(analysis),
  threads = 1,
): Analysis<FitSettings> {
  if (isDeterministic(analysis.model)) return withDirectBudget(analysis, work);
  const { search, evaluate } = analysis.settings;
  const numbers = layoutOf(analysis).columns.length;
  // Time beyond this goes to the climbs, which stop when they have no more use for it.
  const early = Math.min(work, 4 * generousWork(analysis));
  const mostStarts = STARTS.base + STARTS.perNumber * numbers;
  const perStart = (SHARES.exploring * early) / within(threads, STARTS.fewest, mostStarts);
  const tiles = perStart < 2 * TILE * passesOf(ITERATIONS.exploring) ? 1 : 2;
  const particles = TILE * Math.max(tiles, Math.ceil(threads / mostStarts));
  const exploring = within(
    Math.floor(perStart / particles - passesOf(0)),
    ITERATIONS.fewest,
    ITERATIONS.exploring,
  );
  const affordable = Math.floor((SHARES.exploring * early) / (particles * passesOf(exploring)));
  const starts = within(affordable, CLIMBS.fewest, mostStarts);

  const left = work - starts * particles * passesOf(exploring);
  const fewestParticles = TILE * Math.max(CLIMBS.fewest, threads);

  const searchingWork = Math.round(SHARES.searching * early);
  const further = within(
    Math.floor(searchingWork / fewestParticles - passesOf(0)),
    ITERATIONS.fewest,
    Math.round((ITERATIONS.searching * exploring) / ITERATIONS.exploring),
  );
  const usual: Ending = {
    searching: {
      work: Math.max(searchingWork, fewestParticles * passesOf(further)),
      iterations: further,
      starts: Math.max(Math.ceil(STARTS.goingOn * starts), CLIMBS.fewest),
    },
    evaluation: evaluationWithin(evaluate, work, SHARES.mostEvaluation),
  };
  const ending =
    leftToClimb(left, usual) < LEAN.rounds * leastRound(numbers)
      ? leanEnding(left, evaluationWithin(evaluate, work, LEAN.evaluation), fewestParticles)
      : usual;
  const { searching, evaluation } = ending;
  const climbingWork = leftToClimb(left, ending);
  const perClimb = CLIMBS.rounds * 4 * (numbers + 3) * particles;
  const climbs = within(
    Math.floor((RIVALS_SHARE * climbingWork) / perClimb),
    CLIMBS.fewest,
    Math.min(CLIMBS.most, searching.starts),
  );
  const iterations = exploring + searching.iterations;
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
        searching,
        climbing: { work: climbingWork, starts: climbs },
      },
    },
  };
}

/** What follows the exploring, but for the climbs, which have what it leaves. */
interface Ending {
  searching: Budget["searching"];
  evaluation: EvaluateSettings;
}

function leftToClimb(left: number, { searching, evaluation }: Ending): number {
  return Math.max(left - searching.work - evaluation.particles * evaluation.replicates, 0);
}

/** Two starts share all that is `left` after evaluating and comparing them, and between them have at least these `particles`. */
function leanEnding(left: number, evaluation: EvaluateSettings, particles: number): Ending {
  const work =
    left - evaluation.particles * (evaluation.replicates + CLIMBS.fewest * TRIAL.replicates);
  const besides = passesOf(0) + LEAN.comparing / CLIMBS.fewest;
  const iterations = within(
    Math.floor(work / particles - besides),
    ITERATIONS.fewest,
    ITERATIONS.searching,
  );
  const affordable = Math.max(work / (iterations + besides), particles);
  const searching = {
    work: Math.round(affordable * passesOf(iterations)),
    iterations,
    starts: CLIMBS.fewest,
  };
  return { searching, evaluation };
}

function evaluationWithin(
  given: EvaluateSettings,
  work: number,
  mostShare: number,
): EvaluateSettings {
  const { particles, replicates } = EVALUATION;
  if (!given.automatic) return given;
  const [wanted, most] = [SHARES.evaluation, mostShare].map((share) => (share * work) / replicates);
  const chosen = within(Math.min(Math.max(wanted, particles), most), TILE, MOST_PARTICLES);
  return { ...given, particles: Number(chosen.toPrecision(1)) };
}
