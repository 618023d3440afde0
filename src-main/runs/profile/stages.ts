/** The stages of any run along one parameter. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { threadsOf } from "../../engine/execution.ts";
import { type Hold, holdOf } from "../../methods/parameters/hold.ts";
import { listEstimates } from "../../project/estimates.ts";
import { allStarts, type Context, inBatches, type Stage, survivors } from "../stages/stage.ts";
import { placeValues } from "./design.ts";
import type { ProfileSettings } from "./settings.ts";

export interface Held {
  hold: Hold;
  /** A point, by default the fit's, with the parameter at the start's value. */
  pointOf: (start: number, point?: ArrayLike<number>) => Float64Array;
}

/** `visit` takes a few starts at a time all the way, so that points can be drawn as they arrive. */
export function stagesAlong(
  analysis: Analysis<ProfileSettings>,
  work: Stage["work"],
  visit: (context: Context, starts: number[], held: Held) => Promise<void>,
): Stage[] {
  const { profile } = analysis.settings;
  const run: Stage["run"] = async (context, starts) => {
    const hold = holdOf(analysis, profile);
    const evaluated = listEstimates(context.project, context.run, "start");
    const values = placeValues(hold, profile, evaluated);
    const pointOf: Held["pointOf"] = (start, point = profile.fit.point) =>
      hold.impose(point, values[start - 1]);
    const done = new Set(evaluated.map(({ start }) => start));
    const waiting = survivors(context, starts).filter((start) => !done.has(start));
    const size = threadsOf(context.execution);
    for (const [part, batch] of inBatches(context, waiting, size, starts.length)) {
      await visit(part, batch, { hold, pointOf });
    }
  };
  const starts = allStarts(analysis);
  const stages: Stage[] = [
    { name: "Finding the range", starts: starts.slice(0, profile.scouts), work, run },
    { name: "Profiling", starts: starts.slice(profile.scouts), reads: "estimates", work, run },
  ];
  return stages.filter((stage) => stage.starts.length > 0);
}
