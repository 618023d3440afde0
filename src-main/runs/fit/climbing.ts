/** The stages that finish a search: the best starts climb their hills, and then the highest climbs on. */

import { sum } from "../../common/moments.ts";
import { type Analysis, withSettings } from "../../input/analysis/analysis.ts";
import { climb } from "../../methods/climb/climb.ts";
import { allowanceFor, climbHighest, polish } from "../../methods/climb/highest.ts";
import { borrow } from "../../methods/climb/jumps.ts";
import { type Climb, climbFrom, shortfallOf } from "../../methods/climb/state.ts";
import { penalized } from "../../methods/likelihood/replicates.ts";
import { ALLOWANCE } from "../../methods/likelihood/spread.ts";
import { type Height, isClearlyAbove } from "../../methods/objective/compare.ts";
import { inexperienced } from "../../methods/objective/effort.ts";
import { storeFrame } from "../../methods/objective/frame.ts";
import { layoutOf } from "../../methods/parameters/layout.ts";
import { countNodes } from "../../methods/pooling/quadrature.ts";
import { TUNING } from "../../methods/tuning.ts";
import { stepsOf } from "../../methods/work.ts";
import {
  deleteEstimates,
  listEstimates,
  rankStarts,
  reportTrial,
  type StoredEstimate,
} from "../../project/estimates.ts";
import { saveNote } from "../../project/notes.ts";
import { commonSettings } from "../kind.ts";
import { commit } from "../stages/answers.ts";
import { workLeft } from "../stages/clock.ts";
import { type Candidate, evaluate, evaluationWork } from "../stages/evaluate.ts";
import {
  keepClimb,
  naturalPoint,
  resumeClimb,
  scaledPoint,
  STREAMS,
  taskIn,
  toleranceOf,
} from "../stages/objective.ts";
import {
  type Context,
  inBatches,
  partOf,
  places,
  type Stage,
  workOfStage,
} from "../stages/stage.ts";
import { leastRoundOf, passesOf, TRIAL } from "./budget.ts";
import { findClimbed, LAST } from "./climbed.ts";
import type { Budget, FitSettings } from "./settings.ts";
import { afterExploring, climbersOf } from "./standings.ts";

/** With given sizes there is only the last, which takes at most as much work as the iterations had. */
export function climbingStages(analysis: Analysis<FitSettings>): Stage[] {
  const { budget, search } = analysis.settings;
  const rivals = budget ? [rivalsStage(analysis, budget)] : [];
  // Only a climb estimates a pool's spread, so it has its rounds however few the iterations were.
  const rounds = countNodes(analysis) > 1 ? TUNING.pooling.fewestRounds : 0;
  const least = rounds * leastRoundOf(analysis);
  const iterated = Math.max(search.starts * search.iterations * search.particles, least);
  const planned = budget ? Math.max(budget.climbing.work - workOfStage(rivals[0]), 1) : iterated;
  const work = { search: planned, evaluation: evaluationWork(analysis) };
  const share = planned / (planned + work.evaluation);
  const run = async (context: Context): Promise<void> => {
    const { project, run: id } = context;
    if (findClimbed(project, id, LAST)?.fall ?? listEstimates(project, id, "run").at(0)) return;
    const top = await climbLast(partOf(context, 0, share), iterated);
    if (top) await scoreTop(partOf(context, share, 1), top);
  };
  return [...rivals, { name: "Climbing to the top", starts: [1], reads: "estimates", work, run }];
}

/** Each start's latest trial, but for the `climbers`. */
function droppedBy({ project, run }: Context, climbers: StoredEstimate[]): StoredEstimate[] {
  const last = new Map(listEstimates(project, run, "trial").map((trial) => [trial.start, trial]));
  for (const { start } of climbers) last.delete(start);
  return [...last.values()];
}

/** Its evaluations serve only to rank, so they have few replicates. */
function rivalsStage(analysis: Analysis, budget: Budget): Stage {
  const { evaluate: sizes } = analysis.settings;
  const brief = withSettings(analysis, { evaluate: { ...sizes, replicates: TRIAL.replicates } });
  const [{ starts, work: whole }, evaluation] = [budget.climbing, evaluationWork(brief)];
  const workOfEach = (climbers: number): number =>
    Math.max((TUNING.search.shares.rivals * whole) / climbers - evaluation, 0);

  async function climbRival(
    context: Context,
    climbers: StoredEstimate[],
    place: number,
  ): Promise<void> {
    const { project, run } = context;
    const [{ start, iteration, loglik }, work] = [climbers[place], workOfEach(climbers.length)];
    const share = work / (work + evaluation);
    if (listEstimates(project, run, "start").some((one) => one.start === start)) return;
    const { objective, left } = taskIn(partOf(context, 0, share), [start, iteration], work);
    // No dropped start lends its values twice, so the climbers stay independent.
    const lenders = droppedBy(context, climbers).filter((_, k) => k % climbers.length === place);
    const [own, ...others] = [climbers[place], ...lenders].map((one) => scaledPoint(context, one));
    const experience = inexperienced(objective, afterExploring(context, budget).particles);
    const begun = await borrow(objective, climbFrom(objective, own, undefined, experience), others);
    const goal = { tolerance: toleranceOf(analysis, "rival"), left };
    const top = loglik === null ? begun : await climb(objective, begun, goal);
    keepClimb(context, `start ${start}`, top);
    const spent = objective.spent() / stepsOf(analysis) + evaluation;
    saveNote(project, run, "climb", String(start), { spent });
    // Where the data seemed impossible, a full evaluation has the last word.
    const scoring = { ...partOf(context, share, 1), analysis: loglik === null ? analysis : brief };
    const point = (): Float64Array => naturalPoint(context, top.point);
    await evaluate(scoring, "start", [{ start, iteration, kind: "climbed", point }]);
  }

  return {
    name: "Climbing the best hills",
    starts: places(starts),
    startOf: (context, place) => climbersOf(context, budget).at(place - 1)?.start,
    reads: "estimates",
    work: { search: workOfEach(starts), evaluation },
    async run(context, tasks) {
      const climbers = climbersOf(context, budget);
      const own = tasks.filter((task) => task <= climbers.length);
      for (const [part, [task]] of inBatches(context, own, 1, own.length)) {
        await climbRival(part, climbers, task - 1);
      }
    },
  };
}

/** In passes: what the earlier stages have taken, and what they have left for the last climb. */
function accountOf(context: Context, budget: Budget): [spent: number, left: number] {
  const { project, run, analysis } = context;
  const [{ search }, { exploring, searching, climbing }] = [analysis.settings, budget];
  const { kept, particles } = afterExploring(context, budget);
  const climbs = climbersOf(context, budget).map(({ start }) => findClimbed(project, run, start));
  const searched = Math.min(
    kept.length * particles * passesOf(searching.iterations),
    searching.work,
  );
  const later = searched + sum(climbs.map((one) => one?.spent ?? 0));
  const explored = search.starts * search.particles * passesOf(exploring);
  return [explored + later, searching.work + climbing.work - later];
}

async function climbLast(context: Context, iterated: number): Promise<Candidate | undefined> {
  const { project, run, analysis } = context;
  const { budget, search, continues }: FitSettings = analysis.settings;
  const dropped = budget ? droppedBy(context, climbersOf(context, budget)) : [];
  commit(project, () =>
    dropped.forEach((one) => reportTrial(project, run, one, search.iterations)),
  );
  const ranked = rankStarts(project, run, search.iterations);
  const climbed = ranked.filter(({ kind }) => kind === "climbed");
  // With given sizes, the starts of a continuation all begin at one point, and their agreement shows nothing.
  const starts = continues && !budget ? ranked.slice(0, 1) : [...new Set([...climbed, ...ranked])];
  if (starts.length === 0) return undefined;

  const [before, work] = budget ? accountOf(context, budget) : [iterated, iterated];
  const { objective, left } = taskIn(context, STREAMS.lastClimb, work, budget ? Infinity : work);
  const resume = (one: StoredEstimate) => (): Climb =>
    resumeClimb(context, `start ${one.start}`, objective, scaledPoint(context, one));
  const goal = { tolerance: toleranceOf(analysis, "last"), left };
  const found = await climbHighest(objective, starts.map(resume), climbed.length, goal);
  const { top: highest, place, ...evidence } = found;
  const spentNow = (): number => before + objective.spent() / stepsOf(analysis);
  const isPooled = countNodes(analysis) > 1;
  const top = isPooled
    ? await polish(objective, highest, spentNow() * stepsOf(analysis), left)
    : highest;
  const spent = spentNow();
  const shortfall = shortfallOf(top);
  const shortfalls = shortfall < Infinity ? top.regions.map((one) => one.shortfall) : undefined;
  commit(project, () => {
    saveNote(project, run, "climb", LAST, { shortfall, shortfalls, spent, ...evidence });
    saveNote(project, run, "axes", "climbed", storeFrame(top.frame));
  });
  return { ...starts[place], kind: "combined", point: () => naturalPoint(context, top.point) };
}

/** With new random numbers. With few particles a climb can follow the noise downhill, and then gives way to the best start. */
export async function scoreTop(context: Context, top: Candidate): Promise<void> {
  const { project, run, analysis } = context;
  const { search, limit }: FitSettings = analysis.settings;
  const work = evaluationWork(analysis);
  let spent = 0;
  const left = workLeft(context, "scoring", work, () => spent);
  // The first filters set the pace for what more particles may take.
  left();
  const inTime = (): number => {
    spent = work * stepsOf(analysis);
    return left() / spent;
  };
  const { automatic } = commonSettings(analysis.settings).evaluate;
  await evaluate(context, "run", [top], automatic && (limit ? inTime : () => ALLOWANCE));

  const heightOf = ([first]: StoredEstimate[]): Height => ({
    loglik: penalized(first).loglik ?? NaN,
    se: first.se,
  });
  const leader = heightOf(rankStarts(project, run, search.iterations));
  const own = heightOf(listEstimates(project, run, "run"));
  const same = allowanceFor(layoutOf(analysis), TUNING.verdict.sameHeight);
  if (!isClearlyAbove(leader, own, same)) return;
  const undone = { ...findClimbed(project, run, LAST), fall: leader.loglik - own.loglik };
  commit(project, () => {
    deleteEstimates(project, run, "run");
    saveNote(project, run, "climb", LAST, undone);
  });
}
