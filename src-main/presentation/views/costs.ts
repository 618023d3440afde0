/** What the draft's search would cost. */

import { LRUCache } from "lru-cache";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { dataOf } from "../../input/analysis/draft-sources.ts";
import type { Draft } from "../../input/analysis/draft.ts";
import { planFit } from "../../runs/fit/plans.ts";
import type { Plan } from "../../runs/kind.ts";
import type { Problem } from "../../common/problem.ts";
import type { Project } from "../../project/open.ts";
import {
  concurrentStarts,
  type Cost,
  costOf,
  measurePace,
  type Pace,
  warnOfTrial,
} from "../../runs/queue/cost.ts";
import { coresOf } from "../../runs/queue/enqueue.ts";
import { planAtPace } from "../../runs/queue/time-limit.ts";
import { draftAnalysis } from "../../workspace/resolve.ts";

export interface SearchCost {
  /** For a search that chooses its sizes, the most that it may take. */
  draft: Cost;
  warnings: Problem[];
  /** Why the trial went wrong, if it did. */
  failure?: Problem;
}

const paces = new LRUCache<string, Pace>({ max: 50 });

export async function estimateSearch(project: Project, draft: Draft): Promise<SearchCost> {
  const { analysis } = draftAnalysis(project, draft);
  const execution = { threads: coresOf(project) };
  const untimed = planFit(analysis);
  const pace = await paceOf(project, draft, untimed.analysis);
  const plan = "failure" in pace ? untimed : planAtPace(analysis, pace);
  return {
    draft: costOf(plan, pace, execution),
    warnings: [...warnOfTrial(pace), ...(plan.warnings ?? [])],
    ...("failure" in pace && pace),
  };
}

/** At the pace that its cost was shown by, which no other search was running beside. */
export async function planDraft(project: Project, draft: Draft): Promise<Plan> {
  const { analysis } = draftAnalysis(project, draft);
  const untimed = planFit(analysis);
  if (analysis.settings.search.time === undefined) return untimed;
  return planAtPace(analysis, await paceOf(project, draft, untimed.analysis));
}

async function paceOf(project: Project, draft: Draft, analysis: Analysis): Promise<Pace> {
  const execution = { threads: coresOf(project) };
  const key = JSON.stringify([
    dataOf(draft),
    draft.model,
    draft.parameters,
    draft.search.method,
    concurrentStarts(analysis, execution),
    execution,
  ]);
  const pace = paces.get(key) ?? (await measurePace(analysis, execution));
  paces.set(key, pace);
  return pace;
}
