/** The last few log units of a hill, by Newton steps. `docs/methods.md` gives the reasons. */

import { sum } from "../statistics/moments.ts";
import { noteNoise, planRound } from "./effort.ts";
import { whiten } from "./information.ts";
import { isWithin, type Position } from "./position.ts";
import { rescue } from "./rescue.ts";
import { measureSlopes } from "./slopes.ts";
import { takeSteps } from "./step.ts";
import type { Surface } from "./surface.ts";

const MOST_ROUNDS = 60;
const MOST_RESCUES = 3;

/** It takes a few rounds to learn which directions are flat. */
const FIRST_RESCUE = 3;

const ROUND_SHARE = 0.125;

export interface Goal {
  /** The shortfall at which to stop. */
  tolerance: number;
  /** The most that may be spent, in particle-steps. */
  work: number;
  /** The most of it that one round takes, unless the fewest particles need more. */
  roundShare?: number;
  /** How often flat parameters may be tried at usual values. */
  rescues?: number;
  /** Told the log-likelihood after each round that has filtered every unit. */
  onHeight?: (loglik: number) => void;
}

/** Moves `position` up its hill. */
export async function climb(
  surface: Surface,
  position: Position,
  { tolerance, work, roundShare = ROUND_SHARE, rescues = MOST_RESCUES, onHeight }: Goal,
): Promise<void> {
  const end = surface.spent() + work;
  for (let round = 0; round < MOST_ROUNDS; round++) {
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
