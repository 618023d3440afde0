/** The stage of a slice, and of a profile by iterated filters: a plain grid, whose points owe nothing to each other. */

import { threadsOf } from "../../engine/execution.ts";
import type { Analysis } from "../../input/analysis/analysis.ts";
import { holdOf } from "../../methods/parameters/hold.ts";
import { listEstimates } from "../../project/estimates.ts";
import { evaluate, evaluateGiven, evaluationWork } from "../stages/evaluate.ts";
import { iterate } from "../stages/iterate.ts";
import { lastEstimate } from "../stages/scoring.ts";
import { allStarts, inBatches, partOf, type Stage, survivors } from "../stages/stage.ts";
import type { ProfileSettings } from "./settings.ts";

/** It takes a few starts at a time all the way, so that points can be drawn as they arrive. */
export function gridStage(analysis: Analysis<ProfileSettings>): Stage {
  const { profile, search } = analysis.settings;
  const work = {
    search: search.iterations * search.particles,
    evaluation: evaluationWork(analysis),
  };
  const share = work.search / (work.search + work.evaluation);
  return {
    name: "Profiling",
    starts: allStarts(analysis),
    work,
    async run(context, starts) {
      const hold = holdOf(analysis, profile);
      const held = (start: number, point: ArrayLike<number> = profile.fit.point): Float64Array =>
        hold.impose(point, profile.values[start - 1]);
      const { project, run, execution } = context;
      const done = new Set(listEstimates(project, run, "start").map(({ start }) => start));
      const waiting = survivors(context, starts).filter((start) => !done.has(start));
      const batches = inBatches(context, waiting, threadsOf(execution), starts.length);
      for (const [part, batch] of batches) {
        if (search.iterations === 0) {
          await evaluateGiven(part, batch, held);
          continue;
        }
        const points = new Map(batch.map((start) => [start, held(start)]));
        await iterate(partOf(part, 0, share), points, 0, search.iterations, hold.request);
        const found = survivors(part, batch).map((start) => lastEstimate(part, start));
        // Rounding and averaging may have moved the held value a little.
        const candidates = found.map((one) => ({
          ...one,
          point: () => held(one.start, one.point()),
        }));
        await evaluate(partOf(part, share, 1), "start", candidates);
      }
    },
  };
}
