/** A run's methods, as a paragraph for a paper. */

import { countOf, formatPercent, formatRange } from "../../common/wording.ts";
import { isEstimated } from "../../input/analysis/analysis.ts";
import { pooledAmong } from "../../input/analysis/pools.ts";
import { looksAhead } from "../../methods/likelihood/likelihood.ts";
import type { FitSettings } from "../../runs/fit/settings.ts";
import { commonSettings } from "../../runs/kind.ts";
import type { Gathered } from "./gather.ts";

const SOURCES = {
  mpif: "Wheeler, Abkemeier and Ionides. Iterating marginalized Bayes maps for likelihood maximization with application to nonlinear panel models.",
  pif: "Bretó, Ionides and King (2020). Panel data analysis via mechanistic models. Journal of the American Statistical Association.",
  mcap: "Ionides, Bretó, Park, Smith and King (2017). Monte Carlo profile confidence intervals for dynamic systems. Journal of the Royal Society Interface.",
};

export function describeMethods({ analysis, fit, profiles, sharings }: Gathered): {
  text: string;
  sources: string[];
} {
  const { search, evaluate, seed, budget, continues }: FitSettings = analysis.settings;
  const method =
    search.method === "mpif"
      ? "the marginalized panel iterated filter"
      : "the panel iterated filter";
  const size = `${countOf(search.iterations, "iteration")} with ${countOf(search.particles, "particle")}`;
  const sentences = [
    ...(analysis.settings.preparation ?? []).map((sentence) => sentence.replaceAll("`", "")),
    `We ${fit.kind === "slice" ? "evaluated the likelihood along one parameter, with the others at their estimates, after we " : ""}fitted a partially observed Markov model to ${countOf(analysis.panel.units.length, "unit")} by maximum likelihood${budget?.isDirect ? ` in Panelfit ${fit.version} [1]` : `, with ${method} [1] in Panelfit ${fit.version}`}.`,
  ];
  const pooled = pooledAmong(analysis.settings.parameters).map(({ name }) => name);
  if (pooled.length > 0) {
    sentences.push(
      `Each unit's ${new Intl.ListFormat("en").format(pooled)} ${pooled.length > 1 ? "were taken as independent draws from normal distributions" : "was taken as a draw from a normal distribution"} on the estimation scale, and integrated out of the likelihood by adaptive Gauss–Hermite quadrature.`,
    );
  }
  const priors = commonSettings(analysis.settings).parameters.flatMap((one) =>
    isEstimated(one) && one.prior ? [`${formatRange(one.prior)} for ${one.name}`] : [],
  );
  if (priors.length > 0) {
    sentences.push(
      `For estimates and intervals, the likelihood was multiplied by priors that were normal on the estimation scale, with a 95% range of ${new Intl.ListFormat("en").format(priors)}. Log-likelihoods and AIC are of the data alone.`,
    );
  }
  if (budget?.isDirect) {
    sentences.push(
      `The model has no random draws, so its likelihood was computed exactly. Each of ${countOf(search.starts, "start")} was the best of many points in the start ranges, and the highest were improved by Newton steps.`,
    );
  } else if (budget) {
    sentences.push(
      `Each of ${countOf(search.starts, "start")} ran for ${countOf(budget.exploring, "iteration")} with ${countOf(search.particles, "particle")}, and the best of them went on to ${search.iterations}, with particles chosen from the filter's measured noise, under ${search.schedule} cooling that shrank the perturbations to ${search.cooling} of their size in 50 iterations.`,
      `Up to ${budget.climbing.starts} were then improved by Newton steps, with the gradient and the information estimated from particle filters at mirrored steps, and the highest was improved further.`,
    );
  } else if (fit.kind === "fit") {
    sentences.push(
      `Each of ${countOf(search.starts, "start")} ran for ${size}, under ${search.schedule} cooling that shrank the perturbations to ${search.cooling} of their size in 50 iterations.`,
    );
    if (search.algorithm === "refined") {
      sentences.push(
        fit.version === "0.1.0"
          ? "Starts that fell far behind were restarted from the leader, estimates averaged over the last half of the iterations were tried beside the final ones, and any unit-specific parameters were then refined with the shared ones held."
          : "Each estimate was the average over the last third of the iterations. The best was then improved by Newton steps, with the gradient and the information estimated from particle filters at mirrored steps.",
      );
    }
  }
  if (continues) {
    sentences.push(`${budget ? "One" : "Every"} start began at an earlier estimate.`);
  }
  sentences.push(
    budget?.isDirect
      ? `The seed was ${seed}.`
      : `Log-likelihoods were estimated in each unit as the log of the mean of ${countOf(evaluate.replicates, "particle filter")} of ${countOf(evaluate.particles, "particle")}, and summed over units, with jackknife standard errors. The seed was ${seed}.`,
  );
  if (!budget?.isDirect && fit.version !== "0.1.0" && looksAhead(analysis)) {
    sentences.push(
      "Where that lowered their variance for the same work, the filters that estimated likelihoods were twisted towards the later observations by a linear Gaussian approximation, which leaves the likelihood unbiased.",
    );
  }
  if (fit.uncertainty.some(({ se }) => se !== null)) {
    sentences.push(
      `Standard errors and their 95% intervals are a quadratic approximation on the estimation scale, from an information matrix that was ${budget?.isDirect ? "computed" : "estimated by particle filters"} at mirrored steps.`,
    );
  }
  if (fit.uncertainty.some(({ profiled }) => profiled)) {
    sentences.push(
      "The intervals of unit-specific parameters are instead from each unit's profile likelihood, with the other units entering through that approximation.",
    );
  }
  if (fit.bias?.corrected) {
    sentences.push(
      "The bias that unit-specific parameters give the shared ones was corrected by indirect inference: the estimates are those from which simulated panels had, on average, the observed maximum. Their standard errors came from the same simulations, and profile intervals were shifted and scaled to match.",
    );
  }
  const reports = profiles.map(({ report }) => report).filter(({ mle }) => mle !== null);
  for (const { target, level, span, scale, smoothed, interval_method, is_approximate } of reports) {
    const lead = `The ${formatPercent(level)} interval for ${target} is`;
    sentences.push(
      interval_method === "mcap"
        ? `${lead} a Monte Carlo adjusted profile [2] of ${smoothed.length} points, smoothed with a span of ${span} on the ${scale} scale.`
        : `${lead} interpolated in a profile likelihood of ${smoothed.length} points, with its cut-off lowered for their Monte Carlo error.`,
      ...(is_approximate
        ? [
            "In that profile, the other units entered through a quadratic approximation in the shared parameters.",
          ]
        : []),
    );
  }
  if (sharings.length > 0) {
    sentences.push(
      `Whether to share ${new Intl.ListFormat("en").format(new Set(sharings.flatMap(({ parameters }) => parameters)))} among units was judged by refitting with another role, and comparing by AIC${sharings.some(({ p_value }) => p_value !== null) ? " and a likelihood ratio test" : ""}${sharings.some(({ expected_ratio }) => expected_ratio !== null) ? ", with a Bartlett correction from simulated panels" : ""}.`,
    );
  }
  return {
    text: sentences.join(" "),
    sources: [
      SOURCES[search.method],
      ...(reports.some(({ interval_method }) => interval_method === "mcap") ? [SOURCES.mcap] : []),
    ],
  };
}
