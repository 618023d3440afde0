/** Where the parameters of a forecast, hidden states or a backtest come from: a stored estimate, or given values. */

import { fail } from "../../common/problem.ts";
import { listNames } from "../../common/wording.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import type { UnitValues } from "../../input/analysis/values.ts";
import { stemOf } from "../../input/language/groups.ts";
import { splitLines } from "../../input/language/tokens.ts";
import {
  countParameters,
  type Layout,
  layoutOf,
  placeIn,
  toUnitValues,
} from "../../methods/parameters/layout.ts";
import { requireUnitValues } from "../../methods/pooling/given.ts";
import type { Belief } from "../../methods/prediction/draws.ts";
import { findBest, getNumbers } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, requireFinished } from "../../project/runs.ts";
import { awaitedMeasurer, measurerOf } from "../errors/kind.ts";
import { numbersOf } from "../errors/report.ts";
import { findErrors, findFinalAxes } from "../errors/stored.ts";
import { commonSettings } from "../kind.ts";
import { aicOf } from "../report/baselines.ts";

export interface Source {
  analysis: Analysis;
  belief: Belief;
  run: number | null;
  /** Why the parameters' uncertainty, or some of it, is left out. */
  omission?: string;
  /** The last time that the estimate was fitted to. */
  fittedTo?: number;
  /** Of the estimate, if the analysis has the data that it was fitted to. */
  aic?: number;
}

export function givenSource(analysis: Analysis, values: UnitValues): Source {
  requireUnitValues(analysis, values);
  return {
    analysis,
    belief: { values: [...values] },
    run: null,
    omission: "The parameters were given, so their uncertainty is left out.",
  };
}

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
  const same = (text: string): string => splitLines(text.trim()).join("\n");
  const refuse = (what: string): never =>
    fail(
      "other-analysis",
      `${what}, so the estimate of run ${run} does not apply.`,
      {},
      "Fit it afresh.",
    );
  if (same(model.source.text) !== same(stored.model.source.text)) refuse("The model has changed");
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
function inUnits(layout: Layout, point: ArrayLike<number>, places: number[]): Float64Array {
  const { shared, specific } = layout;
  const own = places.flatMap((u) =>
    specific.map((_, j) => point[placeIn(layout, shared.length + j, u)]),
  );
  return Float64Array.from([...shared.map((_, column) => point[column]), ...own]);
}

export function runSource(
  project: Project,
  run: number,
  isFixed = false,
  current?: Analysis,
): Source {
  const { analysis, point, places } = estimateFor(project, run, current);
  const stored = getAnalysis(project, run);
  const [layout, fitted] = [layoutOf(analysis), layoutOf(stored)];
  const fittedTo = stored.panel.units.reduce(
    (last, { times }) => Math.max(last, times[times.length - 1]),
    -Infinity,
  );
  const { loglik = null } = findBest(project, run, stored.settings.search.iterations) ?? {};
  const aic = current ? null : aicOf({ loglik, parameters: countParameters(stored) });
  const source = {
    analysis,
    belief: { values: [...toUnitValues(layout, point)] },
    run,
    fittedTo,
    aic: aic ?? undefined,
  };
  if (isFixed) {
    return {
      ...source,
      omission: "The parameters are held at their estimates, so their uncertainty is left out.",
    };
  }
  const measurer = measurerOf(project, run);
  const { errors, bias } = findErrors(project, measurer) ?? {};
  const axes = findFinalAxes(project, measurer);
  const held = numbersOf(layout).filter(({ column, place }) => {
    const u =
      column < layout.shared.length
        ? 0
        : Math.floor((place - layout.shared.length) / layout.specific.length);
    return typeof errors?.[placeIn(fitted, column, places[u])] !== "number";
  });
  if (!axes || held.length === point.length) {
    const awaited = awaitedMeasurer(project, run);
    const advice = awaited
      ? ` Run ${awaited} is measuring them, so ask again when it has finished.`
      : "";
    return {
      ...source,
      omission: `Run ${run} has no standard errors, so the parameters' uncertainty is left out.${advice}`,
    };
  }
  const names = [...new Set(held.map(({ column }) => stemOf(layout.columns[column].name)))];
  const spread = {
    axes: { shared: axes.shared, units: places.map((u) => axes.units[u]) },
    held: held.map(({ place }) => place),
  };
  const centre = bias?.corrected ? inUnits(fitted, bias.corrected.point, places) : point;
  return {
    ...source,
    belief: { values: [...toUnitValues(layout, centre)], spread },
    omission:
      held.length > 0
        ? `Where ${listNames(names, "or")} has no standard error it is held at its estimate, so the intervals may be too narrow.`
        : undefined,
  };
}
