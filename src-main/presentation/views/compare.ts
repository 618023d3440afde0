/** Runs on the same observations, side by side and beside the baselines. Every field is public. */

import { hash } from "node:crypto";
import type { Analysis } from "../../input/analysis/analysis.ts";
import type { Execution } from "../../engine/execution.ts";
import { countParameters } from "../../methods/parameters/layout.ts";
import { warnOfSpread } from "../../methods/likelihood/spread.ts";
import { descriptionOf } from "../../runs/stored.ts";
import { fail, type Problem, warning } from "../../common/problem.ts";
import { runName } from "../../common/wording.ts";
import { findBest, getNumbers, rankStarts } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { listTraces } from "../../project/results.ts";
import { getAnalysis, getRun, requireFinished } from "../../project/runs.ts";
import type { FitSettings } from "../../runs/fit/settings.ts";
import { aicOf, fitBaselines } from "../../runs/report/baselines.ts";
import { spreadIn } from "../../runs/report/spread.ts";
import { sum } from "../../common/moments.ts";
import { combineReplicates, replicatesOfUnit } from "../../methods/likelihood/replicates.ts";

export interface Contender {
  /** Null for a baseline. */
  run: number | null;
  name: string;
  /** `mpif`, `pif`, or `newton` for a search that needed no filter. */
  method: string | null;
  /** Null for a baseline that does not suit every unit. */
  loglik: number | null;
  se: number | null;
  parameters: number;
  aic: number | null;
  /** Above the lowest. */
  delta_aic: number | null;
  /** Each unit's log-likelihood, in the order of `units`. */
  by_unit: (number | null)[];
  /** The best start's log-likelihood under perturbation, by iteration. */
  trace: number[];
}

export interface Comparison {
  units: string[];
  /** The lowest AIC first. */
  models: Contender[];
  problems: Problem[];
}

type Unranked = Omit<Contender, "aic" | "delta_aic">;

/** Times and covariates are left out: a model may count in weeks, or read a covariate, and explain the same data. */
function observedDigest({ panel }: Analysis): string {
  const columns = panel.columns.map((_, column) => {
    const series = panel.units.map(({ name, observations }) => [
      name,
      observations[column].filter((value) => value !== null),
    ]);
    return hash("sha256", JSON.stringify(series));
  });
  return columns.sort().join();
}

export async function compareRuns(
  project: Project,
  ids: number[],
  execution: Execution = {},
): Promise<Comparison> {
  const runs = [...new Set(ids)].map((run) => {
    const stored = requireFinished(project, run, "compared");
    const { holds } = descriptionOf(stored);
    // The best of its many points would be flattered by having been picked.
    if (holds && ids.length > 1) {
      fail(
        "bad-setting",
        `Run ${run} is a ${stored.kind}, and not a fit.`,
        {},
        `Compare run ${holds.fit}, which it was made from.`,
      );
    }
    const analysis = getAnalysis(project, run);
    const counts = analysis.model.observed.filter(({ isCount }) => isCount).length;
    return { run, analysis, digest: observedDigest(analysis), counts };
  });
  const [first] = runs;
  for (const { run, digest, counts } of runs) {
    if (digest !== first.digest) {
      fail(
        "different-data",
        `Runs ${first.run} and ${run} were fitted to different observations, so their likelihoods cannot be compared.`,
        {},
        "Fit both to the same units, times and columns.",
      );
    }
    if (counts !== first.counts) {
      fail(
        "different-data",
        `Of runs ${first.run} and ${run}, one gives probabilities of counts and the other densities, which cannot be compared.`,
        {},
        "Observe the column as a count in both, or in neither.",
      );
    }
  }
  const all = [
    ...runs.map(({ run, analysis }) => contenderOf(project, run, analysis)),
    ...(await fitBaselines(project, first.run, execution)).map(
      ({ name, loglik, parameters, by_unit }): Unranked => ({
        run: null,
        name,
        method: null,
        loglik,
        se: null,
        parameters,
        by_unit,
        trace: [],
      }),
    ),
  ].map((model) => ({
    ...model,
    aic: aicOf(model),
  }));
  const lowest = Math.min(...all.flatMap(({ aic }) => aic ?? []));
  const models = all
    .map((model) => ({ ...model, delta_aic: model.aic === null ? null : model.aic - lowest }))
    .sort((a, b) => (a.aic ?? Number.MAX_VALUE) - (b.aic ?? Number.MAX_VALUE));
  const units = first.analysis.panel.units.map(({ name }) => name);
  const bounded = runs.flatMap(({ run, analysis }) => {
    const best = findBest(project, run, analysis.settings.search.iterations);
    return best && ids.length > 1
      ? warnOfSpread(spreadIn(project, run, best), `the log-likelihood of run ${run}`)
      : [];
  });
  return { units, models, problems: [...warnOfRanking(models), ...bounded] };
}

function contenderOf(project: Project, run: number, analysis: Analysis): Unranked {
  const [stored, { title, search }] = [getRun(project, run), analysis.settings];
  const { iterations } = search;
  const best =
    findBest(project, run, iterations) ??
    fail("no-estimate", `Run ${run} has no estimate to compare.`);
  const { replicates } = getNumbers(project, run, best);
  const [leader] = rankStarts(project, run, iterations);
  return {
    run,
    name: stored.name.trim() || [runName(stored), title].filter(Boolean).join(": "),
    method: (stored.settings as FitSettings).budget?.isDirect ? "newton" : search.method,
    loglik: best.loglik,
    se: best.se,
    parameters: countParameters(analysis),
    by_unit: analysis.panel.units.map(
      (_, u, units) => combineReplicates(replicatesOfUnit(replicates, units.length, u)).loglik,
    ),
    trace: listTraces(project, run, leader.start, 1, iterations).map(({ unitLogliks }) =>
      sum(unitLogliks),
    ),
  };
}

function warnOfRanking([first, ...others]: Contender[]): Problem[] {
  if (first.run === null) {
    const suggestion =
      "The model may lack a source of noise, or the search may not have converged.";
    const message = `${first.name}, which knows nothing of the mechanism, has the lowest AIC.`;
    return [warning("baseline-wins", message, {}, suggestion)];
  }
  // AIC counts the log-likelihood twice, and so its error.
  const close = others.find(
    ({ delta_aic, se }) => delta_aic !== null && delta_aic < 4 * Math.hypot(first.se ?? 0, se ?? 0),
  );
  if (!close) return [];
  const message = `${first.name} and ${close.name} are within two Monte Carlo standard errors of each other.`;
  return [warning("noisy-evaluation", message, {}, "Evaluate them again with more particles.")];
}
