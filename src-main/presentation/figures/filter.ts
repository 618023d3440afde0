/** How the particle filter fared in one unit, by time. */

import type { Calendar } from "../../input/data/time.ts";
import type { FilteredUnit } from "../views/checks.ts";
import type { Plot } from "./description.ts";
import { fan, overTime, pair } from "./parts.ts";

export const MEASURES = {
  loglik: "Conditional log-likelihood",
  ess: "Effective sample size",
  lineages: "Surviving lineages",
};

export function filterPlot(
  measure: keyof typeof MEASURES,
  filtered: Omit<FilteredUnit, "states">,
  calendar?: Calendar,
): Plot {
  const { x, xs } = overTime(filtered.times, calendar);
  const ys = filtered[measure].map((y, n) => (filtered.is_observed[n] ? y : null));
  return {
    title: filtered.unit,
    description: `${MEASURES[measure]} in ${filtered.unit}`,
    x,
    y: measure === "loglik" ? { label: "Log-likelihood" } : { label: "Particles", min: 0 },
    layers: [{ series: MEASURES[measure], mark: "line", points: pair(xs, ys) }],
  };
}

export function statePlots(names: string[], filtered: FilteredUnit, calendar?: Calendar): Plot[] {
  const { x, xs } = overTime(filtered.times, calendar);
  return names.map((name, state) => ({
    title: name,
    description: `${name} in ${filtered.unit}, filtered`,
    x,
    y: { label: name },
    layers: fan(xs, filtered.states[state]),
  }));
}
