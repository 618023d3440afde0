/** Turns a time into work, by a brief trial. The run's clock then corrects that as it goes. */

import { ProblemError } from "../../common/problem.ts";
import { type Execution, threadsOf } from "../../engine/execution.ts";
import { type Analysis, withSettings } from "../../input/analysis/analysis.ts";
import { secondsIn } from "../../input/analysis/duration.ts";
import { checkSearch } from "../../methods/search/search.ts";
import { TUNING } from "../../methods/tuning.ts";
import { stepsOf } from "../../methods/work.ts";
import { planFit } from "../fit/plans.ts";
import type { Limit, Plan, Resized } from "../kind.ts";
import { measurePace, type Pace } from "./cost.ts";

/** What a time comes to, if one is given. What the trial and `before` it have taken, in seconds, is not left for the run. */
export async function limitFor(
  analysis: Analysis,
  time: string | undefined,
  execution: Execution,
  before = 0,
): Promise<Limit | undefined> {
  if (time === undefined) return undefined;
  const [{ share, mostSeconds }, began] = [TUNING.time.trial, performance.now()];
  const search = { ...analysis.settings.search, starts: threadsOf(execution) };
  const seconds = Math.min(share * (secondsIn(time) ?? 0), mostSeconds);
  const pace = await measurePace(withSettings(analysis, { search }), execution, seconds);
  return limitAtPace(analysis, time, pace, before + (performance.now() - began) / 1000);
}

function limitAtPace(analysis: Analysis, time: string, pace: Pace, before = 0): Limit {
  if ("failure" in pace) throw new ProblemError([pace.failure]);
  const whole = TUNING.time.used * (secondsIn(time) ?? NaN);
  const seconds = Math.max(whole - before, whole / 10);
  const perPass = Math.max(pace.search, pace.evaluation) * stepsOf(analysis);
  return { seconds, work: Math.ceil((TUNING.time.planned * seconds) / perPass) };
}

function planWithin(analysis: Analysis, limit?: Limit, threads?: number): Plan {
  return planFit(withSettings<Resized>(analysis, { limit }), limit?.work, limit && threads);
}

/** At a pace that has been measured already. */
export function planAtPace(analysis: Analysis, pace: Pace): Plan {
  const { time } = analysis.settings.search;
  const limit = time === undefined ? undefined : limitAtPace(analysis, time, pace);
  return planWithin(analysis, limit, "threads" in pace ? pace.threads : undefined);
}

export async function planSearch(asked: Analysis, execution: Execution, before = 0): Promise<Plan> {
  const { time } = asked.settings.search;
  if (time !== undefined) checkSearch(asked, execution);
  return planWithin(asked, await limitFor(asked, time, execution, before), threadsOf(execution));
}
