/** The stages that finish a search: the best starts climb their hills, and then the highest climbs on. */

import type { Analysis } from "../../../input/analysis/analysis.ts";
import { axesOf } from "../../../methods/climb/axes.ts";
import { climb, type Goal } from "../../../methods/climb/climb.ts";
import { type Climber, reachSummit } from "../../../methods/climb/summit.ts";
import { withoutFalls } from "../../../engine/execution.ts";
import { layoutOf, pointLength } from "../../../methods/parameters/layout.ts";
import { forTrials } from "../../../methods/search/refinements.ts";
import { ALLOWANCE } from "../../../methods/likelihood/spread.ts";
import { stepsOf } from "../../../methods/work.ts";
import {
  listEstimates,
  rankStarts,
  reportTrial,
  type StoredEstimate,
} from "../../../project/estimates.ts";
import { saveNote } from "../../../project/notes.ts";
import { noteHeight } from "../../report/best-so-far.ts";
import { evaluateAsSet, evaluationWork } from "../../stages/evaluate.ts";
import { type Context, partOf, places, type Stage } from "../../stages/stage.ts";
import { estimationPoint, naturalPoint, positionOf, surfaceIn } from "../../stages/terrain.ts";
import { sum } from "../../../common/moments.ts";
import { commonSettings } from "../../kind.ts";
import { type Budget, passesOf, RIVALS_SHARE } from "./budget.ts";
import { findClimbed, LAST, noteOn } from "./climbed.ts";
import { undoFall } from "./fall.ts";
import { afterExploring, type Field, keepBest, rankTrials } from "./standings.ts";

/** The shortfall at which a climb stops, in log units: so much, and so much more for each estimated number. */
const TOLERANCES = { rival: [0.3, 0.003], last: [0.05, 0.001] };

export function climbingStages(analysis: Analysis, budget: Budget): Stage[] {
  const { work, starts } = budget.climbing;
  return [
    {
      name: "Climbing the best hills",
      starts: places(starts),
      startOf: (context, place) => climbersOf(context, budget).kept.at(place - 1)?.start,
      reads: "estimates",
      work: { search: rivalWork(analysis, budget), evaluation: evaluationWork(analysis, "trial") },
      async run(context, tasks) {
        for (const [index, place] of tasks.entries()) {
          await climbRival(
            partOf(context, index / tasks.length, (index + 1) / tasks.length),
            budget,
            place - 1,
          );
        }
      },
    },
    {
      name: "Climbing to the top",
      starts: [1],
      reads: "estimates",
      work: { search: (1 - RIVALS_SHARE) * work, evaluation: evaluationWork(analysis, "run") },
      run: (context) => climbLast(context, budget),
    },
  ];
}

function rivalWork(analysis: Analysis, { climbing }: Budget): number {
  return Math.max(
    (RIVALS_SHARE * climbing.work) / climbing.starts - evaluationWork(analysis, "trial"),
    0,
  );
}

function climbersOf(context: Context, { climbing }: Budget): Field {
  return keepBest(
    rankTrials(context, context.analysis.settings.search.iterations),
    climbing.starts,
  );
}

async function climbRival(context: Context, budget: Budget, place: number): Promise<void> {
  const { project, run, analysis } = context;
  const trial = climbersOf(context, budget).kept.at(place);
  if (!trial || listEstimates(project, run, "start").some(({ start }) => start === trial.start)) {
    return;
  }
  const work = rivalWork(analysis, budget);
  const share = work / (work + evaluationWork(analysis, "trial"));
  const { surface, position } = await climbFrom(partOf(context, 0, share), budget, place, work);
  saveNote(project, run, "climb", String(trial.start), noteOn(analysis, surface, position));
  const candidate = {
    ...trial,
    kind: "climbed",
    point: () => naturalPoint(context, position),
  } as const;
  // Where the data seemed impossible, a full evaluation has the last word.
  const sized = trial.loglik === null ? analysis : forTrials(analysis);
  await evaluateAsSet({ ...partOf(context, share, 1), analysis: sized }, "start", [candidate]);
}

/** Done a second time, it takes no filters, since their answers are kept. Progress is out of `total` passes. */
async function climbFrom(
  context: Context,
  budget: Budget,
  place: number,
  total: number,
): Promise<Climber> {
  const { kept, dealt } = climbersOf(context, budget);
  const trial = kept[place];
  const surface = surfaceIn(context, [trial.start, trial.iteration], total);
  const position = await positionOf(
    context,
    surface,
    trial,
    dealt[place],
    afterExploring(context, budget).particles,
  );
  const goal = goalOf(context, "rival", rivalWork(context.analysis, budget));
  if (trial.loglik !== null) {
    await climb(surface, position, { ...goal, work: goal.work - surface.spent() });
  }
  return { surface, position };
}

export function toleranceOf(analysis: Analysis, aim: keyof typeof TOLERANCES): number {
  const [least, perNumber] = TOLERANCES[aim];
  return least + perNumber * pointLength(layoutOf(analysis));
}

/** `work` is in passes. */
function goalOf(
  { project, run, analysis }: Context,
  aim: keyof typeof TOLERANCES,
  work: number,
): Goal {
  return {
    tolerance: toleranceOf(analysis, aim),
    work: work * stepsOf(analysis),
    onHeight: (loglik) => noteHeight(project, run, "plain", loglik),
  };
}

async function climbLast(context: Context, budget: Budget): Promise<void> {
  const { project, run, analysis } = context;
  const { iterations } = analysis.settings.search;
  const { kept } = climbersOf(context, budget);
  const climbs = rankStarts(project, run, iterations).filter(({ kind }) => kind === "climbed");
  reportDropped(context, kept);
  if (climbs.length === 0) return;

  const work = workLeft(context, budget);
  const share = work / (work + evaluationWork(analysis, "run"));
  // Each climb reports its own progress, which begins again from nothing.
  const climbing = { ...context, execution: withoutFalls(partOf(context, 0, share).execution) };
  const placeOf = ({ start }: StoredEstimate): number =>
    kept.findIndex((one) => one.start === start);
  const { surface, position, place, spent, ...evidence } = await reachSummit(
    {
      tops: climbs.map((estimate) => estimationPoint(context, estimate)),
      resume: (index) => climbFrom(climbing, budget, placeOf(climbs[index]), work),
      particles: afterExploring(context, budget).particles,
    },
    goalOf(context, "last", work),
  );
  saveNote(project, run, "climb", LAST, {
    ...noteOn(analysis, surface, position),
    ...evidence,
    spent: Math.max(budget.work - work, 0) + spent / stepsOf(analysis),
  });
  const top = {
    ...climbs[place],
    kind: "combined",
    point: () => naturalPoint(context, position),
  } as const;
  const { search, evaluate } = commonSettings(analysis.settings);
  // A search that was given a time has only what its climbs have left.
  const spare = (work - spent / stepsOf(analysis)) / evaluationWork(analysis, "run");
  const allowance = search.time === undefined ? ALLOWANCE : spare;
  await evaluateAsSet(partOf(context, share, 1), "run", [top], evaluate.automatic ? allowance : 0);
  if (!undoFall(context)) saveNote(project, run, "axes", "climbed", axesOf(position));
}

/** All that the earlier stages have not used. */
function workLeft(context: Context, budget: Budget): number {
  const { project, run, analysis } = context;
  const { kept: searchers, particles } = afterExploring(context, budget);
  const searched = searchers.length * particles * passesOf(budget.searching.iterations);
  const climbed = climbersOf(context, budget).kept.map(
    ({ start }) =>
      evaluationWork(analysis, "trial") + (findClimbed(project, run, start)?.spent ?? 0),
  );
  return Math.max(budget.searching.work + budget.climbing.work - searched - sum(climbed), 0);
}

function reportDropped({ project, run, analysis }: Context, climbers: StoredEstimate[]): void {
  const last = new Map(listEstimates(project, run, "trial").map((trial) => [trial.start, trial]));
  for (const { start } of climbers) last.delete(start);
  const report = project.transaction(() => {
    for (const trial of last.values()) {
      reportTrial(project, run, trial, analysis.settings.search.iterations);
    }
  });
  report.immediate();
}
