/** What a panel's sizes alone suggest that its specific parameters will do. Long series need no simulations. */

import { sum } from "../../common/moments.ts";
import { type Analysis, simplexesOf } from "../../input/analysis/analysis.ts";
import { isObservedAt, observedUnits } from "../../input/data/panel.ts";
import { hasTerms, isDeterministic } from "../../input/language/traits.ts";
import { layoutOf } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";

function sizesOf(analysis: Analysis): { units: number; numbers: number; observations: number } {
  const units = observedUnits(analysis.panel);
  const specific = layoutOf(analysis).specific.filter(
    ({ role, walk }) => role === "specific" && walk > 0,
  );
  return {
    units: units.length,
    // With one unit, a specific parameter is a shared one.
    numbers: units.length > 1 ? units.length * (specific.length - simplexesOf(specific).length) : 0,
    observations: sum(units.map((one) => one.times.filter((_, n) => isObservedAt(one, n)).length)),
  };
}

/** For each estimated value of a specific parameter. Infinite if there is none. */
export function observationsForEach(analysis: Analysis): number {
  const { numbers, observations } = sizesOf(analysis);
  return observations / numbers;
}

/** In standard errors, the bias of a shared variance beside specific means, if each parameter pulled its own way. */
export function suggestedBias(analysis: Analysis): number {
  const { units, numbers, observations } = sizesOf(analysis);
  const isShared = layoutOf(analysis).shared.some(({ walk }) => walk > 0);
  return isShared ? Math.sqrt((numbers * units) / (2 * observations)) : 0;
}

/** What `loglik +=` stands for cannot be simulated. */
function exceeds(
  { model }: Analysis,
  size: number,
  least: Record<"exact" | "noisy", number>,
): boolean {
  return !hasTerms(model) && size >= least[isDeterministic(model) ? "exact" : "noisy"];
}

export function isBiasSuggested(analysis: Analysis): boolean {
  return exceeds(analysis, suggestedBias(analysis), TUNING.bias.suggested);
}

/** For normal means, the likelihood ratio on `df` degrees of freedom is so many standard deviations too high. */
export function isRatioSuggested(analysis: Analysis, df: number): boolean {
  const { units, observations } = sizesOf(analysis);
  const excess = (Math.sqrt(df / 8) * (units + 2)) / observations;
  return exceeds(analysis, excess, TUNING.bias.suggestedOfRatio);
}
