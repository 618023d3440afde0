/** Whether an ODE's step is short enough for its likelihood. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import type { Execution } from "../../engine/execution.ts";
import { placeIn } from "../../input/language/model.ts";
import { odesOf } from "../../input/language/traits.ts";
import { type Problem, warning } from "../../common/problem.ts";
import { estimateLikelihoods, type Likelihood, type Point } from "./likelihood.ts";

/** In log units, beyond two Monte Carlo errors: a quarter of the fall that ends a 95% interval. */
const MATERIAL = 0.5;

/** Only the ODE's step is halved, so that the rest of the model, and its random numbers, stay as they are. */
export async function warnOfOdeStep(
  analysis: Analysis,
  point: Point,
  found: Likelihood,
  execution: Execution,
): Promise<Problem[]> {
  const { model } = analysis;
  const ode = odesOf(model).at(0);
  if (!ode) return [];
  const halved = { ...analysis, model: { ...model, odeSteps: 2 } };
  const [finer] = (
    await estimateLikelihoods(halved, [point], { ...execution, onProgress: undefined }, "faults")
  ).result;
  const change = "failure" in finer ? Infinity : Math.abs(finer.loglik - found.loglik);
  if (change <= MATERIAL + 2 * Math.hypot(found.se ?? 0, ("se" in finer && finer.se) || 0)) {
    return [];
  }
  const effect = Number.isFinite(change)
    ? `changes the log-likelihood by ${change.toFixed(1)}`
    : "makes the model fail";
  const message = `Halving the step of these flows ${effect}, so the results depend on the step.`;
  return [
    placeIn(
      model.source,
      warning("long-step", message, ode.span, "Shorten `step`, and fit again."),
    ),
  ];
}
