/** A stored estimate, taken to newer data. */

import { fail } from "../../common/problem.ts";
import { listNames } from "../../common/wording.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { isSameModel } from "../../input/language/tokens.ts";
import { type Layout, layoutOf, placeIn } from "../../methods/parameters/layout.ts";
import { findBest, getNumbers } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, requireFinished } from "../../project/runs.ts";
import { commonSettings } from "../kind.ts";

/** A run's best estimate, for its own data or for `current` ones, with the places of those units among the run's. */
export function estimateFor(
  project: Project,
  run: number,
  current?: Analysis,
): { analysis: Analysis; point: Float64Array; places: number[] } {
  const { kind, settings } = requireFinished(project, run, "taken further");
  const best =
    "profile" in settings ? undefined : findBest(project, run, settings.search.iterations);
  if (!best) {
    fail(
      "no-estimate",
      `Run ${run} is a ${kind}, and has no estimate to go on from.`,
      {},
      "Give the number of a fit.",
    );
  }
  const stored = getAnalysis(project, run);
  const common = commonSettings(settings);
  const { panel, model } = current ?? stored;
  const refuse = (what: string): never =>
    fail(
      "other-analysis",
      `${what}, so the estimate of run ${run} does not apply.`,
      {},
      "Fit it afresh.",
    );
  if (!isSameModel(model.source.text, stored.model.source.text)) refuse("The model has changed");
  const rolesOf = ({ settings: { parameters } }: Analysis): string =>
    JSON.stringify(
      parameters.map((one) => [
        one.name,
        one.role,
        "value" in one ? one.value : null,
        "formula" in one ? one.formula : null,
        "prior" in one ? one.prior : null,
      ]),
    );
  if (rolesOf(current ?? stored) !== rolesOf(stored)) {
    refuse("The parameters' roles, fixed values, formulas or priors have changed");
  }
  const clockOf = ({ calendar, covariates }: Analysis["panel"]): string =>
    JSON.stringify([
      calendar?.unit,
      calendar?.originDay,
      calendar?.period,
      covariates.map(({ name }) => name),
    ]);
  if (clockOf(panel) !== clockOf(stored.panel)) {
    refuse("The data begin on another date, or have other covariates or another unit of time");
  }
  const layout = layoutOf(stored);
  const known = new Map(layout.units.map((name, u) => [name, u]));
  const strangers = panel.units.flatMap(({ name }) =>
    known.has(name) || layout.specific.length === 0 ? [] : [name],
  );
  if (strangers.length > 0) refuse(`The data have new units, ${listNames(strangers)}`);
  const places = panel.units.map(({ name }) => known.get(name) ?? 0);
  const { scenarios, preparation } = (current ?? stored).settings;
  return {
    analysis: { model: stored.model, panel, settings: { ...common, scenarios, preparation } },
    point: inUnits(layout, getNumbers(project, run, best).point, places),
    places,
  };
}

/** A point with only the units at these `places`. */
export function inUnits(layout: Layout, point: ArrayLike<number>, places: number[]): Float64Array {
  const { shared, specific } = layout;
  const own = places.flatMap((u) =>
    specific.map((_, j) => point[placeIn(layout, shared.length + j, u)]),
  );
  return Float64Array.from([...shared.map((_, column) => point[column]), ...own]);
}
