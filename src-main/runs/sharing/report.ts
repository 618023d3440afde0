/** Whether a parameter should be shared, from a fit with each role. Every field is public. */

import jStat from "jstat";
import { type Problem, warning } from "../../common/problem.ts";
import { countOf, listNames } from "../../common/wording.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import type { Loglik } from "../../methods/likelihood/replicates.ts";
import { warnOfSpread } from "../../methods/likelihood/spread.ts";
import { isClearlyAbove } from "../../methods/objective/compare.ts";
import { countParameters } from "../../methods/parameters/layout.ts";
import { hasPriors } from "../../methods/parameters/priors.ts";
import { findBest } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, getRun } from "../../project/runs.ts";
import type { FitSettings } from "../fit/settings.ts";
import { formatTable, loglikColumns } from "../report/text.ts";
import { earlierAnalysis, findEarlier } from "./stage.ts";

type Role = "shared" | "specific";

export interface RoleFit extends Loglik {
  run: number;
  parameters: number;
  aic: number;
}

export interface Sharing extends Record<Role, RoleFit> {
  /** Those whose role differs: one, or the members of a simplex. */
  parameters: string[];
  /** Twice the gain in log-likelihood from a value in each unit. */
  likelihood_ratio: number;
  df: number;
  p_value: number;
  /** The specific model's AIC less the shared one's. */
  delta_aic: number;
  /** The Monte Carlo error of both the ratio and that difference. */
  se: number | null;
  /** By AIC. Null if Monte Carlo error could change it. */
  preferred: Role | null;
  /** All that, in words. */
  answer: string;
  problems: Problem[];
}

/** Null but for a finished refit. */
export function reportSharing(project: Project, run: number): Sharing | null {
  const analysis: Analysis<FitSettings> = getAnalysis(project, run);
  const { contrast, search } = analysis.settings;
  const [best, earlier] = [findBest(project, run, search.iterations), findEarlier(project, run)];
  if (!contrast || !earlier || "failure" in earlier || getRun(project, run).status !== "finished") {
    return null;
  }
  if (!best || best.loglik === null) return null;
  const candidate = (id: number, own: Analysis, { loglik, se }: Loglik): RoleFit => {
    const parameters = countParameters(own);
    return { run: id, loglik, se, parameters, aic: 2 * (parameters - loglik) };
  };
  const [shared, specific] = [
    candidate(run, analysis, { loglik: best.loglik, se: best.se }),
    candidate(contrast.run, earlierAnalysis(analysis, contrast), earlier),
  ].sort((a, b) => a.parameters - b.parameters);
  const [ratio, df] = [
    2 * (specific.loglik - shared.loglik),
    specific.parameters - shared.parameters,
  ];
  const se =
    shared.se === null || specific.se === null ? null : 2 * Math.hypot(shared.se, specific.se);
  const delta = specific.aic - shared.aic;
  const isClear = (loglik: number, error: number | null): boolean =>
    isClearlyAbove({ loglik, se: error }, { loglik: 0, se: 0 });
  const numbers = {
    parameters: analysis.settings.parameters
      .filter(({ role }, index) => role !== contrast.parameters[index].role)
      .map(({ name }) => name),
    shared,
    specific,
    likelihood_ratio: ratio,
    df,
    p_value: ratio > 0 ? 1 - jStat.chisquare.cdf(ratio, df) : 1,
    delta_aic: delta,
    se,
    preferred: !isClear(Math.abs(delta), se ?? Infinity) ? null : delta < 0 ? "specific" : "shared",
  } as const;
  const message = `With a value in each unit the likelihood cannot be lower, and yet it is: run ${specific.run} is short of its top.`;
  const problems = [
    // Priors can hold an estimate away from the likelihood's top.
    ...(!hasPriors(analysis.settings) && isClear(-1 - ratio, se)
      ? [warning("still-climbing", message, {}, "Search further, and ask again.")]
      : []),
    ...warnOfSpread(earlier.spread, `the log-likelihood of run ${contrast.run}`),
  ];
  return { ...numbers, answer: answerOf(numbers), problems };
}

/** Where the earlier estimate could not be evaluated, the reason. */
export function warnOfNoAnswer(project: Project, run: number): Problem[] {
  const earlier = findEarlier(project, run);
  if (!earlier || !("failure" in earlier)) return [];
  const message = `There is no comparison, since the earlier fit could not be evaluated. ${earlier.failure.message}`;
  return [{ ...earlier.failure, severity: "warning", message }];
}

export function formatSharing(sharing: Sharing): string {
  const rows = (["shared", "specific"] as const).map((role) => ({ role, ...sharing[role] }));
  return formatTable(rows, [
    { heading: sharing.parameters.join(", "), cell: ({ role }) => role, isText: true },
    { heading: "run", cell: ({ run }) => String(run) },
    ...loglikColumns(),
    { heading: "parameters", cell: ({ parameters }) => String(parameters) },
    { heading: "AIC", cell: ({ aic }) => aic.toFixed(1) },
  ]);
}

function answerOf(numbers: Omit<Sharing, "answer" | "problems">): string {
  const {
    parameters,
    likelihood_ratio: ratio,
    df,
    p_value: p,
    delta_aic: delta,
    se,
    preferred,
  } = numbers;
  const names = listNames(parameters);
  const error = se === null ? "unknown size" : se.toFixed(1);
  const lead = {
    shared: `Share ${names}`,
    specific: `Give each unit its own ${names}`,
    neither: `Monte Carlo error hides whether to share ${names}`,
  }[preferred ?? "neither"];
  return [
    `${lead}: AIC is ${Math.abs(delta).toFixed(1)} lower with ${delta < 0 ? "a value in each unit" : "one value for all"}.`,
    `The likelihood ratio statistic is ${ratio.toFixed(1)} on ${countOf(df, "degree")} of freedom (p ${p < 0.001 ? "< 0.001" : `= ${p.toPrecision(2)}`}).`,
    `Both have a Monte Carlo error of ${error}.`,
  ].join(" ");
}
