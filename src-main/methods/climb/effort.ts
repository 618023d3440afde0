/** Which blocks a round measures, with how many particles in each unit, and how far apart. */

import { TILE } from "../../engine/addon.ts";
import { sum, within } from "../../common/moments.ts";
import type { Ascents } from "./information.ts";
import {
  axesInReaches,
  type Block,
  type Position,
  shortfallOf,
  type UnitBlock,
} from "./position.ts";
import type { Active, Slopes } from "./slopes.ts";

/** A round's noise should leave this share of the shortfall, or of the tolerance if that is more. */
const AIM = { ofShortfall: 0.25, ofTolerance: 0.6 };

/** From one round to the next, since the noise is itself measured with noise. */
const MOST_CHANGE = 4;

const MOST_PARTICLES = 1000 * TILE;

/** In standard errors. */
const SPACINGS = { least: 0.1, most: 2 };

/** Past this many units, the skew of the shared parameters falls with the root of their number. */
const SKEWED_UNITS = 25;

/** The third derivative along an axis that is one reach long, where the skew is only that of a parameter's scale. */
const SKEW_OF_SCALE = 4;

/** Between independent filters a slope has half the variance of a height. This allows for their own errors. */
const SLOPE_OVER_HEIGHT = 2;

/** The points of a trial of the steps. */
const TRIAL_POINTS = 5;

/** The least that a round takes, in passes, where a unit depends on so many `numbers`. */
export function leastRound(numbers: number): number {
  return 2 * TILE * (2 * (numbers + TRIAL_POINTS) + 1);
}

/** Keeps what a round has shown of each unit's noise. */
export function noteNoise(
  { shared, units }: Position,
  active: Active,
  slopes: (Slopes | undefined)[],
  ascents: Ascents,
): void {
  const p = active.shared ? shared.axes.columns : 0;
  const parts = slopes.map((own) => sum(own?.gradientVariance.slice(0, p) ?? []));
  const perPart = (ascents.shared?.variance ?? 0) / (sum(parts) || 1);
  for (const [u, { noise, particles, spacing }] of units.entries()) {
    if (p > 0) noise.shared = perPart * parts[u] * particles * shared.spacing ** 2;
    const own = ascents.units[u];
    if (own) noise.own = own.variance * particles * spacing ** 2;
    const measured = slopes[u];
    if (measured) noise.height = measured.variance * particles;
  }
}

/**
 * Sets the particles and spacings for a round that has a `share` of the work that is `left`. The least work for a given noise has particles
 * in proportion to the root of each unit's noise over its cost. A block that is already nearer to its top than
 * the round would bring it is left out. Gives nothing if the work is not enough for any round.
 */
export function planRound(
  position: Position,
  steps: number[],
  tolerance: number,
  share: number,
  left: number,
): Active | undefined {
  const { shared, units } = position;
  const aim = 2 * Math.max(AIM.ofShortfall * shortfallOf(position), AIM.ofTolerance * tolerance);
  const ownNoises = units.map(({ noise, spacing }) => noise.own / spacing ** 2);
  const sharedNoises = units.map(({ noise }) => noise.shared / shared.spacing ** 2);
  const roots = units.map((_, u) => Math.sqrt((ownNoises[u] + sharedNoises[u]) / steps[u]));
  const perRoot = sum(roots.map((root, u) => root * steps[u])) / aim;
  const wanted = units.map(({ particles }, u) =>
    Number.isFinite(aim)
      ? Math.min(
          Math.max(roots[u] * perRoot, particles / MOST_CHANGE),
          particles * MOST_CHANGE,
          MOST_PARTICLES,
        )
      : particles,
  );
  const isWanted = (block: Block, variance: number): boolean =>
    !block.isScaled ||
    block.beyond > block.shortfall ||
    (block.axes.columns > 0 && 2 * block.shortfall >= variance);
  const leftIn = (noises: number[], u: number): number =>
    Number.isFinite(aim) ? noises[u] / (roots[u] * perRoot || 1) : 0;
  const active = {
    shared: isWanted(shared, sum(units.map((_, u) => leftIn(sharedNoises, u)))),
    units: units.map((unit, u) => isWanted(unit, leftIn(ownNoises, u))),
  };

  const costs = units.map((unit, u) => {
    const blocks = [...(active.shared ? [shared] : []), ...(active.units[u] ? [unit] : [])];
    const points = sum(blocks.map(({ axes }) => 2 * axes.columns + TRIAL_POINTS));
    return 2 * steps[u] * (points && points + 1);
  });
  if (sum(costs) === 0 || left < TILE * sum(costs)) return undefined;
  const spare = Math.max(Math.min(share, left) - TILE * sum(costs), 0);
  const affordable = Math.min(
    spare / (sum(costs.map((cost, u) => cost * Math.max(wanted[u] - TILE, 0))) || 1),
    1,
  );
  // What is left over would only add noise to what fuller rounds have found.
  if (left < share / 2 && affordable < 0.5) return undefined;
  for (const [u, unit] of units.entries()) {
    if (costs[u] === 0) continue;
    unit.particles = TILE * (1 + Math.round((affordable * Math.max(wanted[u] - TILE, 0)) / TILE));
    space(unit, "own", [unit]);
  }
  space(shared, "shared", units);
  return active;
}

/**
 * Wide steps lessen the noise, and narrow ones the bias, which is a sixth of the third derivative times the
 * square of the spacing. Along whitened axes that derivative is taken as 1, until many units inform the block.
 * Slopes that this leaves in the noise could not show that an axis is too short. So the spacing grows until they
 * are known to a standard error, as far as the skew of the parameters' scales allows. Only noise that the
 * centre has too counts for this: a filter that fails at a wide step would otherwise ask for a wider one.
 */
function space(block: Block, kind: "own" | "shared", units: UnitBlock[]): void {
  if (!Number.isFinite(block.shortfall) || block.axes.columns === 0) return;
  const varianceOf = (what: keyof UnitBlock["noise"]): number =>
    sum(units.map(({ noise, particles }) => noise[what] / particles));
  const perAxis = varianceOf(kind) / block.axes.columns;
  const lasting = Math.min(perAxis, SLOPE_OVER_HEIGHT * varianceOf("height"));
  const bestFor = (variance: number, skew: number): number =>
    ((9 * variance) / skew ** 2) ** (1 / 6);
  const widening = Math.max(units.length / SKEWED_UNITS, 1) ** (1 / 6);
  block.spacing = Math.max(
    widening * within(bestFor(perAxis, 1), SPACINGS.least, SPACINGS.most),
    Math.min(
      Math.sqrt(lasting),
      bestFor(lasting, SKEW_OF_SCALE * axesInReaches(block).abs().max()),
    ),
  );
}
