/** The stages in which each start searches the whole panel. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import {
  averageOver,
  reviewsOf,
  reviewStarts,
  reviewStretch,
} from "../../methods/search/refinements.ts";
import { startAt } from "../../methods/search/search.ts";
import { saveCheckpoint } from "../../project/checkpoints.ts";
import {
  failStart,
  hasTrace,
  insertRestart,
  listRestarts,
  listStarts,
  listTraces,
} from "../../project/results.ts";
import { finalEstimate } from "../stages/estimates.ts";
import { iterate } from "../stages/iterate.ts";
import { allStarts, type Context, type Stage, survivors } from "../stages/stage.ts";
import { sum } from "../../common/moments.ts";
import type { FitSettings } from "./settings.ts";

/** Each time that a run was given more iterations, its swarms began afresh from their means. */
export function searchStages({ settings }: Analysis<FitSettings>): Stage[] {
  const { search } = settings;
  const totals = [...(settings.extends?.after ?? []), search.iterations];
  return totals.flatMap((end, extension) => {
    const begun = totals[extension - 1] ?? 0;
    const reviews = reviewsOf({ ...settings, search: { ...search, iterations: end } });
    const stops = [begun, ...reviews.filter((iteration) => iteration > begun), end];
    return stops.slice(1).map((last, index): Stage => {
      const [before, isReviewed] = [stops[index], index > 0];
      return {
        name: "Searching",
        starts: allStarts({ settings }),
        reads: isReviewed ? "traces" : undefined,
        work: { search: (last - before) * search.particles, evaluation: 0 },
        async run(context, starts) {
          const { project, run, analysis } = context;
          if (isReviewed) restartHopeless(context, starts, before);
          const points = listStarts(project, run).map(({ point }) => point);
          await iterate(context, survivors(context, starts), {
            first: before + 1,
            last,
            end,
            begin(start) {
              if (isReviewed) throw new Error(`Start ${start} has lost its swarm.`);
              const point =
                begun > 0 ? finalEstimate(context, start, begun).point() : points[start - 1];
              return startAt(layoutOf(analysis), start, point, begun + 1);
            },
            onFailure: (start, failure) => failStart(project, run, start, failure),
          });
        },
      };
    });
  });
}

/** The verdict rests on the traces up to `iteration` alone, so every task of a cluster comes to the same one. */
function restartHopeless(
  { project, run, analysis }: Context,
  starts: number[],
  iteration: number,
): void {
  const stretch = reviewStretch(iteration);
  const logliks = listStarts(project, run)
    .filter(({ start }) => hasTrace(project, run, start, iteration))
    .map(({ start }): [number, number[]] => [
      start,
      listTraces(project, run, start, iteration - 2 * stretch + 1, iteration).map(
        ({ unitLogliks }) => sum(unitLogliks),
      ),
    ]);
  if (logliks.length === 0) return;
  const { leader, hopeless } = reviewStarts(new Map(logliks));
  const layout = layoutOf(analysis);
  const point = averageOver(
    analysis.settings,
    layout,
    listTraces(project, run, leader, iteration - stretch + 1, iteration),
  );
  const restart = project.transaction(() => {
    const restarted = listRestarts(project, run).filter((other) => other.iteration === iteration);
    const due = new Set(hopeless)
      .intersection(new Set(starts))
      .difference(new Set(restarted.map(({ start }) => start)));
    for (const start of due) {
      insertRestart(project, run, { start, iteration, leader });
      saveCheckpoint(project, run, startAt(layout, start, point, iteration + 1));
    }
  });
  restart.immediate();
}
