/** The last log units of a hill: measure, whiten, step. `docs/methods.md` has the equations. */

import { sum } from "../../common/moments.ts";
import { median } from "../../common/quantile.ts";
import { TILE } from "../../engine/addon.ts";
import { compare, overPanel, winnerOf } from "../objective/compare.ts";
import { leastMeasurement } from "../objective/differences.ts";
import { learned, planEffort, tileCosts } from "../objective/effort.ts";
import { type Frame, only, scalesAt } from "../objective/frame.ts";
import { measure } from "../objective/measure.ts";
import type { Objective, WorkLeft } from "../objective/objective.ts";
import { whiten } from "../objective/whiten.ts";
import { placeIn } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";
import { eventColumns, later, lookAround } from "./jumps.ts";
import { type Climb, climbFrom, shortfallOf } from "./state.ts";
import { takeSteps } from "./step.ts";

export interface Goal {
  /** The shortfall at which to stop. */
  tolerance: number;
  left: WorkLeft;
  /** The most of that work for an early round, unless the fewest particles need more. */
  roundShare?: number;
}

/** The points of a round's trials, in each unit. */
const TRIAL_POINTS = 4;

/** The least that a round takes, in passes, where a unit depends on so many `numbers`. */
export function leastRound(numbers: number, isExact: boolean, nodes = 1): number {
  return (
    leastMeasurement(numbers, isExact, nodes) + TILE * (isExact ? 2 : 2 * nodes * TRIAL_POINTS)
  );
}

export async function climb(objective: Objective, start: Climb, goal: Goal): Promise<Climb> {
  const tolerance = objective.isExact ? TUNING.climb.exactTolerance : goal.tolerance;
  const [first, begun] = [
    (goal.roundShare ?? TUNING.climb.roundShare) * goal.left(),
    objective.spent(),
  ];
  // Where noise is the limit, the last round sets how near the top it ends. So rounds grow, and none is made of a scrap.
  const usualWork = (): number =>
    Math.max(first, TUNING.climb.ofSpent * (objective.spent() - begun));
  const roundWork = (left: number): number => (left < 2 * usualWork() ? left : usualWork());
  const isThere = (state: Climb): boolean => isWithin(state, tolerance);
  const onward = async (from: Climb, most = TUNING.climb.mostRounds): Promise<Climb> => {
    let state = from;
    for (let round = 1; round <= most; round++) {
      if (isThere(state) || round % TUNING.jump.every === 0) {
        const left = goal.left();
        if (left > 0) state = await lookAround(objective, state, isThere(state) ? left : 0);
        if (isThere(state)) break;
      }
      const left = goal.left();
      if (round > 1 && left < usualWork() / 3) break;
      const next = await climbRound(objective, state, tolerance, roundWork(left), left);
      if (!next) break;
      state = next;
    }
    return state;
  };
  const top = await onward(start);
  if (eventColumns(objective).length === 0) return top;
  const briefly = (trial: Climb): Promise<Climb> => onward(trial, TUNING.jump.every - 1);
  return onward(await shiftEvents(objective, top, briefly, goal.left));
}

/** From near the top, for a few rounds and with no jumps. */
export async function climbBriefly(
  objective: Objective,
  start: Climb,
  left: WorkLeft,
): Promise<Climb> {
  const { rounds, tolerance: each } = TUNING.climb.brief;
  const axes = start.frame.shared.columns + sum(start.frame.units.map((unit) => unit.axes.columns));
  const tolerance = axes * each[objective.isExact ? "exact" : "noisy"];
  let state = start;
  for (let round = 0; round < rounds && !isWithin(state, tolerance); round++) {
    const work = left();
    const next = await climbRound(
      objective,
      state,
      tolerance,
      work / 2,
      round > 1 ? work : Infinity,
    );
    if (!next) break;
    state = next;
  }
  return state;
}

/** What a step promises is not yet gained, so it takes a round that finds little to end a climb. */
function isWithin({ regions }: Climb, tolerance: number): boolean {
  return sum(regions.map(({ shortfall, gain = 0 }) => shortfall + gain)) <= tolerance;
}

/** Gives nothing if the work that is `left` is too little for any round. */
async function climbRound(
  objective: Objective,
  state: Climb,
  tolerance: number,
  roundWork: number,
  left: number,
): Promise<Climb | undefined> {
  const { point, experience, regions } = state;
  const shortfall = shortfallOf(state);
  const { ofShortfall, ofTolerance } = TUNING.climb.noise;
  const [{ isExact }, { length: axes }] = [objective, objective.layout.columns];
  const measuring = leastMeasurement(axes, isExact) / leastRound(axes, isExact);
  const strides = regions.filter((region) => region.shortfall > 0).map(({ stride = 2 }) => stride);
  const scales = scalesAt(objective.layout, point);
  const aim = {
    variance: 2 * Math.max(ofShortfall * shortfall, ofTolerance * tolerance),
    work: measuring * roundWork,
    scales,
    widths: scales,
    // While the steps are long, a slope's bias does not matter, and long differences see past noise and roughness.
    spacing: {
      least: Math.max(Number(median(strides)) / 2, TUNING.spacing.least),
      times: 1,
    },
  };
  // A block that is nearer to its top than this round would bring it, or than it need be, sits the round out.
  const { variances } = planEffort(objective, state.frame, experience, aim);
  const isActive = regions.map(
    ({ shortfall: own, gain = 0 }, block) =>
      2 * (own + gain) > Math.max(variances[block], tolerance / regions.length),
  );
  const active = only(state.frame, isActive);
  const least = sum(tileCosts(objective, active));
  if (least === 0 || least > measuring * left) return undefined;

  const effort = planEffort(objective, active, experience, aim);
  const measured = await measure(objective, point, active, effort);
  const { frame, blocks } = whiten(active, measured, aim.widths, TUNING.frame.doubt);
  const of = (block: number): Frame => (isActive[block] ? frame : state.frame);
  const units = of(0).units.map(({ coupling }, u) => ({ axes: of(u + 1).units[u].axes, coupling }));
  const known = learned(experience, effort, measured.noise);
  const turned = { ...state, experience: known, frame: { shared: of(0).shared, units } };
  return takeSteps(objective, turned, blocks);
}

/**
 * Other parameters may have to change with an event's time before it gains. So it is moved a step, they climb
 * `briefly`, and it goes on in doubling strides for as long as that ends clearly higher.
 */
async function shiftEvents(
  objective: Objective,
  start: Climb,
  briefly: (trial: Climb) => Promise<Climb>,
  left: WorkLeft,
): Promise<Climb> {
  const { layout } = objective;
  const p = layout.shared.length;
  let state = start;
  const tryStride = async (column: number, stride: number): Promise<boolean> => {
    const { point, frame, experience } = state;
    const places = new Set(layout.units.map((_, u) => placeIn(layout, column, u)));
    const shifted = point.map((x, j) =>
      places.has(j) ? (later(objective, layout.columns[column], x, stride).at(0) ?? x) : x,
    );
    const trial = await briefly(climbFrom(objective, shifted, frame, experience));
    const heights = await compare(objective, experience.particles, [point, trial.point]);
    const judged = column < p ? [overPanel(heights)] : heights;
    const gains = judged.map((pair) => winnerOf(pair, TUNING.jump.leastGain) > 0);
    if (!gains.includes(true)) return false;
    const isTaken = (j: number): boolean =>
      j < p || column < p || gains[Math.floor((j - p) / layout.specific.length)];
    const mixed = point.map((x, j) => (isTaken(j) ? trial.point[j] : x));
    state = column < p ? trial : climbFrom(objective, mixed, frame, experience);
    return true;
  };
  for (const column of eventColumns(objective)) {
    for (const side of [1, -1]) {
      for (let stride = 1; stride >= 1 && left() > 0;) {
        stride = (await tryStride(column, side * stride)) ? 2 * stride : stride / 2;
      }
    }
  }
  return state;
}
