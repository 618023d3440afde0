/** How many particles a measurement gives each unit, and how long its steps are. */

import type { Matrix } from "ml-matrix";
import { sum, within } from "../../common/moments.ts";
import { TILE } from "../../engine/addon.ts";
import { placeIn } from "../parameters/layout.ts";
import { TUNING } from "../tuning.ts";
import { countPoints } from "./differences.ts";
import { dampingOf, type Frame, furthest } from "./frame.ts";
import type { Objective } from "./objective.ts";

/** The variance of a unit's slope along one axis of each block, with one particle and a spacing of 1. */
export interface Noise {
  shared: number;
  own: number;
}

export interface Effort {
  particles: number[];
  /** For each unit, how far it steps along each shared axis and each of its own. */
  spacings: number[][];
}

/** What is known of the noise: the particles that each unit last had, and what they showed. */
export interface Experience {
  particles: number[];
  noise: Partial<Noise>[];
}

export interface Aim {
  /** The variance that is wanted of the gradient, summed over all axes. */
  variance: number;
  /** The most that may be spent. */
  work: number;
  /** Of each number, which no step moves far beyond. */
  scales: Float64Array;
  /** Those that the axes were made with. */
  widths: Float64Array;
  /** The least spacing, and what the best one for slopes is multiplied by. */
  spacing: { least: number; times: number };
}

export function inexperienced({ layout }: Objective, particles = TILE): Experience {
  return { particles: layout.units.map(() => particles), noise: layout.units.map(() => ({})) };
}

/** A measure of noise is itself noisy, so each counts as much as all those before it. */
export function learned(
  { noise }: Experience,
  { particles }: Effort,
  found: Partial<Noise>[],
): Experience {
  const blend = (old?: number, now?: number): number | undefined =>
    old === undefined || now === undefined ? (now ?? old) : (old + now) / 2;
  return {
    particles,
    noise: noise.map(({ shared, own }, u) => ({
      shared: blend(shared, found[u].shared),
      own: blend(own, found[u].own),
    })),
  };
}

/** For each unit, the work of a measurement with one tile of particles. */
export function tileCosts(objective: Objective, frame: Frame): number[] {
  return frame.units.map(({ axes }, u) =>
    objective.costOf(u, countPoints(frame.shared.columns + axes.columns, objective.isExact), TILE),
  );
}

/**
 * The least work for a given noise has particles in proportion to the root of each unit's noise over its cost.
 * `variances` are what the aim would leave in each block's gradient, the shared one first.
 */
export function planEffort(
  objective: Objective,
  frame: Frame,
  experience: Experience,
  aim: Aim,
): Effort & { variances: number[] } {
  const p = frame.shared.columns;
  const spacingsFor = spacer(objective, frame, experience.noise, aim);
  const atOneTile = spacingsFor(experience.particles).map((spacings, u) => {
    const { shared = 0, own = 0 } = experience.noise[u];
    const each = spacings.map((h, j) => (j < p ? shared : own) / (TILE * h * h));
    return { shared: sum(each.slice(0, p)), own: sum(each.slice(p)) };
  });
  const costs = tileCosts(objective, frame);
  const roots = atOneTile.map(({ shared, own }, u) => Math.sqrt((shared + own) / (costs[u] || 1)));
  const perRoot = sum(roots.map((root, u) => root * costs[u])) / aim.variance;
  const wanted = experience.noise.map(({ shared, own }, u) =>
    Number.isFinite(aim.variance + (own ?? shared ?? NaN))
      ? within(roots[u] * perRoot, 1, TUNING.noise.mostTiles)
      : experience.particles[u] / TILE,
  );
  const beyondOne = sum(wanted.map((tiles, u) => (tiles - 1) * costs[u]));
  const affordable = within((aim.work - sum(costs)) / (beyondOne || 1), 0, 1);
  const round = affordable < 1 ? Math.floor : Math.round;
  const particles = wanted.map((tiles, u) =>
    costs[u] > 0 ? TILE * (1 + round(affordable * (tiles - 1))) : experience.particles[u],
  );
  const left = (kind: keyof Noise): number[] =>
    atOneTile.map((noise, u) => noise[kind] / (roots[u] * perRoot || 1));
  const variances = [sum(left("shared")), ...left("own")];
  return { particles, spacings: spacingsFor(particles), variances };
}

/**
 * At a spacing h, a slope has the variance v / h², and a bias of h² / 6 times the third derivative. That is large
 * along an axis that is long on a log scale and not flat, and otherwise falls with the root of the observations.
 */
function spacer(
  { layout, observations }: Objective,
  { shared, units }: Frame,
  noise: Partial<Noise>[],
  { scales, widths, spacing }: Aim,
): (particles: number[]) => number[][] {
  const { skew, skewOfScale, longestMove } = TUNING.spacing;
  const lengthsOf = (axes: Matrix, first: number): number[] =>
    Array.from({ length: axes.columns }, (_, j) =>
      furthest(axes.getColumn(j), scales.subarray(first)),
    );
  /** For each axis, its best spacing at a variance. */
  const spacingsOf = (
    axes: Matrix,
    first: number,
    count: number,
    lengths = lengthsOf(axes, first),
  ): ((variance: number) => number[]) => {
    const thirds = dampingOf(axes, widths.subarray(first))
      .diag()
      .map((damping, j) =>
        Math.max(skewOfScale * lengths[j] * (1 - damping), skew / Math.sqrt(count || 1)),
      );
    return (variance) =>
      thirds.map((third, j) => {
        const best = spacing.times * ((9 * variance) / third ** 2) ** (1 / 6);
        const h = Math.max(Number.isNaN(variance) ? 1 : best, spacing.least);
        return Math.min(h, longestMove / lengths[j]);
      });
  };
  const firstOf = (u: number): number => placeIn(layout, shared.rows, u);
  const longest = units.reduce(
    (most, { coupling }, u) => lengthsOf(coupling, firstOf(u)).map((x, j) => Math.max(x, most[j])),
    lengthsOf(shared, 0),
  );
  const common = spacingsOf(shared, 0, sum(observations), longest);
  const own = units.map(({ axes }, u) => spacingsOf(axes, firstOf(u), observations[u]));
  return (particles) => {
    const first = common(sum(noise.map((one, u) => (one.shared ?? NaN) / particles[u])));
    return own.map((at, u) => [...first, ...at((noise[u].own ?? NaN) / particles[u])]);
  };
}
