/** What climbs, standard errors and profiles ask their questions of: a sum over units, seen through noise. */

import type { Layout } from "../parameters/layout.ts";

/**
 * Each observation's part of the objective, twice, with independent random numbers. The difference measures the
 * noise. An impossible observation is minus infinity in both.
 */
export type Halves = [Float64Array, Float64Array];

/** A smooth part of the objective that needs no filter, at any point of a unit. */
export type Known = (values: number[]) => number;

/** Each unit's part of a log density, up to a constant. */
export type Prior = (values: number[], unit: number) => number;

/** Points in one unit. They share the random numbers of each half, so their differences are less noisy. */
export interface Question<Answer> {
  unit: number;
  particles: number;
  /** Each has the layout's columns, on the estimation scale. */
  points: number[][];
  /**
   * From each point's halves, to finite numbers in plain JSON. `conditionals` have the same total, and each is
   * the log-likelihood of its observation given the past alone. The `parts` of a guided filter are less noisy.
   */
  answer: (parts: Halves[], conditionals: Halves[], known?: Known) => Answer;
}

export interface Objective {
  layout: Layout;
  /** It has no noise, and particles mean nothing to it. */
  isExact: boolean;
  /** How many each unit has. */
  observations: number[];
  /** How far the time of an event must move before the objective can change. */
  timeStep: number;
  /** A column that it answers for at one value, whatever it is asked, in one unit or in all. */
  held?: { column: number; unit?: number };
  /** The work of a question, in particle-steps. */
  costOf: (unit: number, points: number, particles: number) => number;
  spent: () => number;
  /** `topic` names the form of the answers. The questions are in the order of their units, one to each. */
  ask: <Answer>(topic: string, questions: Question<Answer>[]) => Promise<Answer[]>;
}

/** The particle-steps that are left. Where a time was given, it reads the clock. */
export type WorkLeft = () => number;

/** A share of what is left now. */
export function portionOf(left: WorkLeft, share: number): WorkLeft {
  const kept = (1 - share) * left();
  return () => left() - kept;
}

/** The same objective, with each question changed before it is asked. */
export function rephrased(
  objective: Objective,
  change: <Answer>(question: Question<Answer>) => Question<Answer>,
): Objective {
  return { ...objective, ask: (topic, questions) => objective.ask(topic, questions.map(change)) };
}

/** The objective plus a prior's log density. */
export function withPrior(objective: Objective, prior: Prior): Objective {
  return rephrased(objective, (question) => ({
    ...question,
    answer: (parts, conditionals, known = () => 0) =>
      question.answer(
        parts,
        conditionals,
        (values) => known(values) + prior(values, question.unit),
      ),
  }));
}
