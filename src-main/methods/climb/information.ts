/**
 * From the units' slopes to new axes, along which the information is the identity. The panel's information
 * has the shape of an arrow, so this costs time in proportion to the units.
 */

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { mean, sum } from "../../common/moments.ts";
import { axesInReaches, type Block, type Position, times, type UnitBlock } from "./position.ts";
import type { Active, Slopes } from "./slopes.ts";

/** An axis grows by at most this much in a round. */
const MOST_GROWTH = 3;

/** Axes that change by no more have found their length. Slopes along much longer ones mean little. */
const STEADY = { shortest: 1 / 3, longest: 1.5 };

/** In standard errors. Within this, a second difference does not contradict the products of scores. */
const LEEWAY = 1.5;

/** In standard errors. Information that may be only noise would shorten an axis, and nothing would lengthen it again. */
const SPIKE = 4;

/**
 * The units' ties to the shared axes are half believed where their noise comes to this share of the shared
 * information. It adds up over all units, and would have them follow a shared step in false directions.
 */
const CROSS_NOISE = 0.05;

/** A block's gradient along its new axes. It is also the Newton step. */
export interface Ascent {
  gradient: number[];
  /** Summed over the axes. */
  variance: number;
}

export interface Ascents {
  shared?: Ascent;
  units: (Ascent | undefined)[];
}

interface Information {
  matrix: Matrix;
  /** What each axis's scores were multiplied by. */
  scales: number[];
  /** Of the measurement, against the axes as they were. */
  weight: number;
}

/** The information between a unit's new axes (the rows) and the shared ones. */
interface Cross {
  matrix: Matrix;
  /** Summed over the entries. */
  variance: number;
}

/** Turns the axes of the active blocks, and gives their gradients. */
export function whiten(
  { shared, units }: Position,
  active: Active,
  slopes: (Slopes | undefined)[],
): Ascents {
  const p = active.shared ? shared.axes.columns : 0;
  const common = addUp(slopes.flatMap((own) => (own && p > 0 ? [part(own, 0, p)] : [])));
  const whole = common && informationOf(common, shared);

  const followers: { unit: UnitBlock; cross: Cross; ascent: Ascent }[] = [];
  const ascents = units.map((unit, u) => {
    const measured = slopes[u];
    if (!measured || !active.units[u]) return undefined;
    const own = part(measured, p, measured.gradient.length);
    const information = informationOf(own, unit);
    const root = whiteningOf(unit, information.matrix);
    const ascent = ascentOf(root, own.gradient, own.gradientVariance);
    unit.axes = unit.axes.mmul(root);
    if (whole) followers.push({ unit, ascent, cross: crossOf(measured, whole, information, root) });
    return ascent;
  });
  if (!common || !whole) return { units: ascents };

  const noise = sum(followers.map(({ cross }) => cross.variance)) / whole.matrix.trace();
  const belief = 1 / (1 + noise / CROSS_NOISE);
  const gradient = [...common.gradient];
  for (const { unit, cross, ascent } of followers) {
    const believed = cross.matrix.mul(belief);
    // What the unit's own parameters can make up for tells nothing about the shared ones.
    whole.matrix.sub(believed.transpose().mmul(believed));
    times(believed.transpose(), ascent.gradient).forEach(
      (value, axis) => (gradient[axis] -= value),
    );
    unit.coupling = Matrix.sub(unit.coupling, unit.axes.mmul(believed));
  }

  const root = whiteningOf(shared, whole.matrix);
  shared.axes = shared.axes.mmul(root);
  for (const unit of units) unit.coupling = unit.coupling.mmul(root);
  return { shared: ascentOf(root, gradient, common.gradientVariance), units: ascents };
}

/** `root` has turned the unit's own axes. */
function crossOf(
  { products, productVariance }: Slopes,
  shared: Information,
  own: Information,
  root: Matrix,
): Cross {
  const p = shared.scales.length;
  const factors = own.scales.map((scale) => own.weight * scale);
  const entries = factors.map((factor, row) =>
    shared.scales.map((scale, column) => factor * scale * products[p + row][column]),
  );
  const spreads = [...shared.scales, ...factors].map(
    (factor, axis) => factor ** 2 * Math.sqrt(productVariance[axis]),
  );
  return {
    matrix: root.mmul(new Matrix(entries)),
    variance: (sum(spreads.slice(0, p)) * sum(times(Matrix.mul(root, root), spreads.slice(p)))) / 2,
  };
}

/**
 * Products of scores are precise, but they are the information only for a model that fits, and only where many
 * observations bear on a direction. So they give the correlations, and second differences check their scale.
 */
function informationOf(slopes: Slopes, block: Block): Information {
  const { products, curvature, curvatureVariance, productVariance } = slopes;
  const diagonal = curvature.map((bend, axis) => {
    const leeway = LEEWAY * Math.sqrt(curvatureVariance[axis]);
    return Math.max(Math.min(Math.max(products[axis][axis], bend - leeway), bend + leeway), 0);
  });
  const scales = diagonal.map((value, axis) =>
    value > 0 ? Math.sqrt(value / Math.max(products[axis][axis], value)) : 0,
  );
  // Noisy measurements count for less against the axes as they were.
  const noise = sum(productVariance);
  const clear = mean(diagonal) - (SPIKE * Math.sqrt(noise)) / diagonal.length;
  const weight = 1 / (1 + (4 * noise) / Math.max(clear, 1) ** 2);
  const measured = new Matrix(
    products.map((row, j) =>
      row.map((value, k) => (j === k ? diagonal[j] : value * scales[j] * scales[k])),
    ),
  );
  const inReaches = axesInReaches(block);
  const matrix = measured
    .add(inReaches.transpose().mmul(inReaches))
    .mul(weight)
    .add(Matrix.eye(diagonal.length).mul(1 - weight));
  return { matrix, scales, weight };
}

/** The inverse root of a block's information. */
function whiteningOf(block: Block, matrix: Matrix): Matrix {
  const { eigenvectorMatrix: vectors, realEigenvalues } = new EigenvalueDecomposition(matrix, {
    assumeSymmetric: true,
  });
  const lengths = realEigenvalues.map(
    (value) => 1 / Math.sqrt(Math.max(Math.abs(value), MOST_GROWTH ** -2)),
  );
  block.isScaled =
    (block.isScaled || Math.max(...lengths) < STEADY.longest) &&
    Math.min(...lengths) > STEADY.shortest;
  return vectors.clone().mulRowVector(lengths).mmul(vectors.transpose());
}

function ascentOf(root: Matrix, gradient: number[], variances: number[]): Ascent {
  return {
    gradient: times(root, gradient),
    variance: sum(times(Matrix.mul(root, root), variances)),
  };
}

function part(slopes: Slopes, from: number, to: number): Slopes {
  return {
    ...slopes,
    gradient: slopes.gradient.slice(from, to),
    gradientVariance: slopes.gradientVariance.slice(from, to),
    curvature: slopes.curvature.slice(from, to),
    curvatureVariance: slopes.curvatureVariance.slice(from, to),
    products: slopes.products.slice(from, to).map((row) => row.slice(from, to)),
    productVariance: slopes.productVariance.slice(from, to),
  };
}

function addUp(all: Slopes[]): Slopes | undefined {
  const plus = (a: number[], b: number[]): number[] => a.map((value, index) => value + b[index]);
  if (all.length === 0) return undefined;
  return all.reduce((a, b) => ({
    loglik: a.loglik + b.loglik,
    variance: a.variance + b.variance,
    gradient: plus(a.gradient, b.gradient),
    gradientVariance: plus(a.gradientVariance, b.gradientVariance),
    curvature: plus(a.curvature, b.curvature),
    curvatureVariance: plus(a.curvatureVariance, b.curvatureVariance),
    products: a.products.map((row, index) => plus(row, b.products[index])),
    productVariance: plus(a.productVariance, b.productVariance),
  }));
}
