/** The last few log units of a hill, by Newton steps. `docs/methods.md` gives the reasons. */

import { sum } from "../../common/moments.ts";
import { noteNoise, planRound } from "./effort.ts";
import { whiten } from "./information.ts";
import { isWithin, type Position } from "./position.ts";
import { rescue } from "./rescue.ts";
import { measureSlopes } from "./slopes.ts";
import { scanStairs, stairColumns, walkStairs } from "./stairs.ts";
import { takeSteps } from "./step.ts";
import type { Surface } from "./surface.ts";

const MOST_ROUNDS = 60;
const MOST_RESCUES = 3;

/** It takes a few rounds to learn which directions are flat. */
const FIRST_RESCUE = 3;

const ROUND_SHARE = 0.125;

/** Where an event's time is estimated: the rounds between two scans of it, and those at a trial time. */
const STAIRS = { between: 6, trial: 4 };

export interface Goal {
  /** The shortfall at which to stop. */
  tolerance: number;
  /** The most that may be spent, in particle-steps. */
  work: number;
  /** The most of it that one round takes, unless the fewest particles need more. */
  roundShare?: number;
  /** The most. */
  rounds?: number;
  /** How often flat parameters may be tried at usual values. */
  rescues?: number;
  /** Told the log-likelihood after each round that has filtered every unit. */
  onHeight?: (loglik: number) => void;
}

/** Moves `position` up its hill. */
export async function climb(surface: Surface, position: Position, goal: Goal): Promise<void> {
  if (stairColumns(surface).length === 0) return climbSlopes(surface, position, goal);
  const { work, roundShare = ROUND_SHARE, rounds = MOST_ROUNDS, tolerance } = goal;
  const end = surface.spent() + work;
  const onward = (own: Position, changes: Partial<Goal>): Promise<void> => {
    const left = end - surface.spent();
    return climbSlopes(surface, own, {
      ...goal,
      work: left,
      roundShare: (roundShare * work) / Math.max(left, 1),
      ...changes,
    });
  };
  for (let done = 0; done < rounds && surface.spent() < end; done += STAIRS.between) {
    const hasMoved = await scanStairs(surface, position, done === 0);
    if (!hasMoved && isWithin(position, tolerance)) break;
    await onward(position, { rounds: STAIRS.between, rescues: Math.min(goal.rescues ?? 1, 1) });
  }
  await walkStairs(surface, position, async (trial) => {
    await onward(trial, { rounds: STAIRS.trial, rescues: 0, onHeight: undefined });
    return surface.spent() < end;
  });
  await onward(position, { rescues: 0 });
}

async function climbSlopes(
  surface: Surface,
  position: Position,
  {
    tolerance,
    work,
    roundShare = ROUND_SHARE,
    rounds = MOST_ROUNDS,
    rescues = MOST_RESCUES,
    onHeight,
  }: Goal,
): Promise<void> {
  const end = surface.spent() + work;
  for (let round = 0; round < rounds; round++) {
    const isThere = isWithin(position, tolerance);
    if ((isThere || round === FIRST_RESCUE) && rescues-- > 0) await rescue(surface, position);
    if (isWithin(position, tolerance)) return;
    const left = end - surface.spent();
    const active = planRound(position, surface.steps, tolerance, roundShare * work, left);
    if (!active) return;
    const slopes = await measureSlopes(surface, position, active);
    if (slopes.every((own) => own !== undefined)) {
      onHeight?.(sum(slopes.map(({ loglik }) => loglik)));
    }
    const ascents = whiten(position, active, slopes);
    noteNoise(position, active, slopes, ascents);
    await takeSteps(surface, position, ascents);
  }
}
