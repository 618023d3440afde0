/** The baselines' log-likelihoods on a run's data. */

import { setImmediate as nextTurn } from "node:timers/promises";
import { type Execution, Stopped } from "../../engine/execution.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { memo } from "../../project/memo.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, getInputs } from "../../project/runs.ts";
import { rangesIn } from "../../input/data/panel.ts";
import { BASELINES, borrowedLoglik } from "../../methods/baselines/baselines.ts";
import { type Fitted, known, type Series } from "../../methods/baselines/series.ts";
import { sum } from "../../common/moments.ts";

export interface FittedBaseline {
  name: string;
  /** Null if it does not suit every unit. */
  loglik: number | null;
  parameters: number;
  by_unit: (number | null)[];
}

/** In AIC. A model that is further behind has next to no support (Burnham and Anderson 2002). */
const CLEARLY_BEHIND = 10;

/** Null where the series is too short to fit, and undefined where the baseline does not suit it. */
type Fit = Fitted | null | undefined;

/** For the units so far, by baseline and column. Those who ask at the same time share the work. */
const fitted = memo<Fit[][][]>(4);

function total(values: (number | null)[]): number | null {
  return values.includes(null) ? null : sum(values.map(Number));
}

/** Those that suit any unit. Between units it gives way, to other requests and to being stopped. */
export async function fitBaselines(
  project: Project,
  run: number,
  { signal, onProgress }: Execution,
): Promise<FittedBaseline[]> {
  const { model, panel } = getAnalysis(project, run);
  const series = panel.units.map((unit) =>
    unit.observations.map((values, column) => ({
      values,
      isCount: model.observed[column].isCount,
      ranges: rangesIn(unit, column),
    })),
  );
  const rows = fitted([getInputs(project, run).dataDigest, model.observed], () => []);
  while (rows.length < series.length) {
    if (signal?.aborted) throw new Stopped();
    const own = series[rows.length];
    rows.push(
      BASELINES.map(({ fit, fewest }) =>
        own.map((one) => (known(one.values).length < fewest ? null : fit(one))),
      ),
    );
    onProgress?.(rows.length / series.length);
    await nextTurn();
  }
  return BASELINES.flatMap(({ name, parameters }, index) => {
    const fits = rows.map((row) => row[index]);
    const lenders = panel.columns.map((_, column) =>
      fits.flatMap((own, u): [Series, Fitted][] =>
        own[column] ? [[series[u][column], own[column]]] : [],
      ),
    );
    const by_unit = fits.map((own, u) =>
      total(
        own.map((fit, column) =>
          fit === null ? borrowedLoglik(series[u][column], lenders[column]) : (fit?.loglik ?? null),
        ),
      ),
    );
    const count = lenders.flat().length;
    return count > 0
      ? { name, loglik: total(by_unit), parameters: parameters * count, by_unit }
      : [];
  });
}

export function aicOf({
  loglik,
  parameters,
}: Pick<FittedBaseline, "loglik" | "parameters">): number | null {
  return loglik === null ? null : 2 * (parameters - loglik);
}

/** For a forecast by a model with this `aic`. */
export function warnOfBaselines(baselines: FittedBaseline[], aic: number): Problem[] {
  const best = baselines
    .map((baseline) => ({ name: baseline.name, lead: aic - (aicOf(baseline) ?? Infinity) }))
    .toSorted((a, b) => b.lead - a.lead)
    .at(0);
  if (!best || best.lead <= CLEARLY_BEHIND) return [];
  const message = `${best.name}, which knows nothing of the mechanism, foresees these data better than the model does, by ${Math.round(best.lead).toLocaleString("en")} in AIC.`;
  return [
    warning("baseline-wins", message, {}, "Try another model before you rely on this forecast."),
  ];
}
