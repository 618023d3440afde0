/** The sizes of search that the app offers, with what each would cost. */

import { LRUCache } from "lru-cache";
import type { Analysis } from "../analysis/analysis.ts";
import { dataOf } from "../analysis/draft-sources.ts";
import type { Draft } from "../analysis/draft.ts";
import { DEFAULTS, type EvaluateSettings, type SearchSettings } from "../analysis/schema.ts";
import { planFit } from "../kinds/fit/plans.ts";
import type { Problem } from "../problems/problem.ts";
import type { Project } from "../project/open.ts";
import {
  concurrentStarts,
  type Cost,
  costOf,
  measurePace,
  type Pace,
  warnOfTrial,
} from "../runs/cost.ts";
import { coresOf } from "../runs/enqueue.ts";
import { draftAnalysis } from "../workspace/resolve.ts";

export interface Preset {
  name: string;
  purpose: string;
  search: Pick<SearchSettings, "starts" | "iterations" | "particles">;
  evaluate: Pick<EvaluateSettings, "particles" | "replicates">;
}

export interface Costs {
  draft: Cost;
  presets: Cost[];
  warnings: Problem[];
  /** Why the trial went wrong, if it did. */
  failure?: Problem;
}

const { search, evaluate } = DEFAULTS;

export const PRESETS: Preset[] = [
  {
    name: "Quick",
    purpose: "To see whether the model runs and heads the right way.",
    search: { starts: 2, iterations: 20, particles: 500 },
    evaluate: { particles: 1000, replicates: 4 },
  },
  {
    name: "Standard",
    purpose: "For working estimates, and for comparing models.",
    search: { starts: search.starts, iterations: search.iterations, particles: search.particles },
    evaluate: { particles: evaluate.particles, replicates: evaluate.replicates },
  },
  {
    name: "Thorough",
    purpose: "For estimates that you will report.",
    search: { starts: 16, iterations: 200, particles: 5000 },
    evaluate: { particles: 10_000, replicates: 10 },
  },
];

const paces = new LRUCache<string, Pace>({ max: 50 });

export async function estimateCosts(project: Project, draft: Draft): Promise<Costs> {
  const { analysis } = draftAnalysis(project, draft);
  const execution = { threads: coresOf(project) };
  const paceOf = async (sized: Analysis): Promise<Pace> => {
    const key = JSON.stringify([
      dataOf(draft),
      draft.model,
      draft.parameters,
      draft.search.method,
      concurrentStarts(sized, execution),
      execution,
    ]);
    const pace = paces.get(key) ?? (await measurePace(sized, execution));
    paces.set(key, pace);
    return pace;
  };
  const pace = await paceOf(analysis);
  const presets: Cost[] = [];
  for (const preset of PRESETS) {
    const sized = resize(analysis, preset);
    presets.push(costOf(planFit(sized), await paceOf(sized), execution));
  }
  return {
    draft: costOf(planFit(analysis), pace, execution),
    presets,
    warnings: warnOfTrial(pace),
    ...("failure" in pace && pace),
  };
}

/** A preset evaluates the last iteration alone. */
function resize(analysis: Analysis, { search, evaluate }: Preset): Analysis {
  const { settings } = analysis;
  return {
    ...analysis,
    settings: {
      ...settings,
      search: { ...settings.search, ...search },
      evaluate: { ...evaluate, at: [search.iterations] },
    },
  };
}
