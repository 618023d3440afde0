/** The last stage of a profile by iterated filters: each low point is climbed to again, from its neighbours. */

import { type Hold, holdOf } from "../../../methods/parameters/hold.ts";
import {
  bestAtEach,
  dipsIn,
  highest,
  isClearlyAbove,
  rootOf,
} from "../../../methods/profile/heights.ts";
import { WIDEST_FALL } from "../../../methods/profile/interpolate.ts";
import { dropFor } from "../../../methods/profile/interval.ts";
import { noiseOf } from "../../../methods/profile/misfit.ts";
import { insertEstimate, listEstimates } from "../../../project/estimates.ts";
import { type Context, partOf, type Stage } from "../../stages/stage.ts";
import type { Design } from "../settings.ts";
import { getGiven } from "./given.ts";
import { wholePanel } from "./ground.ts";
import { type Stop, stopAt } from "./trail.ts";
import { climberOn } from "./visit.ts";

/** `work` is for each climb, in passes. */
export function repairingStage(profile: Design, work: number): Stage {
  return {
    name: "Searching low points again",
    starts: [1],
    reads: "estimates",
    work: { search: 0, evaluation: work },
    run: (context) => repairDips(partOf(context, 1, 1), profile, work),
  };
}

async function repairDips(context: Context, profile: Design, work: number): Promise<void> {
  const { project, run, analysis } = context;
  const hold = holdOf(analysis, profile);
  if (!nextDip(context, hold)) return;
  const ground = await wholePanel(context, getGiven(project, run));
  const climber = climberOn(ground, profile);
  const iteration = analysis.settings.search.iterations;
  for (let dip; (dip = nextDip(context, hold));) {
    const { start, value } = dip.low;
    const { point } = await climber.reach(context, start, value, { point: dip.from.point }, work);
    const outcome = await ground.evaluate(context, start, point);
    insertEstimate(
      project,
      run,
      { purpose: "start", start, iteration, kind: "climbed" },
      point,
      outcome,
    );
  }
}

/** A dip, or the foot of a cliff, that has not been climbed to and has a neighbour that is clearly higher. */
function nextDip(context: Context, hold: Hold): { low: Stop; from: Stop } | undefined {
  const estimates = listEstimates(context.project, context.run, "start");
  const stops = estimates.map((estimate) => stopAt(context, estimate, hold));
  const tried = stops.filter((_, index) => estimates[index].kind === "climbed").map(({ x }) => x);
  const points = bestAtEach(stops.filter(({ loglik }) => loglik > -Infinity));
  if (points.length === 0) return undefined;
  const [noise, top] = [noiseOf(points), highest(points).loglik];
  const dips = dipsIn(points, noise);
  const isCliff = (from: Stop, low: Stop): boolean =>
    top - from.loglik < dropFor(points) &&
    rootOf(top - low.loglik) - rootOf(top - from.loglik) > WIDEST_FALL;
  return points
    .map((low, index) => ({ low, from: highest(points.slice(Math.max(index - 1, 0), index + 2)) }))
    .find(
      ({ low, from }) =>
        !tried.includes(low.x) &&
        isClearlyAbove(from, low, noise) &&
        (dips.includes(low) || isCliff(from, low)),
    );
}
