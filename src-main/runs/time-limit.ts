/** The one place where a search looks at the machine: its time becomes an amount of work, which the run records. */

import type { Analysis } from "../analysis/analysis.ts";
import { secondsIn } from "../analysis/duration.ts";
import type { Execution } from "../engine/execution.ts";
import { checkSearch } from "../inference/search.ts";
import { stepsOf } from "../inference/work.ts";
import { planFit } from "../kinds/fit/plans.ts";
import type { Plan } from "../kinds/kind.ts";
import { ProblemError } from "../problems/problem.ts";
import { measurePace, type Pace } from "./cost.ts";

/** A brief trial is only so good a guide, and a search must not overrun. */
const SHARE_USED = 0.8;

/** What starting up and the trial take. */
const SETUP_SECONDS = 2;

export async function planSearch(analysis: Analysis, execution: Execution): Promise<Plan> {
  if (analysis.settings.search.time === undefined) return planFit(analysis);
  checkSearch(analysis, execution);
  return planAtPace(analysis, await measurePace(planFit(analysis).analysis, execution));
}

export function planAtPace(analysis: Analysis, pace: Pace): Plan {
  const seconds = secondsIn(analysis.settings.search.time ?? "");
  if (seconds === undefined) return planFit(analysis);
  if ("failure" in pace) throw new ProblemError([pace.failure]);
  const usable = SHARE_USED * Math.max(seconds - SETUP_SECONDS, seconds / 2);
  return planFit(
    analysis,
    Math.ceil(usable / (Math.max(pace.search, pace.evaluation) * stepsOf(analysis))),
  );
}
