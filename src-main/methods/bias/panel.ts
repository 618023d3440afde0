/** What one simulated panel shows of the bias. */

import { Matrix } from "ml-matrix";
import { climbBriefly } from "../climb/climb.ts";
import { climbFrom } from "../climb/state.ts";
import { type Experience, inexperienced } from "../objective/effort.ts";
import { moved, only, sharedChange, withoutShared } from "../objective/frame.ts";
import { trustIn } from "../objective/halves.ts";
import { tabulate } from "../objective/matrices.ts";
import { portionOf, type WorkLeft } from "../objective/objective.ts";
import { TUNING } from "../tuning.ts";
import { controlled, covarianceOf, fromRows, regressionOf, type Sample } from "./samples.ts";
import type { Scatter } from "./scatter.ts";
import { scoresAt } from "./scores.ts";
import { repeated, type Simulated } from "./simulated.ts";

/**
 * What is found in each unit would have a mean of 0 if the panel were like the real one. It is the unit's profile score at
 * the real maximum, and then how its estimates lie beside the real ones. The controls are its scores at the truth.
 */
export interface Tried extends Sample {
  /** That profile score, by each of two filters. */
  halves: Matrix[];
  /** The shared scores at the truth, beside the unit's own. */
  atTruth: Sample;
  experience: Experience;
}

/** The units climb from the truth, with the shared parameters a `step` back from it, at the real maximum. */
export async function tryPanel(
  { objective, truth }: Simulated,
  scatter: Scatter,
  step: number[],
  left: WorkLeft,
  known = inexperienced(objective),
): Promise<Tried> {
  const [{ layout }, p] = [objective, step.length];
  const copies = layout.units.length / scatter.frame.units.length;
  const [frame, plain] = [scatter.frame, scatter.plain].map(({ shared, units }) => ({
    shared,
    units: repeated(units, copies),
  }));
  const back = step.map((one) => -one);
  const start = moved(layout, truth, sharedChange(frame, back));
  const begun = climbFrom(objective, start, withoutShared(frame), known);
  const top = await climbBriefly(objective, begun, portionOf(left, TUNING.bias.climbShare));
  const first = await scoresAt(objective, truth, plain, top.experience);
  const last = await scoresAt(objective, top.point, only(frame, [true]), first.experience);

  // A unit's own place is no noise, so only the mean of those places counts.
  const places = scatter.gapsAt(start).center("column");
  const gaps = scatter.gapsAt(top.point).sub(places);
  const halves = [0, 1].map((half) => fromRows(last.scores.map(({ slopes }) => slopes[half])));
  const profile = Matrix.add(halves[0], halves[1]).div(2);
  const shared = first.scores.map(({ ratios }) => ratios.slice(0, p));
  // How far a unit can make up for the shared parameters depends on its place.
  const own = first.scores.map(({ ratios }, u) =>
    ratios
      .slice(p, p + places.columns / 2)
      .flatMap((score, k) => [score, score * places.get(u, 2 * k)]),
  );
  return {
    found: fromRows(layout.units.map((_, u) => [...profile.getRow(u), ...gaps.getRow(u)])),
    controls: fromRows(
      first.scores.map(({ ratios }, u) => [...ratios, ...own[u].filter((_, k) => k % 2)]),
    ),
    halves,
    atTruth: { found: fromRows(shared), controls: fromRows(own) },
    experience: last.experience,
  };
}

/**
 * For a panel of so many `units`: the variance of its profile score, and how that score's mean answers to the truth.
 * On long series, both are the identity, less the `damping`. They are weighed against that.
 */
export function sandwichOf(
  tried: Tried[],
  units: number,
  damping: Matrix,
): { spread: Matrix; response: Matrix } {
  const believed = (pairs: [Matrix, Matrix][], usual: Matrix): Matrix => {
    const of = (a: number, b: number): Matrix =>
      covarianceOf(pairs.map((pair) => [pair[a], pair[b]])).mul(units);
    const [gaps, first, second] = [of(0, 1).sub(usual), of(0, 0), of(1, 1)];
    // Scores have heavy tails, which about doubles the variance of a product.
    const noiseOf = (j: number, k: number): number =>
      (2 * first.get(j, j) * second.get(k, k)) / (tried.length * tried[0].found.rows);
    const trusts = tabulate(gaps.rows, gaps.rows, (j, k) =>
      trustIn(gaps.get(j, k), TUNING.bias.doubt, noiseOf(j, k)),
    );
    return gaps.mul(trusts);
  };
  const { slopes } = regressionOf(tried.map(({ atTruth }) => atTruth));
  const bothWays = (second: (one: Tried, other: Matrix) => Matrix): [Matrix, Matrix][] =>
    tried.flatMap((one) =>
      [0, 1].map((half): [Matrix, Matrix] => [one.halves[half], second(one, one.halves[1 - half])]),
    );
  const identity = Matrix.eye(damping.rows);
  const spread = believed(
    bothWays((_, other) => other),
    Matrix.sub(identity, damping),
  ).add(identity);
  const apart = bothWays(({ atTruth }, other) => controlled(atTruth, slopes).sub(other));
  return {
    spread,
    response: believed(apart, Matrix.zeros(damping.rows, damping.rows)).add(spread),
  };
}
