/** Whether a parameter should be shared, from fits with two of its roles. Every field is public. */

import { type Problem, warning } from "../../common/problem.ts";
import { countOf, listNames } from "../../common/wording.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { tailOf } from "../../methods/bias/null-ratio.ts";
import type { Loglik } from "../../methods/likelihood/replicates.ts";
import { warnOfSpread } from "../../methods/likelihood/spread.ts";
import { isClearlyAbove } from "../../methods/objective/compare.ts";
import { countParameters, layoutOf } from "../../methods/parameters/layout.ts";
import { hasPriors } from "../../methods/parameters/priors.ts";
import { findBest } from "../../project/estimates.ts";
import type { Project } from "../../project/open.ts";
import { getAnalysis, getRun } from "../../project/runs.ts";
import type { FitSettings } from "../fit/settings.ts";
import { formatTable, loglikColumns } from "../report/text.ts";
import { findNullRatio } from "./calibration.ts";
import { findAsked, type Role, SHARING_ROLES } from "./roles.ts";
import { earlierAnalysis, findEarlier } from "./stage.ts";

const WORDS: Record<Role, { advice: (names: string) => string; having: string }> = {
  shared: { advice: (names) => `Share ${names}`, having: "one value for all" },
  pooled: { advice: (names) => `Pool ${names}`, having: "values that vary around a common one" },
  specific: {
    advice: (names) => `Give each unit its own ${names}`,
    having: "a value in each unit",
  },
};

export interface RoleFit extends Loglik {
  run: number;
  parameters: number;
  aic: number;
}

export interface Sharing extends Partial<Record<Role, RoleFit>> {
  /** The two that are compared, the simpler first. */
  roles: Role[];
  /** Those whose role differs: one, or the members of a simplex. */
  parameters: string[];
  /** Twice the gain in log-likelihood from the richer role. */
  likelihood_ratio: number;
  df: number;
  /** Where series are short, the ratio's mean in panels simulated with the parameter shared. Null where `df` stands for it. */
  expected_ratio: number | null;
  /** Null between a pooled and a specific parameter, since neither is a case of the other. */
  p_value: number | null;
  /** The richer model's AIC less the simpler one's. */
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
  const candidate = (id: number, own: Analysis, { loglik, se }: Loglik): [Role, RoleFit] => {
    const [{ role }, parameters] = [findAsked(own, contrast.parameter), countParameters(own)];
    return [role, { run: id, loglik, se, parameters, aic: 2 * (parameters - loglik) }];
  };
  const fits = [
    candidate(run, analysis, { loglik: best.loglik, se: best.se }),
    candidate(contrast.run, earlierAnalysis(analysis, contrast), earlier),
  ].sort(([a], [b]) => SHARING_ROLES.indexOf(a) - SHARING_ROLES.indexOf(b));
  const [roles, [[, simpler], [, richer]]] = [fits.map(([role]) => role), fits];
  const [ratio, df] = [
    2 * (richer.loglik - simpler.loglik),
    richer.parameters - simpler.parameters,
  ];
  const se =
    simpler.se === null || richer.se === null ? null : 2 * Math.hypot(simpler.se, richer.se);
  const delta = richer.aic - simpler.aic;
  const isClear = (loglik: number, error: number | null): boolean =>
    isClearlyAbove({ loglik, se: error }, { loglik: 0, se: 0 });
  const expected = findNullRatio(project, run) ?? undefined;
  // If the units are alike, the estimate of a spread is 0 half of the time.
  const tail = tailOf(ratio, df, expected) / (roles[1] === "pooled" && ratio > 0 ? 2 : 1);
  const { simplex = [contrast.parameter] } = findAsked(analysis, contrast.parameter);
  const numbers = {
    roles,
    parameters: layoutOf(analysis).columns.flatMap(({ name }) =>
      simplex.includes(name) ? [name] : [],
    ),
    ...Object.fromEntries(fits),
    likelihood_ratio: ratio,
    df,
    expected_ratio: expected?.mean ?? null,
    p_value: roles[0] === "shared" ? tail : null,
    delta_aic: delta,
    se,
    preferred: isClear(Math.abs(delta), se ?? Infinity) ? roles[Number(delta < 0)] : null,
  };
  const message = `With ${WORDS[roles[1]].having} the likelihood cannot be lower, and yet it is: run ${richer.run} is short of its top.`;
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

export function fitsOf(sharing: Sharing): (RoleFit & { role: Role })[] {
  return sharing.roles.map((role) => ({ role, ...(sharing[role] as RoleFit) }));
}

export function formatSharing(sharing: Sharing): string {
  return formatTable(fitsOf(sharing), [
    { heading: sharing.parameters.join(", "), cell: ({ role }) => role, isText: true },
    { heading: "run", cell: ({ run }) => String(run) },
    ...loglikColumns(),
    { heading: "parameters", cell: ({ parameters }) => String(parameters) },
    { heading: "AIC", cell: ({ aic }) => aic.toFixed(1) },
  ]);
}

function answerOf(numbers: Omit<Sharing, "answer" | "problems">): string {
  const {
    roles,
    likelihood_ratio: ratio,
    expected_ratio: expected,
    p_value: p,
    delta_aic: delta,
  } = numbers;
  const [names, error] = [listNames(numbers.parameters), numbers.se?.toFixed(1) ?? "unknown size"];
  const lead = numbers.preferred
    ? WORDS[numbers.preferred].advice(names)
    : `Monte Carlo error hides whether to ${roles[0] === "shared" ? "share" : "pool"} ${names}`;
  const ofAic = `${lead}: AIC is ${Math.abs(delta).toFixed(1)} lower with ${WORDS[roles[Number(delta < 0)]].having}.`;
  if (p === null) {
    return `${ofAic} That has a Monte Carlo error of ${error}. No test compares these two roles, and AIC leans to a value in each unit where series are long.`;
  }
  const sentences = [
    ofAic,
    `The likelihood ratio statistic is ${ratio.toFixed(1)} on ${countOf(numbers.df, "degree")} of freedom (p ${p < 0.001 ? "< 0.001" : `= ${p.toPrecision(2)}`}).`,
    `Both have a Monte Carlo error of ${error}.`,
  ];
  if (expected !== null) {
    sentences.push(
      `The p-value allows for the short series, in which chance alone gives a ratio of ${expected.toFixed(1)} on average.`,
    );
  }
  return sentences.join(" ");
}
