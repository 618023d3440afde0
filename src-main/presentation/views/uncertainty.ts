/** A run's standard errors, with what its units can be set against. */

import { reportSharing, type Sharing } from "../../runs/sharing/report.ts";
import { descriptionOf, uncertaintyOf } from "../../runs/stored.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, listRuns } from "../../project/runs.ts";
import { isWorthMeasuring } from "../../methods/errors/reasons.ts";
import type { Uncertainty } from "../../runs/errors/report.ts";
import { mean } from "../../common/moments.ts";

export interface UnitCovariate {
  name: string;
  /** Each unit's mean over time. */
  values: number[];
}

export interface UncertaintyView extends Uncertainty {
  /** Those that differ between units. */
  covariates: UnitCovariate[];
  isWorthMeasuring: boolean;
}

export function viewUncertainty(project: Project, run: number): UncertaintyView {
  const { covariates, units } = getAnalysis(project, run).panel;
  const found = uncertaintyOf(project, run);
  return {
    ...found,
    covariates: covariates
      .map(({ name }, index) => ({
        name,
        values: units.map((unit) => mean(unit.covariates[index].values)),
      }))
      .filter(({ values }) => new Set(values).size > 1),
    isWorthMeasuring: isWorthMeasuring(found.uncertainty) || found.bias?.measurable === true,
  };
}

/** The run's own answer, and the latest for each parameter and role among those that were asked of it. */
export function listSharings(project: Project, run: number): Sharing[] {
  const answers = listRuns(project)
    .filter((other) => other.id === run || descriptionOf(other).contrasts?.fit === run)
    .flatMap(({ id }) => reportSharing(project, id) ?? []);
  return [
    ...new Map(
      answers.map((answer) => [String([answer.parameters, answer.roles]), answer]),
    ).values(),
  ];
}
