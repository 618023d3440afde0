import { changingCovariates } from "../data/panel.ts";
import type { Derived } from "../language/model.ts";
import { isOverTime } from "../language/traits.ts";
import type { Analysis } from "./analysis.ts";

/** Those that are constant are reported as estimates are, and the rest as states are. */
export function derivedOf({
  model,
  panel,
}: Pick<Analysis, "model" | "panel">): Record<"constant" | "overTime", Derived[]> {
  const changing = model.derived.length > 0 ? changingCovariates(panel) : new Set<string>();
  const overTime = model.derived.filter((derived) => isOverTime(model, derived, changing));
  return { constant: model.derived.filter((derived) => !overTime.includes(derived)), overTime };
}

/** What simulations and filters show of the process: the states, then the derived values that change. */
export function tracesOf(analysis: Pick<Analysis, "model" | "panel">): string[] {
  return [...analysis.model.states, ...derivedOf(analysis).overTime].map(({ name }) => name);
}
