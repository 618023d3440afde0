/** One measurement of the information along given axes, as precise as its work allows. */

import type { Position } from "../climb/position.ts";
import type { Surface } from "../climb/surface.ts";
import { TILE } from "../../engine/addon.ts";
import { mean, sum, within } from "../../common/moments.ts";
import { blend, type Measured, pooledNoise } from "./blend.ts";
import { askDifferences, countPoints, type Differences } from "./differences.ts";
import { furthestMoves, furthestSharedMoves } from "./vagueness.ts";

/** In standard errors. The more units inform the shared parameters, the further a quadratic holds. */
const WIDEST = 1.5;

/** Of a second difference at a spacing of 1. It grows with the spacing's square. */
const BIAS = 0.05;

/** No step is longer than this share of a parameter's vague width. */
const LONGEST_STEP = 1 / 8;

/** Variances of a second difference: below which pairs of axes are worth their filters, and more particles are not. */
const PRECISION = { forPairs: 0.1, enough: 1e-5 };

const MOST_PARTICLES = 1000 * TILE;

/** The variance of one unit's second differences, with one particle and a spacing of 1. */
export interface Noise {
  shared: number;
  own: number;
}

export interface Round extends Measured {
  byUnit: Differences[];
  noise: Noise[];
}

/** In particle-steps. */
export function leastWork(steps: number, axes: number): number {
  return 2 * TILE * countPoints(axes, false) * steps;
}

/** No spacing is below `shortest`, unless it would go too far. `noise` is that of the last round, if there was one. */
export async function measureRound(
  surface: Surface,
  position: Position,
  work: number,
  shortest: number,
  noise?: Noise[],
): Promise<Round> {
  const p = position.shared.axes.columns;
  const [paired, plain] = [true, false].map((hasPairs) =>
    planFor(surface, position, work, hasPairs, shortest, noise),
  );
  const { particles, spacings, hasPairs } = paired.isPrecise ? paired : plain;
  const byUnit = await surface.ask(
    "differences",
    spacings.map((own, u) => askDifferences(position, u, own, particles[u], hasPairs)),
  );
  return {
    ...blend(byUnit, spacings, p),
    byUnit,
    noise: byUnit.map((own, u) => {
      const pooled = pooledNoise(own, spacings[u], p).map((variance) => variance * particles[u]);
      return { shared: p > 0 ? pooled[0] : 0, own: pooled.at(p) ?? 0 };
    }),
  };
}

function planFor(
  { steps }: Surface,
  position: Position,
  work: number,
  hasPairs: boolean,
  shortest: number,
  noise?: Noise[],
): { particles: number[]; spacings: number[][]; hasPairs: boolean; isPrecise: boolean } {
  const { shared, units } = position;
  const points = 2 * countPoints(shared.axes.columns + units[0].axes.columns, hasPairs);
  const spare = work / points - TILE * sum(steps);
  const noises = noise?.map((own) => own.shared + own.own) ?? steps;
  const roots = noises.map((variance, u) => Math.sqrt(variance / steps[u]));
  const perRoot = Math.max(spare, 0) / (sum(roots.map((root, u) => root * steps[u])) || 1);
  const particles = roots.map((root, u) => {
    const useful = noise ? Math.min(noises[u] / PRECISION.enough, MOST_PARTICLES) : TILE;
    return TILE * (1 + Math.floor(Math.min(root * perRoot, useful) / TILE));
  });
  const variances = {
    shared: sum(units.map((_, u) => (noise?.[u].shared ?? NaN) / particles[u])),
    own: units.map((_, u) => (noise?.[u].own ?? NaN) / particles[u]),
  };
  const best = (variance: number, most: number): number =>
    noise ? within((variance / BIAS ** 2) ** (1 / 8), shortest, most) : 1;
  const wide = best(variances.shared, WIDEST * units.length ** (1 / 4));
  const common = furthestSharedMoves(position).map((move) => Math.min(wide, LONGEST_STEP / move));
  const narrow = variances.own.map((variance) => best(variance, WIDEST));
  const spacings = units.map((unit, u) => [
    ...common,
    ...furthestMoves(unit, unit.axes).map((move) => Math.min(narrow[u], LONGEST_STEP / move)),
  ]);
  const worst = Math.max(
    variances.shared / wide ** 4,
    mean(variances.own.map((variance, u) => variance / narrow[u] ** 4)),
  );
  return { particles, spacings, hasPairs, isPrecise: spare >= 0 && worst < PRECISION.forPairs };
}
