/** The baselines' log-likelihoods on a run's data. */

import { setImmediate as nextTurn } from "node:timers/promises";
import { type Execution, Stopped } from "../../engine/execution.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { memo } from "../../project/memo.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, getInputs } from "../../project/runs.ts";
import { rangesIn } from "../../input/data/panel.ts";
import { BASELINES } from "../../methods/baselines/baselines.ts";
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

/** For the units so far, each baseline's log-likelihood. Those who ask at the same time share the work. */
const fitted = memo<(number | null)[][]>(4);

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
  const rows = fitted([getInputs(project, run).dataDigest, model.observed], () => []);
  while (rows.length < panel.units.length) {
    if (signal?.aborted) throw new Stopped();
    const unit = panel.units[rows.length];
    rows.push(
      BASELINES.map(({ fit }) =>
        total(
          unit.observations.map((series, column) =>
            fit(series, model.observed[column].isCount, rangesIn(unit, column)),
          ),
        ),
      ),
    );
    onProgress?.(rows.length / panel.units.length);
    await nextTurn();
  }
  return BASELINES.map(({ name, parameters }, index) => {
    const by_unit = rows.map((row) => row[index]);
    return {
      name,
      loglik: total(by_unit),
      parameters: parameters * panel.units.length * panel.columns.length,
      by_unit,
    };
  }).filter(({ by_unit }) => by_unit.some((loglik) => loglik !== null));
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
