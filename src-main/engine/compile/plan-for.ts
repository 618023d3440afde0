/** What the compiler can make use of knowing about a panel. */

import { derivedOf } from "../../input/analysis/derived.ts";
import { changingCovariates, intervalsOf, type Panel, stepsIn } from "../../input/data/panel.ts";
import { arraysByElement } from "../../input/language/groups.ts";
import type { Model } from "../../input/language/model.ts";
import type { Plan } from "./plan.ts";
import { slotsOf } from "./slots.ts";

export type Use = Pick<Plan, "model" | "bindings" | "shared">;

export function planFor(use: Use, panel: Panel): Plan {
  const { model } = use;
  const grouped = arraysByElement(model.arrays, "covariate");
  const changing = grouped.size > 0 ? changingCovariates(panel) : new Set();
  const [constants, steady] = [new Map<string, number>(), new Set<string>()];
  // As numbers that were written into the model by hand would be.
  for (const [index, { name }] of panel.covariates.entries()) {
    if (!grouped.has(name) || changing.has(name)) continue;
    const values = new Set(panel.units.map(({ covariates }) => covariates[index].values[0]));
    if (values.size === 1) constants.set(name, [...values][0]);
    else steady.add(name);
  }
  return {
    ...use,
    covariates: panel.covariates.map(({ name }) => name).filter((name) => !constants.has(name)),
    constants,
    steady,
    stepsWithin: (duration) => stepsWithin(model, panel, duration),
    traced: derivedOf({ model, panel }).overTime,
  };
}

/** The places in the panel of the plan's covariates. */
export function keptCovariates({ constants }: Plan, { covariates }: Panel): number[] {
  return [...covariates.keys()].filter((index) => !constants?.has(covariates[index].name));
}

/** How many numbers a particle carries, besides any parameters. */
export function countCarried({ model, panel }: { model: Model; panel: Panel }): number {
  return slotsOf({ model, stepsWithin: (duration) => stepsWithin(model, panel, duration) }).size;
}

function stepsWithin({ step }: Model, { units }: Panel, duration: number): number {
  const longest = step?.length ?? Infinity;
  let [shortest, crowded] = [longest, 0];
  for (const { t0, times } of units) {
    for (const length of intervalsOf([t0, ...times])) {
      if (length > 0) {
        shortest = Math.min(shortest, length / stepsIn(length, longest));
      }
    }
    for (let [first, last] = [0, 0]; last < times.length; last++) {
      while (times[last] - times[first] > duration) first++;
      crowded = Math.max(crowded, last - first + 2);
    }
  }
  // A step is over half the longest, unless it is its interval's only one.
  return Math.min(Math.ceil(duration / shortest), Math.ceil((2 * duration) / longest) + crowded);
}
