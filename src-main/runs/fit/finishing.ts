/** The stages that make one estimate out of all the starts, at the best start's shared parameters. */

import type { Analysis } from "../../input/analysis/analysis.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import {
  averageOver,
  holdShared,
  pickChallenger,
  refiningIterations,
} from "../../methods/search/refinements.ts";
import { startAt } from "../../methods/search/search.ts";
import {
  getNumbers,
  insertEstimate,
  listEstimates,
  rankStarts,
  type StoredEstimate,
} from "../../project/estimates.ts";
import { listTraces } from "../../project/results.ts";
import { type Candidate, evaluate, evaluationWork } from "../stages/evaluate.ts";
import { iterate } from "../stages/iterate.ts";
import { allStarts, type Context, partOf, type Stage } from "../stages/stage.ts";
import { replicatesOfUnit } from "../../methods/likelihood/replicates.ts";

export function finishingStages(analysis: Analysis): Stage[] {
  const { algorithm, particles } = analysis.settings.search;
  if (algorithm === "paper") return [];
  const work = {
    search: refiningIterations(analysis) * particles,
    evaluation: evaluationWork(analysis, "trial"),
  };
  const refining: Stage = {
    name: "Refining each unit",
    starts: allStarts(analysis),
    reads: "estimates",
    work,
    run: (context, starts) =>
      refine(context, starts, work.search / (work.search + work.evaluation)),
  };
  const confirming: Stage = {
    name: "Scoring the best estimate",
    starts: [1],
    reads: "estimates",
    work: { search: 0, evaluation: evaluationWork(analysis, "run") },
    run: confirm,
  };
  return work.search > 0 ? [refining, confirming] : [confirming];
}

/** Each start's units go on alone, for iterations that are numbered after the search's own. */
async function refine(context: Context, starts: number[], searchShare: number): Promise<void> {
  const { project, run, analysis } = context;
  const { iterations } = analysis.settings.search;
  const ranked = rankStarts(project, run, iterations);
  if (ranked.length === 0) return;
  const shared = getNumbers(project, run, ranked[0]).point.subarray(
    0,
    layoutOf(analysis).shared.length,
  );
  const held = holdShared(analysis, shared);
  const layout = layoutOf(held);
  const [first, last] = [iterations + 1, iterations + refiningIterations(analysis)];
  const estimates = new Map(ranked.map((estimate) => [estimate.start, estimate]));
  const ownPoint = (start: number): Float64Array =>
    getNumbers(project, run, estimates.get(start) ?? ranked[0]).point;
  const untried = (): number[] => {
    const tried = new Set(refinedTrials(context).map(({ start }) => start));
    return starts.filter((start) => estimates.has(start) && !tried.has(start));
  };

  await iterate({ ...partOf(context, 0, searchShare), analysis: held }, untried(), {
    first,
    last,
    end: last,
    begin: (start) => startAt(layout, start, ownPoint(start).subarray(shared.length), first),
    // The start keeps its own estimate, and only has no part in the combined one.
    onFailure: (start, failure) => {
      const key = { purpose: "trial", start, iteration: last, kind: "refined" } as const;
      insertEstimate(project, run, key, ownPoint(start), { failure });
    },
  });
  const refined = (start: number): Candidate => ({
    start,
    iteration: last,
    kind: "refined",
    point() {
      // In the first iteration, the swarm is still spreading out from one point.
      const traces = listTraces(project, run, start, Math.min(first + 1, last), last);
      return Float64Array.from([...shared, ...averageOver(held.settings, layout, traces)]);
    },
  });
  await evaluate(partOf(context, searchShare, 1), "trial", untried().map(refined));
}

function refinedTrials({ project, run }: Context): StoredEstimate[] {
  return listEstimates(project, run, "trial").filter(({ kind }) => kind === "refined");
}

async function confirm(context: Context): Promise<void> {
  const { project, run, analysis } = context;
  const leader = rankStarts(project, run, analysis.settings.search.iterations).at(0);
  if (!leader) return;
  const { start, iteration } = leader;
  await evaluate(context, "run", [
    { start, iteration, kind: "combined", point: () => combine(context, leader) },
  ]);
}

/** The leader's estimate, with a refined start's values in each unit where those are clearly better. */
function combine(context: Context, leader: StoredEstimate): Float64Array {
  const { project, run, analysis } = context;
  const { shared, specific, units } = layoutOf(analysis);
  const holder = getNumbers(project, run, leader);
  const challengers = refinedTrials(context)
    .filter(({ loglik }) => loglik !== null)
    .map((trial) => getNumbers(project, run, trial));
  const point = holder.point.slice();
  for (const u of units.keys()) {
    const filtersOf = ({ replicates }: typeof holder): number[] =>
      replicatesOfUnit(replicates, units.length, u);
    const index = pickChallenger(filtersOf(holder), challengers.map(filtersOf));
    const place = shared.length + u * specific.length;
    if (index >= 0) {
      point.set(challengers[index].point.subarray(place, place + specific.length), place);
    }
  }
  return point;
}
