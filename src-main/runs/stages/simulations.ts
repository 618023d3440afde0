/** Ties simulated panels, and the objectives on them, to a stored run. */

import { sum } from "../../common/moments.ts";
import { ProblemError } from "../../common/problem.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { simulatePanel } from "../../methods/bias/simulated.ts";
import { likelihoodObjective, type Remember } from "../../methods/objective/likelihood.ts";
import type { Objective, WorkLeft } from "../../methods/objective/objective.ts";
import { marginalOf } from "../../methods/pooling/objective.ts";
import { TUNING } from "../../methods/tuning.ts";
import { stepsOf } from "../../methods/work.ts";
import { rememberIn } from "./answers.ts";
import { leftIn, outOf } from "./objective.ts";
import type { Context } from "./stage.ts";

interface Simulations {
  /** From a point on the estimation scale. */
  panelAt: (
    analysis: Analysis,
    point: Float64Array,
    copies?: number,
  ) => ReturnType<typeof simulatePanel>;
  /** With any pooled values integrated out, and no priors. */
  likelihoodOf: (analysis: Analysis) => Objective;
  left: WorkLeft;
}

/** They all share one task's passes of `work`, as in `taskIn`. */
export function simulationsIn(
  context: Context,
  stream: number[],
  work: number,
  most = Infinity,
): Simulations {
  const [execution, steps] = [outOf(context, work), work * stepsOf(context.analysis)];
  const objectives: Objective[] = [];
  let panels = 0;
  const spent = (): number => sum(objectives.map((one) => one.spent()));
  const left = leftIn(context, stream, work, most, spent);
  return {
    left,
    panelAt(analysis, point, copies = 1) {
      const name = [...stream, panels++].join();
      return simulatePanel(
        analysis,
        point,
        { name, copies },
        { ...execution, onProgress: undefined },
      );
    },
    likelihoodOf(analysis) {
      const own = [...stream, objectives.length];
      // An exact request names no data, so each panel's answers are kept apart.
      const remember: Remember = (key, compute) =>
        rememberIn(context)(`${own.join()} ${key}`, compute);
      const onProgress = (): void => execution.onProgress?.(spent());
      const planned = (): number => steps / TUNING.bias.rounds.planned;
      const likelihood = likelihoodObjective(analysis, { stream: own, planned }, remember, {
        ...execution,
        onProgress,
      });
      objectives.push(likelihood);
      return marginalOf(likelihood, analysis);
    },
  };
}

/** A model that fits the data may yet meet a fault in a simulation. That must not lose the fit. */
export async function unlessFaulty<Value>(work: Promise<Value>): Promise<Value | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
}
