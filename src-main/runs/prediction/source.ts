/** Where the parameters of a forecast, hidden states or a backtest come from: a stored estimate, or given values. */

import { listNames } from "../../common/wording.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import type { UnitValues } from "../../input/analysis/values.ts";
import { stemOf } from "../../input/language/groups.ts";
import {
  countParameters,
  layoutOf,
  placeIn,
  toUnitValues,
} from "../../methods/parameters/layout.ts";
import { requireUnitValues } from "../../methods/pooling/given.ts";
import { findBest } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis } from "../../project/runs.ts";
import { awaitedMeasurer, measurerOf } from "../errors/kind.ts";
import { numbersOf } from "../errors/report.ts";
import { findErrors, findFinalAxes } from "../errors/stored.ts";
import { estimateFor, inUnits } from "../fit/estimate.ts";
import { aicOf } from "../report/baselines.ts";
import { judgeRun } from "../stored.ts";
import type { Source } from "./prediction.ts";

export function givenSource(analysis: Analysis, values: UnitValues): Source {
  requireUnitValues(analysis, values);
  return {
    analysis,
    belief: { values: [...values] },
    run: null,
    omission: "The parameters were given, so their uncertainty is left out.",
  };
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
    doubts: judgeRun(project, run).warnings.map((doubt) => ({
      ...doubt,
      message: `Of the fit, run ${run}: ${doubt.message}`,
    })),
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
