/** The one place where a search looks at the machine: its time becomes an amount of work, which the run records. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { secondsIn } from "../../input/analysis/duration.ts";
import { type Execution, threadsOf } from "../../engine/execution.ts";
import { checkSearch } from "../../methods/search/search.ts";
import { stepsOf } from "../../methods/work.ts";
import { planFit } from "../fit/plans.ts";
import type { Plan } from "../kind.ts";
import { ProblemError } from "../../common/problem.ts";
import { measurePace, type Pace } from "./cost.ts";

/** A brief trial is only so good a guide, and a search must not overrun. */
const SHARE_USED = 0.8;

/** A long search gets a longer trial, so that a busy moment of the machine does not halve its work. */
const TRIAL = { share: 0.002, mostSeconds: 10 };

/** What starting up and the trial take. */
const SETUP_SECONDS = 2;

export async function planSearch(analysis: Analysis, execution: Execution): Promise<Plan> {
  const { time } = analysis.settings.search;
  if (time === undefined) return planFit(analysis);
  checkSearch(analysis, execution);
  const seconds = Math.min(TRIAL.share * (secondsIn(time) ?? 0), TRIAL.mostSeconds);
  return planAtPace(analysis, await measurePace(planFit(analysis).analysis, execution, seconds));
}

export function planAtPace(analysis: Analysis, pace: Pace): Plan {
  const { time } = analysis.settings.search;
  if (time === undefined) return planFit(analysis);
  const work = Math.ceil(workAtPace(analysis, time, pace));
  return planFit(analysis, work, "threads" in pace ? pace.threads : undefined);
}

/** The passes that a time comes to, if one is given. */
export async function workIn(
  analysis: Analysis,
  time: string | undefined,
  execution: Execution,
): Promise<number | undefined> {
  if (time === undefined) return undefined;
  const search = { ...analysis.settings.search, starts: threadsOf(execution) };
  const trial = { ...analysis, settings: { ...analysis.settings, search } };
  return Math.ceil(workAtPace(analysis, time, await measurePace(trial, execution)));
}

function workAtPace(analysis: Analysis, time: string, pace: Pace): number {
  if ("failure" in pace) throw new ProblemError([pace.failure]);
  const seconds = secondsIn(time) ?? NaN;
  const usable = SHARE_USED * Math.max(seconds - SETUP_SECONDS, seconds / 2);
  return usable / (Math.max(pace.search, pace.evaluation) * stepsOf(analysis));
}
