/** The stages that find the hills: every start briefly, and then the best of them for longer. */

import type { Analysis } from "../../../input/analysis/analysis.ts";
import { layoutOf } from "../../../methods/parameters/layout.ts";
import { averageOver } from "../../../methods/search/refinements.ts";
import { startAt } from "../../../methods/search/search.ts";
import { failStart, hasTrace, listStarts, listTraces } from "../../../project/results.ts";
import { type Candidate, evaluateAsSet } from "../../stages/evaluate.ts";
import { iterate } from "../../stages/iterate.ts";
import {
  allStarts,
  type Context,
  partOf,
  places,
  type Stage,
  survivors,
} from "../../stages/stage.ts";
import { naturalPoint, positionOf, surfaceIn } from "../../stages/terrain.ts";
import type { FitSettings } from "../settings.ts";
import { type Budget, directWork, passesOf } from "./budget.ts";
import { climbLeg, type Leg } from "./direct.ts";
import { afterExploring, mostParticles, rankTrials, withParticles } from "./standings.ts";

/** Of a leg's iterations, the last that its estimate is averaged over. */
const AVERAGED = 1 / 3;

/** Each time that a run was given more iterations makes a stage of its own. */
export function racingStages(analysis: Analysis<FitSettings>, budget: Budget): Stage[] {
  const { search, extends: extended } = analysis.settings;
  const { exploring, searching } = budget;
  const ends = [exploring, ...(extended?.after ?? []), search.iterations];
  const workOf = (iterations: number, particles: number): Stage["work"] => ({
    search: budget.isDirect ? directWork(analysis, iterations) : iterations * particles,
    evaluation: passesOf(0) * (budget.isDirect ? 1 : particles),
  });
  const exploringStage: Stage = {
    name: "Exploring",
    starts: allStarts(analysis),
    work: workOf(exploring, search.particles),
    run(context, starts) {
      const stored = listStarts(context.project, context.run);
      const points = new Map(starts.map((start) => [start, stored[start - 1].point]));
      return runLeg(context, { after: 0, last: exploring, particles: search.particles, points });
    },
  };
  const meanParticles = searching.work / passesOf(searching.iterations) / searching.starts;
  const searchingStages = ends.slice(1).map((last, leg): Stage => ({
    name: "Searching from the best starts",
    starts: places(searching.starts),
    startOf: (context, place) => afterExploring(context, budget).kept.at(place - 1)?.start,
    reads: "estimates",
    particles: budget.isDirect ? 1 : Math.ceil(mostParticles(budget)),
    work: workOf(last - ends[leg], meanParticles),
    run: (context, tasks) => searchOn(context, budget, tasks, ends[leg], last),
  }));
  return [exploringStage, ...searchingStages];
}

async function searchOn(
  context: Context,
  budget: Budget,
  tasks: number[],
  after: number,
  last: number,
): Promise<void> {
  const { project, run } = context;
  const { kept, dealt, particles } = afterExploring(context, budget);
  const trials = rankTrials(context, after);
  const points = new Map<number, Float64Array>();
  for (const [place, { start }] of kept.entries()) {
    const trial = trials.find((other) => other.start === start);
    if (!trial || !tasks.includes(place + 1)) continue;
    const isDue = after === budget.exploring && !hasTrace(project, run, start, last);
    const surface = surfaceIn(partOf(context, 0, 0), [start, after], 1);
    const position = await positionOf(
      context,
      surface,
      trial,
      isDue ? dealt[place] : [],
      particles,
    );
    points.set(start, naturalPoint(context, position));
  }
  await runLeg(context, { after, last, particles, points });
}

/** Iterates the starts from their points, and tries what each has come to. */
async function runLeg(given: Context, leg: Leg): Promise<void> {
  if ((given.analysis.settings as FitSettings).budget?.isDirect) return climbLeg(given, leg);
  const { after, last, particles, points } = leg;
  const { project, run } = given;
  const context = { ...given, analysis: withParticles(given.analysis, particles) };
  const settings: FitSettings = context.analysis.settings;
  const [layout, starts] = [layoutOf(context.analysis), [...points.keys()]];
  const searchShare = (last - after) / passesOf(last - after);
  await iterate(partOf(context, 0, searchShare), survivors(context, starts), {
    first: after + 1,
    last,
    end: last,
    begin: (start) => startAt(layout, start, points.get(start) ?? new Float64Array(), after + 1),
    onFailure: (start, failure) => failStart(project, run, start, failure),
  });
  const first = last + 1 - Math.ceil(AVERAGED * (last - after));
  const candidates = survivors(context, starts).flatMap((start): Candidate[] => {
    const average = (): Float64Array =>
      averageOver(settings, layout, listTraces(project, run, start, first, last));
    // Iterating must not lose what an earlier run has found.
    const earlier = start === 1 ? settings.continues?.point : undefined;
    return [
      { start, iteration: last, kind: "averaged", point: average },
      ...(earlier
        ? [
            {
              start,
              iteration: last,
              kind: "given",
              point: () => Float64Array.from(earlier),
            } as const,
          ]
        : []),
    ];
  });
  await evaluateAsSet(partOf(context, searchShare, 1), "trial", candidates);
}
